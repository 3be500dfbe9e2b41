// The iteration of matter/flow.h at one point, for the CPU's loops and a device's kernels.
#ifndef SUP_MATTER_FLOW_POINT_H
#define SUP_MATTER_FLOW_POINT_H

#include "matter/principal.h"
#include "supple/plasticity.h"

enum { SUP_FLOW_ROUNDS = 120 };
// A plugin's slope only steers the iteration, so differences over this strain serve.
#define SUP_FLOW_NUDGE 1e-9

// At the tip of an ellipse R' has no bound, and Newton's method stalls. Whole steps that leave R'
// out still converge there, since e differs from the strain only at second order.
SUP_KERNEL bool sup_round_substitutes(int round) { return round >= SUP_FLOW_ROUNDS / 2; }

// The round-off of the pressure spills into the shear.
SUP_KERNEL double sup_round_tolerance(sup_lame m, int round) {
    return (round < 12 ? 1 : 1e3) * (4e-15 * (1 + fabs(m.lambda) / m.mu));
}

// The strain at which Hencky's solid has a Kirchhoff stress.
SUP_KERNEL sup_vec3 sup_hencky_strain(sup_lame m, sup_vec3 stress) {
    return sup_vec_step(sup_vec_scale(1 / (2 * m.mu), sup_deviator(stress)),
                        sup_vec_sum(stress) / (9 * sup_bulk_modulus(m)), sup_vec(1, 1, 1));
}

SUP_KERNEL bool sup_has_returned(const sup_vec3_block *trial, const sup_vec3_block *strain, int p) {
    return strain->e[0][p] != trial->e[0][p] || strain->e[1][p] != trial->e[1][p] ||
           strain->e[2][p] != trial->e[2][p];
}

typedef struct sup_iterate {
    sup_vec3_block equivalent, returned; // e, and R of the trial that goes with it
    sup_mat3_block slope;                // R'
    sup_vec3_block best, step;           // the strain of the least residual so far, and from it
    double least[SUP_BLOCK];             // that residual
    long settled[SUP_BLOCK];
} sup_iterate;

// Minus the residual's Jacobian: e' - R' (e' - I).
SUP_KERNEL sup_mat3 sup_flow_jacobian(sup_lame m, const sup_energy_block *energy, sup_mat3 slope,
                                      int p) {
    sup_mat3 H = sup_energy_second(energy, p);
    sup_mat3 J = sup_mat_from_columns(sup_hencky_strain(m, sup_mat_column(H, 0)),
                                      sup_hencky_strain(m, sup_mat_column(H, 1)),
                                      sup_hencky_strain(m, sup_mat_column(H, 2)));
    return sup_mat_sub(J, sup_mat_mul(slope, sup_mat_sub(J, sup_mat_identity())));
}

// Takes a Newton step if the last one helped, or else half of that one. `given` is what R was
// given. Returns whether the point has settled.
SUP_KERNEL bool sup_iterate_advance(sup_lame m, double tolerance, sup_iterate *it,
                                    const sup_energy_block *energy, const sup_vec3_block *given,
                                    sup_vec3_block *strain, int p) {
    sup_vec3 residual =
        sup_vec_sub(sup_block_vector(&it->returned, p), sup_block_vector(&it->equivalent, p));
    sup_vec3 step = sup_mat_apply(
        sup_mat_inverse(sup_flow_jacobian(m, energy, sup_block_get(&it->slope, p), p)), residual);
    double size = sup_vec_norm(residual), fraction = 0.5 / sup_max(sup_vec_norm(step), 0.5);
    bool settled = size <= tolerance * (1 + sup_vec_norm(sup_block_vector(given, p))),
         helped = (size < it->least[p]) | settled;
    it->least[p] = helped ? size : it->least[p];
    it->settled[p] = settled;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        double forward = settled ? 0 : fraction * step.e[i], back = it->step.e[i][p] / 2;
        it->best.e[i][p] = helped ? strain->e[i][p] : it->best.e[i][p];
        it->step.e[i][p] = helped ? forward : back;
        strain->e[i][p] = it->best.e[i][p] + it->step.e[i][p];
    }
    return settled;
}

#endif
