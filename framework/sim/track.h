// One body as its frames show it.
#ifndef SUP_SIM_TRACK_H
#define SUP_SIM_TRACK_H

#include "sim/carrier.h"
#include "sim/embedding.h"
#include "sim/medium/cargo.h"
#include "sim/system.h"
#include "supple/output.h"

typedef struct sup_track {
    const sup_system *system;
    size_t body;
    const sup_table *table;
    sup_frame frame;
    sup_mover display;
    sup_vec3 *displacement, *velocity;
    sup_outfit outfit;  // made when its splats are first asked for
    sup_carrier splats; // the same, unless they are embedded
    sup_embedding embedding;
    struct sup_far_splats *far; // all of those on a device, if there is one
    sup_tets tets;              // made when they are first asked for
    sup_map nodes;
} sup_track;

void sup_track_start(sup_track *track, const sup_system *system, size_t body, const char *out);
// Gives the frame its surface, unless it has it.
void sup_track_display(sup_track *track);
// Brings a frame that has its surface up to the system's state.
void sup_track_update(sup_track *track, size_t index);
// Makes the outfit of a body that has splats, and gives a frame for each moving one. NULL where
// they are not embedded, and follow the carrier `splats`; and for a body without splats.
const sup_embedding *sup_track_embedding(sup_track *track, sup_arena *scratch);
// The splats of a body that has them, for its coefficients q.
sup_splats sup_track_splats(sup_track *track, sup_arena *arena, const sup_vec3 *q);

#endif
