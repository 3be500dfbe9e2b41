// The kernels of training a network.
#include "device/module/launch.h"

#include "device/network_kernels.h"

SUP_DEVICE_KERNEL(network_seed)
SUP_DEVICE_KERNEL(activate)
SUP_DEVICE_KERNEL(deactivate)
SUP_DEVICE_KERNEL(adam_update)
