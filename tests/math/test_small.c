// The small products of each instruction set, against the sums that define them.
#include <stdlib.h>

#include "core/random.h"
#include "math/small.h"
#include "support/support.h"

// Small whole numbers, so that every sum is exact in either precision.
static double *draw(sup_random *random, size_t count, float **single) {
    double *numbers = SUP_NEW(test_arena(), double, count);
    *single = SUP_NEW(test_arena(), float, count);
    for (size_t i = 0; i < count; i++)
        numbers[i] = (*single)[i] = (float)(sup_random_next(random) % 9) - 4;
    return numbers;
}

static void check_product(sup_small small, uint64_t seed) {
    sup_random random = sup_random_create(seed, 0);
    sup_transpose form = (sup_transpose)(seed % 8 == 0 ? seed / 8 % 4 : seed % 2);
    size_t m = 1 + seed % 21, n = 1 + sup_random_next(&random) % 130,
           k = 1 + sup_random_next(&random) % (seed % 11 ? 20 : 1100);
    size_t lda = (form & SUP_AT_B ? m : k) + 1, ldb = (form & SUP_A_BT ? k : n) + 2, ldc = n + 3;
    float *a, *b, *c, beta = (float)(seed % 3);
    double *A = draw(&random, (form & SUP_AT_B ? k : m) * lda, &a),
           *B = draw(&random, (form & SUP_A_BT ? n : k) * ldb, &b), *C = draw(&random, m * ldc, &c),
           *expected = sup_copy(test_arena(), C, m * ldc, sizeof *C);
    for (size_t i = 0; i < m; i++)
        for (size_t j = 0; j < n; j++) {
            expected[i * ldc + j] *= beta;
            for (size_t l = 0; l < k; l++)
                expected[i * ldc + j] += A[form & SUP_AT_B ? l * lda + i : i * lda + l] *
                                         B[form & SUP_A_BT ? j * ldb + l : l * ldb + j];
            if (beta == 0)
                C[i * ldc + j] = c[i * ldc + j] = NAN;
        }
    small.gemm(form, m, n, k, A, lda, B, ldb, beta, C, ldc);
    small.gemm_float(form, m, n, k, a, lda, b, ldb, beta, c, ldc);
    size_t wrong = 0;
    for (size_t i = 0; i < m * ldc; i++)
        wrong += C[i] != expected[i] || c[i] != expected[i];
    cr_assert_eq(wrong, 0, "at seed %d", (int)seed);
}

Test(small, products_of_any_shape_are_exact_and_write_nothing_else) {
    const char *sets[] = {"portable", "avx2", "avx512"};
    for (size_t set = 0; set < SUP_COUNT(sets); set++) {
        setenv("SUPPLE_SIMD", sets[set], 1);
        for (uint64_t seed = 0; seed < 100; seed++)
            check_product(sup_small_choose(), seed);
    }
}

Test(small, the_upper_triangle_of_a_square_is_that_of_blas) {
    sup_random random = sup_random_create(0, 0);
    for (size_t n = 1; n < 110; n += 7) {
        float *unused;
        size_t k = 1 + 3 * n % 200, wrong = 0;
        double *A = draw(&random, k * n, &unused), *C = draw(&random, n * n, &unused),
               *expected = draw(&random, n * n, &unused);
        sup_small_syrk(sup_small_choose(), n, k, A, C);
        sup_syrk(n, k, A, n, 0, expected, n);
        for (size_t entry = 0; entry < n * n; entry++)
            wrong += entry / n <= entry % n && C[entry] != expected[entry];
        cr_assert_eq(wrong, 0);
    }
}
