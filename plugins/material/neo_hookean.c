// The compressible Neo-Hookean solid (Bonet and Wood 2008), with J = det F:
//     psi = mu/2 (|F|^2 - 3) - mu log J + lambda/2 (log J)^2
#include "supple/material.h"

SUP_KERNEL double energy(sup_lame m, sup_mat3 F) {
    double log_J = log(sup_mat_det(F));
    return m.mu / 2 * (sup_mat_dot(F, F) - 3) - m.mu * log_J + m.lambda / 2 * log_J * log_J;
}

// P = mu F + (lambda log J - mu) F^-T
SUP_KERNEL sup_mat3 stress(sup_lame m, sup_mat3 F) {
    double J = sup_mat_det(F);
    return sup_mat_mix(m.mu, F, (m.lambda * log(J) - m.mu) / J, sup_mat_cofactor(F));
}

SUP_KERNEL sup_mat3 stress_change(sup_lame m, sup_mat3 F, sup_mat3 dF) {
    sup_mat3 cofactor = sup_mat_cofactor(F);
    double J = sup_mat_det(F), dJ = sup_mat_dot(cofactor, dF);
    double pressure = (m.lambda * log(J) - m.mu) / J;
    double pressure_change = (m.lambda / J - pressure) / J * dJ;
    sup_mat3 cofactor_change = sup_mat_cofactor_change(F, dF);
    sup_mat3 volumetric = sup_mat_mix(pressure, cofactor_change, pressure_change, cofactor);
    return sup_mat_mix(m.mu, dF, 1, volumetric);
}

SUP_MATERIAL_VTABLE(vtable, sup_lame, energy, stress, stress_change);

const sup_plugin sup_material_neo_hookean = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "neo_hookean",
    .summary = "rubber-like, with a logarithm that forbids inversion",
    .citation = "Bonet and Wood, Nonlinear Continuum Mechanics for Finite Element Analysis, 2008",
    .create = sup_lame_create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_neo_hookean)
