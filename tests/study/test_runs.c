// The cache, the jobs, and what becomes of runs that fail.
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/json.h"
#include "registry/sample_library.h"
#include "study/falling.h"
#include "study/measures.h"

static const char SWEEP[] =
    "sweep: {gravity.1: [-1, -2]}\nreference: {time: {step: 0.05, steps: 8}}";

// Runs an experiment, and returns how many of its runs were simulated.
static size_t simulated(const char *keys, const char *const *overrides) {
    size_t before = count_of(test_notes(), " took ");
    test_require(falling_run(keys, overrides) == SUP_OK);
    return count_of(test_notes(), " took ") - before;
}

static size_t count_files(const char *pattern, const char **first) {
    glob_t found = {0};
    size_t count = glob(test_path(pattern), 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    if (first)
        *first = sup_format(test_arena(), "%s", count ? found.gl_pathv[0] : "");
    globfree(&found);
    return count;
}

Test(runs, a_second_invocation_computes_nothing_and_leaves_the_same_files) {
    cr_assert_eq(simulated(SWEEP, NULL), 4);
    cr_assert_eq(rename(test_path("out"), test_path("first")), 0);
    cr_assert_eq(simulated(SWEEP, NULL), 0);
    test_contains(test_notes(), "4 of 4 runs came from the cache");
    const char *const files[] = {"results.csv",
                                 "table.md",
                                 "table.tex",
                                 "report.html",
                                 "runs/reference/config.yaml",
                                 "runs/reference/history.csv"};
    for (size_t i = 0; i < SUP_COUNT(files); i++)
        cr_assert_str_eq(test_read(sup_path_join(test_arena(), test_path("out"), files[i])),
                         test_read(sup_path_join(test_arena(), test_path("first"), files[i])));
}

Test(runs, only_what_has_changed_is_computed_again) {
    cr_assert_eq(simulated("sweep: {gravity.1: [-1, -2]}", NULL), 2);
    cr_assert_eq(simulated("sweep: {gravity.1: [-2.0, -3]}", NULL), 1);
    cr_assert_eq(simulated("variants: {a: {seed: 5}, the same: {seed: 5}}", NULL), 1);
    cr_assert(sup_file_exists(test_path("out/runs/the_same/cube/probes.npy")));
    cr_assert_eq(sup_context_load(test_context(), SAMPLE_LIBRARY), SUP_OK);
    cr_assert_eq(simulated("sweep: {gravity.1: [-3]}", NULL), 1);
}

static const char *tetrahedron(const char *name, int side) {
    test_file(name, sup_format(test_arena(),
                               "v 0 0 0\nv %d 0 0\nv 0 %d 0\nv 0 0 %d\n"
                               "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n",
                               side, side, side));
    return sup_format(test_arena(), "sweep: {bodies.cube.geometry: [%s]}", test_path(name));
}

Test(runs, a_file_counts_by_its_content_and_its_folder_is_never_published) {
    cr_assert_eq(simulated(tetrahedron("a.obj", 6), NULL), 1);
    cr_assert_eq(simulated(tetrahedron("a.obj", 7), NULL), 1);
    cr_assert_eq(unlink(test_path("a.obj")), 0);
    cr_assert_eq(simulated(tetrahedron("moved here/b.obj", 7), NULL), 0);
    test_contains(test_read(test_path("out/runs/b_obj/config.yaml")), "moved here/b.obj");
    const char *const shared[] = {"out/results.csv", "out/table.md", "out/table.tex",
                                  "out/report.html"};
    for (size_t i = 0; i < SUP_COUNT(shared); i++) {
        test_contains(test_read(test_path(shared[i])), "b.obj");
        cr_assert_null(strstr(test_read(test_path(shared[i])), "supple-test-"), "%s", shared[i]);
    }
}

Test(runs, a_damaged_entry_is_computed_again_and_mended) {
    const char *probes = NULL;
    cr_assert_eq(simulated("", NULL), 1);
    cr_assert_eq(count_files("cache/runs/*/cube/probes.npy", &probes), 1);
    cr_assert_eq(truncate(probes, 100), 0);
    cr_assert_eq(simulated("", NULL), 1);
    cr_assert_eq(simulated("", NULL), 0);
    cr_assert_eq(count_files("cache/runs/*", NULL), 1);
}

Test(runs, a_cache_that_cannot_be_written_is_only_a_note) {
    test_file("cache", "a file in the folder's place");
    cr_assert_eq(simulated("", NULL), 1);
    test_contains(test_notes(), "cannot write to the cache");
    cr_assert_eq(result_number(0, "dofs"), 12);
}

Test(runs, a_new_run_replaces_its_own_old_files_and_nothing_else) {
    simulated("variants: {a: {}, b: {seed: 1}}", OVERRIDES("output.formats=[vtu]"));
    cr_assert_eq(count_files("out/runs/a/cube/*.vtu", NULL), FALLING_STEPS + 1);
    const char *mine = test_file("out/runs/a/cube/notes.txt", "mine");
    simulated("variants: {a: {}}", OVERRIDES("output.formats=[vtu]", "time.steps=1"));
    cr_assert_eq(count_files("out/runs/a/cube/*.vtu", NULL), 2);
    cr_assert_str_eq(test_read(mine), "mine");
    cr_assert_eq(count_files("cache/runs/*/cube/notes.txt", NULL), 0);
    cr_assert_eq(count_files("out/runs/b/cube/*.vtu", NULL), FALLING_STEPS + 1);
    test_contains(test_notes(), "also holds 1 earlier run");
}

Test(runs, a_run_that_fails_or_dies_is_a_marked_cell_and_the_others_go_on) {
    cr_assert_eq(sup_context_load(test_context(), SAMPLE_LIBRARY), SUP_OK);
    cr_assert_eq(falling_run("variants:\n"
                             "  fails: {output.formats: faulty}\n"
                             "  dies: {output.formats: {type: faulty, dies: true}}\n"
                             "  fine: {}",
                             NULL),
                 SUP_FAILED);
    test_contains(sup_context_error(test_context()), "2 of 3 runs failed");
    cr_assert_str_eq(result_text(0, "status"), "failed");
    cr_assert_str_empty(result_text(0, "dofs"));
    test_contains(result_text(0, "cause"), "100% full");
    cr_assert_null(strstr(result_text(0, "cause"), "supple-test-"));
    test_contains(result_text(1, "cause"), "its process was stopped");
    cr_assert_eq(result_number(2, "dofs"), 12);
    test_contains(test_read(test_path("out/table.md")), "**failed** [1]");
    test_contains(test_read(test_path("out/report.html")), "the &lt;disk&gt; is 100% full");
    test_contains(test_read(test_path("out/runs/fails/metrics.json")), "\"failed\"");
    cr_assert_eq(count_files("cache/runs/*", NULL), 1);
}

Test(runs, a_failed_reference_costs_only_the_errors) {
    cr_assert_eq(sup_context_load(test_context(), SAMPLE_LIBRARY), SUP_OK);
    cr_assert_eq(falling_run("reference: {output.formats: faulty}", NULL), SUP_FAILED);
    cr_assert_str_empty(result_text(0, "error"));
    cr_assert_eq(result_number(0, "dofs"), 12);
    test_contains(test_read(test_path("out/table.md")), "the run 'reference' failed");
}

static const char *results_with(int jobs, int threads) {
    const char *file = falling_experiment("sweep: {bodies.cube.material.young: [1e5, 1e6]}\n"
                                          "reference: {bodies.cube.basis: {type: fem, cell: 1}}\n"
                                          "table: {metrics: [error, iterations]}");
    setenv("SUPPLE_CACHE", test_path(sup_format(test_arena(), "cache-%d", jobs)), 1);
    sup_run_options options = {
        sizeof options, test_path("out"),
        OVERRIDES("bodies.cube.pins.wall.region={type: box, min: [-1, -1, -1], max: [0, 3, 3]}"),
        threads, jobs};
    test_require(sup_run(test_context(), file, &options) == SUP_OK);
    cr_assert_gt(result_number(0, "error"), 0);
    return test_read(test_path("out/results.csv"));
}

Test(runs, several_jobs_give_the_same_figures_as_one) {
    const char *alone = results_with(1, 2);
    cr_assert_str_eq(results_with(3, 6), alone);
    test_contains(test_read(test_path("out/table.md")), " 2 threads");
}

static void expect_known(const char *prefix, json_t *figures) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(figures, key, value) {
        const char *name = sup_format(test_arena(), "%s%s", prefix, key);
        if (json_is_number(value) && strcmp(name, "format") != 0)
            cr_assert(sup_measure_exists(test_context(), name), "a table cannot show %s", name);
        expect_known(sup_format(test_arena(), "%s.", name), value);
    }
}

Test(runs, a_table_can_show_every_number_that_a_run_writes) {
    simulated("", NULL);
    json_t *figures = sup_json_read(test_arena(), test_path("out/runs/scene/metrics.json"));
    cr_assert_gt(json_object_size(figures), 0);
    expect_known("", figures);
}
