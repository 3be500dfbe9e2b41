// What every contact model must do, against statics and Coulomb's law.
#include "support/scene.h"

#define BLOCK                                                                                      \
    "bodies: {block: {geometry: {type: box, min: [0, 0, 0], max: [1, 0.25, 1]}, basis: affine, "   \
    "quadrature: {points: 64}, material: {young: 1e8}}}\n"

// Gravity is tilted, which is the same as a slope of tangent 0.2.
static double acceleration_on_slope(const char *contact, double friction) {
    sup_system *system = test_system(
        BLOCK FLOOR "\ncontact: {type: %s, friction: %g}\ngravity: [2, -10, 0]", contact, friction);
    double x[3];
    for (int k = 0; k < 3; k++) {
        test_steps(system, 15);
        x[k] = test_displacement(system, 0, sup_vec(0.5, 0, 0.5)).x;
    }
    if (friction > 0.2)
        EXPECT_NEAR((x[2] - x[1]) / 0.15, 0, 1e-3); // it creeps slower than slip_speed
    return (x[2] - 2 * x[1] + x[0]) / (0.15 * 0.15);
}

Test(contact, a_block_on_a_slope_follows_coulombs_law) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("contact", &place));) {
        EXPECT_NEAR(acceleration_on_slope(plugin->name, 0), 2, 0.002);
        EXPECT_NEAR(acceleration_on_slope(plugin->name, 0.1), 1, 0.002);
        EXPECT_NEAR(acceleration_on_slope(plugin->name, 0.3), 0, 0.002);
    }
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
