// Hooke's law in the frame that turns with the material, with F = R S (McAdams et al. 2011):
//     psi = mu |S - I|^2 + lambda/2 tr(S - I)^2
#include "terms.h"

SUP_KERNEL sup_jet energy(sup_lame m, sup_stretches s) {
    return sup_hooke_energy(m, sup_sub(s.s1, 1), sup_sub(s.s2, 1), sup_sub(s.s3, 1));
}
SUP_ENERGY_OF_STRETCHES(vtable, sup_lame, energy);

const sup_plugin sup_material_corotated = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "corotated",
    .summary = "Hooke's law with rotations taken out",
    .citation = "McAdams et al., Efficient Elasticity for Character Skinning with Contact and "
                "Collisions, 2011",
    .offers = SUP_INVERTIBLE,
    .create = sup_lame_create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_corotated)
