// What the module libsupple-cuda.so gives the library, which loads it only when it is asked to. It
// is built from the same source as the library, and is no public interface.
//
// It exports the table `supple_backend`, and for each kernel NAME a launcher `supple_launch_NAME`.
#ifndef SUP_DEVICE_BACKEND_H
#define SUP_DEVICE_BACKEND_H

#include "math/dense.h"

// Starts so many threads. `self` is the host's instance of a plugin whose kernel it is, or NULL.
typedef void sup_launcher(size_t threads, const void *job, const void *self);

// Work is queued in order, and `copy` waits for it. After a fault nothing more is done, `allocate`
// gives NULL, and what is copied to the host has every bit set, which is NaN.
typedef struct sup_backend {
    const char *source; // as sup_source_hash
    // Returns the device's name, or NULL after a fault.
    const char *(*open)(void);
    // The cause of the first, or NULL.
    const char *(*fault)(void);
    void *(*allocate)(size_t bytes);
    void (*release)(void *memory);
    void (*clear)(void *memory, size_t bytes);
    void (*copy)(void *to, bool to_device, const void *from, bool from_device, size_t bytes);

    // As in math/dense.h, on the device's memory.
    __typeof__(sup_gemm) *gemm;
    __typeof__(sup_gemm_float) *gemm_float;
    __typeof__(sup_cholesky) *cholesky;
    __typeof__(sup_cholesky_solve) *cholesky_solve;
} sup_backend;

#endif
