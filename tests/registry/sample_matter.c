// A user's own fluid and return map, for the tests to load.
#include "supple/material.h"
#include "supple/plasticity.h"

SUP_KERNEL sup_jet energy(sup_lame m, sup_invariants I) {
    return sup_mul(sup_bulk_modulus(m), sup_sub(sup_sub(I.J, 1), sup_log(I.J)));
}

static double viscosity(const void *self) { return 2; }

SUP_ENERGY_OF_INVARIANTS(syrup_vtable, sup_lame, energy, .viscosity = viscosity);

const sup_plugin sample_syrup = {
    SUP_PLUGIN_HEAD,           .kind = "material",
    .name = "syrup",           .summary = "a fluid that holds together",
    .create = sup_lame_create, SUP_VTABLE(syrup_vtable),
};

static void *create_putty(const sup_setup *setup) {
    double *limit = SUP_NEW(setup->arena, double, 1);
    *limit = 0.03;
    return limit;
}

SUP_KERNEL sup_flow project(double limit, sup_trial t) {
    return (sup_flow){sup_strain_less(t.strain, sup_max(sup_shear(t.strain) - limit, 0), 0)};
}

SUP_KERNEL double yield(double limit, sup_trial t, sup_flow f) {
    return 2 * t.lame.mu * (sup_shear(f.strain) - limit);
}
SUP_RETURN_MAP(putty_vtable, double, project, yield);

const sup_plugin sample_putty = {
    SUP_PLUGIN_HEAD,        .kind = "plasticity",
    .name = "putty",        .summary = "bears a shear strain of 3%",
    .create = create_putty, SUP_VTABLE(putty_vtable),
};

SUP_EXPORT(&sample_syrup, &sample_putty)
