// Dense linear algebra on BLAS and LAPACK. Matrices are row-major, and each is followed by its row
// stride. Every call runs on the calling thread alone; callers split work among threads.
#ifndef SUP_MATH_DENSE_H
#define SUP_MATH_DENSE_H

#include "supple/plugin.h"

// Which factors of a product are transposed.
typedef enum sup_transpose { SUP_AB = 0, SUP_AT_B = 1, SUP_A_BT = 2, SUP_AT_BT = 3 } sup_transpose;

// C = A B + beta C, where C is m x n and the sum runs over k.
void sup_gemm(sup_transpose form, size_t m, size_t n, size_t k, const double *A, size_t lda,
              const double *B, size_t ldb, double beta, double *C, size_t ldc);
void sup_gemm_float(sup_transpose form, size_t m, size_t n, size_t k, const float *A, size_t lda,
                    const float *B, size_t ldb, float beta, float *C, size_t ldc);
// The upper triangle of C = A^T A + beta C, where A is k x n.
void sup_syrk(size_t n, size_t k, const double *A, size_t lda, double beta, double *C, size_t ldc);
// y = A x, from the upper triangle of a symmetric n x n matrix.
void sup_symv(size_t n, const double *A, const double *x, double *y);

double sup_dot(size_t n, const double *x, const double *y);
// y += a x
void sup_axpy(size_t n, double a, const double *x, double *y);

// Replaces the upper triangle of A by U, with A = U^T U. False if A is not positive definite.
bool sup_cholesky(size_t n, double *A);
// x = U^-1 x, or with `transposed`, x = U^-T x.
void sup_triangular_solve(size_t n, const double *U, bool transposed, double *x);
// The same for each of the rows of X [count][n].
void sup_triangular_solve_rows(size_t n, const double *U, bool transposed, size_t count, double *X);
// x = A^-1 x, from the factor of A.
void sup_cholesky_solve(size_t n, const double *U, double *x);

// Eigenvalues of a symmetric matrix in ascending order, from its upper triangle. The rows of A
// become the eigenvectors. False if A is not finite.
bool sup_eigen_symmetric(size_t n, double *A, double *values);

// The name of the BLAS kernel in use.
const char *sup_blas_kernel(void);
// If a kernel is far below a processor with those instructions, "avx2" or "avx512", returns the
// name of a fit one; otherwise NULL.
const char *sup_blas_remedy(const char *kernel, const char *instructions);

#endif
