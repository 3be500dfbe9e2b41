// Metal and clay: |dev tau| <= yield_stress + 2 mu hardening gamma (Li 2025, 3.22 and 3.37). The
// history is gamma, the plastic shear so far.
#include "shared.h"

typedef struct von_mises {
    double yield_stress, hardening;
} von_mises;

static void *create(const sup_setup *setup) {
    von_mises *self = SUP_NEW(setup->arena, von_mises, 1);
    *self = (von_mises){sup_param_yield_stress(setup), sup_param_number(setup, "hardening")};
    return self;
}

// The elastic shear at which it yields. Softening ends at no strength.
SUP_KERNEL double limit(von_mises m, sup_lame lame, double gamma) {
    return sup_max(m.yield_stress / (2 * lame.mu) + m.hardening * gamma, 0);
}

SUP_KERNEL sup_flow project(von_mises m, sup_trial t) {
    double shear = sup_shear(t.strain),
           gamma = sup_clamp((shear - limit(m, t.lame, t.history)) / (1 + m.hardening), 0, shear);
    return (sup_flow){sup_strain_less(t.strain, gamma, 0), t.history + gamma};
}

SUP_KERNEL double yield(von_mises m, sup_trial t, sup_flow f) {
    return 2 * t.lame.mu * (sup_shear(f.strain) - limit(m, t.lame, f.history));
}
SUP_RETURN_MAP(vtable, von_mises, project, yield);

static const sup_param params[] = {
    SUP_YIELD_STRESS_PARAM("[0, inf)"),
    {"hardening", SUP_NUMBER, "0", "(-1, inf)", NULL,
     "the yield stress grows by 2 mu times this for a unit of plastic shear; below 0 it softens"},
    {0}};

const sup_plugin sup_plasticity_von_mises = {
    SUP_PLUGIN_HEAD,
    .kind = "plasticity",
    .name = "von_mises",
    .summary = "metal and clay: a limit on shear stress, which can harden or soften",
    .citation = "von Mises, Mechanik der festen Koerper im plastisch-deformablen Zustand, 1913",
    .params = params,
    .offers = SUP_KEEPS_VOLUME,
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_plasticity_von_mises)
