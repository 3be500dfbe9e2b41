// Each command of the program, when all goes well.
#include <stdlib.h>
#include <string.h>

#include "cli/program.h"
#include "config/yaml.h"
#include "core/json.h"
#include "core/npy.h"
#include "math/dense.h"
#include "registry/sample_library.h"
#include "sim/kernels.h"
#include "study/falling.h"

static json_t *parsed(const char *text) {
    json_t *value = sup_json_own(test_arena(), json_loads(text, JSON_REJECT_DUPLICATES, NULL));
    cr_assert_not_null(value, "not JSON: %s", text);
    return value;
}

Test(commands, help_and_version_go_to_standard_output) {
    outcome help = SUPPLE(0, "--help");
    test_contains(help.out, "validate FILE");
    test_contains(help.out, "--set PATH=VALUE");
    cr_assert_str_empty(help.err);
    cr_assert_str_eq(SUPPLE(0, "run", "-h").out, help.out);
    test_contains(SUPPLE(0, "--version").out, sup_version());
}

Test(commands, run_simulates_a_scene_with_its_flags) {
    outcome run = SUPPLE(0, "run", "--set", "time.steps=2", falling_scene(), "--set=gravity.1=-20",
                         "--threads", "3", "--device", "cpu", "--quiet");
    test_contains(run.out, "out/falling");
    cr_assert_str_empty(run.err);
    sup_array probes;
    test_require(sup_npy_read(test_context(), test_arena(),
                              test_path("out/falling/cube/probes.npy"), &probes));
    cr_assert_eq(probes.shape[0], 3);
    EXPECT_NEAR(((const sup_vec3 *)probes.data)[4].y, 0.5 - 20 * 0.01 * 3, 1e-6);
    json_t *figures = parsed(test_read(test_path("out/falling/metrics.json")));
    cr_assert_eq(json_number_value(sup_json_find(figures, "hardware.threads")), 3);
}

Test(commands, a_saved_config_repeats_its_run) {
    SUPPLE(0, "run", falling_experiment("sweep: {gravity.0: [3]}"), "--out", "first");
    SUPPLE(0, "run", "first/runs/gravity.0_3/config.yaml", "--out", "second");
    cr_assert_str_eq(test_read(test_path("second/history.csv")),
                     test_read(test_path("first/runs/gravity.0_3/history.csv")));
}

Test(commands, an_experiment_prints_its_table_and_keeps_notes_apart) {
    const char *file = falling_experiment("sweep: {seed: [1, 2]}\ntable: {metrics: dofs}");
    outcome run = SUPPLE(0, "run", file, "--jobs", "2");
    test_contains(run.out, "seed  dofs\n----  ----\n1       12\n2       12\n");
    test_contains(run.err, "run 2 of 2 (seed 2) took");
    cr_assert_null(strpbrk(run.err, "\r\x1B"), "a log has no bars");
    cr_assert(sup_file_exists(test_path("out/study/report.html")));
    test_contains(SUPPLE(0, "run", file).err, "2 of 2 runs came from the cache");
    cr_assert_str_empty(SUPPLE(0, "run", file, "--quiet").err);
}

Test(commands, validate_prints_a_scene_that_validates_to_itself) {
    const char *text = SUPPLE(0, "validate", falling_scene(), "--set", "seed=4").out;
    cr_assert_str_eq(sup_node_text(test_yaml(text), "seed"), "4");
    test_contains(text, "backward_euler");
    cr_assert_str_eq(SUPPLE(0, "validate", test_file("no extension", text)).out, text);
    cr_assert_not(sup_file_exists(test_path("out")));
}

