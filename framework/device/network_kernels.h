// The kernels of training: a thread for each unit of each point, or for each parameter.
#ifndef SUP_DEVICE_NETWORK_KERNELS_H
#define SUP_DEVICE_NETWORK_KERNELS_H

#include "math/network_points.h"

SUP_KERNEL void sup_activate(const sup_activate_job *job, size_t thread) {
    sup_activate_units(job, thread / job->width, thread % job->width, 1);
}

SUP_KERNEL void sup_deactivate(const sup_deactivate_job *job, size_t thread) {
    sup_deactivate_units(job, thread / job->width, thread % job->width, 1);
}

typedef struct sup_adam_update_job {
    float rate, square_factor;
    const float *gradient;
    float *mean, *square, *parameters;
    int *has_diverged;
} sup_adam_update_job;

// Threads that write the flag all write the same.
SUP_KERNEL void sup_adam_update(const sup_adam_update_job *job, size_t i) {
    if (!sup_adam_move(job->rate, job->square_factor, job->gradient[i], job->mean + i,
                       job->square + i, job->parameters + i))
        *job->has_diverged = 1;
}

#endif
