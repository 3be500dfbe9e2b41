// Splats in the elements of a nodal basis.
#include "../plugins/geometry/splat_sketch.h"
#include "sim/track.h"
#include "supple/envelopes.h"

static const char *const levels[] = {"one_level", "two_level"};

static sup_track *track_of(const char *body, const char *level) {
    sup_track *track = SUP_NEW(test_arena(), sup_track, 1);
    sup_track_start(
        track, test_system("{bodies: {a: {%s}}, output: {splats: {embedding: %s}}}", body, level),
        0, "");
    return track;
}

// The coefficients of u = H X + shift where `side` . X is not negative, and of none elsewhere.
static sup_vec3 *moved(const sup_track *track, sup_mat3 H, sup_vec3 shift, sup_vec3 side) {
    sup_space space = sup_basis_space(track->table->object->bases);
    sup_vec3 *q = SUP_NEW(test_arena(), sup_vec3, space.node_count);
    for (size_t a = 0; a < space.node_count; a++)
        if (sup_vec_dot(side, space.nodes[a]) >= 0)
            q[a] = sup_vec_add(sup_mat_apply(H, space.nodes[a]), shift);
    return q;
}

static double distance(sup_mat3 A, sup_mat3 B) {
    return sqrt(sup_mat_dot(sup_mat_sub(A, B), sup_mat_sub(A, B)));
}

Test(embedding, an_affine_motion_is_exact_at_both_levels_even_for_flat_and_stray_splats) {
    sketch k = sphere(60, 0.1, 2);
    add(&k, sup_vec(0.1, 0.2, 0.3), direction(&k), 0.2, 1e-30);
    add(&k, sup_vec(0.3, 0.2, 0.1), direction(&k), 1e-30, 1e-30);
    const char *look = saved(k, "cell: 0.1, scale: 0.9, rotate: [10, 20, 30]");
    for (int trial = 0; trial < 4; trial++) {
        sup_track *track = track_of(
            sup_format(test_arena(),
                       "geometry: {type: box, min: [-1, -1, -1], max: [1, 1, 0.2]}, appearance: "
                       "%s, basis: {type: fem, order: %d, cell: 0.5}",
                       look, 1 + trial / 2),
            levels[trial % 2]);
        const sup_embedding *e = sup_track_embedding(track, test_arena());
        cr_assert(e->count == track->outfit.splats.moving && e->count > 30);
        sup_mat3 H = test_random_matrix(&k.random, 0.4), F = sup_mat_add(H, sup_mat_identity()),
                 own;
        sup_vec3 shift = direction(&k), *q = moved(track, H, shift, sup_vec(0, 0, 0));
        sup_splats now = sup_track_splats(track, test_arena(), q);
        for (size_t s = 0; s < e->count; s++) {
            sup_vec3 X =
                sup_shape_place(track->table->object->appearance, track->outfit.splats.centers[s]);
            sup_embedding_move(e, s, q, &own);
            EXPECT_NEAR(distance(own, F), 0, 1e-5);
            EXPECT_NEAR(sup_vec_distance(now.centers[s], sup_vec_add(sup_mat_apply(F, X), shift)),
                        0, 1e-5);
            for (uint32_t a = e->start[s]; a < e->start[s + 1]; a++)
                for (uint32_t b = e->start[s]; b < a; b++)
                    cr_assert(e->node[a] != e->node[b]);
        }
    }
}

