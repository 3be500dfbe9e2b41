// Hooke's law in the frame that turns with the material, with F = R S (McAdams et al. 2011):
//     psi = mu |S - I|^2 + lambda/2 tr(S - I)^2
#include "math/svd.h"
#include "supple/material.h"

SUP_KERNEL double swelling(sup_svd svd) { return svd.sigma.x + svd.sigma.y + svd.sigma.z - 3; }

SUP_KERNEL sup_mat3 rotation(sup_svd svd) { return sup_mat_mul(svd.U, sup_mat_transpose(svd.V)); }

SUP_KERNEL double energy(sup_lame m, sup_mat3 F) {
    sup_svd svd = sup_mat_svd(F);
    sup_vec3 strain = sup_vec_sub(svd.sigma, sup_vec(1, 1, 1));
    return m.mu * sup_vec_dot(strain, strain) + m.lambda / 2 * swelling(svd) * swelling(svd);
}

SUP_KERNEL sup_mat3 stress(sup_lame m, sup_mat3 F) {
    sup_svd svd = sup_mat_svd(F);
    return sup_mat_mix(2 * m.mu, F, m.lambda * swelling(svd) - 2 * m.mu, rotation(svd));
}

// The rate at which R turns in the plane of two stretches. R jumps where they cancel.
SUP_KERNEL double turn(sup_svd svd, sup_mat3 M, int i, int j) {
    return (M.e[j][i] - M.e[i][j]) / sup_max(svd.sigma.e[i] + svd.sigma.e[j], 1e-8);
}

SUP_KERNEL sup_mat3 stress_change(sup_lame m, sup_mat3 F, sup_mat3 dF) {
    sup_svd svd = sup_mat_svd(F);
    sup_mat3 M = sup_mat_mul(sup_mat_transpose(svd.U), sup_mat_mul(dF, svd.V));
    sup_vec3 spin =
        sup_mat_apply(svd.U, sup_vec(turn(svd, M, 1, 2), turn(svd, M, 2, 0), turn(svd, M, 0, 1)));
    sup_mat3 R = rotation(svd), dR = sup_mat_mul(sup_mat_skew(spin), R);
    return sup_mat_mix(
        2 * m.mu, dF, 1,
        sup_mat_mix(m.lambda * swelling(svd) - 2 * m.mu, dR, m.lambda * sup_mat_trace(M), R));
}

SUP_MATERIAL_VTABLE(vtable, sup_lame, energy, stress, stress_change);

const sup_plugin sup_material_corotated = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "corotated",
    .summary = "Hooke's law with rotations taken out",
    .citation = "McAdams et al., Efficient Elasticity for Character Skinning with Contact and "
                "Collisions, 2011",
    .offers = SUP_INVERTIBLE,
    .create = sup_lame_create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_corotated)
