// How a kernel is written: in a header, as C that nvcc can read as C++.
//
//     typedef struct sup_NAME_job { ... } sup_NAME_job;
//     SUP_KERNEL void sup_NAME(const sup_NAME_job *job, size_t thread) { ... }
//
// A file of module/ then says SUP_DEVICE_KERNEL(NAME), and the host calls SUP_LAUNCH. Threads run
// in any order and never wait for each other, so a body runs as well in a loop on the host. A block
// of points is as wide as a warp: thread t takes point t % SUP_BLOCK of block t / SUP_BLOCK.
#ifndef SUP_DEVICE_KERNEL_H
#define SUP_DEVICE_KERNEL_H

#include "supple/block.h"

// Adds to a double or a float that other threads may add to. The order of the terms is not fixed.
#ifdef __CUDA_ARCH__
#define SUP_ATOMIC_ADD(sum, term) atomicAdd(sum, term)
#else
#define SUP_ATOMIC_ADD(sum, term) (*(sum) += (term))
#endif

// The same for the greater of two unsigned long longs.
#ifdef __CUDA_ARCH__
#define SUP_ATOMIC_MAX(most, value) atomicMax(most, value)
#else
#define SUP_ATOMIC_MAX(most, value) (*(most) = *(most) > (value) ? *(most) : (value))
#endif

// For doubles that are not negative, and so are in the order of their bits. Few threads get as far
// as the atomic.
SUP_KERNEL void sup_atomic_raise(double *most, double value) {
    if (!(value > *most))
        return;
#ifdef __CUDA_ARCH__
    atomicMax((unsigned long long *)most, (unsigned long long)__double_as_longlong(value));
#else
    *most = value;
#endif
}

#endif
