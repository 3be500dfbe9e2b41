// The shapes that have a formula, against that formula.
#include "fixtures.h"

Test(primitives, a_box_holds_its_faces_and_measures_to_face_edge_and_corner) {
    const sup_shape *box = fixture_shape("{type: box, min: [0, 0, 0], max: [5, 1, 1]}");
    cr_assert(fixture_inside(box, 5, 1, 1) && fixture_inside(box, 0, 0.5, 0));
    cr_assert_not(fixture_inside(box, nextafter(5, 6), 1, 1));
    EXPECT_NEAR(fixture_distance(box, sup_vec(2, 0.25, 0.5)), -0.25, 1e-15);
    EXPECT_NEAR(fixture_distance(box, sup_vec(8, 5, 0.5)), 5, 1e-15);
    EXPECT_NEAR(fixture_distance(box, sup_vec(-1, -2, 3)), 3, 1e-15);
    EXPECT_NEAR(fixture_surface_volume(box), 5, 1e-11);
}

Test(primitives, a_box_may_be_flat_but_not_inverted) {
    const sup_shape *face = fixture_shape("{type: box, min: [5, 0, 0], max: [5, 1, 1]}");
    cr_assert(fixture_inside(face, 5, 0.5, 0.5));
    EXPECT_NEAR(fixture_distance(face, sup_vec(4, 0.5, 0.5)), 1, 0);
    cr_assert_null(fixture_try("{type: box, min: [0, 2, 0], max: [1, 1, 1]}"));
    test_contains(test_context()->message,
                  "test.yaml:1:18: the box's 'min' is above its 'max' in y");
}

Test(primitives, a_sphere_has_its_center_and_radius) {
    const sup_shape *ball = fixture_shape("{type: sphere, center: [1, 2, 3], radius: 2}");
    EXPECT_NEAR(fixture_distance(ball, sup_vec(4, 6, 3)), 3, 1e-15);
    EXPECT_NEAR(fixture_surface_volume(ball) / (32 * SUP_PI / 3), 1, 3e-3);
}

Test(primitives, a_cylinder_measures_to_side_end_and_rim) {
    const sup_shape *rod =
        fixture_shape("{type: cylinder, center: [1, 0, 0], axis: [0, 0, 7], radius: 2, height: 6}");
    EXPECT_NEAR(fixture_distance(rod, sup_vec(1, 1.5, 1)), -0.5, 1e-15);
    EXPECT_NEAR(fixture_distance(rod, sup_vec(1, 1, -4)), 1, 1e-15);
    EXPECT_NEAR(fixture_distance(rod, sup_vec(6, 0, 7)), 5, 1e-15);
    EXPECT_NEAR(fixture_surface_volume(rod) / (24 * SUP_PI), 1, 3e-3);
}

Test(primitives, a_halfspace_is_solid_behind_its_normal) {
    const sup_shape *wall =
        fixture_shape("{type: halfspace, point: [2, 0, 0], normal: [-3, 0, 0]}");
    cr_assert(fixture_inside(wall, 2, 9, 9) && !fixture_inside(wall, 1.9, 0, 0));
    EXPECT_NEAR(fixture_distance(wall, sup_vec(7, 1, 1)), -5, 0);
    EXPECT_NEAR(wall->bounds.min.x, 2, 0);
    cr_assert(isinf(wall->bounds.max.x) && isinf(wall->bounds.min.y));
}

Test(primitives, a_direction_of_zero_is_refused) {
    cr_assert_null(fixture_try("{type: halfspace, normal: [0, 0, 0]}"));
    test_contains(test_context()->message, "'normal' is zero");
    cr_assert_null(fixture_try("{type: cylinder, axis: [0, 0, 0]}"));
    test_contains(test_context()->message, "'axis' is zero");
}
