// A viscous branch, stepped by backward Euler (Li 2025, 3.40 to 3.42). Over a step it acts as a
// softer Hencky spring, so it has an energy. G undoes what the dashpot had taken up at its start.
#ifndef SUP_MATTER_MAXWELL_H
#define SUP_MATTER_MAXWELL_H

#include "supple/plasticity.h"

// What is left of the spring's strain after a step.
SUP_KERNEL sup_vec3 sup_maxwell_strain(sup_branch branch, double step, sup_vec3 trial) {
    return sup_vec_step(sup_vec_scale(1 / (1 + step / branch.shear_time), sup_deviator(trial)),
                        sup_vec_sum(trial) / (3 + 3 * step / branch.bulk_time), sup_vec(1, 1, 1));
}

// Each adds to its energy, stress or tangent.
void sup_maxwell_stress(sup_branch branch, double step, const sup_mat3_block *F,
                        const sup_mat3_block *G, double *energy, sup_mat3_block *P);
void sup_maxwell_tangent(sup_branch branch, double step, const sup_mat3_block *F,
                         const sup_mat3_block *G, bool project, sup_mat3_block *tangent);
// The same stress, with what the spring stores at the end of the step, and the G for the next.
void sup_maxwell_relax(sup_branch branch, double step, const sup_mat3_block *F,
                       const sup_mat3_block *G, double *stored, sup_mat3_block *P,
                       sup_mat3_block *next);

#endif
