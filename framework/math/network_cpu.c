// The loops of a training pass on the calling thread.
#include "math/network_loops.h"
#include "math/small.h"

static void *allocate(struct sup_device *device, sup_arena *arena, size_t count, size_t size) {
    return sup_alloc(arena, count, size);
}

static void seed(struct sup_device *device, size_t points, const sup_network_seed_job *job) {
    for (size_t p = 0; p < points; p++)
        sup_network_seed(job, p);
}

// Whole vectors come first, so that their length is a constant.
#define OVER_UNITS(function, job, points)                                                          \
    for (size_t p = 0, whole = (job).width / SUP_UNITS * SUP_UNITS; p < (points); p++) {           \
        for (size_t first = 0; first < whole; first += SUP_UNITS)                                  \
            function(&(job), p, first, SUP_UNITS);                                                 \
        if (whole < (job).width)                                                                   \
            function(&(job), p, whole, (job).width - whole);                                       \
    }

SUP_KERNEL void activate_by(sup_activation activation, size_t points, sup_activate_job job) {
    job.activation = activation; // now a constant, which leaves no branch in the loops
    OVER_UNITS(sup_activate_units, job, points)
}

SUP_VECTORISED static void activate(struct sup_device *device, size_t points,
                                    const sup_activate_job *job) {
    if (job->activation == SUP_ELU)
        activate_by(SUP_ELU, points, *job);
    else if (job->activation == SUP_SINE)
        activate_by(SUP_SINE, points, *job);
    else
        activate_by(SUP_SWISH, points, *job);
}

SUP_VECTORISED static void deactivate(struct sup_device *device, size_t points,
                                      const sup_deactivate_job *job) {
    const sup_deactivate_job own = *job;
    OVER_UNITS(sup_deactivate_units, own, points)
}

sup_network_loops sup_network_cpu_loops(void) {
    return (sup_network_loops){NULL, allocate, sup_small_choose().gemm_float,
                               seed, activate, deactivate};
}
