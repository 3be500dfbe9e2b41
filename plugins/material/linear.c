// Hooke's law: psi = mu |e|^2 + lambda/2 tr(e)^2, with the small strain e = (F + F^T)/2 - I.
#include "supple/material.h"

SUP_KERNEL sup_mat3 stress_change(sup_lame m, sup_mat3 F, sup_mat3 dF) {
    return sup_mat_mix(2 * m.mu, sup_mat_symmetric(dF), m.lambda * sup_mat_trace(dF),
                       sup_mat_identity());
}

SUP_KERNEL sup_mat3 stress(sup_lame m, sup_mat3 F) {
    return stress_change(m, F, sup_mat_sub(F, sup_mat_identity()));
}

SUP_KERNEL double energy(sup_lame m, sup_mat3 F) {
    return 0.5 * sup_mat_dot(stress(m, F), sup_mat_sub(F, sup_mat_identity()));
}

SUP_MATERIAL_VTABLE(vtable, sup_lame, energy, stress, stress_change);

const sup_plugin sup_material_linear = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "linear",
    .summary = "Hooke's law; right only while rotations are small",
    .offers = SUP_INVERTIBLE | SUP_SMALL_STRAIN,
    .create = sup_lame_create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_linear)
