// Non-associated Cam-Clay (Wolper et al. 2019; Li 2025, B.12 to B.14). In the pressure p and the
// shear stress q = sqrt(3/2) |dev tau|, the elastic region is the ellipse
//     (1 + 2 beta) q^2 + M^2 (p + beta p0) (p - p0) <= 0,     p0 = K sinh(xi compaction)
// Shear returns at constant pressure, and a pressure beyond the ellipse returns to its tip. The
// history is the compaction gained; it changes p0 for the next step.
#include "shared.h"

typedef struct nacc {
    double slope; // of the ellipse's height over its width, in |dev tau| and p
    double beta, xi, compaction;
} nacc;

static void *create(const sup_setup *setup) {
    nacc *self = SUP_NEW(setup->arena, nacc, 1);
    double beta = sup_param_number(setup, "tension");
    *self = (nacc){3 * sup_param_friction_slope(setup) / sqrt(1 + 2 * beta), beta,
                   sup_param_number(setup, "hardening"), sup_param_number(setup, "compaction")};
    return self;
}

// The ellipse in strain: volumes from `low` to `high`, and at its middle a shear of `slope` times
// half its width.
typedef struct ellipse {
    double low, high, slope;
} ellipse;

SUP_KERNEL ellipse ellipse_of(nacc m, sup_trial t) {
    double grown = exp(m.xi * sup_max(m.compaction + t.history, 0)), p0 = (grown - 1 / grown) / 2;
    return (ellipse){-p0, m.beta * p0, m.slope * sup_bulk_modulus(t.lame) / (2 * t.lame.mu)};
}

SUP_KERNEL double limit(ellipse e, double volume) {
    return e.slope * sqrt(sup_max((volume - e.low) * (e.high - volume), 0));
}

SUP_KERNEL sup_flow project(nacc m, sup_trial t) {
    ellipse e = ellipse_of(m, t);
    double volume = sup_vec_sum(t.strain), shear = sup_shear(t.strain);
    double lost = volume - sup_clamp(volume, e.low, e.high),
           gamma = sup_max(shear - limit(e, volume), 0);
    // Shear keeps volume, but compacts as a return towards the ellipse's centre would. That holds
    // beyond
    // the tips too, where the paper drops it, so that the history does not jump there.
    double offset = volume - lost - (e.low + e.high) / 2,
           reach = sqrt(offset * offset + shear * shear / (e.slope * e.slope)),
           beyond = sup_max(reach - (e.high - e.low) / 2, 0) / sup_max(reach, 1e-300);
    return (sup_flow){sup_strain_less(t.strain, gamma, lost),
                      t.history - lost - offset * (gamma > 0 ? beyond : 0)};
}

SUP_KERNEL double yield(nacc m, sup_trial t, sup_flow f) {
    ellipse e = ellipse_of(m, t);
    double offset = e.slope * (sup_vec_sum(f.strain) - (e.low + e.high) / 2),
           shear = sup_shear(f.strain);
    return 2 * t.lame.mu * (sqrt(offset * offset + shear * shear) - e.slope * (e.high - e.low) / 2);
}
SUP_RETURN_MAP(vtable, nacc, project, yield);

static const sup_param params[] = {
    {"friction_angle", SUP_NUMBER, "45", "(0, 90)", "deg", "sets M, the ellipse's height"},
    {"tension", SUP_NUMBER, "0.3", "[0, inf)", NULL,
     "beta, its strength in tension over its strength in compression"},
    {"hardening", SUP_NUMBER, "0.5", "(0, inf)", NULL, "xi, how fast compaction strengthens it"},
    {"compaction", SUP_NUMBER, "0.02", "[0, inf)", NULL,
     "-alpha at the start, the logarithm of how much it has been packed"},
    {0}};

const sup_plugin sup_plasticity_nacc = {
    SUP_PLUGIN_HEAD,
    .kind = "plasticity",
    .name = "nacc",
    .summary = "snow and wet clay: packs under pressure, and breaks in tension and shear",
    .citation = "Wolper et al., CD-MPM: Continuum Damage Material Point Methods for Dynamic "
                "Fracture Animation, 2019",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&sup_plasticity_nacc)
