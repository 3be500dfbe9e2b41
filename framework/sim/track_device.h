// A track's splats on a device. They stay there at rest, with what ties them to the body.
#ifndef SUP_SIM_TRACK_DEVICE_H
#define SUP_SIM_TRACK_DEVICE_H

#include "device/device.h"
#include "math/splats.h"
#include "sim/track.h"

// As sup_splats_move, by the track's embedding or carrier in place of the motion's functions.
sup_splats sup_track_splats_on(sup_device *device, sup_track *track, sup_arena *arena,
                               const sup_splat_motion *motion, const sup_vec3 *q);

#endif
