// Their six materials as an energy and a return map, and the boxes of other values.
#include <string.h>

#include "import/physgaussian/state.h"

// A plastic shear that a run can well reach.
static const double REACHED_SHEAR = 10;

static double number(const sup_pg *pg, const char *key) { return sup_node_number(pg->config, key); }

// Their yield stress grows by 2 mu xi for a unit of plastic shear, as ours does by `hardening`.
static double xi_of(sup_pg *pg) { return number(pg, "hardening") == 1 ? number(pg, "xi") : 0; }

static void note_hardening(sup_pg *pg) {
    if (number(pg, "hardening") == 1)
        return;
    sup_pg_idle(pg, pg->config, "xi", "'hardening' is not 1");
    if (number(pg, "hardening") != 0)
        sup_pg_idle(pg, pg->config, "hardening", "it is a switch, which only 1 turns on");
}

// Their `softening` is a stress, so what it comes to depends on the shear modulus.
static double plasticine_hardening(sup_pg *pg, double young, double poisson) {
    return xi_of(pg) - number(pg, "softening") * (1 + poisson) / young;
}

static bool check_hardening(const sup_pg *pg, const char *key, double hardening) {
    return hardening > -1 ||
           sup_fail_at(pg->context, sup_pg_origin(pg->config, key)->position,
                       "by this '%s' the yield stress would fall faster than flow relieves the "
                       "stress, which has no solution; keep its fall under 2 mu",
                       key);
}

static bool write_von_mises(sup_pg *pg, const char *key, double hardening, const char *formula) {
    note_hardening(pg);
    sup_draft_say(&pg->matter, sup_pg_origin(pg->config, key),
                  "    plasticity: {type: von_mises, yield_stress: %s, hardening: %s}\t%s",
                  SUP_PG_NUMBER(number(pg, "yield_stress")), SUP_PG_NUMBER(hardening), formula);
    return check_hardening(pg, key, hardening);
}

static bool write_metal(sup_pg *pg) {
    if (!sup_pg_given(pg->config, "yield_stress"))
        sup_pg_note(pg, sup_node_get(pg->config, "material"),
                    "there is no 'yield_stress', so it is 0 and the metal flows like a liquid");
    return write_von_mises(pg, "xi", xi_of(pg), "our hardening is xi, if their hardening is 1");
}

static bool write_plasticine(sup_pg *pg) {
    double strength = number(pg, "yield_stress"), young = number(pg, "E"),
           poisson = number(pg, "nu"), hardening = plasticine_hardening(pg, young, poisson),
           fall = -hardening * young / (1 + poisson);
    if (strength == 0) {
        sup_pg_note(pg, sup_pg_origin(pg->config, "yield_stress"),
                    "plasticine with no 'yield_stress' never yields, so it is elastic, and "
                    "'softening', 'hardening' and 'xi' have no effect");
        return true;
    }
    if (fall * REACHED_SHEAR > strength)
        sup_pg_note(pg, sup_pg_origin(pg->config, "softening"),
                    "at a plastic shear of %.3g no strength is left; such material still keeps its "
                    "volume here, and in PhysGaussian does not",
                    strength / fall);
    return write_von_mises(pg, xi_of(pg) <= -1 ? "xi" : "softening", hardening,
                           "our hardening is xi, if their hardening is 1, less softening / (2 mu)");
}

static bool write_sand(sup_pg *pg) {
    sup_draft_say(&pg->matter, pg->config,
                  "    plasticity: {type: drucker_prager, friction_angle: %s}",
                  SUP_PG_NUMBER(number(pg, "friction_angle")));
    return true;
}

// Alone of their materials, foam takes its yield stress for a uniaxial one.
static bool write_foam(sup_pg *pg) {
    double viscosity = number(pg, "plastic_viscosity");
    sup_draft_say(
        &pg->matter, pg->config,
        "    plasticity: {type: %s, yield_stress: %s%s%s}\tsqrt(2/3) of their yield_stress",
        viscosity > 0 ? "herschel_bulkley" : "von_mises",
        SUP_PG_NUMBER(sqrt(2.0 / 3) * number(pg, "yield_stress")),
        viscosity > 0 ? ", viscosity: " : "", viscosity > 0 ? SUP_PG_NUMBER(viscosity) : "");
    return true;
}

