// The one file that sees BLAS and LAPACK. A row-major upper triangle is LAPACK's lower one.
#include "math/dense.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

#include "core/threads.h"

static enum CBLAS_TRANSPOSE transposed_if(unsigned flag) {
    return flag ? CblasTrans : CblasNoTrans;
}

void sup_gemm(sup_transpose form, size_t m, size_t n, size_t k, const double *A, size_t lda,
              const double *B, size_t ldb, double beta, double *C, size_t ldc) {
    if (m == 0 || n == 0)
        return;
    sup_serial saved = sup_serial_begin();
    cblas_dgemm(CblasRowMajor, transposed_if(form & SUP_AT_B), transposed_if(form & SUP_A_BT),
                (int)m, (int)n, (int)k, 1, A, (int)lda, B, (int)ldb, beta, C, (int)ldc);
    sup_serial_end(saved);
}

void sup_gemm_float(sup_transpose form, size_t m, size_t n, size_t k, const float *A, size_t lda,
                    const float *B, size_t ldb, float beta, float *C, size_t ldc) {
    if (m == 0 || n == 0)
        return;
    sup_serial saved = sup_serial_begin();
    cblas_sgemm(CblasRowMajor, transposed_if(form & SUP_AT_B), transposed_if(form & SUP_A_BT),
                (int)m, (int)n, (int)k, 1, A, (int)lda, B, (int)ldb, beta, C, (int)ldc);
    sup_serial_end(saved);
}

void sup_syrk(size_t n, size_t k, const double *A, size_t lda, double beta, double *C, size_t ldc) {
    if (n == 0)
        return;
    sup_serial saved = sup_serial_begin();
    cblas_dsyrk(CblasRowMajor, CblasUpper, CblasTrans, (int)n, (int)k, 1, A, (int)lda, beta, C,
                (int)ldc);
    sup_serial_end(saved);
}

void sup_symv(size_t n, const double *A, const double *x, double *y) {
    sup_serial saved = sup_serial_begin();
    cblas_dsymv(CblasRowMajor, CblasUpper, (int)n, 1, A, (int)n, x, 1, 0, y, 1);
    sup_serial_end(saved);
}

double sup_dot(size_t n, const double *x, const double *y) {
    sup_serial saved = sup_serial_begin();
    double dot = cblas_ddot((int)n, x, 1, y, 1);
    sup_serial_end(saved);
    return dot;
}

void sup_axpy(size_t n, double a, const double *x, double *y) {
    for (size_t i = 0; i < n; i++)
        y[i] += a * x[i];
}

bool sup_cholesky(size_t n, double *A) {
    if (n == 0)
        return true;
    sup_serial saved = sup_serial_begin();
    int info = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)n, A, (int)n);
    sup_serial_end(saved);
    return info == 0 && isfinite(A[n * n - 1]); // a NaN anywhere reaches the last pivot
}

void sup_triangular_solve(size_t n, const double *U, bool transposed, double *x) {
    if (n == 0)
        return;
    sup_serial saved = sup_serial_begin();
    cblas_dtrsv(CblasRowMajor, CblasUpper, transposed_if(transposed), CblasNonUnit, (int)n, U,
                (int)n, x, 1);
    sup_serial_end(saved);
}

void sup_triangular_solve_rows(size_t n, const double *U, bool transposed, size_t count,
                               double *X) {
    if (n == 0 || count == 0)
        return;
    sup_serial saved = sup_serial_begin();
    cblas_dtrsm(CblasRowMajor, CblasRight, CblasUpper, transposed_if(!transposed), CblasNonUnit,
                (int)count, (int)n, 1, U, (int)n, X, (int)n);
    sup_serial_end(saved);
}

void sup_cholesky_solve(size_t n, const double *U, double *x) {
    sup_triangular_solve(n, U, true, x);
    sup_triangular_solve(n, U, false, x);
}

bool sup_eigen_symmetric(size_t n, double *A, double *values) {
    if (n == 0)
        return true;
    sup_serial saved = sup_serial_begin();
    int info = LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', (int)n, A, (int)n, values);
    sup_serial_end(saved);
    return info == 0;
}

const char *sup_blas_kernel(void) { return openblas_get_corename(); }

// OpenBLAS goes by the processor's model, and takes its oldest kernel for one that it does not
// know.
const char *sup_blas_remedy(const char *kernel, const char *instructions) {
    static const char *const old[] = {"Prescott", "Core2", "Penryn",      "Dunnington",
                                      "Nehalem",  "Atom",  "Opteron",     "Barcelona",
                                      "Bobcat",   "Nano",  "Sandybridge", "Katmai"};
    for (size_t k = 0; k < sizeof old / sizeof *old; k++)
        if (strcasecmp(kernel, old[k]) == 0)
            return strcmp(instructions, "avx512") == 0 ? "SkylakeX"
                   : strcmp(instructions, "avx2") == 0 ? "Haswell"
                                                       : NULL;
    return NULL;
}
