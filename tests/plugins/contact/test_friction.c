// Friction against Coulomb's law (Li 2025, 4.1.6.4).
#include "core/json.h"
#include "sim/record.h"
#include "support/scene.h"

// Gravity of (2, -10, 0) on a level floor is a slope of tangent 0.2.
#define BLOCK                                                                                      \
    "block: {geometry: {type: box, min: [0, 0.001, 0], max: [1, 0.251, 0.5]}, contact_points: "    \
    "60, "                                                                                         \
    "material: {young: 1e8}, "

static double speed_after(sup_system *system, int steps) {
    test_steps(system, steps);
    return sup_record_mean(system->members, system->state.velocity).x;
}

static void expect_coulomb(const char *parties) {
    static const double frictions[] = {0, 0.1, 0.19, 0.21};
    for (const double *mu = frictions; mu < frictions + SUP_COUNT(frictions); mu++) {
        sup_system *system =
            test_system("%s\ngravity: [2, -10, 0]\ncontact: {type: ipc, friction: %g, slip_speed: "
                        "1e-3}\ntime: {step: 0.02}",
                        parties, *mu);
        double settled = speed_after(system, 10), speed = speed_after(system, 10);
        if (*mu < 0.2)
            EXPECT_NEAR((speed - settled) / 0.2, 2 - 10 * *mu, 0.01 * (2 - 10 * *mu));
        else // friction is s (2 - s) of its limit at s times the slip speed
            EXPECT_NEAR(speed_after(system, 10), 1e-3 * (1 - sqrt(1 - 0.2 / *mu)), 1e-5);
    }
}

Test(friction, a_block_of_finite_elements_slides_or_sticks_on_a_slope) {
    expect_coulomb(sup_format(test_arena(), "bodies: {" BLOCK "%s}}\n" FLOOR, test_layouts[2]));
}

Test(friction, a_block_of_rkpm_slides_or_sticks_on_a_slope) {
    test_skip_if_sanitized();
    expect_coulomb(sup_format(test_arena(), "bodies: {" BLOCK "%s}}\n" FLOOR, test_layouts[1]));
}

// The block's front edge crosses the edges at x = 1.02 as it slides.
Test(friction, the_edges_of_a_flat_mesh_do_not_slow_a_block) {
    test_skip_if_sanitized();
    test_file("slope.obj", "v -1 0 -1\nv -1 0 2\nv 1.02 0 2\nv 1.02 0 -1\nv 3 0 -1\nv 3 0 2\n"
                           "f 1 2 3 4\nf 4 3 6 5\n");
    expect_coulomb(sup_format(test_arena(),
                              "bodies: {" BLOCK "%s}}\nobstacles: {a: {geometry: slope.obj}}",
                              test_layouts[0]));
}

Test(friction, the_slope_may_be_another_body) {
    test_skip_if_sanitized();
    expect_coulomb(
        sup_format(test_arena(),
                   "bodies: {" BLOCK
                   "%s}, slope: {geometry: {type: box, min: [-1, -0.5, -1], max: [3, 0, 2]}, "
                   "basis: {type: fem, order: 1, cell: 2}, contact_points: 60, material: {young: "
                   "1e10}, pins: {base: {region: "
                   "{type: halfspace, point: [0, -0.5, 0], normal: [0, 1, 0]}}}}}",
                   test_layouts[0]));
}

// Returns the tangential over the normal force in the one step in which a sliding block lands.
static double landing_ratio(int iterations) {
    test_require(
        test_run("out",
                 "bodies: {" BLOCK "%s, velocity: [5, -1, 0]}}\n" FLOOR
                 "\ncontact: {type: ipc, distance: 5e-4, friction: 0.3, friction_iterations: %d}\n"
                 "time: {step: 0.02, steps: 1}\noutput: {formats: []}",
                 test_layouts[0], iterations) == SUP_OK);
    double *along = NULL, *normal = NULL;
    test_history("out", "floor.force_x", &along);
    test_history("out", "floor.force_y", &normal);
    cr_assert_gt(normal[1], 0.9 * 125 * 1 / 0.02, "the floor must stop 125 kg at 1 m/s");
    return -along[1] / normal[1];
}

Test(friction, iterations_give_an_impact_the_friction_that_lagging_misses) {
    EXPECT_NEAR(landing_ratio(1), 0, 1e-12);
    EXPECT_NEAR(landing_ratio(20), 0.3, 3e-4);
}

static double figure(const char *name) {
    json_t *value = sup_json_find(sup_json_read(test_arena(), test_path("out/metrics.json")), name);
    cr_assert(json_is_number(value), "metrics.json has no %s", name);
    return json_number_value(value);
}

Test(friction, metrics_give_the_acceleration_the_force_and_the_least_gap) {
    test_require(test_run("out",
                          "bodies: {" BLOCK "%s}}\n" FLOOR
                          "\ngravity: [2, -10, 0]\ncontact: {type: ipc, friction: 0.1}\n"
                          "time: {step: 0.02, steps: 20}\noutput: {formats: []}",
                          test_layouts[0]) == SUP_OK);
    double *gaps = NULL, *momentum = NULL, least = INFINITY;
    for (size_t row = test_history("out", "min_distance", &gaps); row-- > 0;)
        least = sup_min(least, gaps[row]);
    test_history("out", "momentum_x", &momentum);
    EXPECT_NEAR(figure("min_distance"), least, 1e-15);
    EXPECT_NEAR(figure("bodies.block.speed"), momentum[20] / 125, 1e-6);
    EXPECT_NEAR(figure("bodies.block.acceleration"), 1, 0.01);
    EXPECT_NEAR(figure("obstacles.floor.force"), hypot(1250, 125), 1);
}
