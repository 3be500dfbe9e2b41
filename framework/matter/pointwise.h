// What the host adds to a material, for a block of points: viscosity, the projection of its
// tangent, and the step that keeps it from inverting.
#ifndef SUP_MATTER_POINTWISE_H
#define SUP_MATTER_POINTWISE_H

#include "supple/material.h"

SUP_KERNEL sup_mat3 sup_mat_green(sup_mat3 F) {
    return sup_mat_mix(0.5, sup_mat_mul(sup_mat_transpose(F), F), -0.5, sup_mat_identity());
}

// Kelvin-Voigt viscosity on the Green strain E, as the potential mu |D|^2 + lambda/2 tr(D)^2 of its
// change D over a step. No rigid motion changes E, so none is damped.
typedef struct sup_viscosity {
    sup_lame lame;                // the material's, times the damping over the step
    const sup_mat3_block *strain; // at the start of the step
} sup_viscosity;

static inline sup_viscosity sup_viscosity_of(sup_lame lame, double damping,
                                             const sup_mat3_block *strain) {
    return (sup_viscosity){{damping * lame.mu, damping * lame.lambda}, strain};
}

void sup_green_strain(const sup_mat3_block *F, sup_mat3_block *strain);
// Sets `potential`, and adds its derivative to P.
void sup_viscous_stress(sup_viscosity viscosity, const sup_mat3_block *F, double *potential,
                        sup_mat3_block *P);
// Adds its Hessian to tangent[9]; with `project`, only the part that is never negative.
void sup_viscous_tangent(sup_viscosity viscosity, const sup_mat3_block *F, bool project,
                         sup_mat3_block *tangent);

// Sets the negative eigenvalues of each point's tangent[9] to zero.
void sup_tangent_project(sup_mat3_block *tangent);

// A fraction t, up to 1, for which det(F + s dF) keeps a tenth of det F for all s up to t.
double sup_uninverted_step(const sup_mat3_block *F, const sup_mat3_block *dF);

#endif
