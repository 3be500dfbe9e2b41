// The stable Neo-Hookean solid (Smith, de Goes and Kim 2018), with J = det F:
//     psi = mu/2 (|F|^2 - 3) - mu (J - 1) + (lambda + mu)/2 (J - 1)^2
// The last term has lambda + mu so that small strains follow Hooke's law with lambda and mu.
#include "supple/material.h"

SUP_KERNEL double energy(sup_lame m, sup_mat3 F) {
    double swelling = sup_mat_det(F) - 1;
    return m.mu / 2 * (sup_mat_dot(F, F) - 3) - m.mu * swelling +
           (m.lambda + m.mu) / 2 * swelling * swelling;
}

// dpsi/dJ
SUP_KERNEL double pressure(sup_lame m, sup_mat3 F) {
    return (m.lambda + m.mu) * (sup_mat_det(F) - 1) - m.mu;
}

SUP_KERNEL sup_mat3 stress(sup_lame m, sup_mat3 F) {
    return sup_mat_mix(m.mu, F, pressure(m, F), sup_mat_cofactor(F));
}

SUP_KERNEL sup_mat3 stress_change(sup_lame m, sup_mat3 F, sup_mat3 dF) {
    sup_mat3 cofactor = sup_mat_cofactor(F);
    double pressure_change = (m.lambda + m.mu) * sup_mat_dot(cofactor, dF);
    sup_mat3 cofactor_change = sup_mat_cofactor_change(F, dF);
    sup_mat3 volumetric = sup_mat_mix(pressure(m, F), cofactor_change, pressure_change, cofactor);
    return sup_mat_mix(m.mu, dF, 1, volumetric);
}

SUP_MATERIAL_VTABLE(vtable, sup_lame, energy, stress, stress_change);

const sup_plugin sup_material_stable_neo_hookean = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "stable_neo_hookean",
    .summary = "rubber-like, and recovers from inversion",
    .citation = "Smith, de Goes and Kim, Stable Neo-Hookean Flesh Simulation, 2018",
    .offers = SUP_INVERTIBLE,
    .create = sup_lame_create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_stable_neo_hookean)
