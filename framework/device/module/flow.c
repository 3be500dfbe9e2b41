// The kernels that carry return maps.
#include "device/module/launch.h"

#include "matter/flow_kernels.h"

SUP_DEVICE_KERNEL(flow_stretch)
SUP_DEVICE_KERNEL(flow_energy)
SUP_DEVICE_KERNEL(flow_ask)
SUP_DEVICE_KERNEL(flow_start)
SUP_DEVICE_KERNEL(flow_aim)
SUP_DEVICE_KERNEL(flow_advance)
