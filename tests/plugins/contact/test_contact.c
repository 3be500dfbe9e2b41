// Every contact model under the suite of `supple check`, and against statics.
#include "cli/program.h"
#include "support/checks.h"

#define BLOCK                                                                                      \
    "bodies: {block: {geometry: {type: box, min: [0, 0, 0], max: [1, 0.25, 1]}, basis: affine, "   \
    "quadrature: {points: 64}, material: {young: 1e8}}}\n"

Test(contact, every_contact_model_conforms) { test_all_conform("contact"); }

Test(contact, every_surface_of_the_grid_conforms) {
    test_skip_if_sanitized();
    const sup_plugin *grid = sup_registry_find(test_context(), "contact", "grid");
    test_conforms(grid, KEYS("surface=sticky"));
    test_conforms(grid, KEYS("surface=slipping"));
}

Test(contact, a_resting_block_sinks_by_its_pressure_over_the_stiffness) {
    sup_system *system = test_system(
        BLOCK FLOOR "\ncontact: {type: penalty, stiffness: 1e7}\nintegrator: {scheme: static}");
    test_steps(system, 1);
    // The points on the lower edges stand for some of the sides too.
    double depth = 1000 * 9.8 * 0.25 / 1e7;
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(0.5, 0, 0.5)).y, -depth, 0.15 * depth);
}

Test(contact, a_ball_thrown_at_a_mesh_bounces_off_it) {
    const char *wall = test_boxes(1, &(sup_box){{{0.6, -2, -2}}, {{2, 2, 2}}});
    for (size_t k = 0; k < TEST_LAYOUTS; k++) {
        test_require(
            test_run("out",
                     "bodies: {ball: {geometry: {type: sphere, radius: 0.5}, %s, velocity: [3, 0, "
                     "0], material: {young: 1e7}}}\nobstacles: {wall: {geometry: %s}}\ngravity: "
                     "[0, 0, 0]\ntime: {step: 0.005, steps: 25}\noutput: {formats: []}",
                     test_layouts[k], wall) == SUP_OK);
        double *distance = NULL, *momentum = NULL;
        size_t rows = test_history("out", "min_distance", &distance);
        test_history("out", "momentum_x", &momentum);
        EXPECT_NEAR(distance[0], 0.1, 0.002);
        for (size_t row = 0; row < rows; row++)
            cr_assert_gt(distance[row], -0.01);
        cr_assert(momentum[rows - 1] < 0 && -momentum[rows - 1] < momentum[0] &&
                  distance[rows - 1] > 0);
    }
}

// The scene of experiments/contact/hertz.yaml, which shows how the figure changes with the mesh.
Test(contact, the_force_on_a_ball_follows_hertz) {
    test_skip_if_sanitized();
    test_file("hertz.py", test_read(SOURCE_FOLDER "/experiments/contact/hertz.py"));
    run_shell(0, "/usr/bin/python3 hertz.py 24");
    const double depth = 0.0016;
    sup_system *system = test_system(
        "bodies: {ball: {geometry: generated/ball_24.mesh, basis: {type: fem, order: 1}, material: "
        "{type: linear, young: 1e9, poisson: 0.3}, pins: {"
        "x: {region: {type: halfspace, point: [0, 0, 0], normal: [1, 0, 0]}, axes: [x]}, "
        "y: {region: {type: halfspace, point: [0, 0, 0], normal: [0, -1, 0]}, axes: [y]}, "
        "z: {region: {type: halfspace, point: [0, 0, 0], normal: [0, 0, 1]}, axes: [z]}}}}\n"
        "obstacles: {plate: {geometry: {type: halfspace, point: [0, -1.000001, 0], normal: [0, 1, "
        "0]}, velocity: [0, %g, 0]}}\n"
        "gravity: [0, 0, 0]\ncontact: {type: ipc, distance: 1e-6, friction: 0, self: false}\n"
        "integrator: {scheme: static}\ntime: {step: 1}",
        depth);
    test_steps(system, 1);
    sup_vec3 quarter;
    sup_touch_take_forces(system->touch, &quarter);
    double hertz = 4.0 / 3 * 1e9 / (1 - 0.3 * 0.3) * pow(depth, 1.5);
    EXPECT_NEAR(4 * quarter.y, hertz, 0.1 * hertz);
    EXPECT_NEAR(system->members->pin_forces[1].y, -quarter.y, 1e-3 * quarter.y);
}
