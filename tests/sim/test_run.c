// A run's files, its cache, its failures, and the scenes that it refuses.
#include <glob.h>
#include <string.h>

#include "core/npy.h"
#include "support/scene.h"

#define HELD "geometry: " BAR ", pins: {wall: {region: " LEFT "}}"

static sup_array probes_of(const char *path) {
    sup_array probes;
    test_require(sup_npy_read(test_context(), test_arena(), test_path(path), &probes));
    return probes;
}

Test(run, the_saved_config_repeats_the_run_to_the_byte) {
    test_require(test_run("first",
                          "bodies: {a: {" HELD
                          ", %s, spin: {axis: [1, 0, 0], degrees_per_second: 9}}}\n" FLOOR
                          "\ntime: {steps: 7}\noutput: {every: 3}",
                          test_layouts[1]) == SUP_OK);
    test_require(test_run("second", "%s", test_read(test_path("first/config.yaml"))) == SUP_OK);
    cr_assert_str_eq(test_read(test_path("first/history.csv")),
                     test_read(test_path("second/history.csv")));
    cr_assert_str_eq(test_read(test_path("first/config.yaml")),
                     test_read(test_path("second/config.yaml")));
    sup_array probes = probes_of("second/a/probes.npy");
    cr_assert(probes.shape[0] == 3 && probes.shape[1] == 500 && probes.shape[2] == 3);
    test_contains(test_read(test_path("second/metrics.json")), "\"mass\": 500");
}

static size_t cached_bases(const char **last) {
    glob_t found = {0};
    size_t count = glob(test_path("cache/bases/*"), 0, NULL, &found) == 0 ? found.gl_pathc : 0;
    *last = count ? sup_format(test_arena(), "%s", found.gl_pathv[count - 1]) : NULL;
    globfree(&found);
    return count;
}

static double build_seconds(const char *keys) {
    return test_system("bodies: {a: {geometry: " BAR ", %s, %s}}", test_layouts[1], keys)
        ->members->table->time.spared;
}

Test(run, a_basis_is_built_once_for_all_that_does_not_change_it) {
    const char *entry = NULL;
    cr_assert_eq(build_seconds("material: {young: 1e5}"), 0);
    cr_assert_gt(build_seconds("material: {young: 7e6, density: 3}, velocity: [1, 0, 0]"), 0);
    cr_assert_eq(cached_bases(&entry), 1);
    char *damaged = sup_format(test_arena(), "%s", test_read(entry));
    test_require(sup_file_write(test_context(), entry, damaged, strlen(damaged)));
    cr_assert_eq(build_seconds("material: {young: 1e5}"), 0);
    cr_assert_eq(build_seconds("material: {poisson: 0.2}"), 0);
    cr_assert_eq(build_seconds("pins: {wall: {region: " LEFT "}}"), 0);
    cr_assert_eq(cached_bases(&entry), 3);
}

Test(run, a_step_that_fails_is_retried_in_shorter_ones) {
    test_require(test_run("out",
                          "bodies: {a: {" HELD
                          ", %s, material: {young: 1e5}}}\nintegrator: {type: newton, "
                          "max_iterations: 2}\ntime: {step: 0.2, steps: 2}",
                          test_layouts[2]) == SUP_OK);
    test_contains(test_notes(), "2 of 2 steps converged only as shorter steps");
    double *time = NULL;
    cr_assert_eq(test_history("out", "time", &time), 3);
    cr_assert_eq(time[2], 0.4);
}

Test(run, a_pin_driven_through_the_body_fails_at_its_step_and_keeps_the_frames) {
    cr_assert_eq(
        test_run("out",
                 "bodies: {a: {geometry: " BAR ", basis: {type: fem, order: 1, cell: 2}, material: "
                 "neo_hookean, pins: {wall: {region: " LEFT "}, ram: {region: " RIGHT
                 ", velocity: [-0.45, 0, 0]}}}}\ntime: {step: 1, steps: 9}\noutput: {every: 2}"),
        SUP_FAILED);
    test_contains(test_context()->message, "step 5, at 5 s, did not converge");
    test_contains(test_context()->message, "inside out");
    test_contains(test_read(test_path("out/metrics.json")), "\"status\": \"failed\"");
    sup_array probes = probes_of("out/a/probes.npy");
    cr_assert_eq(probes.shape[0], 3);
    for (size_t k = 0; k < probes.shape[0] * probes.shape[1] * 3; k++)
        cr_assert(isfinite(probes.data[k]));
    cr_assert_null(strstr(test_read(test_path("out/history.csv")), "nan"));
}

