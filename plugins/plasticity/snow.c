// Snow (Stomakhin et al. 2013): each elastic stretch stays within [1 - compression, 1 + stretch],
// and the moduli are multiplied by exp(hardening (1 - Jp)). The history is log Jp.
#include "supple/plasticity.h"

typedef struct snow {
    double low, high, hardening;
} snow;

static void *create(const sup_setup *setup) {
    snow *self = SUP_NEW(setup->arena, snow, 1);
    *self = (snow){log1p(-sup_param_number(setup, "critical_compression")),
                   log1p(sup_param_number(setup, "critical_stretch")),
                   sup_param_number(setup, "hardening")};
    return self;
}

SUP_KERNEL sup_flow project(snow m, sup_trial t) {
    sup_vec3 strain =
        sup_vec(sup_clamp(t.strain.x, m.low, m.high), sup_clamp(t.strain.y, m.low, m.high),
                sup_clamp(t.strain.z, m.low, m.high));
    double log_Jp = t.history + sup_vec_sum(sup_vec_sub(t.strain, strain));
    // Snow that has been torn apart keeps a millionth of its stiffness.
    double factor = sup_max(exp(m.hardening * (1 - exp(log_Jp))), 1e-6);
    return (sup_flow){.strain = strain, .history = log_Jp, .stiffening = factor - 1};
}

SUP_KERNEL double yield(snow m, sup_trial t, sup_flow f) {
    sup_vec3 e = f.strain;
    return 2 * t.lame.mu *
           sup_max(sup_max(e.x, sup_max(e.y, e.z)) - m.high,
                   m.low - sup_min(e.x, sup_min(e.y, e.z)));
}
SUP_RETURN_MAP(vtable, snow, project, yield);

static const sup_param params[] = {
    {"critical_compression", SUP_NUMBER, "0.025", "[0, 1)", NULL, "the strain at which it packs"},
    {"critical_stretch", SUP_NUMBER, "0.0075", "[0, inf)", NULL, "the strain at which it tears"},
    {"hardening", SUP_NUMBER, "10", "[0, 100]", NULL, "how fast packing stiffens it"},
    {0}};

const sup_plugin sup_plasticity_snow = {
    SUP_PLUGIN_HEAD,
    .kind = "plasticity",
    .name = "snow",
    .summary = "limits each stretch, and stiffens as it packs",
    .citation = "Stomakhin et al., A Material Point Method for Snow Simulation, 2013",
    .params = params,
    .offers = SUP_BOUNDS_STRAIN,
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_plasticity_snow)
