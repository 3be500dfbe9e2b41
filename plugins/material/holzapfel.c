// Tissue: a Neo-Hookean matrix with one family of fibres, which carry only tension (Holzapfel,
// Gasser and Ogden 2000):
//     psi = mu/2 (J^(-2/3) I1 - 3) + K/4 (J^2 - 1 - 2 log J) + k1/(2 k2) (exp(k2 <I4 - 1>^2) - 1)
// The fibres take the whole of I4, so that they resist swelling too (Nolan et al. 2014).
#include "terms.h"

typedef struct holzapfel {
    sup_lame lame;
    double k1, k2;
} holzapfel;

static void *create(const sup_setup *setup) {
    holzapfel *self = SUP_NEW(setup->arena, holzapfel, 1);
    *self = (holzapfel){sup_param_lame(setup),
                        sup_param_or(setup, "k1", sup_param_number(setup, "young")),
                        sup_param_number(setup, "k2")};
    return self;
}

SUP_KERNEL sup_jet energy(holzapfel m, sup_invariants I, sup_fibre f) {
    sup_jet pull = sup_square(sup_positive(sup_sub(f.I4, 1)));
    return sup_add(sup_mul(m.lame.mu / 2, sup_sub(sup_mul(sup_pow(I.J, -2.0 / 3), I.I1), 3)),
                   sup_volume_energy(m.lame, I.J),
                   sup_mul(m.k1 / (2 * m.k2), sup_sub(sup_exp(sup_mul(m.k2, pull)), 1)));
}
SUP_ENERGY_OF_FIBRE(vtable, holzapfel, energy);

static const sup_param params[] = {
    SUP_FIBRE_PARAM,
    {"k1", SUP_NUMBER, NULL, "[0, inf)", "Pa",
     "the fibres add 4 k1 to the modulus in tension along them; by default Young's modulus"},
    {"k2", SUP_NUMBER, "1", "[1e-6, inf)", NULL, "how fast they stiffen"},
    {0}};

const sup_plugin sup_material_holzapfel = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "holzapfel",
    .summary =
        "tissue with fibres that stiffen in tension; young and poisson are those of its matrix",
    .citation = "Holzapfel, Gasser and Ogden, A New Constitutive Framework for Arterial Wall "
                "Mechanics, 2000",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_holzapfel)