Test(run, forces_that_overflow_fail_and_write_no_such_number) {
    cr_assert_eq(
        test_run("out", "bodies: {a: {" HELD ", %s}}\ngravity: [0, 1e300, 0]", test_layouts[0]),
        SUP_FAILED);
    const char *history = test_read(test_path("out/history.csv"));
    cr_assert(!strstr(history, "nan") && !strstr(history, "inf"));
}

Test(run, a_pairing_that_lacks_what_a_plugin_needs_is_refused_with_what_would_work) {
    sup_plugin fussy = *sup_registry_find(test_context(), "basis", "affine");
    fussy.name = "fussy";
    fussy.needs = SUP_CONVEX | SUP_INVERTIBLE;
    test_require(sup_registry_add(test_context(), &fussy));
    const char *format =
        "bodies: {a: {geometry: %s, basis: fussy, material: %s}}\ntime: {steps: 1}";
    cr_assert_eq(test_run("out", format, BAR, "neo_hookean"), SUP_BAD_INPUT);
    test_contains(test_context()->message,
                  "basis 'fussy', which needs: invertible; use one of linear, corotated");
    cr_assert_eq(test_run("out", format, test_fork(), "linear"), SUP_BAD_INPUT);
    test_contains(test_context()->message, "needs: convex");
    cr_assert_eq(test_run("out", format, BAR, "linear"), SUP_OK);
}

Test(run, bad_scenes_are_refused_with_their_place_and_cause_before_anything_is_written) {
    static const char *const cases[][2] = {
        {"geometry: {type: box, min: [0, 0, 0], max: [1, 0, 1]}", "the body is empty"},
        {"geometry: halfspace", "cannot serve as a body"},
        {"geometry: {type: box, scale: 2, size: 1}", "keep one"},
        {"geometry: " BAR ", pins: {p: {region: {type: sphere, center: [9, 9, 9]}}}",
         "the pin 'p' holds no material"},
        {"geometry: " BAR ", pins: {p: {region: " LEFT ", lattice: 0.1}}", "add a 'stiffness'"},
        {"geometry: " BAR ", pins: {p: {region: " LEFT ", axes: []}}", "holds no axis"},
        {"geometry: " BAR ", pins: {p: {region: " LEFT ", center: [0, 0, 0]}}", "is for keyframes"},
        {"geometry: " BAR ", pins: {p: {region: " LEFT ", keyframes: [{time: 2}, {time: 1}]}}",
         "order of time"},
        {"geometry: " BAR ", pins: {p: {region: " LEFT
         ", velocity: [1, 0, 0], keyframes: [{time: 2}]}}",
         "cannot be mixed"},
        {"geometry: " BAR ", pins: {p: {region: " LEFT ", velocity: [1, 0, 0]}, q: {region: " BAR
         "}}",
         "move differently"},
        {"geometry: " BAR ", spin: {axis: [0, 0, 0], degrees_per_second: 1}", "the axis is zero"},
        {"geometry: " BAR ", loads: {p: {force: [1, 0, 0], from: 2, until: 1}}",
         "ends before it starts"},
        {"geometry: " BAR ", regions: {r: {region: " LEFT ", material: {young: 1}}}",
         "the region 'r' holds no material"},
        {"geometry: " BAR ", probes: [[1, 0, 0], [1, 3, 0]]", "probe 1, [1, 3, 0], is outside"},
        {"geometry: " BAR ", basis: {type: fem, cell: 1e-4}", "too many to solve"},
        {"geometry: " BAR ", basis: {type: rkpm, modes: 30, nodes: 20}", "too few for 30 modes"},
        {"geometry: " BAR, "nothing supports"},
    };
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(
            test_run("out", "bodies: {a: {%s}}\nintegrator: {scheme: static}", cases[k][0]),
            SUP_BAD_INPUT, "%s", cases[k][0]);
        test_contains(test_context()->message, cases[k][1]);
        test_contains(test_context()->message, "test.yaml:1:");
        cr_assert_not(sup_file_exists(test_path("out")));
    }
}

Test(run, the_displacement_of_a_falling_body_is_that_of_backward_euler) {
    test_require(test_run("out", "bodies: {a: {geometry: " BAR ", basis: affine}}\n"
                                 "time: {step: 0.1, steps: 4}") == SUP_OK);
    const char *figure = strstr(test_read(test_path("out/metrics.json")), "\"displacement\":");
    EXPECT_NEAR(strtod(strchr(figure, ':') + 1, NULL), 9.8 * 0.1 * 0.1 * (1 + 2 + 3 + 4), 1e-9);
}
