// The loops of training as launches.
#include "device/network.h"

#include "device/network_kernels.h"

static void seed(sup_device *device, size_t points, const sup_network_seed_job *job) {
    sup_device_launch(device, "network_seed", points, job);
}

static void activate(sup_device *device, size_t points, const sup_activate_job *job) {
    sup_device_launch(device, "activate", points * job->width, job);
}

static void deactivate(sup_device *device, size_t points, const sup_deactivate_job *job) {
    sup_device_launch(device, "deactivate", points * job->width, job);
}

sup_network_loops sup_network_loops_of(sup_device *device) {
    if (!device)
        return sup_network_cpu_loops();
    return (sup_network_loops){device, sup_device_alloc, device->backend->gemm_float,
                               seed,   activate,         deactivate};
}

sup_learner sup_learner_create(sup_device *device, sup_arena *arena, size_t size,
                               float *parameters) {
    if (!device)
        return (sup_learner){NULL, parameters, SUP_NEW(arena, float, size),
                             sup_adam_create(arena, size)};
    return (sup_learner){device,
                         sup_device_mirror(device, arena, parameters, size, sizeof *parameters),
                         SUP_DEVICE_NEW(device, arena, float, size),
                         {size, 0, SUP_DEVICE_NEW(device, arena, float, size),
                          SUP_DEVICE_NEW(device, arena, float, size)},
                         SUP_DEVICE_NEW(device, arena, int, 1)};
}

bool sup_learner_step(sup_learner *learner, double learning_rate) {
    sup_adam *adam = &learner->adam;
    if (!learner->device)
        return sup_adam_step(adam, learning_rate, learner->gradient, learner->parameters);
    sup_adam_factors factors = sup_adam_advance(adam, learning_rate);
    SUP_LAUNCH(learner->device, adam_update, adam->size, factors.rate, factors.square,
               learner->gradient, adam->mean, adam->square, learner->parameters,
               learner->has_diverged);
    int has_diverged = 0;
    sup_device_get(learner->device, &has_diverged, learner->has_diverged, sizeof has_diverged);
    return !has_diverged;
}