static bool write_snow(sup_pg *pg) {
    const sup_node *config = pg->config;
    sup_pg_note(pg, sup_node_get(config, "material"),
                "PhysGaussian's published code gives snow no stress, so this is the snow of "
                "Stomakhin et al. 2013");
    if (!sup_node_get(config, "hardening")) {
        sup_pg_idle(pg, config, "xi", "'hardening' is not 1, so snow hardens as in that paper");
        sup_draft_say(&pg->matter, config, "    plasticity: snow");
        return true;
    }
    note_hardening(pg);
    sup_draft_say(&pg->matter, sup_pg_origin(config, "xi"),
                  "    plasticity: {type: snow, hardening: %s}\txi, if their hardening is 1",
                  SUP_PG_NUMBER(xi_of(pg)));
    return true;
}

static const struct {
    const char *name, *energy, *keys;
    bool (*write)(sup_pg *pg);
} materials[] = {
    {"jelly", "fixed_corotated", ""},
    {"metal", "hencky", "yield_stress hardening xi", write_metal},
    {"sand", "hencky", "friction_angle", write_sand},
    {"foam", "hencky", "yield_stress plastic_viscosity", write_foam},
    {"plasticine", "fixed_corotated", "yield_stress hardening xi softening", write_plasticine},
    {"snow", "fixed_corotated", "hardening xi", write_snow},
};

static double own_or_main(const sup_pg *pg, const sup_node *part, const char *key) {
    return sup_node_number(sup_node_get(part, key) ? part : pg->config, key);
}

static const char *values_text(const sup_pg *pg, const sup_node *part) {
    return sup_format(pg->arena, "young: %s, poisson: %s, density: %s",
                      SUP_PG_NUMBER(own_or_main(pg, part, "E")),
                      SUP_PG_NUMBER(own_or_main(pg, part, "nu")),
                      SUP_PG_NUMBER(own_or_main(pg, part, "density")));
}

static bool write_part(sup_pg *pg, const sup_node *part, const char *name, bool softens) {
    const char *region = sup_pg_box_text(pg, sup_pg_box(part));
    size_t count = 0;
    if (!sup_pg_take(pg, part, name, region, &count))
        return false;
    if (count == 0)
        return true;
    sup_draft_say(&pg->regions, part, "      %s:\tadditional_material_params", name);
    sup_draft_say(&pg->regions, part, "        region: %s", region);
    sup_draft_say(&pg->regions, part, "        material: {%s}", values_text(pg, part));
    if (!softens)
        return true;
    double hardening =
        plasticine_hardening(pg, own_or_main(pg, part, "E"), own_or_main(pg, part, "nu"));
    sup_draft_say(&pg->regions, part, "        plasticity: {hardening: %s}\tfor its own mu",
                  SUP_PG_NUMBER(hardening));
    return check_hardening(pg, "softening", hardening);
}

bool sup_pg_material(sup_pg *pg) {
    static const char *const plastic_keys[] = {"yield_stress",   "hardening", "xi",
                                               "friction_angle", "softening", "plastic_viscosity"};
    const char *name = sup_node_text(pg->config, "material");
    size_t m = 0;
    while (m + 1 < SUP_COUNT(materials) && strcmp(materials[m].name, name) != 0)
        m++;
    for (size_t k = 0; k < SUP_COUNT(plastic_keys); k++)
        if (!strstr(materials[m].keys, plastic_keys[k]))
            sup_pg_idle(pg, pg->config, plastic_keys[k],
                        sup_format(pg->arena, "%s does not use it, in PhysGaussian or here", name));
    sup_draft_say(&pg->matter, pg->config, "    material: {type: %s, %s}\t%s", materials[m].energy,
                  values_text(pg, pg->config), name);
    if (materials[m].write && !materials[m].write(pg))
        return false;
    const sup_node *parts = sup_node_get(pg->config, "additional_material_params");
    for (size_t k = 0; k < parts->count; k++)
        if (!write_part(pg, parts->items[k], sup_format(pg->arena, "part_%zu", k),
                        materials[m].write == write_plasticine && number(pg, "yield_stress") > 0))
            return false;
    return true;
}
