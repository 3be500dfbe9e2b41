// The jobs of the particles' kernels, and those kernels that have no precision. Every pointer is to
// the device's memory.
#ifndef SUP_PARTICLES_JOBS_H
#define SUP_PARTICLES_JOBS_H

#include "device/kernel.h"
#include "device/plugins.h"
#include "particles/columns.h"
#include "supple/basis.h"

// The bin that a batch starts in, and its piece's place among SUP_BLOCK rivals for the stiffest.
typedef struct sup_billet {
    uint32_t bin, rival;
} sup_billet;

// A troop, and where it lies.
typedef struct sup_squad {
    void *data;
    size_t count, columns, history, viscous_G, whole_F;
    const uint32_t *id;
    const sup_billet *billets;
    const sup_bin *bins;
    const sup_vec3 *corners; // of each bin's tile, in cells
    double cell, density;
    bool is_plane;
} sup_squad;

typedef struct sup_move_job {
    sup_squad squad;
    const sup_knot *knots, *old; // with no knots, nothing moves
    double length, flip, kept;
    unsigned held;
    sup_stream hold;
    sup_cargo carries;
    double *stray; // the most cells from the middle of a tile
} sup_move_job;

// As a piece's alarm, stiffening and worst.
typedef struct sup_suspect {
    double alarm, stiffening;
    sup_mat3 F;
} sup_suspect;

enum { SUP_LANE_SUMS = 9 };

// What a pass finds out about a troop.
typedef struct sup_muster {
    double sums[SUP_LANE_SUMS][SUP_BLOCK]; // as lane_sums
    unsigned long long bids[SUP_BLOCK];    // an alarm in single precision, above whose it is
    sup_suspect suspects[SUP_BLOCK];
} sup_muster;

typedef enum sup_stress_path { SUP_BY_STRETCHES, SUP_BY_RETURN, SUP_BY_F } sup_stress_path;

// For the kernels before and after the plugins'.
typedef struct sup_stressing_job {
    sup_squad squad;
    sup_stress_path path;
    bool is_fluid, measures;
    double step, young;
    sup_lame lame, viscosity;
    sup_branch branch;
    // What the plugins are given, and answer. A particle that bids leaves its F, and in P its alarm
    // and its stiffening.
    sup_mat3_block *F, *P;
    double *stored;
    sup_variable_block *stretches;
    sup_trial_block *trial;
    const sup_energy_block *energy;
    const sup_flow_block *flow;
    const sup_vec3_block *strain;
    sup_muster *muster;
    double *alarm; // the troop's greatest
    // Unless it measures.
    sup_transfer transfer;
    sup_vec3 gain;
    double kick;
    sup_knot *sum, *plain;
} sup_stressing_job;
typedef sup_stressing_job sup_suspects_pick_job;

// A thread for each rival.
SUP_KERNEL void sup_suspects_pick(const sup_stressing_job *job, size_t thread) {
    unsigned long long bid = job->muster->bids[thread];
    if (bid == 0)
        return;
    size_t b = (uint32_t)~bid / SUP_BLOCK;
    int p = (int)((uint32_t)~bid % SUP_BLOCK);
    job->muster->suspects[thread] =
        (sup_suspect){job->P[b].e[0][p], job->P[b].e[1][p], sup_block_get(job->F + b, p)};
    sup_atomic_raise(job->alarm, job->P[b].e[0][p]);
}

// A spring and a force, of which each particle has a share.
typedef struct sup_tug {
    const double *shares; // by id, for one copy of a body
    size_t period;        // the particles in that
    const sup_vec3 *rest; // by id
    sup_stream target;    // the displacement that it wants, by the place at rest
    sup_vec3 axes, force; // the first is 1 on those that the spring holds
    double stiffness;
} sup_tug;

// Over the particles that have a share.
typedef struct sup_extremes {
    double lightest; // the greatest share over a mass
    double farthest; // from the target
} sup_extremes;

typedef struct sup_tug_job {
    sup_squad squad;
    sup_tug tug;
    sup_extremes *extremes; // with these, nothing is pulled
    sup_knot *knots;        // gain `scale` times the gradient over their masses
    double scale;
    sup_vec3 *impulse; // gains `scale` times the gradient, unless it is NULL
} sup_tug_job;

typedef struct sup_knots_job {
    sup_knot *knots;
    double volume; // of a cell
    double *fastest;
} sup_knots_job;
typedef sup_knots_job sup_knots_divide_job, sup_knots_fastest_job;

// From sums to a velocity and a mass.
SUP_KERNEL void sup_knots_divide(const sup_knots_job *job, size_t thread) {
    sup_knot *knot = job->knots + thread;
    knot->v = sup_vec_scale(knot->mass > 0 ? 1 / knot->mass : 0, knot->v);
    knot->mass *= job->volume;
}

// The square of the speed; infinite if that is not a number.
SUP_KERNEL void sup_knots_fastest(const sup_knots_job *job, size_t thread) {
    double square = sup_vec_dot(job->knots[thread].v, job->knots[thread].v);
    sup_atomic_raise(job->fastest, isnan(square) ? INFINITY : square);
}

#endif
