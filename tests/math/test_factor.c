// Cholesky factors, against the product with their matrix.
#include "core/memory.h"
#include "core/random.h"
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
    for (size_t a = 0; a < SIZE; a++)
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
