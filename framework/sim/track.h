// One body as its frames show it.
#ifndef SUP_SIM_TRACK_H
#define SUP_SIM_TRACK_H

#include "sim/carrier.h"
#include "sim/system.h"
#include "supple/output.h"

typedef struct sup_track {
    const sup_system *system;
    const sup_member *member;
    sup_frame frame;
    sup_map display;
    sup_vec3 *displacement, *velocity;
    sup_carrier splats; // made when they are first asked for
    sup_tets tets;      // the same
    sup_map nodes;
} sup_track;

// The frame has a surface only if `displayed`.
void sup_track_start(sup_track *track, const sup_system *system, const sup_member *member,
                     const char *out, bool displayed);
// Brings the frame up to the system's state.
void sup_track_update(sup_track *track, size_t index);

#endif
