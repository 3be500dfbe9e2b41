// What the program does with bad input, and with a simulation that cannot go on.
#include <string.h>

#include "cli/program.h"
#include "core/npy.h"
#include "study/falling.h"

Test(refusals, a_bad_command_line_exits_2_with_what_would_be_right) {
    const struct {
        const char *words[6], *message;
    } cases[] = {{{"supple"}, "no command"},
                 {{"supple", "rnu", "a"}, "did you mean 'run'?"},
                 {{"supple", "run"}, "'run' needs a file"},
                 {{"supple", "run", "a", "b"}, "'b' is a word too many"},
                 {{"supple", "run", "a", "--thraeds=2"}, "did you mean '--threads'?"},
                 {{"supple", "run", "a", "--out"}, "--out needs a value"},
                 {{"supple", "run", "a", "--quiet=1"}, "--quiet takes no value"},
                 {{"supple", "run", "a", "--jobs", "0"}, "--jobs is '0'"},
                 {{"supple", "run", "a", "--threads", "2x"}, "--threads is '2x'"},
                 {{"supple", "run", "a", "--device", "gpu"}, "use cpu or cuda"},
                 {{"supple", "validate", "a", "--out", "b"}, "'validate' has no use for --out"},
                 {{"supple", "run", "absent.yaml"}, "absent.yaml: cannot read it"},
                 {{"supple", "list", "--plugin", "absent.so"}, "absent.so: cannot read it"},
                 {{"supple", "list", "materials"}, "did you mean 'material'?"},
                 {{"supple", "describe", "metric", "eror"}, "did you mean 'error'?"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        outcome refused = run_program(2, cases[i].words);
        test_contains(refused.err, cases[i].message);
        cr_assert_str_empty(refused.out);
    }
}

Test(refusals, a_bad_scene_exits_2_with_position_and_cause_before_any_work) {
    test_file("cut.ply",
              "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n"
              "property float z\nelement face 4\nproperty list uchar int vertex_indices\n"
              "end_header\n0 0 0\n1 0 0\n0 1");
    const char *const cases[][2] = {
        {"materail: linear", "did you mean 'material'?"},
        {"material: {young: soft}", "give a number"},
        {"material: {young: -1}", "above 0"},
        {"material: {poisson: 0.5}", "below 0.5"},
        {"geometry: absent.obj", "there is no file"},
        {"geometry: cut.ply", "cut"},
        {"geometry: {type: box, min: [0, 0, 0], max: [1, 0, 1]}", "the body is empty"},
        {"pins: {far: {region: {type: sphere, center: [9, 9, 9], radius: 1}}}", "no material"}};
    falling_scene();
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        test_file("bad.yaml",
                  sup_format(test_arena(), "extends: falling.yaml\nbodies:\n  cube:\n    %s\n",
                             cases[i][0]));
        const char *message = SUPPLE(2, "run", "bad.yaml").err;
        cr_assert_eq(strncmp(message, "bad.yaml:4:", strlen("bad.yaml:4:")), 0, "%s", message);
        test_contains(message, cases[i][1]);
        cr_assert_str_eq(SUPPLE(2, "validate", "bad.yaml").err, message);
        cr_assert_not(sup_file_exists(test_path("out")));
    }
}

Test(refusals, a_file_that_is_neither_config_nor_geometry_is_told_so) {
    test_contains(SUPPLE(2, "run", test_file("letter.txt", "Dear reader,\n")).err,
                  "no geometry plugin reads this file");
    test_contains(SUPPLE(2, "run", test_file("a.yaml", "secne: b.yaml\nsweep: {}\n")).err,
                  "did you mean 'scene'?");
}

Test(refusals, an_out_that_is_a_file_is_refused_and_kept) {
    const char *file = test_file("taken", "mine");
    test_contains(SUPPLE(2, "run", falling_scene(), "--out", "taken").err, "a file has that name");
    test_contains(SUPPLE(2, "run", falling_experiment(""), "--out", "taken").err,
                  "a file has that name");
    cr_assert_str_eq(test_read(file), "mine");
}

// The lid passes through the base at 0.25 s, and this material cannot be turned inside out.
Test(refusals, a_step_that_cannot_converge_exits_1_and_keeps_the_frames_so_far) {
    falling_scene();
    test_file("crush.yaml", "extends: falling.yaml\n"
                            "bodies:\n"
                            "  cube:\n"
                            "    material: neo_hookean\n"
                            "    pins:\n"
                            "      base: {region: {type: box, min: [-1, -1, -1], max: [3, 0, 3]}}\n"
                            "      lid: {region: {type: box, min: [-1, 2, -1], max: [3, 3, 3]}, "
                            "velocity: [0, -8, 0]}\n");
    test_contains(SUPPLE(1, "run", "crush.yaml", "--out", "out").err, "step ");
    const char *figures = test_read(test_path("out/metrics.json"));
    test_contains(figures, "\"failed\"");
    test_contains(figures, "\"cause\"");
    cr_assert_null(strcasestr(test_read(test_path("out/history.csv")), "nan"));
    sup_array probes;
    test_require(
        sup_npy_read(test_context(), test_arena(), test_path("out/cube/probes.npy"), &probes));
    cr_assert(probes.shape[0] >= 1 && probes.shape[0] <= 3);
    for (size_t i = 0; i < probes.shape[0] * probes.shape[1] * 3; i++)
        cr_assert(isfinite(probes.data[i]));
}
