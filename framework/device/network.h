// Training a network on a device, or on the CPU where the device is NULL.
#ifndef SUP_DEVICE_NETWORK_H
#define SUP_DEVICE_NETWORK_H

#include "device/device.h"
#include "math/network_adam.h"
#include "math/network_loops.h"

sup_network_loops sup_network_loops_of(sup_device *device);

// Parameters, their gradient and Adam's state, in the memory of whichever trains them.
typedef struct sup_learner {
    sup_device *device;
    float *parameters, *gradient;
    sup_adam adam;
    int *has_diverged;
} sup_learner;

// The CPU changes `parameters` in place, and a device its own copy.
sup_learner sup_learner_create(sup_device *device, sup_arena *arena, size_t size,
                               float *parameters);
// As sup_adam_step. It is false too after a fault of the device.
bool sup_learner_step(sup_learner *learner, double learning_rate);

#endif
