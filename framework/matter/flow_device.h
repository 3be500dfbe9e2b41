// What sup_relax_plugin does for a block, on a device for an array of blocks.
#ifndef SUP_MATTER_FLOW_DEVICE_H
#define SUP_MATTER_FLOW_DEVICE_H

#include "matter/law_device.h"

// Arrays of so many blocks in the device's memory. All but the law's are made when first needed.
typedef struct sup_flow_room {
    sup_arena *arena;
    size_t blocks;
    sup_law_room law;
    sup_trial_block *trial;
    // The answer.
    sup_flow_block *flow;
    sup_vec3_block *strain;
    sup_energy_block *energy;
    // Scratch.
    sup_trial_block *probes;
    sup_flow_block *answers;
    sup_iterate *iterates;
    unsigned *count;
    sup_mat3_block *F, *P, *tangents;
    double *stored;
} sup_flow_room;

// The trials, for the caller's kernel to set.
sup_trial_block *sup_flow_room_trials(sup_flow_room *room);
// Sets the room's strain and energy, and returns the flow. Both of the substance's plugins have
// passed sup_device_require. One number comes back in each round of Newton's method.
const sup_flow_block *sup_device_relax(sup_flow_room *room, const sup_substance *substance,
                                       size_t blocks);

#endif
