// The hierarchy's answers, against sums over every triangle and against formulas.
#include "core/random.h"
#include "fixtures.h"
#include "math/bvh.h"
#include "math/triangle.h"

static const sup_box around_torus = {{{-1.6, -1.6, -0.6}}, {{1.6, 1.6, 0.6}}};

// By Girard's theorem: the area of a spherical triangle is its angles' excess over pi.
static double exact_winding(sup_surface surface, sup_vec3 point) {
    double sum = 0;
    for (size_t t = 0; t < surface.triangle_count; t++) {
        sup_triangle triangle = sup_triangle_of(surface, t);
        sup_vec3 r[3];
        for (int k = 0; k < 3; k++)
            r[k] = sup_vec_sub(triangle.corners[k], point);
        double excess = -SUP_PI;
        for (int k = 0; k < 3; k++) {
            sup_vec3 a = sup_vec_cross(r[k], r[(k + 1) % 3]),
                     b = sup_vec_cross(r[k], r[(k + 2) % 3]);
            excess += atan2(sup_vec_norm(sup_vec_cross(a, b)), sup_vec_dot(a, b));
        }
        sum += copysign(excess, sup_vec_dot(r[0], sup_triangle_area(triangle)));
    }
    return sum / (4 * SUP_PI);
}

static sup_surface torus(int missing) {
    return sup_shape_surface(fixture_mesh(fixture_torus(missing)), test_arena());
}

Test(winding, the_fast_sum_is_within_a_few_hundredths_of_the_exact_one_on_an_open_mesh) {
    sup_surface surface = torus(10);
    sup_bvh bvh = sup_bvh_create(test_arena(), surface);
    sup_random random = sup_random_create(1, 0);
    for (int i = 0; i < 200; i++) {
        sup_vec3 point = sup_random_point(&random, around_torus);
        EXPECT_NEAR(sup_bvh_winding(&bvh, point), exact_winding(surface, point), 0.03);
    }
}

Test(winding, a_face_of_a_cube_takes_a_sixth_of_the_view_from_its_center) {
    static const sup_vec3 corners[] = {{{-1, -1, 1}}, {{1, -1, 1}}, {{1, 1, 1}}, {{-1, 1, 1}}};
    static const uint32_t triangles[] = {0, 1, 2, 0, 2, 3};
    sup_bvh bvh = sup_bvh_create(test_arena(), (sup_surface){4, 2, corners, triangles});
    EXPECT_NEAR(sup_bvh_winding(&bvh, sup_vec(0, 0, 0)), 1.0 / 6, 1e-5);
    EXPECT_NEAR(sup_bvh_winding(&bvh, sup_vec(0, 0, 2)), -1.0 / 6, 1e-5);
}

Test(winding, crossings_agree_with_solid_angles_even_when_the_ray_meets_a_vertex_or_an_edge) {
    sup_surface surface = torus(0);
    sup_bvh bvh = sup_bvh_create(test_arena(), surface);
    sup_random random = sup_random_create(2, 0);
    for (size_t i = 0; i < 3 * surface.triangle_count; i++) {
        sup_triangle triangle = sup_triangle_of(surface, i / 3);
        sup_vec3 point = sup_random_point(&random, around_torus),
                 aims[3] = {
                     point, triangle.corners[0],
                     sup_vec_scale(0.5, sup_vec_add(triangle.corners[0], triangle.corners[1]))};
        point = sup_vec(point.x, aims[i % 3].y, aims[i % 3].z);
        EXPECT_NEAR(sup_bvh_winding_closed(&bvh, point, 1e-6), sup_bvh_winding(&bvh, point), 0.05);
    }
}

Test(winding, the_nearest_point_is_that_of_the_nearest_triangle) {
    sup_surface surface = torus(30);
    sup_bvh bvh = sup_bvh_create(test_arena(), surface);
    sup_bvh *singles = SUP_NEW(test_arena(), sup_bvh, surface.triangle_count);
    for (size_t t = 0; t < surface.triangle_count; t++)
        singles[t] =
            sup_bvh_create(test_arena(), (sup_surface){surface.vertex_count, 1, surface.vertices,
                                                       surface.triangles + 3 * t});
    sup_random random = sup_random_create(3, 0);
    for (int i = 0; i < 100; i++) {
        sup_vec3 point = sup_random_point(&random, around_torus);
        double least = INFINITY;
        for (size_t t = 0; t < surface.triangle_count; t++)
            least = sup_min(least, sup_bvh_nearest(&singles[t], point, INFINITY).distance);
        EXPECT_NEAR(sup_bvh_nearest(&bvh, point, INFINITY).distance, least, 1e-14);
        cr_assert(isinf(sup_bvh_nearest(&bvh, point, 0.99 * least).distance));
    }
}

Test(winding, a_cube_of_triangles_has_the_distance_of_a_box) {
    sup_text obj = sup_text_create(test_arena());
    fixture_add_cube(&obj, sup_vec(0, 0, 0), 1, 0);
    const sup_shape *mesh = fixture_mesh(obj.data), *box = fixture_shape("box");
    sup_random random = sup_random_create(4, 0);
    for (int i = 0; i < 2000; i++) {
        sup_vec3 point = sup_random_point(&random, (sup_box){{{-1, -1, -1}}, {{2, 2, 2}}});
        EXPECT_NEAR(fixture_distance(mesh, point), fixture_distance(box, point), 1e-14);
    }
}

Test(winding, triangles_that_crowd_towards_a_point_do_not_overflow_the_search) {
    enum { COUNT = 900 };
    sup_vec3 *vertices = SUP_NEW(test_arena(), sup_vec3, 3 * (size_t)COUNT);
    uint32_t *triangles = SUP_NEW(test_arena(), uint32_t, 3 * (size_t)COUNT);
    for (uint32_t i = 0; i < 3 * COUNT; i++) {
        triangles[i] = i;
        vertices[i].e[i % 3] = ldexp(1, -(int)(i / 3));
    }
    sup_bvh bvh =
        sup_bvh_create(test_arena(), (sup_surface){3 * (size_t)COUNT, COUNT, vertices, triangles});
    EXPECT_NEAR(sup_bvh_nearest(&bvh, sup_vec(-1, 0, 0), INFINITY).distance, 1, 1e-14);
    cr_assert(isfinite(sup_bvh_winding(&bvh, sup_vec(0, 0, 0))));
}
