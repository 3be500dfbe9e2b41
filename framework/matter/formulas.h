// The host's formulas for one point of an elastic material, which the CPU's loops and a device's
// kernels both call.
#ifndef SUP_MATTER_FORMULAS_H
#define SUP_MATTER_FORMULAS_H

#include "math/svd.h"
#include "matter/pointwise.h"
#include "matter/principal.h"

// An invariant, and its derivative by F.
typedef struct sup_measure {
    double value;
    sup_mat3 G;
} sup_measure;

// Counted as in sup_variables, with the fibre a. I2 is |cof F|^2, whose derivative is twice the
// change of the cofactor along itself.
SUP_KERNEL sup_measure sup_invariant(int which, sup_mat3 F, sup_vec3 a) {
    sup_mat3 cofactor = sup_mat_cofactor(F);
    sup_vec3 Fa = sup_mat_apply(F, a), Ca = sup_mat_apply(sup_mat_transpose(F), Fa);
    switch (which) {
    case 0:
        return (sup_measure){sup_mat_dot(F, F), sup_mat_scale(2, F)};
    case 1:
        return (sup_measure){sup_mat_dot(cofactor, cofactor),
                             sup_mat_scale(2, sup_mat_cofactor_change(F, cofactor))};
    case 2:
        return (sup_measure){sup_mat_det(F), cofactor};
    case 3:
        return (sup_measure){sup_vec_dot(Fa, Fa), sup_mat_scale(2, sup_mat_outer(Fa, a))};
    default:
        return (sup_measure){
            sup_vec_dot(Ca, Ca),
            sup_mat_mix(2, sup_mat_outer(Fa, Ca), 2, sup_mat_outer(sup_mat_apply(F, Ca), a))};
    }
}

// dP plus psi_a dG_a, where `first` has the energy's derivatives by the first three invariants.
SUP_KERNEL sup_mat3 sup_add_curvature(sup_mat3 dP, sup_mat3 F, sup_mat3 dF, sup_vec3 first) {
    sup_mat3 d_cofactor = sup_mat_cofactor_change(F, dF);
    sup_mat3 d_second = sup_mat_add(sup_mat_cofactor_change(dF, sup_mat_cofactor(F)),
                                    sup_mat_cofactor_change(F, d_cofactor));
    return sup_mat_add(sup_mat_mix(1, dP, 2 * first.x, dF),
                       sup_mat_mix(2 * first.y, d_second, first.z, d_cofactor));
}

// The same for the fibre's two.
SUP_KERNEL sup_mat3 sup_add_fibre_curvature(sup_mat3 dP, sup_mat3 F, sup_mat3 dF, sup_vec3 a,
                                            double fourth, double fifth) {
    sup_vec3 Fa = sup_mat_apply(F, a), Ca = sup_mat_apply(sup_mat_transpose(F), Fa),
             dFa = sup_mat_apply(dF, a);
    sup_vec3 dCa = sup_vec_add(sup_mat_apply(sup_mat_transpose(dF), Fa),
                               sup_mat_apply(sup_mat_transpose(F), dFa));
    sup_mat3 d_fifth =
        sup_mat_add(sup_mat_add(sup_mat_outer(dFa, Ca), sup_mat_outer(Fa, dCa)),
                    sup_mat_outer(sup_vec_add(sup_mat_apply(dF, Ca), sup_mat_apply(F, dCa)), a));
    return sup_mat_add(dP, sup_mat_mix(2 * fourth, sup_mat_outer(dFa, a), 2 * fifth, d_fifth));
}

// In the axes, the tangent falls apart: a 3 x 3 block for the stretches, and for the plane across
// each axis one modulus for shear and one for twist.
typedef struct sup_axial_moduli {
    sup_mat3 stretching;
    sup_vec3 shear, twist;
} sup_axial_moduli;

// For the plane of axes i and j, whose stretches are a and b. Where these meet, the quotient takes
// its limit. At the switch, either is right to about ten digits.
SUP_KERNEL double sup_shear_modulus(const sup_energy_block *energy, int p, int i, int j, double a,
                                    double b) {
    double quotient = (energy->first[i][p] - energy->first[j][p]) / (a - b),
           limit =
               (energy->second[i][i][p] + energy->second[j][j][p]) / 2 - energy->second[i][j][p];
    return fabs(a - b) > 1e-6 * (fabs(a) + fabs(b)) ? quotient : limit;
}

