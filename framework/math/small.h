// Products of matrices that fit a core's cache. BLAS first copies both factors into its own layout,
// and may not know the processor's widest vectors; these read the factors where they are.
#ifndef SUP_MATH_SMALL_H
#define SUP_MATH_SMALL_H

#include "math/dense.h"

// As sup_gemm and sup_gemm_float, to which they leave what does not suit them: a transposed B, a
// beta that is neither 0 nor 1, columns that fill no vector. Choose once, outside any loop.
typedef struct sup_small {
    __typeof__(sup_gemm) *gemm;
    __typeof__(sup_gemm_float) *gemm_float;
} sup_small;

sup_small sup_small_choose(void);

// The upper triangle of C = A^T A, where A is k x n. Some of the lower triangle is written too.
void sup_small_syrk(sup_small small, size_t n, size_t k, const double *A, double *C);

// The builds of small_tiles.c.
__typeof__(sup_gemm) sup_tiles_double_portable, sup_tiles_double_avx2, sup_tiles_double_avx512;
__typeof__(sup_gemm_float) sup_tiles_float_portable, sup_tiles_float_avx2, sup_tiles_float_avx512;

#endif
