// Foam, paste and mud (Yue et al. 2015; Li 2025, B.18): above the yield stress it flows at the rate
// of plastic shear gamma' for which
//     |dev tau| = yield_stress + viscosity gamma'^exponent
// The history is the plastic shear so far.
#include "shared.h"

typedef struct herschel_bulkley {
    double yield_stress, viscosity, exponent;
} herschel_bulkley;

static void *create(const sup_setup *setup) {
    herschel_bulkley *self = SUP_NEW(setup->arena, herschel_bulkley, 1);
    *self = (herschel_bulkley){
        sup_param_yield_stress(setup),
        sup_param_or(setup, "viscosity", sup_number_round(setup->scales->young / 100, 12)),
        sup_param_number(setup, "exponent")};
    return self;
}

// One Newton step on log(gamma + viscous strain) = log(excess), in u = log gamma. That is convex
// with a slope between 1 and the exponent, so steps from above fall to the root.
SUP_KERNEL double refine(double u, double log_excess, double offset, double exponent) {
    double plastic = exp(u - log_excess), viscous = exp(offset + exponent * u - log_excess),
           sum = plastic + viscous;
    return u - log(sum) * sum / (plastic + exponent * viscous);
}

SUP_KERNEL sup_flow project(herschel_bulkley m, sup_trial t) {
    double excess = sup_shear(t.strain) - m.yield_stress / (2 * t.lame.mu),
           log_excess = log(sup_max(excess, 1e-30)),
           offset = log(m.viscosity / (2 * t.lame.mu)) - m.exponent * log(t.step);
    double u = sup_min(log_excess, (log_excess - offset) / m.exponent);
#pragma GCC unroll 6
    for (int k = 0; k < 6; k++)
        u = refine(u, log_excess, offset, m.exponent);
    double root = exp(u), gamma = excess > 0 ? root : 0;
    return (sup_flow){sup_strain_less(t.strain, gamma, 0), t.history + gamma};
}

// The distance from the flow curve along the stress, or along the flow where that is shorter. Under
// a small exponent, a flow too small to change the history still carries much stress.
SUP_KERNEL double yield(herschel_bulkley m, sup_trial t, sup_flow f) {
    double gamma = f.history - t.history,
           over = 2 * t.lame.mu * sup_shear(f.strain) - m.yield_stress;
    double by_stress = over - m.viscosity * pow(gamma / t.step, m.exponent),
           by_flow = 2 * t.lame.mu *
                     (t.step * pow(sup_max(over, 0) / m.viscosity, 1 / m.exponent) - gamma);
    return ((over > 0) & (fabs(by_flow) < fabs(by_stress))) ? by_flow : by_stress;
}
SUP_RETURN_MAP(vtable, herschel_bulkley, project, yield);

static const sup_param params[] = {
    SUP_YIELD_STRESS_PARAM("[0, inf)"),
    {"viscosity", SUP_NUMBER, NULL, "(0, inf)", "Pa s^exponent",
     "the stress beyond yield at a plastic shear of 1 a second; by default a hundredth of Young's "
     "modulus"},
    {"exponent", SUP_NUMBER, "1", "[0.1, 10]", NULL,
     "1 is Bingham's fluid; below 1 it thins with shear, as foam does, and above 1 it thickens"},
    {0}};

const sup_plugin sup_plasticity_herschel_bulkley = {
    SUP_PLUGIN_HEAD,
    .kind = "plasticity",
    .name = "herschel_bulkley",
    .summary = "foam, paste and mud: flows viscously above a yield stress",
    .citation =
        "Yue et al., Continuum Foam: A Material Point Method for Shear-Dependent Flows, 2015",
    .params = params,
    .offers = SUP_KEEPS_VOLUME,
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_plasticity_herschel_bulkley)
