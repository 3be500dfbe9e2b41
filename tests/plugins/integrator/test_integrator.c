// What every implicit integrator must do, in every scheme, against analytic motions.
#include "support/scene.h"

static const char *const schemes[] = {"backward_euler", "bdf2", "newmark", "static"};

static const sup_plugin *next_implicit(size_t *place) {
    for (const sup_plugin *plugin; (plugin = test_next_plugin("integrator", place));)
        for (const sup_param *param = plugin->params; param && param->name; param++)
            if (sup_string_equal(param->name, "scheme"))
                return plugin;
    return NULL;
}

Test(integrator, a_free_damped_body_falls_at_g_in_every_scheme_and_layout) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = next_implicit(&place));)
        for (size_t k = 0; k < (size_t)3 * TEST_LAYOUTS; k++) {
            sup_system *system = test_system(
                "bodies: {a: {geometry: " BAR
                ", %s, velocity: [1, 0, 0], material: {young: 3.5e9, density: 2400}}}\nintegrator: "
                "{type: %s, scheme: %s, damping: 0.01}\ntime: {step: 0.1}",
                test_layouts[k / 3], plugin->name, schemes[k % 3]);
            test_steps(system, 10);
            // Backward Euler falls n (n + 1) / 2 steps squared; the others are exact.
            EXPECT_NEAR(sup_vec_distance(test_displacement(system, 0, sup_vec(2, 0.5, 0)),
                                         sup_vec(1, -9.8 * (k % 3 ? 0.5 : 0.55), 0)),
                        0, 1e-6);
        }
}

Test(integrator, all_reach_the_same_minimum) {
    for (size_t k = 0; k < (size_t)4 * TEST_LAYOUTS; k++) {
        size_t place = 0;
        sup_vec3 first = {{NAN}};
        for (const sup_plugin *plugin; (plugin = next_implicit(&place));) {
            sup_system *system = test_system(
                "bodies: {a: {geometry: " BAR
                ", %s, material: {type: neo_hookean, young: 5e5}, pins: {wall: {region: " LEFT
                "}}}}\nintegrator: {type: %s, scheme: %s, tolerance: 1e-9}\ntime: {step: 0.1}",
                test_layouts[k / 4], plugin->name, schemes[k % 4]);
            test_steps(system, 3);
            sup_vec3 tip = test_displacement(system, 0, sup_vec(2, 0, 0));
            first = isnan(first.x) ? tip : first;
            cr_assert_lt(tip.y, -0.05);
            EXPECT_NEAR(sup_vec_distance(tip, first), 0, 1e-7);
        }
    }
}

// With no contraction, an affine bar on a spring is a mass on a spring: omega is 10 a second.
static double spring_error(const char *integrator, const char *scheme, int steps) {
    sup_system *system = test_system(
        "bodies: {a: {geometry: " BAR ", %s, velocity: [0, 1, 0], pins: {all: {region: " BAR
        ", stiffness: 5e4}}}}\nintegrator: {type: %s, scheme: %s}\ntime: {step: %.17g}",
        "basis: affine, quadrature: {points: 8}", integrator, scheme, 0.5 / steps);
    test_steps(system, steps);
    return test_displacement(system, 0, sup_vec(1, 0, 0)).y - (0.1 * sin(5) - 0.098 * (1 - cos(5)));
}

Test(integrator, schemes_converge_at_their_orders) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = next_implicit(&place));)
        for (size_t k = 0; k < 3; k++)
            EXPECT_NEAR(log2(spring_error(plugin->name, schemes[k], 200) /
                             spring_error(plugin->name, schemes[k], 400)),
                        k ? 2 : 1, 0.1);
}

Test(integrator, a_load_that_would_invert_a_neo_hookean_bar_only_squashes_it) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = next_implicit(&place));) {
        // With no contraction, the stress is mu (s - 1/s) at a stretch s; this load gives s = 1/4.
        sup_system *system = test_system("bodies: {a: {geometry: " BAR
                                         ", basis: {type: fem, order: 1, cell: 2}, material: "
                                         "{type: neo_hookean, young: 2e4, poisson: 0},"
                                         "pins: {wall: {region: " LEFT "}, guide: {region: " BAR
                                         ", axes: [y, z]}}, loads: {push: {region: " RIGHT
                                         ", force: [-9375, 0, 0]}}}}\nintegrator: {type: %s, "
                                         "scheme: static}\ngravity: [0, 0, 0]",
                                         plugin->name);
        test_steps(system, 1);
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, 0.25, 0.25)).x, -1.5, 1e-3);
    }
}

Test(integrator, a_static_body_that_can_slide_away_fails_with_that_cause) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = next_implicit(&place));)
        for (size_t k = 0; k < TEST_LAYOUTS; k++) {
            cr_assert_eq(test_run("out",
                                  "bodies: {a: {geometry: " BAR ", %s, pins: {wall: {region: " LEFT
                                  ", axes: x}}}}\nintegrator: {type: %s, scheme: static}",
                                  test_layouts[k], plugin->name),
                         SUP_FAILED);
            test_contains(test_context()->message, "a part has no support");
        }
}

Test(integrator, damping_slows_the_creep_of_a_loaded_bar_to_its_time_constant) {
    // A light Kelvin-Voigt solid nears its final strain as 1 - exp(-t / damping).
    sup_system *system =
        test_system("bodies: {a: {geometry: " BAR
                    ", basis: {type: fem, cell: 2}, material: {young: 1e6, poisson: 0, density: "
                    "1e-3}, pins: {wall: {region: " LEFT "}}, loads: {pull: {region: " RIGHT
                    ", force: [25, 0, 0]}}}}\nintegrator: {damping: 0.5, tolerance: "
                    "1e-8}\ngravity: [0, 0, 0]\ntime: {step: 0.005}");
    test_steps(system, 100);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, 0.25, 0.25)).x, 2e-4 * (1 - exp(-1)), 1e-6);
}
