// A return map: shear beyond a limit flows away. supple/plasticity.h has the contract.
#include "supple/plasticity.h"

static void *create(const sup_setup *setup) {
    double *limit = SUP_NEW(setup->arena, double, 1);
    *limit = sup_param_number(setup, "limit");
    return limit;
}

SUP_KERNEL sup_flow project(double limit, sup_trial t) {
    double gamma = sup_max(sup_shear(t.strain) - limit, 0);
    return (sup_flow){sup_strain_less(t.strain, gamma, 0), t.history + gamma};
}
SUP_KERNEL double yield(double limit, sup_trial t, sup_flow f) {
    return 2 * t.lame.mu * (sup_shear(f.strain) - limit);
}
SUP_RETURN_MAP(vtable, double, project, yield);

static const sup_param params[] = {
    {"limit", SUP_NUMBER, "0.01", "[0, inf)", NULL, "the elastic shear at which it yields"}, {0}};

static const sup_plugin plugin = {
    SUP_PLUGIN_HEAD,     .kind = "plasticity",
    .name = "my_plugin", .summary = "a limit on shear",
    .params = params,    .offers = SUP_KEEPS_VOLUME,
    .create = create,    SUP_VTABLE(vtable),
};
SUP_EXPORT(&plugin)
