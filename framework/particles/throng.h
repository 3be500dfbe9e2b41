// A swarm's particles in one list, while a meshless substep finds their velocities (Li 2025,
// Algorithm 6). The swarm keeps their state, and moves and strains them afterwards.
#ifndef SUP_PARTICLES_THRONG_H
#define SUP_PARTICLES_THRONG_H

#include "particles/bonds.h"
#include "particles/swarm.h"

typedef struct sup_mote {
    sup_mat3 F;
    uint32_t troop, place;
    double volume, mass; // at rest
    double multiplier;   // of its strain's constraint, over the substep's length
    double density;      // the kernel's sum of the masses
    sup_vec3 borne;      // if it is held: the impulse that constraints have given it
} sup_mote;

// Two particles that may come too close.
typedef struct sup_brace {
    uint32_t first, second;
    sup_vec3 way;   // from the first
    double closing; // the speed at which they may
    double impulse;
} sup_brace;

typedef struct sup_throng {
    sup_swarm *swarm;
    double length; // of the substep
    size_t count;
    sup_mote *motes; // troop after troop
    sup_vec3 *x, *v, *old;
    sup_vec3 *mobility; // one over the mass, or 0 on an axis that is held
    double *volumes;    // at present
    sup_berth *berths;  // for its owner to set
    sup_bonds bonds;
    size_t brace_count, run_count;
    sup_brace *braces;
    // Runs of the bonds' order, each of one colour and one substance, and at most a block long.
    uint32_t *run_start, *colour_runs;
} sup_throng;

// Reads a sorted swarm, with the velocities that the troops' accelerations lead to.
// The throng starts as zeros but for the swarm.
void sup_throng_gather(sup_throng *throng, double length);
// Gives the swarm the velocities and their gradients, and returns the greatest speed. If that is
// over `fastest`, or a particle would lose most of its volume, changes nothing and returns
// infinity.
double sup_throng_scatter(sup_throng *throng, double fastest);

SUP_KERNEL bool sup_throng_holds(const sup_throng *throng, size_t p) {
    return throng->mobility[p].x * throng->mobility[p].y * throng->mobility[p].z == 0;
}

// The change of velocity that an impulse makes.
SUP_KERNEL sup_vec3 sup_throng_yield(const sup_throng *throng, size_t p, sup_vec3 impulse) {
    sup_vec3 w = throng->mobility[p];
    return sup_vec(w.x * impulse.x, w.y * impulse.y, w.z * impulse.z);
}

SUP_KERNEL void sup_throng_kick(const sup_throng *throng, size_t p, sup_vec3 impulse) {
    throng->v[p] = sup_vec_add(throng->v[p], sup_throng_yield(throng, p, impulse));
    if (sup_throng_holds(throng, p))
        throng->motes[p].borne = sup_vec_add(throng->motes[p].borne, impulse);
}

// Finds neighbours, and sets up the constraints: those of strain, and that no two come closer than
// `distance`.
void sup_throng_constrain(sup_throng *throng, double distance);
// Projects each of them once.
void sup_throng_sweep(const sup_throng *throng, bool is_jacobi);
// XSPH: moves each velocity by a share of the way to its neighbours' mean.
void sup_throng_smooth(const sup_throng *throng, double share);

#endif
