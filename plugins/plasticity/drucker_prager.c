// Sand and soil: |dev tau| <= -alpha (tr tau - 9 K cohesion) (Klar et al. 2016; Li 2025, 3.31 to
// 3.36). Pulled beyond the cone's tip, the grains part. The gap that opens must close before they
// press again, which gives the stress of the dissertation's extrapolated StVK.
#include "shared.h"

typedef struct drucker_prager {
    double alpha, tip; // the volumetric strain at the tip
} drucker_prager;

static void *create(const sup_setup *setup) {
    drucker_prager *self = SUP_NEW(setup->arena, drucker_prager, 1);
    *self =
        (drucker_prager){sup_param_friction_slope(setup), 3 * sup_param_number(setup, "cohesion")};
    return self;
}

// The elastic shear at which it yields.
SUP_KERNEL double limit(drucker_prager m, sup_lame lame, double volume) {
    return m.alpha * 3 * sup_bulk_modulus(lame) / (2 * lame.mu) * (m.tip - volume);
}

SUP_KERNEL sup_flow project(drucker_prager m, sup_trial t) {
    double volume = sup_vec_sum(t.strain), gap = sup_max(volume - m.tip, 0),
           gamma = sup_max(sup_shear(t.strain) - sup_max(limit(m, t.lame, volume), 0), 0);
    return (sup_flow){sup_strain_less(t.strain, gamma, gap), t.history + gamma, gap};
}

SUP_KERNEL double yield(drucker_prager m, sup_trial t, sup_flow f) {
    return 2 * t.lame.mu * (sup_shear(f.strain) - limit(m, t.lame, sup_vec_sum(f.strain)));
}
SUP_RETURN_MAP(vtable, drucker_prager, project, yield);

static const sup_param params[] = {
    {"friction_angle", SUP_NUMBER, "30", "(0, 90)", "deg", "of the grains on each other"},
    {"cohesion", SUP_NUMBER, "0", "[0, inf)", NULL,
     "the logarithmic strain that it bears in every direction before it parts; 0.0025 is wet sand"},
    {0}};

const sup_plugin sup_plasticity_drucker_prager = {
    SUP_PLUGIN_HEAD,
    .kind = "plasticity",
    .name = "drucker_prager",
    .summary = "sand and soil: shear strength in proportion to pressure",
    .citation = "Klar et al., Drucker-Prager Elastoplasticity for Sand Animation, 2016",
    .params = params,
    .offers = SUP_KEEPS_VOLUME,
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_plasticity_drucker_prager)
