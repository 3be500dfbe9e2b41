// Moves any number of points with a body, and gives F at each, at a cost in memory that does not
// grow with the basis times their number. Each follows the nearest sample on its own side of any
// gap, to first order. That is exact for an affine motion, and stays tame far from the body.
#ifndef SUP_SIM_CARRIER_H
#define SUP_SIM_CARRIER_H

#include "sim/following.h"
#include "sim/table.h"

typedef struct sup_carrier {
    uint32_t *sample; // that each point follows, as a place in the arrays below
    size_t count;
    sup_vec3 *rest, *displacement;
    sup_mat3 *F;
    sup_map maps[4];  // at the samples, and a nudge along each axis from them
    sup_vec3 *nudged; // NULL where the samples are particles, which know their own F
    double nudge;
} sup_carrier;

sup_carrier sup_carrier_create(const sup_table *table, sup_arena *arena, sup_points points);
// Sets the samples' displacement and F.
void sup_carrier_update(const sup_carrier *carrier, const sup_vec3 *q);

// Where point `index`, which was at X, is now.
static inline sup_vec3 sup_carrier_move(const sup_carrier *carrier, size_t index, sup_vec3 X,
                                        sup_mat3 *F) {
    uint32_t s = carrier->sample[index];
    *F = carrier->F[s];
    return sup_sample_carry(carrier->rest[s], carrier->displacement[s], *F, X);
}

// Moves the vertices of what displays a body: by the basis itself, unless they are very many, or
// belong to an appearance and so need not be near the material. Particles show themselves.
typedef struct sup_mover {
    const sup_vec3 *rest;
    size_t count;
    sup_map map;
    sup_carrier carrier;
} sup_mover;

sup_mover sup_mover_create(const sup_table *table, sup_arena *arena, sup_surface rest);
// As sup_map_apply.
void sup_mover_apply(const sup_mover *mover, const sup_vec3 *q, sup_vec3 *field);

#endif
