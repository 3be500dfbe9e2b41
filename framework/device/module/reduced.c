// The kernels of the reduced step.
#include "device/module/launch.h"

#include "sim/reduced_kernels.h"

SUP_DEVICE_KERNEL(reduced_deform)
SUP_DEVICE_KERNEL(reduced_weigh)
SUP_DEVICE_KERNEL(reduced_swell)
SUP_DEVICE_KERNEL(reduced_commit)
SUP_DEVICE_KERNEL(reduced_cut)
SUP_DEVICE_KERNEL(reduced_panel)
SUP_DEVICE_KERNEL(reduced_pack)
