// Makes kernels of bodies. Every file of this folder includes it first. With SUP_EMULATED they are
// built as C, and a launch goes through its grid on the host.
#ifndef SUP_DEVICE_MODULE_LAUNCH_H
#define SUP_DEVICE_MODULE_LAUNCH_H

#ifdef __CUDACC__
#include <cmath>
#define restrict __restrict__
#define _Alignas alignas
#define SUP_MODULE_API extern "C" __attribute__((visibility("default")))
extern "C" {
#else
#define SUP_MODULE_API __attribute__((visibility("default")))
#endif

#include <stdbool.h>
#include <stddef.h>

enum { SUP_THREADS_A_BLOCK = 128 };

// Whether a launch may go ahead; and after it, takes note of any fault.
bool sup_launch_begin(size_t threads);
void sup_launch_end(void);

#ifdef __CUDACC__
}
#define SUP_GLOBAL static __global__ void
#define SUP_THREAD ((size_t)blockIdx.x * blockDim.x + threadIdx.x)
#define SUP_OVER_GRID(blocks, kernel, ...) kernel<<<blocks, SUP_THREADS_A_BLOCK>>>(__VA_ARGS__)
#else
#include "device/emulation.h"
#endif

#include "device/kernel.h"

#define SUP_GLUE(a, b) a##b

// Defines a launcher. `call` sees the `job`, its `thread`, and `m`, the `state` that `self` points
// to.
#define SUP_LAUNCHER(name, job_type, state, call)                                                  \
    SUP_GLOBAL SUP_GLUE(global_, name)(size_t threads, const job_type job, const state m) {        \
        size_t thread = SUP_THREAD;                                                                \
        if (thread < threads)                                                                      \
            (call);                                                                                \
    }                                                                                              \
    SUP_MODULE_API void SUP_GLUE(supple_launch_, name)(size_t, const void *, const void *);        \
    void SUP_GLUE(supple_launch_, name)(size_t threads, const void *job, const void *self) {       \
        static const state none = {0};                                                             \
        if (!sup_launch_begin(threads))                                                            \
            return;                                                                                \
        SUP_OVER_GRID((unsigned)((threads - 1) / SUP_THREADS_A_BLOCK + 1),                         \
                      SUP_GLUE(global_, name), threads, *(const job_type *)job,                    \
                      self ? *(const state *)self : none);                                         \
        sup_launch_end();                                                                          \
    }

#define SUP_DEVICE_KERNEL(name) SUP_LAUNCHER(name, sup_##name##_job, char, sup_##name(&job, thread))

#endif
