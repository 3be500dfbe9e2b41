// The Neo-Hookean solid from its energy alone, in each form, to time against the hand-written one.
#include "supple/material.h"

SUP_KERNEL sup_jet neo_hookean(sup_lame m, sup_jet I1, sup_jet J) {
    sup_jet log_J = sup_log(J);
    return sup_add(sup_mul(m.mu / 2, sup_sub(I1, 3)), sup_mul(-m.mu, log_J),
                   sup_mul(m.lambda / 2, sup_square(log_J)));
}

SUP_KERNEL sup_jet of_invariants(sup_lame m, sup_invariants I) { return neo_hookean(m, I.I1, I.J); }
SUP_ENERGY_OF_INVARIANTS(invariants_vtable, sup_lame, of_invariants);

SUP_KERNEL sup_jet of_stretches(sup_lame m, sup_stretches s) {
    return neo_hookean(m, sup_add(sup_square(s.s1), sup_square(s.s2), sup_square(s.s3)),
                       sup_mul(s.s1, s.s2, s.s3));
}
SUP_ENERGY_OF_STRETCHES(stretches_vtable, sup_lame, of_stretches);

static const sup_plugin invariants = {
    SUP_PLUGIN_HEAD,           .kind = "material",
    .name = "of_invariants",   .summary = "Neo-Hookean, derived from its energy in invariants",
    .create = sup_lame_create, SUP_VTABLE(invariants_vtable),
};
static const sup_plugin stretches = {
    SUP_PLUGIN_HEAD,           .kind = "material",
    .name = "of_stretches",    .summary = "Neo-Hookean, derived from its energy in stretches",
    .create = sup_lame_create, SUP_VTABLE(stretches_vtable),
};
SUP_EXPORT(&invariants, &stretches)
