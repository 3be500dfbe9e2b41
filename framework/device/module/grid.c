// The kernels of the particles' grid.
#include "device/module/launch.h"

#include "particles/jobs.h"
#include "sim/medium/stops.h"

SUP_DEVICE_KERNEL(knots_divide)
SUP_DEVICE_KERNEL(knots_fastest)
SUP_DEVICE_KERNEL(suspects_pick)
SUP_DEVICE_KERNEL(stops_correct)
