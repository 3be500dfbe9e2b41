// `supple check` from the command line, and the libraries that no command will load.
#include <string.h>

#include "cli/program.h"
#include "registry/sample_library.h"

Test(check_command, prints_a_line_a_property_and_leaves_a_page_and_a_table) {
    outcome checked = SUPPLE(0, "check", "geometry", "sphere", "--set", "radius=2");
    test_contains(checked.out, "geometry sphere {radius: 2}\nok    occupancy");
    test_contains(checked.out, ", 33."); // 4/3 pi 2^3, less a little for the facets
    test_contains(checked.out, " 0 failed");
    cr_assert_str_empty(checked.err);
    test_contains(test_read(test_path("out/check/sphere/report.html")), "it is convex");
    test_contains(test_read(test_path("out/check/sphere/checks.csv")), "ok,it is convex,0,0\n");
}

Test(check_command, a_failed_property_exits_1_with_what_is_likely_wrong) {
    outcome checked =
        SUPPLE(1, "check", "output", "faulty", "--plugin", SAMPLE_LIBRARY, "--out", "it's <here>");
    test_contains(checked.out, "FAIL  each frame is on disk");
    test_contains(checked.out, "the <disk> is 100% full; write to the frame's folder");
    test_contains(checked.err, "the output 'faulty' fails");
    const char *page = test_read(test_path("it's <here>/report.html"));
    cr_assert(strstr(page, "&lt;disk&gt;") && !strstr(page, "<disk>") && !strstr(page, "<here>"));
    cr_assert_str_eq(run_shell(0, "ls -A \"it's <here>\"").out, "checks.csv\nreport.html\n");
}

Test(check_command, bad_input_exits_2_and_writes_nothing) {
    const struct {
        const char *words[8], *message;
    } cases[] = {
        {{"supple", "check", "material"}, "'check' needs a kind and a name"},
        {{"supple", "check", "metrics", "error"}, "did you mean 'metric'?"},
        {{"supple", "check", "metric", "mine"}, "no --plugin is given"},
        {{"supple", "check", "geometry", "mesh"}, "give it with --set path=VALUE"},
        {{"supple", "check", "geometry", "sphere", "--set", "radios=1"}, "did you mean 'radius'?"},
        {{"supple", "check", "basis", "fem", "--set", "order=3"}, "--set order=3: 'order' is '3'"},
        {{"supple", "check", "integrator", "newton", "--set", "scheme=leap"}, "cannot be 'leap'"},
        {{"supple", "check", "material", "ogden", "--set", "poisson=0.5"}, "'poisson' is '0.5'"},
        {{"supple", "check", "plasticity", "snow", "--set", "material=linear"},
         "ignores rotations"},
        {{"supple", "check", "plasticity", "snow", "--set", "treatment=eci"}, "leave it out"},
        {{"supple", "check", "metric", "error", "--set", "type=max_error"}, "leave this out"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        outcome refused = run_program(2, cases[i].words);
        test_contains(refused.err, cases[i].message);
        cr_assert_str_empty(refused.out);
    }
    cr_assert_not(sup_file_exists(test_path("out")));
}

Test(check_command, a_library_that_cannot_be_used_is_refused_with_the_cause) {
    const char *const cases[][2] = {
        {BUILD_FOLDER "/tests/registry/liboutdated.so", "built for plugin ABI 0"},
        {BUILD_FOLDER "/tests/registry/libclashing.so",
         "the metric 'error' has the name of another plugin"},
        {BUILD_FOLDER "/tests/registry/libentryless.so", "it has no supple_plugins function"},
        {BUILD_FOLDER "/tests/registry/libunlinked.so", "sup_absent; link it with the library"},
        {test_file("mine.c", "int main;\n"), "cannot load it as a plugin library"},
        {test_file("empty.so", ""), "cannot load it as a plugin library"},
        {test_path("."), "a folder"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        outcome refused = SUPPLE(2, "check", "metric", "error", "--plugin", cases[i][0]);
        test_contains(refused.err, cases[i][0]);
        test_contains(refused.err, cases[i][1]);
        cr_assert_str_empty(refused.out);
    }
    const char *scene = test_file("scene.yaml", "bodies: {a: {geometry: sphere}}");
    for (size_t i = 0; i < 2; i++)
        test_contains(SUPPLE(2, "run", scene, "--plugin", cases[i][0]).err, cases[i][1]);
}

Test(check_command, two_libraries_cannot_share_a_name) {
    run_shell(0, sup_format(test_arena(), "cp '%s' copy.so", SAMPLE_LIBRARY));
    test_contains(SUPPLE(2, "list", "--plugin", SAMPLE_LIBRARY, "--plugin", "copy.so").err,
                  "copy.so: the metric 'probe_count' has the name of another plugin");
}
