// The kernels of Simplicits' training. This file is part of the device's back end, not the library.
#include "device/module/launch.h"

#include "points.h"

#define BLOCK_KERNEL(name, ...)                                                                    \
    SUP_LAUNCHER(skin_##name, sup_skin_block, char,                                                \
                 sup_skin_##name##_at(&job, job.room, __VA_ARGS__))

// Neighbouring threads write neighbouring numbers.
BLOCK_KERNEL(load, thread)
BLOCK_KERNEL(value, thread % (job.modes + 1), thread / (job.modes + 1))
BLOCK_KERNEL(ramp, thread / job.room, thread % job.room)
BLOCK_KERNEL(strain, thread / job.room, thread % job.room)
BLOCK_KERNEL(unramp, 1 + thread % job.modes, thread / job.modes)

SUP_DEVICE_KERNEL(skin_residual)
SUP_DEVICE_KERNEL(skin_pick)
SUP_LAUNCHER(skin_transform, sup_skin_transform_job, char,
             sup_skin_transform_at(&job, thread / job.weights, thread % job.weights))
