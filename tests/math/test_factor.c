// Cholesky factors, against the product with their matrix.
#include "core/memory.h"
#include "core/random.h"
#include "core/threads.h"
#include "math/symmetric.h"
#include "support/scene.h"

enum { SIZE = 40 };

static sup_pattern random_pattern(sup_random *random) {
    sup_pattern pattern = {SIZE, SUP_NEW(test_arena(), size_t, SIZE + 1)};
    for (size_t a = 0, count = 0; a < SIZE; pattern.start[++a] = count)
        for (size_t b = a; b < SIZE; b++)
            if (b == a || sup_random_uniform(random) < 0.1)
                SUP_PUSH(test_arena(), pattern.column, count, (int32_t)b);
    return pattern;
}

// Blocks off the diagonal are not symmetric, so a transposed one would show.
static sup_mat3 *random_matrix(sup_random *random, const sup_pattern *pattern) {
    sup_mat3 *blocks = SUP_NEW(test_arena(), sup_mat3, sup_pattern_entries(pattern));
    for (size_t k = 0; k < sup_pattern_entries(pattern); k++)
        blocks[k] = test_random_matrix(random, 1);
    for (size_t a = 0; a < pattern->size; a++)
        blocks[pattern->start[a]] =
            sup_mat_mix(1, sup_mat_symmetric(blocks[pattern->start[a]]), 50, sup_mat_identity());
    return blocks;
}

Test(factor, a_solve_undoes_the_product_on_the_free_rows) {
    sup_random random = sup_random_create(5, 0);
    for (size_t trial = 0; trial < 24; trial++) {
        size_t axes = 2 + trial % 2, kind = trial / 2 % 3;
        sup_pattern pattern =
            kind ? random_pattern(&random) : sup_pattern_dense(test_arena(), SIZE);
        const sup_mat3 *blocks = random_matrix(&random, &pattern);
        bool is_free[3 * SIZE];
        sup_vec3 x[SIZE], y[SIZE];
        for (size_t row = 0; row < SUP_COUNT(is_free); row++) {
            is_free[row] = row % 3 < axes && sup_random_uniform(&random) < 0.8;
            x[row / 3].e[row % 3] = is_free[row] ? sup_random_uniform(&random) : 0;
        }
        sup_factor *factor = (kind == 2 ? sup_factor_create_passing
                                        : sup_factor_create)(test_arena(), &pattern, axes);
        cr_assert(factor && sup_factor_compute(factor, blocks, is_free, 0));
        sup_pattern_apply_blocks(&pattern, blocks, x, y);
        sup_factor_solve(factor, (double *)y);
        for (size_t a = 0; a < SIZE; a++)
            EXPECT_NEAR(sup_vec_distance(x[a], y[a]), 0, 1e-13);
    }
}

// A bar of 8 x 8 x 30 nodes, each joined to its six neighbours.
static sup_pattern lattice_pattern(void) {
    enum { SIDE = 8, NODES = SIDE * SIDE * 30 };
    sup_pattern pattern = {NODES, SUP_NEW(test_arena(), size_t, NODES + 1)};
    for (size_t a = 0, count = 0; a < NODES; pattern.start[++a] = count)
        for (size_t k = 0, stride = 0; k < 4; k++, stride = stride ? stride * SIDE : 1)
            if (a + stride < NODES && (k == 0 || k == 3 || a / stride % SIDE < SIDE - 1))
                SUP_PUSH(test_arena(), pattern.column, count, (int32_t)(a + stride));
    return pattern;
}

Test(factor, a_rounded_factor_is_right_to_single_precision_on_any_threads) {
    sup_random random = sup_random_create(6, 0);
    sup_pattern pattern = lattice_pattern();
    const sup_mat3 *blocks = random_matrix(&random, &pattern);
    size_t n = pattern.size;
    bool *is_free = SUP_NEW(test_arena(), bool, 3 * n);
    sup_vec3 *x = SUP_NEW(test_arena(), sup_vec3, 3 * n), *y = x + n;
    for (size_t row = 0; row < 3 * n; row++) {
        is_free[row] = sup_random_uniform(&random) < 0.9;
        x[row / 3].e[row % 3] = is_free[row] ? sup_random_uniform(&random) : 0;
    }
    sup_factor *factor = sup_factor_create(test_arena(), &pattern, 3);
    cr_assert(factor && sup_factor_compute(factor, blocks, is_free, 0));
    sup_factor_round(factor);
    for (size_t k = 0; k < 2; k++) {
        omp_set_num_threads(1 + 2 * (int)k);
        sup_pattern_apply_blocks(&pattern, blocks, x, y + k * n);
        sup_factor_solve(factor, (double *)(y + k * n));
    }
    double worst = 0;
    for (size_t a = 0; a < n; a++) {
        worst = sup_max(worst, sup_vec_distance(x[a], y[a]));
        cr_assert_eq(sup_vec_distance(y[a], y[n + a]), 0);
    }
    cr_assert(worst > 1e-12 && worst < 1e-7, "%g", worst);
}

Test(factor, a_large_factor_of_numbers_that_expects_one_axis_undoes_the_product) {
    enum { ROWS = 700 }; // and full, which makes it large
    sup_pattern pattern = sup_pattern_dense(test_arena(), ROWS);
    pattern.column = SUP_NEW(test_arena(), int32_t, sup_pattern_entries(&pattern));
    double *A = SUP_NEW(test_arena(), double, sup_pattern_entries(&pattern));
    sup_vec3 x[ROWS] = {0}, y[ROWS];
    bool is_free[ROWS][3] = {0};
    sup_random random = sup_random_create(3, 0);
    for (size_t a = 0; a < ROWS; a++) {
        for (size_t b = a, entry = pattern.start[a]; b < ROWS; b++, entry++) {
            pattern.column[entry] = (int32_t)b;
            A[entry] = a == b ? ROWS : sup_random_uniform(&random);
        }
        is_free[a][0] = a % 9 != 0;
        x[a].x = is_free[a][0] * sup_random_normal(&random);
    }
    sup_pattern_apply(&pattern, A, x, y);
    sup_factor *factor = sup_factor_create_passing(test_arena(), &pattern, 1);
    sup_factor_expect_one_axis(factor);
    cr_assert(sup_factor_compute_scalar(factor, A, (bool *)is_free, 0));
    sup_factor_solve_axes(factor, 1, y);
    for (size_t a = 0; a < ROWS; a++)
        EXPECT_NEAR(y[a].x, x[a].x, 1e-12);
}
