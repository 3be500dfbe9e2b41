// The back end on CUDA's runtime, cuBLAS and cuSOLVER. Their matrices go by columns, so each sees
// the transposes of ours, and our upper triangle as its lower.
#include "device/module/launch.h"

#include <stdio.h>
#include <string.h>

#ifndef SUP_EMULATED
#include <cublas_v2.h>
#include <cuda_runtime_api.h>
#include <cusolverDn.h>
#endif

#include "device/backend.h"
#include "source_hash.h"

// A process has one device, as CUDA's runtime does.
static struct {
    char name[256], fault[256];
    cublasHandle_t blas;
    cusolverDnHandle_t solver;
    double *work;
    int room, *info;
} state;

// These return whether all is well so far.
static bool note(const char *call, int error, const char *words) {
    if (error && !*state.fault)
        (void)snprintf(state.fault, sizeof state.fault, "%s (error %d of %s)", words, error, call);
    return !*state.fault;
}

static bool check(const char *call, cudaError_t error) {
    return note(call, (int)error, error ? cudaGetErrorString(error) : "");
}

#define RUNTIME(call, ...) (!*state.fault && check(#call, call(__VA_ARGS__)))
#define LIBRARY(call, ...) (!*state.fault && note(#call, (int)call(__VA_ARGS__), "a call failed"))

static const char *open_device(void) {
    struct cudaDeviceProp facts;
    if (!*state.name && RUNTIME(cudaGetDeviceProperties, &facts, 0) &&
        note("the architecture", 10 * facts.major + facts.minor < 75, "it is older than Turing") &&
        LIBRARY(cublasCreate, &state.blas) && LIBRARY(cusolverDnCreate, &state.solver) &&
        RUNTIME(cudaMalloc, (void **)&state.info, sizeof(int)))
        (void)snprintf(state.name, sizeof state.name, "%s", facts.name);
    return *state.fault ? NULL : state.name;
}

static const char *fault(void) {
    if (*state.name && !*state.fault)
        check("a kernel", cudaDeviceSynchronize());
    return *state.fault ? state.fault : NULL;
}

static void *allocate(size_t bytes) {
    void *memory = NULL;
    return RUNTIME(cudaMalloc, &memory, bytes) ? memory : NULL;
}

static void release(void *memory) { (void)cudaFree(memory); }

static void clear(void *memory, size_t bytes) { (void)RUNTIME(cudaMemset, memory, 0, bytes); }

static void copy(void *to, bool to_device, const void *from, bool from_device, size_t bytes) {
    enum cudaMemcpyKind way = !to_device    ? cudaMemcpyDeviceToHost
                              : from_device ? cudaMemcpyDeviceToDevice
                                            : cudaMemcpyHostToDevice;
    if (bytes && !RUNTIME(cudaMemcpy, to, from, bytes, way) && !to_device)
        memset(to, 0xFF, bytes);
}

bool sup_launch_begin(size_t threads) { return threads > 0 && !*state.fault; }

void sup_launch_end(void) { check("a launch", cudaGetLastError()); }

static cublasOperation_t transposed_if(unsigned flag) { return flag ? CUBLAS_OP_T : CUBLAS_OP_N; }

// C^T = B^T A^T
#define DEFINE_GEMM(name, real, call)                                                              \
    static void name(sup_transpose form, size_t m, size_t n, size_t k, const real *A, size_t lda,  \
                     const real *B, size_t ldb, real beta, __typeof__(real) *C, size_t ldc) {      \
        const real one = 1;                                                                        \
        if (m && n)                                                                                \
            (void)LIBRARY(call, state.blas, transposed_if(form &SUP_A_BT),                         \
                          transposed_if(form &SUP_AT_B), (int)n, (int)m, (int)k, &one, B,          \
                          (int)ldb, A, (int)lda, &beta, C, (int)ldc);                              \
    }
DEFINE_GEMM(gemm, double, cublasDgemm)
DEFINE_GEMM(gemm_float, float, cublasSgemm)

static bool cholesky(size_t size, double *A) {
    int n = (int)size, room = 0, info = 0;
    if (!LIBRARY(cusolverDnDpotrf_bufferSize, state.solver, CUBLAS_FILL_MODE_LOWER, n, A, n, &room))
        return false;
    if (room > state.room) {
        release(state.work);
        state.work = (double *)allocate((size_t)room * sizeof(double));
        state.room = room;
    }
    (void)LIBRARY(cusolverDnDpotrf, state.solver, CUBLAS_FILL_MODE_LOWER, n, A, n, state.work,
                  state.room, state.info);
    copy(&info, false, state.info, true, sizeof info);
    return info == 0;
}

static void cholesky_solve(size_t size, const double *U, double *x) {
    int n = (int)size;
    (void)LIBRARY(cusolverDnDpotrs, state.solver, CUBLAS_FILL_MODE_LOWER, n, 1, U, n, x, n,
                  state.info);
}

SUP_MODULE_API const sup_backend supple_backend = {
    SUP_SOURCE_HASH, open_device, fault,         allocate, release, clear, copy, gemm,
    gemm_float,      cholesky,    cholesky_solve};
