// Loading, stepping, reading and resetting a live simulation.
#include <string.h>

#include "cli/program.h"
#include "core/npy.h"
#include "live/host.h"

static const double *probes_of(sup_simulation *simulation) {
    const double *now = NULL;
    test_require(sup_simulation_points(simulation, 0, NULL, &now, NULL) == SUP_OK);
    return sup_copy(test_arena(), now, 6, sizeof *now);
}

static bool same(const double *a, const double *b) {
    bool equal = true;
    for (int k = 0; k < 6; k++)
        equal = equal && a[k] == b[k];
    return equal;
}

Test(live, stepping_gives_the_probes_of_a_run_and_so_does_stepping_after_a_reset) {
    for (const method *how = test_methods; how->body; how++) {
        sup_simulation *simulation = host_load(how, HOST_WALL, "");
        if (!simulation)
            continue;
        sup_run_options options = {sizeof options, test_path("out"),
                                   (const char *[]){"output.every=5", NULL}};
        sup_array run = {0};
        test_require(
            sup_run(test_context(), test_path("bar.yaml"), &options) == SUP_OK &&
            sup_npy_read(test_context(), test_arena(), test_path("out/bar/probes.npy"), &run));
        if (!run.data)
            continue;
        const sup_system *system = sup_simulation_system(simulation);
        for (int round = 0; round < 2; round++) {
            host_steps(simulation, 5);
            cr_expect(same(probes_of(simulation), run.data + 6), "%s, %s", how->body,
                      how->integrator);
            host_apply(simulation, 0, (sup_force){.radius = 1, .stiffness = 1e3});
            host_steps(simulation, 1);
            test_require(sup_simulation_apply(simulation, 0, NULL) == SUP_OK &&
                         sup_simulation_reset(simulation) == SUP_OK);
            cr_expect(same(probes_of(simulation), run.data));
        }
        cr_expect(sup_simulation_system(simulation) == system &&
                  sup_simulation_builds(simulation) == 1);
        sup_simulation_destroy(simulation);
    }
}

Test(live, a_pin_lets_go_after_the_scene_has_ended) {
    sup_simulation *simulation = host_load(
        test_global,
        "pins: {all: {region: {type: box, min: [-1, -1, -1], max: [0.1, 1, 1]}, until: 0.08}}", "");
    host_steps(simulation, 9);
    double momentum = host_momentum(simulation).y;
    host_steps(simulation, 2);
    EXPECT_NEAR(host_momentum(simulation).y - momentum, -HOST_MASS * 9.8 * 0.02, 1e-3);
}

Test(live, an_emitter_goes_on_until_its_own_end) {
    test_skip_if_sanitized();
    sup_simulation *simulation =
        host_load(test_particles, "velocity: [0, -10, 0], emitter: {every: 0.03, until: 0.1}",
                  "dimensions: 2");
    host_steps(simulation, 14);
    EXPECT_NEAR(sup_system_vitals(sup_simulation_system(simulation), 0).mass, 4 * HOST_MASS, 1e-6);
    sup_force spring = {sizeof spring, .stiffness = 1};
    cr_expect_eq(sup_simulation_apply(simulation, 0, &spring), SUP_BAD_INPUT);
}

Test(live, after_a_failed_step_it_can_be_mended_and_stepped_or_reset) {
    const method *methods[] = {&(method){test_global->body, "type: explicit", ""}, test_particles};
    for (size_t k = 0; k < SUP_COUNT(methods); k++) {
        sup_simulation *simulation = host_load(methods[k], "", "");
        if (!simulation)
            continue;
        host_steps(simulation, 1);
        host_apply(simulation, 0, (sup_force){.radius = 1, .stiffness = 1e40});
        cr_expect_eq(sup_simulation_step(simulation), SUP_FAILED);
        test_contains(sup_context_error(test_context()), "the step from 0.01 s failed");
        test_require(sup_simulation_apply(simulation, 0, NULL) == SUP_OK);
        host_steps(simulation, 1);
        EXPECT_NEAR(host_momentum(simulation).y, -HOST_MASS * 9.8 * 0.02, 1e-3);
        test_require(sup_simulation_reset(simulation) == SUP_OK);
        cr_expect_eq(sup_simulation_time(simulation), 0);
    }
}

Test(live, what_is_not_there_is_refused) {
    sup_context *context = test_context();
    const char *files[] = {NULL, test_path("absent.yaml"),
                           test_file("many.yaml", "scene: bar.yaml")},
               *causes[] = {"needs a file", "absent.yaml", "an experiment"};
    for (size_t k = 0; k < SUP_COUNT(files); k++) {
        cr_expect_null(sup_simulation_load(context, files[k], NULL));
        test_contains(sup_context_error(context), causes[k]);
    }
    cr_expect_null(sup_simulation_load(NULL, "bar.yaml", NULL));
    cr_expect(
        sup_simulation_step(NULL) == SUP_BAD_INPUT && sup_simulation_reset(NULL) == SUP_BAD_INPUT &&
        sup_simulation_apply(NULL, 0, NULL) == SUP_BAD_INPUT && !sup_simulation_body(NULL, 0));
    sup_simulation_destroy(NULL);
    sup_simulation *simulation = host_load(test_nodal, "", "");
    cr_expect_str_eq(sup_simulation_body(simulation, 0), "bar");
    cr_expect_null(sup_simulation_body(simulation, 1));
    cr_expect_eq(sup_simulation_points(simulation, 1, NULL, NULL, NULL), SUP_BAD_INPUT);
    test_contains(sup_context_error(context), "no body 1");
}

Test(live, the_example_of_the_manual_lifts_a_body_by_its_force_over_its_mass) {
    test_skip_if_sanitized();
    const char *start = strstr(test_read(SOURCE_FOLDER "/docs/embedding.md"), "```c\n") + 5;
    size_t length = strcspn(start, "`"), lines = 0;
    for (size_t k = 0; k < length; k++)
        lines += start[k] == '\n';
    cr_expect_leq(lines, 30);
    test_file("lift.c", sup_format(test_arena(), "%.*s", (int)length, start));
    host_scene(&(method){test_nodal->body, "type: newton, scheme: newmark", ""}, "", "");
    const char *out = run_shell(0, "cc -Wall -Wextra -Werror lift.c -I '" SOURCE_FOLDER
                                   "/framework/include' -L '" BUILD_FOLDER "' -lsupple -o lift\n"
                                   "LD_LIBRARY_PATH='" BUILD_FOLDER "' ./lift bar.yaml")
                          .out;
    test_contains(out, sup_format(test_arena(), "1.00 s: the first probe has risen %.3f m",
                                  (200 / HOST_MASS - 9.8) / 2));
}
