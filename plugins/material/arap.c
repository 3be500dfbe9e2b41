// As rigid as possible (Sorkine and Alexa 2007): mu |F - R|^2. That alone has a Poisson's ratio of
// 0. Any other adds the squared distance from an F that keeps volume, to first order:
//     psi = mu |F - R|^2 + 3 lambda/2 (J - 1)^2 / |cof F|^2
#include "terms.h"

SUP_KERNEL sup_jet energy(sup_lame m, sup_stretches s) {
    // The small number keeps the energy finite where F crushes two directions.
    sup_jet areas = sup_add(sup_square(sup_mul(s.s1, s.s2)), sup_square(sup_mul(s.s2, s.s3)),
                            sup_square(sup_mul(s.s3, s.s1)), 1e-30);
    sup_jet swelling = sup_sub(sup_mul(s.s1, s.s2, s.s3), 1);
    return sup_add(sup_mul(m.mu, sup_distance_from_rotation(s)),
                   sup_mul(1.5 * m.lambda, sup_div(sup_square(swelling), areas)));
}
SUP_ENERGY_OF_STRETCHES(vtable, sup_lame, energy);

const sup_plugin sup_material_arap = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "arap",
    .summary = "as rigid as possible; the pure energy has poisson: 0, and other ratios add a term "
               "for volume",
    .citation = "Sorkine and Alexa, As-Rigid-As-Possible Surface Modeling, 2007",
    .offers = SUP_INVERTIBLE,
    .create = sup_lame_create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_arap)
