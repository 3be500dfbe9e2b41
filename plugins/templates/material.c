// A material: an energy density, from which Supple derives the stress and the Hessian.
// supple/material.h has the contract, and supple/jet.h the arithmetic.
#include "supple/material.h"

// The Neo-Hookean solid: mu/2 (I1 - 3) - mu log J + lambda/2 (log J)^2
SUP_KERNEL sup_jet energy(sup_lame m, sup_invariants I) {
    sup_jet log_J = sup_log(I.J);
    return sup_add(sup_mul(m.mu / 2, sup_sub(I.I1, 3)), sup_mul(-m.mu, log_J),
                   sup_mul(m.lambda / 2, sup_square(log_J)));
}
SUP_ENERGY_OF_INVARIANTS(vtable, sup_lame, energy);

static const sup_plugin plugin = {
    SUP_PLUGIN_HEAD,           .kind = "material",
    .name = "my_plugin",       .summary = "a rubber-like solid that cannot be turned inside out",
    .create = sup_lame_create, SUP_VTABLE(vtable),
};
SUP_EXPORT(&plugin)
