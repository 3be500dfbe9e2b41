// The St. Venant-Kirchhoff solid, Hooke's law in the Green strain E = (C - I)/2:
//     psi = mu |E|^2 + lambda/2 tr(E)^2
#include "supple/material.h"

SUP_KERNEL sup_jet energy(sup_lame m, sup_invariants I) {
    // |E|^2 is tr(E)^2 less twice the second invariant of E.
    sup_jet trace = sup_mul(0.5, sup_sub(I.I1, 3));
    sup_jet second = sup_sub(sup_mul(0.25, sup_sub(I.I2, 3)), trace);
    return sup_sub(sup_mul(m.mu + m.lambda / 2, sup_square(trace)), sup_mul(2 * m.mu, second));
}
SUP_ENERGY_OF_INVARIANTS(vtable, sup_lame, energy);

const sup_plugin sup_material_stvk = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "stvk",
    .summary = "Hooke's law in the Green strain; it collapses under strong compression",
    .offers = SUP_INVERTIBLE,
    .create = sup_lame_create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_stvk)
