// Particles that act on their neighbours, and not through the grid: XPBI (Li 2025, 5.2).
#ifndef SUP_SIM_MEDIUM_MESHLESS_H
#define SUP_SIM_MEDIUM_MESHLESS_H

#include "particles/throng.h"
#include "sim/medium/state.h"

// What an obstacle or a spring may do to one particle in a substep.
typedef struct sup_leash {
    sup_guide *guide; // NULL for a host's hand
    uint32_t particle;
    sup_vec3 normal; // an obstacle's
    double gap;      // that it may close
    bool touches;
    sup_vec3 offset; // from where a spring would have it at the end
    double stiffness;
    sup_vec3 impulse;
    sup_vec3 load; // a hand's
} sup_leash;

typedef struct sup_meshless {
    sup_throng throng;
    size_t leash_count;
    sup_leash *leashes;
    double *distances; // from one obstacle, whose normals are in the throng's `old`
} sup_meshless;

// Refuses what meshless particles, or an integrator for them, cannot go with.
bool sup_model_check_meshless(const sup_model *model);

// Holds what exact pins hold, and ties particles to springs and to the obstacles near them.
void sup_leashes_find(sup_medium *medium);
// Projects each leash once.
void sup_leashes_pull(const sup_medium *medium);
// Adds what they have done to the guides' impulses.
void sup_leashes_tally(const sup_medium *medium);

#endif
