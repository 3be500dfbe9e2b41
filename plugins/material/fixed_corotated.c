// The corotated solid with the true change of volume (Stomakhin et al. 2012):
//     psi = mu |F - R|^2 + lambda/2 (J - 1)^2
#include "terms.h"

SUP_KERNEL sup_jet energy(sup_lame m, sup_stretches s) {
    sup_jet J = sup_mul(s.s1, s.s2, s.s3);
    return sup_add(sup_mul(m.mu, sup_distance_from_rotation(s)),
                   sup_mul(m.lambda / 2, sup_square(sup_sub(J, 1))));
}
SUP_ENERGY_OF_STRETCHES(vtable, sup_lame, energy);

const sup_plugin sup_material_fixed_corotated = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "fixed_corotated",
    .summary = "corotated, with the true change of volume",
    .citation = "Stomakhin, Howes, Schroeder and Teran, Energetically Consistent Invertible "
                "Elasticity, 2012",
    .offers = SUP_INVERTIBLE,
    .create = sup_lame_create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_fixed_corotated)
