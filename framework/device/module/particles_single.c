// The kernels of particles in single precision.
#include "device/module/launch.h"

#define SUP_REAL float
#include "particles/kernels.h"

SUP_PARTICLE_KERNELS(single)
