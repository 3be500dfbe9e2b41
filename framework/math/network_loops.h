// The loops of a training pass, which is all that differs between the CPU and a device.
#ifndef SUP_MATH_NETWORK_LOOPS_H
#define SUP_MATH_NETWORK_LOOPS_H

#include "math/dense.h"
#include "math/network_points.h"

struct sup_device;

typedef struct sup_network_loops {
    struct sup_device *device; // NULL for the CPU
    void *(*allocate)(struct sup_device *device, sup_arena *arena, size_t count, size_t size);
    __typeof__(sup_gemm_float) *gemm;
    void (*seed)(struct sup_device *device, size_t points, const sup_network_seed_job *job);
    void (*activate)(struct sup_device *device, size_t points, const sup_activate_job *job);
    void (*deactivate)(struct sup_device *device, size_t points, const sup_deactivate_job *job);
} sup_network_loops;

sup_network_loops sup_network_cpu_loops(void);

// On a device, all arrays that the pass takes and gives are in its memory, and
// sup_network_backward takes the parameters as they are, not transposed.
sup_network_pass *sup_network_pass_create_on(sup_network_loops loops, sup_arena *arena,
                                             sup_network network, size_t capacity);

#endif
