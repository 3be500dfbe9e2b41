// The device's memory is one reserved range, given out in order and never again, so a pointer that
// has been freed finds NaN.
#include "device/emulation.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "core/threads.h"

enum {
    BAD_VALUE = 1,
    NO_MEMORY = 2,
    ILLEGAL_ADDRESS = 700,
    ALIGNMENT = 256,
    PAGE = 4096,
    HUGE_PAGE = 1 << 21
};
static const size_t RANGE = (size_t)1 << 36;
// Below it is ASan's shadow, where a pair of small integers would pass for an address.
static const uintptr_t LOWEST_ADDRESS = (uintptr_t)1 << 45;

size_t emulated_thread;
static char *start;
static size_t used, held;
static cudaError_t launch_error;

static bool is_there(const void *memory) { return (uintptr_t)memory - (uintptr_t)start < used; }

// A GPU's results do not depend on the host's threads, so BLAS gets one while the memory is open.
static void allow(bool is_open) {
    static sup_serial saved;
    if (is_open)
        saved = sup_serial_begin();
    else
        sup_serial_end(saved);
    if (mprotect(start, (used / HUGE_PAGE + 1) * HUGE_PAGE,
                 is_open ? PROT_READ | PROT_WRITE : PROT_NONE) != 0)
        abort();
}

// A word of a job that is an address of the host's would be followed here, but not on a GPU.
void emulated_enter(const void *job, size_t size) {
    for (size_t at = 0; at + sizeof(void *) <= size; at += sizeof(void *)) {
        char *word = NULL;
        memcpy((void *)&word, (const char *)job + at, sizeof word);
        if ((uintptr_t)word >= LOWEST_ADDRESS && !is_there(word) &&
            mincore(word - (uintptr_t)word % PAGE, 1, &(unsigned char){0}) == 0)
            launch_error = ILLEGAL_ADDRESS;
    }
    allow(true);
}

void emulated_leave(void) { allow(false); }

const char *cudaGetErrorString(cudaError_t error) {
    return error == NO_MEMORY         ? "out of memory"
           : error == ILLEGAL_ADDRESS ? "an illegal memory access was encountered"
                                      : "invalid argument";
}

cudaError_t cudaGetLastError(void) { return launch_error; }
cudaError_t cudaDeviceSynchronize(void) { return launch_error; }

cudaError_t cudaGetDeviceProperties(struct cudaDeviceProp *facts, int device) {
    *facts = (struct cudaDeviceProp){"emulation", 7, 5};
    start = mmap(NULL, RANGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    (void)madvise(start, RANGE, MADV_HUGEPAGE); // protecting small pages takes most of the time
    return start == MAP_FAILED ? NO_MEMORY : 0;
}

// Each block comes after its size, and a gap of NaN. It is NaN too until it is written.
cudaError_t cudaMalloc(void **memory, size_t bytes) {
    const char *limit = getenv("SUPPLE_EMULATED_MEMORY");
    size_t span = (bytes / ALIGNMENT + 3) * ALIGNMENT;
    if (bytes > RANGE / 2 || used + span > RANGE ||
        (limit && held + bytes > strtoul(limit, NULL, 10)))
        return NO_MEMORY;
    char *block = start + used;
    used += span;
    held += bytes;
    allow(true);
    memset(block, 0xFF, span);
    memcpy(block, &bytes, sizeof bytes);
    allow(false);
    *memory = block + ALIGNMENT;
    return 0;
}

cudaError_t cudaFree(void *memory) {
    if (!memory)
        return 0;
    size_t bytes = 0;
    allow(true);
    memcpy(&bytes, (char *)memory - ALIGNMENT, sizeof bytes);
    memset(memory, 0xFF, bytes);
    allow(false);
    held -= bytes;
    return 0;
}

cudaError_t cudaMemset(void *memory, int byte, size_t bytes) {
    if (!is_there(memory))
        return BAD_VALUE;
    allow(true);
    memset(memory, byte, bytes);
    allow(false);
    return 0;
}

cudaError_t cudaMemcpy(void *to, const void *from, size_t bytes, enum cudaMemcpyKind way) {
    if (is_there(to) == (way == cudaMemcpyDeviceToHost) ||
        is_there(from) == (way == cudaMemcpyHostToDevice))
        return BAD_VALUE;
    allow(true);
    memcpy(to, from, bytes);
    allow(false);
    return 0;
}

int cublasCreate(cublasHandle_t *handle) { return 0; }

#define DEFINE_GEMM(name, real, call)                                                              \
    int name(cublasHandle_t handle, cublasOperation_t first, cublasOperation_t second, int m,      \
             int n, int k, const real *alpha, const real *A, int lda, const real *B, int ldb,      \
             const real *beta, __typeof__(real) *C, int ldc) {                                     \
        if (!is_there(A) || !is_there(B) || !is_there(C) || lda < (first ? k : m) ||               \
            ldb < (second ? n : k) || ldc < m)                                                     \
            return BAD_VALUE;                                                                      \
        allow(true);                                                                               \
        call(CblasColMajor, first ? CblasTrans : CblasNoTrans, second ? CblasTrans : CblasNoTrans, \
             m, n, k, *alpha, A, lda, B, ldb, *beta, C, ldc);                                      \
        allow(false);                                                                              \
        return 0;                                                                                  \
    }
DEFINE_GEMM(cublasDgemm, double, cblas_dgemm)
DEFINE_GEMM(cublasSgemm, float, cblas_sgemm)

int cusolverDnCreate(cusolverDnHandle_t *handle) { return 0; }

int cusolverDnDpotrf_bufferSize(cusolverDnHandle_t handle, cublasFillMode_t half, int n, double *A,
                                int lda, int *room) {
    *room = n;
    return 0;
}

int cusolverDnDpotrf(cusolverDnHandle_t handle, cublasFillMode_t half, int n, double *A, int lda,
                     double *work, int room, int *info) {
    if (!is_there(A) || !is_there(work) || !is_there(info) || room < n)
        return BAD_VALUE;
    allow(true);
    *info = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, half ? 'U' : 'L', n, A, lda);
    allow(false);
    return 0;
}

int cusolverDnDpotrs(cusolverDnHandle_t handle, cublasFillMode_t half, int n, int count,
                     const double *A, int lda, double *B, int ldb, int *info) {
    if (!is_there(A) || !is_there(B) || !is_there(info))
        return BAD_VALUE;
    allow(true);
    *info = LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, half ? 'U' : 'L', n, count, A, lda, B, ldb);
    allow(false);
    return 0;
}
