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
