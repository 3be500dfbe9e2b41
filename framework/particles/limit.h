// The longest substep that the particles' stiffness and viscosity allow.
#ifndef SUP_PARTICLES_LIMIT_H
#define SUP_PARTICLES_LIMIT_H

#include "particles/swarm.h"

// A troop's stiffness, and the alarm at which it was found.
typedef struct sup_rigidity {
    double alarm, modulus;
    double peak; // of the modulus, fading
} sup_rigidity;

// From the last pass that found stress. `known` is zero at first, and is kept from call to call.
// `springs` adds to the squared frequency. Zero if a stiffness is not finite.
double sup_troop_limit(const sup_swarm *swarm, size_t index, double springs, sup_rigidity *known);

// The strain that one substep may add, if the material stiffens as steeply as fibres do: more would
// leap to a stiffness that the limit above never saw. Otherwise infinite.
double sup_substance_give(const sup_substance *substance);

// Turns the derivatives of P by F into those of P F^T by L, where F changes by L F.
void sup_tangent_push(const sup_mat3_block *F, sup_mat3_block *tangent);

#endif
