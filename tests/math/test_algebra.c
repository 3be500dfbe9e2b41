// Small decompositions, large factorisations and eigenpairs, on seeded random input.
#include "math/cloud.h"
#include "math/decompose.h"
#include "math/lanczos.h"
#include "math/svd.h"
#include "support/scene.h"

static double gap(sup_mat3 A, sup_mat3 B) {
    return sqrt(sup_mat_dot(sup_mat_sub(A, B), sup_mat_sub(A, B)));
}

static sup_svd decompose_in_a_block(sup_mat3 F) {
    sup_mat3_block block;
    sup_axes axes;
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&block, p, F);
    sup_axes_decompose(&block, &axes);
    return (sup_svd){sup_block_get(&axes.U, 5), sup_block_get(&axes.V, 5),
                     sup_block_vector(&axes.stretch, 5)};
}

Test(svd, rebuilds_any_matrix_from_two_rotations_and_sorted_stretches) {
    // Repeated, nearly repeated, negative and zero stretches are where such methods go wrong.
    const sup_vec3 stretches[] = {{{3, 2, 1}},    {{1, 1, 1}},  {{1 + 1e-9, 1, 1 - 1e-9}},
                                  {{2, 1, -0.5}}, {{1, 1, -1}}, {{2, 1, 0}},
                                  {{1, 0, 0}},    {{0, 0, 0}},  {{1e6, 1, 1e-6}},
                                  {{2, 2, 1}},    {{2, 1, 1}}};
    sup_random random = sup_random_create(1, 0);
    for (size_t trial = 0; trial < 4000; trial++) {
        sup_vec3 s = stretches[trial % SUP_COUNT(stretches)];
        sup_mat3 turns = test_random_matrix(&random, trial < 22 ? 0 : 2);
        sup_mat3 F = sup_mat_mul(sup_mat_rotation(sup_mat_column(turns, 0)),
                                 sup_mat_mul(sup_mat_diagonal(s.x, s.y, s.z),
                                             sup_mat_rotation(sup_mat_column(turns, 1))));
        sup_svd svd = trial % 2 ? sup_mat_svd(F) : decompose_in_a_block(F);
        EXPECT_NEAR(sup_vec_distance(svd.sigma, s), 0, 1e-13 * s.x);
        EXPECT_NEAR(gap(sup_mat_cofactor(svd.U), svd.U) + gap(sup_mat_cofactor(svd.V), svd.V), 0,
                    1e-13);
        EXPECT_NEAR(sup_mat_det(svd.U) + sup_mat_det(svd.V), 2, 1e-13);
        EXPECT_NEAR(gap(sup_mat_mul(svd.U, sup_mat_mul(sup_mat_diagonal(s.x, s.y, s.z),
                                                       sup_mat_transpose(svd.V))),
                        F),
                    0, 1e-11 * s.x);
    }
}

Test(cloud, four_or_eight_points_have_the_moments_of_any_cloud) {
    sup_random random = sup_random_create(2, 0);
    for (size_t trial = 0; trial < 100; trial++) {
        sup_vec3 cloud[20], points[8];
        sup_mat3 A = test_random_matrix(&random, 1);
        for (size_t p = 0; p < 20; p++)
            cloud[p] =
                sup_mat_apply(A, sup_random_point(&random, (sup_box){{{0, 0, 0}}, {{1, 1, 1}}}));
        size_t count = trial % 2 ? 4 : 8;
        sup_moments wanted = sup_cloud_moments(20, cloud);
        sup_moments_points(wanted, count, points);
        EXPECT_NEAR(sup_vec_distance(sup_cloud_moments(count, points).mean, wanted.mean), 0, 1e-13);
        EXPECT_NEAR(gap(sup_cloud_moments(count, points).covariance, wanted.covariance), 0, 1e-12);
    }
}

enum { SIZE = 200 };

static void apply_chain(void *data, const double *x, double *y) {
    for (size_t k = 0; k < SIZE; k++)
        y[k] = (k > 0 ? x[k - 1] : 0) + (k + 1 < SIZE ? x[k + 1] : 0);
}

Test(lanczos, finds_the_sines_of_a_chain) {
    double values[5], vectors[5][SIZE];
    cr_assert(sup_eigen_largest(test_arena(), (sup_operator){SIZE, apply_chain}, 5, values,
                                (double *)vectors));
    for (int m = 0; m < 5; m++) {
        double angle = SUP_PI * (m + 1) / (SIZE + 1);
        EXPECT_NEAR(values[m], 2 * cos(angle), 1e-10);
        EXPECT_NEAR(fabs(vectors[m][20]), fabs(sin(21 * angle)) * sqrt(2.0 / (SIZE + 1)), 1e-5);
    }
}

// A chain of springs on each axis, with the first node held on x.
static void solve_chain(const sup_pattern *pattern) {
    size_t n = pattern->size;
    sup_mat3 *blocks = SUP_NEW(test_arena(), sup_mat3, sup_pattern_entries(pattern));
    bool *is_free = SUP_NEW(test_arena(), bool, 3 * n);
    sup_vec3 *x = SUP_NEW(test_arena(), sup_vec3, n);
    for (size_t a = 0; a < n; a++) {
        blocks[sup_pattern_find(pattern, a, a)] =
            sup_mat_scale(a + 1 < n ? 2 : 1, sup_mat_identity());
        if (a + 1 < n)
            blocks[sup_pattern_find(pattern, a, a + 1)] = sup_mat_scale(-1, sup_mat_identity());
        for (size_t axis = 0; axis < 3; axis++)
            is_free[3 * a + axis] = a > 0 || axis > 0;
    }
    sup_factor *factor = sup_factor_create(test_arena(), pattern, 3);
    cr_assert(sup_factor_compute(factor, blocks, is_free, 0));
    x[0].x = 7;
    x[n - 1] = sup_vec(1, 1, 0);
    sup_factor_solve(factor, (double *)x);
    for (size_t a = 0; a < n; a++)
        EXPECT_NEAR(sup_vec_distance(x[a], sup_vec((double)a, (double)a + 1, 0)), 0, 1e-10);
    blocks[0].e[1][1] = -1;
    cr_assert_not(sup_factor_compute(factor, blocks, is_free, 0));
}

Test(factor, dense_and_sparse_stretch_a_chain_evenly_and_refuse_an_indefinite_one) {
    sup_pattern dense = sup_pattern_dense(test_arena(), 12),
                sparse = {12, SUP_NEW(test_arena(), size_t, 13),
                          SUP_NEW(test_arena(), int32_t, 23)};
    for (size_t k = 0; k < 23; k++) {
        sparse.column[k] = (int32_t)(k + 1) / 2;
        sparse.start[k / 2 + 1] = k + 1;
    }
    solve_chain(&dense);
    solve_chain(&sparse);
}
