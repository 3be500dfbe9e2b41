// The kernels of elastic laws.
#include "device/module/launch.h"

#include "matter/law_kernels.h"

SUP_DEVICE_KERNEL(law_measure)
SUP_DEVICE_KERNEL(law_chain)
SUP_DEVICE_KERNEL(invariants_chain)
SUP_DEVICE_KERNEL(stretches_chain)
SUP_DEVICE_KERNEL(law_project)
SUP_DEVICE_KERNEL(damping_stress)
SUP_DEVICE_KERNEL(damping_tangent)