Test(commands, a_bare_mesh_is_inspected_validated_and_run) {
    test_file("corner.obj",
              "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
    json_t *facts = parsed(SUPPLE(0, "inspect", "corner.obj", "--json").out);
    EXPECT_NEAR(json_number_value(json_object_get(facts, "volume")), 1.0 / 6, 0.01 / 6);
    test_contains(SUPPLE(0, "validate", "corner.obj").out, "halfspace");
    SUPPLE(0, "run", "corner.obj", "--set", "time.steps=1", "--set", "bodies.corner.basis=affine");
    test_contains(test_read(test_path("out/corner/metrics.json")), "\"ok\"");
}

Test(commands, list_and_describe_know_every_plugin_loaded_ones_too) {
    cr_assert_eq(json_array_size(parsed(SUPPLE(0, "list", "--json").out)),
                 test_context()->registry->count);
    const char *metrics = SUPPLE(0, "list", "metric", "--plugin", SAMPLE_LIBRARY).out;
    test_contains(metrics, "probe_count");
    cr_assert_null(strstr(metrics, "faulty"));
    const char *described =
        SUPPLE(0, "describe", "metric", "probe_count", "--plugin", SAMPLE_LIBRARY).out;
    test_contains(described, "multiplies the count");
    test_contains(described, "number in (0, inf); default 1");
    test_contains(SUPPLE(0, "describe", "geometry", "sphere").out, "translate");
}

Test(commands, the_schema_has_the_declared_ranges_and_no_loose_ends) {
    const char *text = SUPPLE(0, "schema", "--plugin", SAMPLE_LIBRARY).out;
    json_t *definitions = json_object_get(parsed(text), "$defs");
    static const char LINK[] = "\"#/$defs/";
    for (const char *at = strstr(text, LINK); at; at = strstr(at, LINK)) {
        at += strlen(LINK);
        cr_assert_not_null(json_object_getn(definitions, at, strcspn(at, "\"")), "%.20s", at);
    }
    json_t *material = json_array_get(sup_json_find(definitions, "material.anyOf"), 0);
    cr_assert_eq(json_number_value(sup_json_find(material, "properties.poisson.exclusiveMaximum")),
                 0.5);
    cr_assert(json_is_false(sup_json_find(definitions, "scene.additionalProperties")));
    cr_assert_eq(
        json_integer_value(sup_json_find(definitions, "experiment.properties.repeats.default")), 1);
    test_contains(text, "probe_count");
}

// The library stands in for an OpenBLAS that has not heard of this processor.
Test(commands, an_old_kernel_of_openblas_is_named_with_its_remedy) {
    cr_assert_null(sup_blas_remedy("Haswell", "avx512"));
    cr_assert_null(sup_blas_remedy("Prescott", "portable"));
    cr_assert_str_eq(sup_blas_remedy("Nehalem", "avx2"), "Haswell");
    if (sup_string_equal(sup_kernels_choose()->name, "portable"))
        cr_skip_test("this processor has nothing better");
    test_skip_if_sanitized(); // whose runtime must be loaded first
    test_file("a.yaml", "bodies: {a: {geometry: box, basis: affine}}\ntime: {steps: 0}");
    test_file("old.c", "const char *openblas_get_corename(void) { return \"Prescott\"; }");
    const char *said =
        run_shell(0, "cc -shared -fPIC old.c -o old.so\nLD_PRELOAD=./old.so supple run a.yaml").err;
    test_contains(said, "its Prescott kernels");
    test_contains(said, "set OPENBLAS_CORETYPE=");
}

Test(commands, the_phases_of_a_run_add_up_to_its_time) {
    SUPPLE(0, "run", "--out", "out",
           test_file("a.yaml",
                     "bodies: {a: {geometry: box, basis: {modes: 2, nodes: 30}, quadrature: "
                     "{points: 200}}}\ntime: {steps: 3}\noutput: {formats: []}"));
    json_t *metrics = sup_json_read(test_arena(), test_path("out/metrics.json")),
           *phases = json_object_get(metrics, "phase_seconds");
    double stepping = 0, all = 0;
    for (size_t k = 0; k < SUP_PHASE_COUNT; k++) {
        double seconds = json_number_value(json_object_get(phases, sup_phase_names[k]));
        cr_assert_eq(seconds > 0, k < SUP_PHASE_CONTACT || k > SUP_PHASE_SORTING, "%s",
                     sup_phase_names[k]);
        stepping += k >= SUP_PHASE_FORCES && k <= SUP_PHASE_INTEGRATOR ? seconds : 0;
        all += seconds;
    }
    // The steps' own clock is read just outside their phases, and all of it lies within the run.
    cr_assert_leq(stepping, 3e-3 * json_number_value(json_object_get(metrics, "step_ms")));
    cr_assert_geq(all, json_number_value(json_object_get(metrics, "simulate_seconds")));
}