// The axes jump where two stretches cancel.
SUP_KERNEL double sup_twist_modulus(const sup_energy_block *energy, int p, int i, int j, double a,
                                    double b) {
    return (energy->first[i][p] + energy->first[j][p]) / sup_max(a + b, 1e-8);
}

// A symmetric matrix without its negative eigenvalues. Shifted to be positive, it has its
// eigenvectors for singular vectors.
SUP_KERNEL sup_mat3 sup_mat_nonnegative(sup_mat3 A) {
    double shift = 2 * sqrt(sup_mat_dot(A, A));
    sup_svd svd = sup_mat_svd(sup_mat_mix(1, A, shift, sup_mat_identity()));
    sup_vec3 lack = sup_vec(sup_max(shift - svd.sigma.x, 0), sup_max(shift - svd.sigma.y, 0),
                            sup_max(shift - svd.sigma.z, 0));
    return sup_mat_add(A, sup_mat_compose(svd.V, lack, svd.V));
}

SUP_KERNEL double sup_across(double shear, double twist, double own, double mirrored) {
    return (shear * (own + mirrored) + twist * (own - mirrored)) / 2;
}

// The change of stress for the change U M W^T of F.
SUP_KERNEL sup_mat3 sup_moduli_respond(sup_axial_moduli m, sup_mat3 U, sup_mat3 W, sup_mat3 M) {
    sup_vec3 s = m.shear, t = m.twist,
             d = sup_mat_apply(m.stretching, sup_vec(M.e[0][0], M.e[1][1], M.e[2][2]));
    sup_mat3 in_axes = {{{d.x, sup_across(s.z, t.z, M.e[0][1], M.e[1][0]),
                          sup_across(s.y, t.y, M.e[0][2], M.e[2][0])},
                         {sup_across(s.z, t.z, M.e[1][0], M.e[0][1]), d.y,
                          sup_across(s.x, t.x, M.e[1][2], M.e[2][1])},
                         {sup_across(s.y, t.y, M.e[2][0], M.e[0][2]),
                          sup_across(s.x, t.x, M.e[2][1], M.e[1][2]), d.z}}};
    return sup_mat_mul(sup_mat_mul(U, in_axes), sup_mat_transpose(W));
}

SUP_KERNEL sup_mat3 sup_hooke(sup_lame lame, sup_mat3 strain) {
    return sup_mat_mix(2 * lame.mu, strain, lame.lambda * sup_mat_trace(strain),
                       sup_mat_identity());
}

typedef struct sup_viscous_response {
    double potential;
    sup_mat3 P;
} sup_viscous_response;

// That of a sup_viscosity, from the Green strain `before`.
SUP_KERNEL sup_viscous_response sup_viscous_at(sup_lame lame, sup_mat3 before, sup_mat3 F) {
    sup_mat3 D = sup_mat_sub(sup_mat_green(F), before), S = sup_hooke(lame, D);
    return (sup_viscous_response){0.5 * sup_mat_dot(S, D), sup_mat_mul(F, S)};
}

// The change of its stress. `geometric` is 1, or 0 to leave out the part that can be negative.
SUP_KERNEL sup_mat3 sup_viscous_change(sup_lame lame, sup_mat3 before, sup_mat3 F, sup_mat3 dF,
                                       double geometric) {
    sup_mat3 S = sup_hooke(lame, sup_mat_sub(sup_mat_green(F), before));
    sup_mat3 dS = sup_hooke(lame, sup_mat_symmetric(sup_mat_mul(sup_mat_transpose(F), dF)));
    return sup_mat_mix(1, sup_mat_mul(F, dS), geometric, sup_mat_mul(dF, S));
}

// A step that would invert is cut by this factor, until it is safe or this short.
#define SUP_STEP_CUT 0.7
#define SUP_LEAST_STEP 1e-12

// Whether det(F + s dF) keeps a tenth of det F up to s = 1. A cubic is positive there if its
// Bernstein coefficients are.
SUP_KERNEL bool sup_stays_uninverted(sup_mat3 F, sup_mat3 dF) {
    double c0 = 0.9 * sup_mat_det(F), c1 = sup_mat_dot(sup_mat_cofactor(F), dF),
           c2 = sup_mat_dot(sup_mat_cofactor(dF), F), c3 = sup_mat_det(dF);
    return sup_min(sup_min(3 * c0 + c1, 3 * c0 + 2 * c1 + c2), c0 + c1 + c2 + c3) > 0;
}

#endif
