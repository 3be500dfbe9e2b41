// From an isotropic energy's derivatives by the principal stretches to its stress and tangent
// (Irving et al. 2004; Smith, de Goes and Kim 2019). A tangent is nine blocks, dP/dF_k.
#ifndef SUP_MATTER_PRINCIPAL_H
#define SUP_MATTER_PRINCIPAL_H

#include "math/decompose.h"
#include "supple/material.h"

// G is NULL where nothing flows.
void sup_axes_find(const sup_mat3_block *F, const sup_mat3_block *G, sup_axes *axes);
// Sets `next` to the G under which the same F has the elastic strain `strain`.
void sup_axes_flow(const sup_axes *axes, const sup_mat3_block *G, const sup_vec3_block *strain,
                   sup_mat3_block *next);

void sup_principal_stress(const sup_axes *axes, const sup_energy_block *energy, sup_mat3_block *P);
// With `project`, the nearest that is positive semi-definite in the elastic deformation.
void sup_principal_tangent(const sup_axes *axes, const sup_energy_block *energy, bool project,
                           sup_mat3_block *tangent);

// Change derivatives by the stretches into derivatives by their logarithms, and back.
void sup_principal_to_strain(const sup_vec3_block *stretch, bool second, sup_energy_block *energy);
void sup_principal_to_stretch(const sup_vec3_block *stretch, bool second, sup_energy_block *energy);

// Hencky's energy, with its derivatives by the strain.
void sup_principal_hencky(sup_lame lame, const sup_vec3_block *strain, bool second,
                          sup_energy_block *energy);

SUP_KERNEL sup_vec3 sup_energy_first(const sup_energy_block *energy, int p) {
    return sup_vec(energy->first[0][p], energy->first[1][p], energy->first[2][p]);
}

SUP_KERNEL sup_mat3 sup_energy_second(const sup_energy_block *energy, int p) {
    const double(*H)[SUP_MOST_VARIABLES][SUP_BLOCK] = energy->second;
    return (sup_mat3){{{H[0][0][p], H[0][1][p], H[0][2][p]},
                       {H[1][0][p], H[1][1][p], H[1][2][p]},
                       {H[2][0][p], H[2][1][p], H[2][2][p]}}};
}

SUP_KERNEL void sup_energy_set_second(sup_energy_block *energy, int p, sup_mat3 H) {
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++)
        energy->second[k / 3][k % 3][p] = H.e[k / 3][k % 3];
}

SUP_KERNEL sup_vec3 sup_hencky_stress(sup_lame m, sup_vec3 e) {
    return sup_vec_step(sup_vec_scale(2 * m.mu, e), m.lambda * (e.x + e.y + e.z), sup_vec(1, 1, 1));
}

// Sets the value and the first derivatives.
SUP_KERNEL void sup_hencky_at(sup_lame m, sup_vec3 e, sup_energy_block *energy, int p) {
    sup_vec3 tau = sup_hencky_stress(m, e);
    energy->value[p] = sup_vec_dot(tau, e) / 2;
    energy->first[0][p] = tau.x;
    energy->first[1][p] = tau.y;
    energy->first[2][p] = tau.z;
}

// For the stretches a and b, once the first derivative by a is that by its logarithm.
SUP_KERNEL void sup_second_to_strain(double a, double b, int i, int j, sup_energy_block *energy,
                                     int p) {
    energy->second[i][j][p] = energy->second[i][j][p] * a * b + (i == j) * energy->first[i][p];
}

// A diag(d) B^T
SUP_KERNEL sup_mat3 sup_mat_compose(sup_mat3 A, sup_vec3 d, sup_mat3 B) {
    return sup_mat_mul(sup_mat_from_columns(sup_vec_scale(d.x, sup_mat_column(A, 0)),
                                            sup_vec_scale(d.y, sup_mat_column(A, 1)),
                                            sup_vec_scale(d.z, sup_mat_column(A, 2))),
                       sup_mat_transpose(B));
}

#endif
