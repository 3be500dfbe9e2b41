// A raster against a linear field, on sheared lattices.
#include "math/raster.h"
#include "support/scene.h"

Test(raster, it_reproduces_a_linear_field_and_bounds_its_level) {
    sup_random random = sup_random_create(2, 0);
    for (int trial = 0; trial < 10; trial++) {
        sup_mat3 axes = sup_mat_add(sup_mat_identity(), test_random_matrix(&random, 0.2));
        sup_vec3 slope = sup_mat_column(test_random_matrix(&random, 1), 0),
                 origin = sup_vec(-3, -2, -4);
        sup_raster raster = sup_raster_create(test_arena(), (sup_index3){{7, 5, 9}}, origin, axes);
        for (size_t n = 0; n < sup_cells_count(raster.nodes); n++)
            raster.values[n] = (float)sup_vec_dot(
                slope, sup_raster_point(&raster, sup_cell_index(raster.nodes, n)));
        double level =
            sup_raster_nearest(&raster, sup_raster_point(&raster, (sup_index3){{3, 2, 4}}));
        sup_box bounds = sup_raster_bounds(&raster, level);
        for (int p = 0; p < 200; p++) {
            sup_vec3 X = sup_vec_add(
                origin, sup_mat_apply(
                            axes, sup_random_point(&random, (sup_box){{{0, 0, 0}}, {{6, 4, 8}}})));
            EXPECT_NEAR(sup_raster_value(&raster, X), sup_vec_dot(slope, X), 1e-5);
            cr_assert(sup_vec_dot(slope, X) < level || sup_box_distance(bounds, X) == 0);
        }
        cr_assert(
            isnan(sup_raster_value(&raster, sup_vec_step(origin, -0.6, sup_mat_column(axes, 1)))));
        cr_assert_eq(sup_raster_reach(&raster, 1e9, slope), -INFINITY);
    }
}

Test(raster, its_bounds_are_exact_along_its_axes) {
    sup_raster raster = sup_raster_create(test_arena(), (sup_index3){{5, 4, 3}}, sup_vec(1, 1, 1),
                                          sup_mat_diagonal(2, -1, 1));
    raster.values[sup_cell_number(raster.nodes, (sup_index3){{2, 1, 0}})] = 4;
    sup_box bounds = sup_raster_bounds(&raster, 1);
    EXPECT_NEAR(sup_vec_distance(bounds.min, sup_vec(3.5, -0.75, 0.5)), 0, 1e-15);
    EXPECT_NEAR(sup_vec_distance(bounds.max, sup_vec(6.5, 0.75, 1.75)), 0, 1e-15);
    cr_assert_eq(sup_raster_reach(&raster, 5, sup_vec(1, 0, 0)), -INFINITY);
}