// A regular tetrahedron round the unit sphere has the volume 8 sqrt(3), and none has less.
Test(embedding, a_local_tetrahedron_touches_its_ellipsoid_with_each_face_and_is_the_least) {
    sketch k = sketch_create();
    for (int s = 0; s < 20; s++)
        add(&k, sup_vec_scale(0.1, direction(&k)), direction(&k), 0.2, 0.05 + 0.02 * s);
    const sup_object *object =
        test_model("bodies: {a: {geometry: %s, basis: affine}}", saved(k, "cell: 0.1, scale: 3"))
            ->objects;
    sup_splats splats = splats_of(object->shape);
    const sup_vec3 *x = sup_solid_envelopes(object->solid, test_arena());
    cr_assert(splats.moving == 20);
    for (size_t s = 0; s < splats.moving; s++, x += 4) {
        sup_mat3 A = sup_mat_scale(3 * 2, sup_splat_axes(&splats, s));
        for (int c = 0; c < 4; c++) {
            sup_vec3 area = sup_vec_cross(sup_vec_sub(x[(c + 1) % 4], x[c]),
                                          sup_vec_sub(x[(c + 2) % 4], x[c])),
                     n = sup_vec_unit(area);
            EXPECT_NEAR(fabs(sup_vec_dot(n, sup_vec_step(x[c], -3, splats.centers[s]))),
                        sup_vec_norm(sup_mat_apply(sup_mat_transpose(A), n)), 1e-6);
            EXPECT_NEAR(fabs(sup_vec_dot(area, sup_vec_sub(x[(c + 3) % 4], x[c]))) / 6,
                        8 * sqrt(3) * sup_mat_det(A), 1e-5);
        }
    }
}

static const char *one_splat(sup_vec3 center, double wide) {
    sketch k = sketch_create();
    add(&k, center, sup_vec(0, 0, 1), wide, wide);
    return saved(k, sup_format(test_arena(), "cell: %g", wide / 2));
}

Test(embedding, a_splat_on_a_kink_takes_the_stretch_of_one_side_or_the_mean_of_both) {
    for (int level = 0; level < 2; level++) {
        sup_track *track = track_of(
            sup_format(test_arena(),
                       "geometry: {type: box, min: [-1, -1, -1], max: [1, 1, 1]}, appearance: %s, "
                       "basis: {type: voxel, cell: 0.5}",
                       one_splat(sup_vec(1e-7, 0.1, 0.2), 0.05)),
            levels[level]);
        sup_vec3 *q = moved(track, sup_mat_diagonal(6, 0, 0), sup_vec(0, 0, 0), sup_vec(1, 0, 0));
        sup_mat3 F;
        sup_embedding_move(sup_track_embedding(track, test_arena()), 0, q, &F);
        EXPECT_NEAR(distance(F, sup_mat_diagonal(level ? 4 : 7, 1, 1)), 0, 1e-4);
    }
}

Test(embedding, a_splat_that_reaches_over_a_gap_stays_with_its_own_side) {
    const sup_box halves[] = {{{{-1, 0, 0}}, {{-0.1, 1, 1}}}, {{{0.1, 0, 0}}, {{1, 1, 1}}}};
    sup_track *track = track_of(
        sup_format(test_arena(), "geometry: %s, appearance: %s, basis: {type: voxel, cell: 0.1}",
                   test_boxes(2, halves), one_splat(sup_vec(-0.15, 0.5, 0.5), 0.1)),
        "two_level");
    sup_mat3 F;
    sup_vec3 x =
        sup_embedding_move(sup_track_embedding(track, test_arena()), 0,
                           moved(track, (sup_mat3){0}, sup_vec(5, 0, 0), sup_vec(1, 0, 0)), &F);
    EXPECT_NEAR(x.x, -0.15, 1e-6);
    EXPECT_NEAR(distance(F, sup_mat_identity()), 0, 1e-6);
}

Test(embedding, a_global_basis_has_none_and_the_key_is_refused) {
    const char *body = sup_format(test_arena(), "bodies: {a: {geometry: %s, basis: affine}}",
                                  one_splat(sup_vec(0, 0, 0), 0.1));
    sup_track track;
    sup_track_start(&track, test_system("%s", body), 0, "");
    cr_assert(!sup_track_embedding(&track, test_arena()) && track.splats.count == 1);
    cr_assert(test_run("out", "{%s, output: {splats: {embedding: one_level}}}", body) ==
              SUP_BAD_INPUT);
    test_contains(sup_context_error(test_context()),
                  "'embedding' is for splats on a basis of elements");
}
