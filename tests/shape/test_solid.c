// Placed shapes as solids: their samples, parts, regions and ramps.
#include "support/scene.h"

Test(solid, placement_scales_then_rotates_then_translates) {
    const sup_solid *solid = test_body("{type: box, min: [0, 0, 0], max: [2, 1, 0.5], size: 4, "
                                       "rotate: [0, 0, 90], translate: [10, 0, 0]}")
                                 ->solid;
    EXPECT_NEAR(sup_vec_distance(solid->bounds.min, sup_vec(8, 0, 0)) +
                    sup_vec_distance(solid->bounds.max, sup_vec(10, 4, 1)),
                0, 0);
    EXPECT_NEAR(solid->volume, 8, 1e-9);
}

Test(solid, volumes_hold_at_any_scale_and_slant) {
    EXPECT_NEAR(test_body("{type: sphere, radius: 1e-3, center: [500, 0, 0]}")->solid->volume,
                4e-9 * SUP_PI / 3, 2e-11);
    const sup_solid *plate = test_body("{type: box, min: [0, 0, 0], max: [100, 100, 1], rotate: "
                                       "{axis: [1, 1, 0], degrees: 40}}")
                                 ->solid;
    EXPECT_NEAR(plate->volume, 1e4, 100);
    cr_assert_eq(plate->part_count, 1);
}

Test(solid, a_gap_far_thinner_than_the_samples_parts_the_body) {
    const sup_solid *solid = test_body(test_boxes(2, (sup_box[]){{{{0, 0, 0}}, {{0.4, 1, 1}}},
                                                                 {{{0.402, 0, 0}}, {{1, 1, 1}}}}))
                                 ->solid;
    cr_assert_gt(solid->spacing, 0.02);
    cr_assert_eq(solid->part_count, 2);
    sup_random random = sup_random_create(4, 0);
    for (uint32_t trial = 0; trial < 200;
         trial++) { // on the two faces of the gap; the larger part is 0
        sup_vec3 point = sup_vec(trial % 2 ? 0.4 : 0.402, sup_random_uniform(&random),
                                 sup_random_uniform(&random));
        cr_assert_eq(solid->part[sup_solid_locate(solid, point)], trial % 2);
    }
}

Test(solid, a_spring_lattice_includes_the_faces) {
    const sup_model *model =
        test_model("bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [5, 1, 1]}, probes: "
                   "{lattice: 0.25}, pins: {wall: {region: {type: box, min: [-1, -1, -1], max: "
                   "[0.5, 2, 2]}, stiffness: 1, lattice: 0.1}}}}");
    cr_assert_eq(model->objects->pins->points.count, (size_t)6 * 11 * 11);
    cr_assert_eq(model->objects->probes.count, (size_t)21 * 5 * 5);
}

Test(solid, a_small_region_or_a_touching_halfspace_is_found) {
    const sup_model *model =
        test_model("bodies: {a: {geometry: " BAR
                   ", pins: {dot: {region: {type: sphere, center: [1, 0, 0], radius: 0.002}}, end: "
                   "{region: {type: halfspace, point: [2, 0, 0], normal: [-1, 0, 0]}}}}}");
    const sup_object *object = model->objects;
    // The centroid of a quarter ball is 3/8 of its radius from each flat face.
    EXPECT_NEAR(sup_vec_distance(sup_points_center(object->solid, object->pins[0].points),
                                 sup_vec(1, 0.00075, 0.00075)),
                0, 2e-5);
    EXPECT_NEAR(sup_vec_distance(sup_points_center(object->solid, object->pins[1].points),
                                 sup_vec(2, 0.25, 0.25)),
                0, 1e-6);
    cr_assert_eq(object->rest.body.planes.count[0], 0);
}

Test(solid, ramps_and_lifts_have_exact_gradients_and_the_lifts_sum_to_one) {
    const sup_body *body =
        &test_model("bodies: {a: {geometry: " BAR ", pins: {left: {region: " LEFT
                    "}, ball: {region: {type: sphere, center: [2, 0, 0], radius: 0.3}}}}}")
             ->objects->bases->rest.body;
    sup_random random = sup_random_create(5, 0);
    for (int trial = 0; trial < 100; trial++) {
        sup_vec3 X = sup_random_point(&random, body->solid->bounds),
                 along = sup_mat_column(test_random_matrix(&random, 1e-6), 0);
        sup_field ramp[3], lifts[3][2];
        sup_body_ramp(body, 3, (sup_vec3[]){X, sup_vec_add(X, along), sup_vec_sub(X, along)}, ramp,
                      (sup_field *)lifts);
        EXPECT_NEAR(ramp[1].value - ramp[2].value, 2 * sup_vec_dot(ramp->gradient, along), 1e-12);
        EXPECT_NEAR(lifts[1][1].value - lifts[2][1].value,
                    2 * sup_vec_dot(lifts[0][1].gradient, along), 1e-12);
        EXPECT_NEAR(lifts[0][0].value + lifts[0][1].value, 1, 1e-14);
    }
}

// Held at two edges, a membrane of span L sags by L (3 rho g L / 64 E)^(1/3).
Test(solid, a_tilted_sheet_is_whole_and_sags_as_a_membrane) {
    test_skip_if_sanitized();
    sup_system *system = test_system(
        "integrator: {scheme: static}\ngravity: [0, -6, -8]\n"
        "bodies: {a: {geometry: {type: box, min: [0, -0.001, 0], max: [1, 0.001, 1], "
        "rotate: [53.13, 0, 0]}, material: {young: 1e6, poisson: 0}, pins: {"
        "left: {region: {type: halfspace, point: [0.1, 0, 0], normal: [1, 0, 0]}}, "
        "right: {region: {type: halfspace, point: [0.9, 0, 0], normal: [-1, 0, 0]}}}}}");
    const sup_solid *solid = system->model->objects->solid;
    cr_assert(solid->count > 40000 && solid->part_count == 1);
    EXPECT_NEAR(solid->volume / 0.002, 1, 0.02);
    test_contains(test_notes(), "too stiff in bending");
    test_steps(system, 1);
    EXPECT_NEAR(sup_vec_norm(test_displacement(system, 0, sup_vec(0.5, -0.4, 0.3))) /
                    (0.8 * cbrt(3 * 1e4 * 0.8 / 64e6)),
                1, 0.15);
}

// A round cantilever sags by rho g L^4 / (2 E r^2).
Test(solid, a_diagonal_strand_is_whole_and_sags_as_a_beam) {
    sup_system *system = test_system(
        "integrator: {scheme: static}\ngravity: [7.0711, -7.0711, 0]\n"
        "bodies: {a: {geometry: {type: cylinder, axis: [1, 1, 1], radius: 0.0025, height: 1}, "
        "material: {young: 2e11, poisson: 0}, pins: {end: {region: {type: halfspace, "
        "point: [-0.23094, -0.23094, -0.23094], normal: [1, 1, 1]}}}}}");
    const sup_solid *solid = system->model->objects->solid;
    cr_assert(solid->count > 40000 && solid->part_count == 1);
    EXPECT_NEAR(solid->volume / (SUP_PI * 0.0025 * 0.0025), 1, 0.02);
    test_steps(system, 1);
    EXPECT_NEAR(sup_vec_norm(test_displacement(system, 0, sup_vec(0.288675, 0.288675, 0.288675))) /
                    (1e4 * pow(0.9, 4) / (4e11 * 0.0025 * 0.0025)),
                1, 0.15);
}
