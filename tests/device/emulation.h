// Stands in for a GPU, and for as much of CUDA's libraries as the back end calls, so that the back
// end and its kernels run as they are written. The device's memory is unreadable outside its calls.
#ifndef SUP_TESTS_DEVICE_EMULATION_H
#define SUP_TESTS_DEVICE_EMULATION_H

#include <stdbool.h>
#include <stddef.h>

// The grid goes backwards, to catch a body that counts on threads coming in order.
extern size_t emulated_thread;
void emulated_enter(const void *job, size_t size);
void emulated_leave(void);
#ifdef __clang__
#define CLEAR_PADDING(job)
#else
#define CLEAR_PADDING __builtin_clear_padding
#endif
#define SUP_GLOBAL static void
#define SUP_THREAD emulated_thread
#define SUP_OVER_GRID(blocks, kernel, threads, job, state)                                         \
    __typeof__(((void)0, job)) clean = job;                                                        \
    CLEAR_PADDING(&clean);                                                                         \
    emulated_enter(&clean, sizeof clean);                                                          \
    for (emulated_thread = (size_t)(blocks)*SUP_THREADS_A_BLOCK; emulated_thread-- > 0;)           \
        kernel(threads, job, state);                                                               \
    emulated_leave()

typedef int cudaError_t;
enum cudaMemcpyKind {
    cudaMemcpyHostToDevice = 1,
    cudaMemcpyDeviceToHost,
    cudaMemcpyDeviceToDevice
};
struct cudaDeviceProp {
    char name[256];
    int major, minor;
};

const char *cudaGetErrorString(cudaError_t error);
cudaError_t cudaGetLastError(void);
cudaError_t cudaDeviceSynchronize(void);
cudaError_t cudaGetDeviceProperties(struct cudaDeviceProp *facts, int device);
// It has as many bytes as SUPPLE_EMULATED_MEMORY says, if that is set.
cudaError_t cudaMalloc(void **memory, size_t bytes);
cudaError_t cudaFree(void *memory);
cudaError_t cudaMemset(void *memory, int byte, size_t bytes);
cudaError_t cudaMemcpy(void *to, const void *from, size_t bytes, enum cudaMemcpyKind way);

typedef void *cublasHandle_t, *cusolverDnHandle_t;
typedef enum { CUBLAS_OP_N, CUBLAS_OP_T } cublasOperation_t;
typedef enum { CUBLAS_FILL_MODE_LOWER, CUBLAS_FILL_MODE_UPPER } cublasFillMode_t;

int cublasCreate(cublasHandle_t *handle);
int cublasDgemm(cublasHandle_t handle, cublasOperation_t first, cublasOperation_t second, int m,
                int n, int k, const double *alpha, const double *A, int lda, const double *B,
                int ldb, const double *beta, double *C, int ldc);
int cublasSgemm(cublasHandle_t handle, cublasOperation_t first, cublasOperation_t second, int m,
                int n, int k, const float *alpha, const float *A, int lda, const float *B, int ldb,
                const float *beta, float *C, int ldc);

int cusolverDnCreate(cusolverDnHandle_t *handle);
int cusolverDnDpotrf_bufferSize(cusolverDnHandle_t handle, cublasFillMode_t half, int n, double *A,
                                int lda, int *room);
int cusolverDnDpotrf(cusolverDnHandle_t handle, cublasFillMode_t half, int n, double *A, int lda,
                     double *work, int room, int *info);
int cusolverDnDpotrs(cusolverDnHandle_t handle, cublasFillMode_t half, int n, int count,
                     const double *A, int lda, double *B, int ldb, int *info);

#endif
