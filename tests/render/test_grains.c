// The surface of a liquid of particles, and the reels that pictures are drawn from.
#include "math/grid.h"
#include "render/grains.h"
#include "sim/reel.h"
#include "support/scene.h"

static sup_surface liquid(size_t count, const sup_vec3 *points) {
    sup_thing thing = {SUP_THING_SURFACE, .surface = {count, 0, points}};
    return sup_grains_dress(thing, (sup_grain){1, SUP_LOOK_LIQUID}, test_arena()).surface;
}

// By the divergence theorem, which gives the same about any point only if it is closed.
static double volume_about(sup_surface surface, sup_vec3 origin) {
    double volume = 0;
    for (const uint32_t *t = surface.triangles; t < surface.triangles + 3 * surface.triangle_count;
         t += 3)
        volume += sup_mat_det(sup_mat_from_columns(sup_vec_sub(surface.vertices[t[0]], origin),
                                                   sup_vec_sub(surface.vertices[t[1]], origin),
                                                   sup_vec_sub(surface.vertices[t[2]], origin)));
    return volume / 6;
}

Test(grains, a_liquid_has_a_closed_surface_within_a_spacing_of_its_volume) {
    sup_vec3 points[1000];
    for (size_t p = 0; p < SUP_COUNT(points); p++) {
        sup_index3 at = sup_cell_index((sup_index3){{10, 10, 10}}, p);
        points[p] = sup_vec(at.e[0], at.e[1], at.e[2]);
    }
    double volume = volume_about(liquid(1000, points), sup_vec(0, 0, 0));
    cr_assert(volume > 1000 && volume < 12 * 12 * 12, "%g", volume);
    sup_random random = sup_random_create(1, 0);
    for (size_t count = 1; count < 500; count *= 3) {
        for (size_t p = 0; p < count; p++)
            points[p] = sup_random_point(&random, (sup_box){{{-5, -5, -5}}, {{5, 5, 5}}});
        sup_surface spray = liquid(count, points);
        volume = volume_about(spray, sup_vec(0, 0, 0));
        cr_assert_gt(volume, 0);
        EXPECT_NEAR(volume_about(spray, sup_vec(70, -20, 30)), volume, 1e-7);
    }
}

Test(grains, a_liquid_that_has_scattered_far_is_drawn_as_balls) {
    sup_surface far = liquid(2, (sup_vec3[]){{{0, 0, 0}}, {{1e6, 1e6, 0}}});
    cr_assert(far.vertex_count == 2 && far.triangle_count == 0);
    cr_assert_eq(liquid(0, NULL).vertex_count, 0);
}

Test(grains, a_long_reel_is_in_a_file_without_a_name_and_gives_its_frames_back) {
    enum { FUNCTIONS = 3001 };
    sup_vec3 *q = SUP_NEW(test_arena(), sup_vec3, FUNCTIONS);
    for (size_t planned = 4; planned < 1000000; planned *= 1000) {
        sup_reel reel;
        test_require(
            sup_reel_open(&reel, test_context(), test_arena(), test_path(""), FUNCTIONS, planned));
        cr_assert_eq(reel.file != NULL, planned > 4);
        for (size_t f = 0; f < 4; f++) {
            for (size_t a = 0; a < FUNCTIONS; a++)
                q[a] = sup_vec((double)f, (double)a, -0.5);
            test_require(sup_reel_add(&reel, q, f) && sup_reel_frame(&reel, 0));
        }
        for (size_t f = 4; f-- > 0;) {
            const sup_vec3 *back = sup_reel_frame(&reel, f);
            double miss = (double)(reel.waiting[f] - f);
            for (size_t a = 0; a < FUNCTIONS; a++)
                miss += sup_vec_distance(back[a], sup_vec((double)f, (double)a, -0.5));
            cr_assert_eq(miss, 0);
        }
    }
    cr_assert_not(sup_reel_open(&(sup_reel){0}, test_context(), test_arena(), test_path("none"),
                                FUNCTIONS, 1000));
    test_contains(test_context()->message, "cannot keep the frames");
}
