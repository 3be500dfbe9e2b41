// The Mooney-Rivlin rubber, in invariants that ignore the change of volume, with C1 + C2 = mu/2:
//     psi = C1 (J^(-2/3) I1 - 3) + C2 (J^(-4/3) I2 - 3) + K/4 (J^2 - 1 - 2 log J)
#include "terms.h"

typedef struct mooney_rivlin {
    sup_lame lame;
    double share;
} mooney_rivlin;

static void *create(const sup_setup *setup) {
    mooney_rivlin *self = SUP_NEW(setup->arena, mooney_rivlin, 1);
    *self = (mooney_rivlin){sup_param_lame(setup), sup_param_number(setup, "share")};
    return self;
}

SUP_KERNEL sup_jet energy(mooney_rivlin m, sup_invariants I) {
    sup_jet shrink = sup_pow(I.J, -2.0 / 3);
    return sup_add(sup_mul((1 - m.share) * m.lame.mu / 2, sup_sub(sup_mul(shrink, I.I1), 3)),
                   sup_mul(m.share * m.lame.mu / 2, sup_sub(sup_mul(shrink, shrink, I.I2), 3)),
                   sup_volume_energy(m.lame, I.J));
}
SUP_ENERGY_OF_INVARIANTS(vtable, mooney_rivlin, energy);

static const sup_param params[] = {
    {"share", SUP_NUMBER, "0.125", "[0, 1]", NULL,
     "C2 / (C1 + C2), the part of the shear modulus that comes from the second invariant"},
    {0}};

const sup_plugin sup_material_mooney_rivlin = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "mooney_rivlin",
    .summary = "rubber, with two invariants",
    .citation = "Mooney, A Theory of Large Elastic Deformation, 1940",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_mooney_rivlin)
