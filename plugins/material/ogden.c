// Ogden's rubber, in the stretches t = J^(-1/3) s that ignore the change of volume:
//     psi = sum_p mu_p/alpha_p (t1^alpha_p + t2^alpha_p + t3^alpha_p - 3) + K/4 (J^2 - 1 - 2 log J)
// The shear modulus is the sum of mu_p alpha_p / 2.
#include "terms.h"

enum { TERMS = 3 };

typedef struct ogden {
    sup_lame lame;
    double exponent[TERMS], factor[TERMS]; // alpha_p, and mu_p / alpha_p
} ogden;

static void *create(const sup_setup *setup) {
    ogden *self = SUP_NEW(setup->arena, ogden, 1);
    self->lame = sup_param_lame(setup);
    double weights[TERMS], shear = 0;
    size_t count = sup_param_numbers(setup, "exponents", TERMS, self->exponent);
    if (count < 1 || count > TERMS)
        return sup_param_fail(setup, "exponents", "there are %zu exponents; give 1 to %d", count,
                              TERMS);
    if (sup_param_numbers(setup, "weights", TERMS, weights) != count)
        return sup_param_fail(setup, "exponents",
                              "the lists 'exponents' and 'weights' differ in length; give a weight "
                              "for each exponent");
    for (size_t p = 0; p < count; p++) {
        if (self->exponent[p] == 0)
            return sup_param_fail(setup, "exponents", "an exponent is 0; leave that term out");
        shear += weights[p] * self->exponent[p] / 2;
    }
    if (!(shear > 0))
        return sup_param_fail(setup, "weights",
                              "these terms have no positive shear modulus; give each weight the "
                              "sign of its exponent");
    for (size_t p = 0; p < count; p++)
        self->factor[p] = self->lame.mu / shear * weights[p] / self->exponent[p];
    return self;
}

// The sum over the terms for one stretch, given its logarithm.
SUP_KERNEL sup_jet powers(ogden m, sup_jet log_t) {
    return sup_add(sup_mul(m.factor[0], sup_sub(sup_exp(sup_mul(m.exponent[0], log_t)), 1)),
                   sup_mul(m.factor[1], sup_sub(sup_exp(sup_mul(m.exponent[1], log_t)), 1)),
                   sup_mul(m.factor[2], sup_sub(sup_exp(sup_mul(m.exponent[2], log_t)), 1)));
}

SUP_KERNEL sup_jet energy(ogden m, sup_stretches s) {
    sup_jet x = sup_log(s.s1), y = sup_log(s.s2), z = sup_log(s.s3),
            mean = sup_mul(1.0 / 3, sup_add(x, y, z));
    return sup_add(powers(m, sup_sub(x, mean)), powers(m, sup_sub(y, mean)),
                   powers(m, sup_sub(z, mean)),
                   sup_volume_energy(m.lame, sup_mul(s.s1, s.s2, s.s3)));
}
SUP_ENERGY_OF_STRETCHES(vtable, ogden, energy);

static const sup_param params[] = {
    {"exponents", SUP_NUMBER, "[1.3, 5, -2]", NULL, NULL,
     "alpha of one to three terms; by default Ogden's fit to natural rubber", SUP_LIST},
    {"weights", SUP_NUMBER, "[6.3, 0.012, -0.1]", NULL, NULL,
     "mu of each term, in any unit: they are scaled to the shear modulus", SUP_LIST},
    {0}};

const sup_plugin sup_material_ogden = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "ogden",
    .summary = "rubber and tissue, as powers of the stretches",
    .citation = "Ogden, Large Deformation Isotropic Elasticity, 1972",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_ogden)
