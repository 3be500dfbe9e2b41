// The kernels of particles in double precision.
#include "device/module/launch.h"

#include "particles/kernels.h"

SUP_PARTICLE_KERNELS(double)
