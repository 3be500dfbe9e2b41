// Every contact model under the suite of `supple check`, and the penalty against statics.
#include "support/checks.h"

#define BLOCK                                                                                      \
    "bodies: {block: {geometry: {type: box, min: [0, 0, 0], max: [1, 0.25, 1]}, basis: affine, "   \
    "quadrature: {points: 64}, material: {young: 1e8}}}\n"

Test(contact, every_contact_model_conforms) { test_all_conform("contact"); }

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
