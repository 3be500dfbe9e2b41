// A weakly compressible fluid, with the bulk modulus K and J = det F:
//     psi = K/2 (log J)^2,  times `tension` where J > 1
#include "supple/material.h"

typedef struct fluid {
    double bulk, tension, viscosity;
} fluid;

static void *create(const sup_setup *setup) {
    fluid *self = SUP_NEW(setup->arena, fluid, 1);
    *self = (fluid){sup_bulk_modulus(sup_param_lame(setup)), sup_param_number(setup, "tension"),
                    sup_param_number(setup, "viscosity")};
    return self;
}

SUP_KERNEL sup_jet energy(fluid m, sup_invariants I) {
    return sup_mul(m.bulk / 2 * (I.J.value > 1 ? m.tension : 1), sup_square(sup_log(I.J)));
}

static double viscosity(const void *self) { return ((const fluid *)self)->viscosity; }

SUP_ENERGY_OF_INVARIANTS(vtable, fluid, energy, .viscosity = viscosity);

static const sup_param params[] = {
    {"viscosity", SUP_NUMBER, "0", "[0, inf)", "Pa s", "Newton's, in shear; honey has about 10"},
    {"tension", SUP_NUMBER, "0", "[0, 1]", NULL,
     "its stiffness when pulled, over that when pressed; at 0 it parts freely"},
    {0}};

const sup_plugin sup_material_fluid = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "fluid",
    .summary = "for particles: bears pressure alone, with the bulk modulus of young and poisson",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_fluid)
