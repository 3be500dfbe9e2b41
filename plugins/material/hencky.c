// Hooke's law in the logarithmic strain e = log S (Hencky 1928), which the literature on sand and
// metal calls StVK:
//     psi = mu |e|^2 + lambda/2 tr(e)^2
#include "terms.h"

SUP_ENERGY_OF_STRETCHES(vtable, sup_lame, sup_hencky_energy);

const sup_plugin sup_material_hencky = {
    SUP_PLUGIN_HEAD,
    .kind = "material",
    .name = "hencky",
    .summary = "Hooke's law in the logarithmic strain; the fastest under plasticity",
    .citation =
        "Hencky, Ueber die Form des Elastizitaetsgesetzes bei ideal elastischen Stoffen, 1928",
    .create = sup_lame_create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_material_hencky)
