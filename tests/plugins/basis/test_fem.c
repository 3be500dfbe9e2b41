// Finite elements against the theory of bars and beams.
#include "support/scene.h"

// A cantilever under its own weight, with no contraction, by Timoshenko's theory.
static double relative_sag(const char *geometry, const char *basis, sup_vec3 tip,
                           double radius_of_gyration, double shear_factor) {
    sup_system *system =
        test_system("bodies: {a: {geometry: %s, basis: %s, material: {type: linear, young: 1e8, "
                    "poisson: 0}, pins: {wall: {region: " LEFT "}}}}\nintegrator: {scheme: static}",
                    geometry, basis);
    test_steps(system, 1);
    return -test_displacement(system, 0, tip).y /
           (9800 / 1e8 * (16 / (8 * pow(radius_of_gyration, 2)) + 4 / shear_factor));
}

Test(fem, both_orders_near_the_sag_of_a_beam_as_cells_shrink) {
    const double gyration = 0.5 / sqrt(12);
    const sup_vec3 tip = {{2, 0.25, 0.25}};
    EXPECT_NEAR(relative_sag(BAR, "{type: fem, cell: 0.25}", tip, gyration, 5.0 / 6), 1, 0.005);
    double coarse =
        1 - relative_sag(BAR, "{type: fem, order: 1, cell: 0.125}", tip, gyration, 5.0 / 6);
    double fine =
        1 - relative_sag(BAR, "{type: fem, order: 1, cell: 0.0625}", tip, gyration, 5.0 / 6);
    EXPECT_NEAR(log2(coarse / fine), 2, 0.25);
}

Test(fem, cut_cells_give_a_round_rod_its_stiffness) {
    EXPECT_NEAR(
        relative_sag("{type: cylinder, axis: [1, 0, 0], center: [1, 0, 0], radius: 0.2, height: 2}",
                     "{type: fem, cell: 0.14}", sup_vec(2, 0, 0), 0.1, 6.0 / 7),
        1, 0.015);
}

Test(fem, no_sliver_of_a_scanned_mesh_swings_freely) {
    test_skip_if_sanitized();
    // A linear static problem takes one Newton step, unless its matrix is singular.
    sup_system *system = test_system(
        "bodies: {a: {geometry: {path: /usr/share/glmark2/models/bunny.obj}, basis: {type: fem, "
        "order: 1, cell: 0.11}, material: linear, pins: {plate: {region: {type: halfspace, point: "
        "[0, -0.85, 0], normal: [0, 1, 0]}}}}}\nintegrator: {type: newton, scheme: static}");
    cr_assert_eq(test_steps(system, 1), 1);
}

Test(fem, a_quadrature_that_it_replaces_is_reported_and_left_out_of_the_saved_scene) {
    const sup_model *model =
        test_model("bodies: {a: {geometry: " BAR ", basis: fem, quadrature: grid}}");
    test_contains(test_notes(), "brings its own integration points");
    cr_assert_null(sup_node_get(model->objects->config, "quadrature"));
}

Test(fem, the_mass_matrix_of_quadratic_elements_is_exact) {
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        sup_system *system = test_system("dimensions: %d\nbodies: {a: {geometry: " BAR
                                         ", basis: {type: fem, cell: 0.5}}}",
                                         dimensions);
        sup_space space = sup_basis_space(system->members->object->bases);
        for (size_t a = 0; a < space.node_count; a++)
            system->state.q[a] = sup_vec(space.nodes[a].x * space.nodes[a].x,
                                         space.nodes[a].x * space.nodes[a].y, 0);
        // The mean of x^4 + x^2 y^2 over the bar, whose size is 2.
        EXPECT_NEAR(pow(2 * sup_member_norm(system, system->members, system->state.q), 2),
                    16.0 / 5 + 1.0 / 9, 1e-12);
    }
}

Test(voxel, a_bar_of_whole_voxels_sags_as_the_same_linear_elements_do) {
    const sup_vec3 tip = {{2, 0.25, 0.25}};
    EXPECT_NEAR(relative_sag(BAR, "{type: voxel, cell: 0.25}", tip, 1, 1) /
                    relative_sag(BAR, "{type: fem, order: 1, cell: 0.25}", tip, 1, 1),
                1, 1e-6);
}

Test(voxel, only_voxels_with_material_are_kept_each_whole_and_with_its_share_of_the_volume) {
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        sup_system *system = test_system("dimensions: %d\nbodies: {a: {geometry: {type: sphere, "
                                         "radius: 1}, basis: {type: voxel, cell: 0.4}}}",
                                         dimensions);
        // Of the 5 x 5 x 5, a ball misses the 8 at the corners, and a disc none.
        cr_assert_eq(system->members->table->point_count, dimensions == 3 ? 6 * 117 : 2 * 25);
        EXPECT_NEAR(system->members->linear.volume / SUP_PI, dimensions == 3 ? 4.0 / 3 : 2, 0.02);
    }
}

Test(voxel, prongs_that_share_voxels_still_part) {
    test_skip_if_sanitized();
    sup_system *system = test_system(
        "bodies: {a: {geometry: {path: %s}, basis: {type: voxel, cell: 0.15}, pins: {upper: "
        "{region: "
        "{type: box, min: [1.7, 0.1, -1], max: [3, 1, 1]}}, end: {region: " LEFT "}}}}\n"
        "integrator: {scheme: static}",
        test_fork());
    test_steps(system, 1);
    cr_assert_lt(test_displacement(system, 0, sup_vec(1.95, -0.02, 0.1)).y, -0.05);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(1.95, 0.02, 0.1)).y, 0, 1e-3);
}

Test(voxel, cells_that_are_far_too_small_or_large_are_refused) {
    static const char *const cases[][2] = {{"1e-4", "use a larger one"},
                                           {"1e300", "use a smaller one"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(test_run("out",
                              "bodies: {a: {geometry: " BAR ", basis: {type: voxel, cell: %s}}}",
                              cases[k][0]),
                     SUP_BAD_INPUT);
        test_contains(test_context()->message, cases[k][1]);
    }
}
