// The kernel that moves splats.
#include "device/module/launch.h"

#include "sim/splat_kernel.h"

SUP_DEVICE_KERNEL(splats_pose)
