// Newton's method on a return map under any isotropic elasticity, for a block of points at once.
#include "matter/flow.h"

#include <string.h>

#include "matter/principal.h"

SUP_VECTORISED static void equivalent_strain(sup_lame lame, const sup_energy_block *restrict energy,
                                             sup_vec3_block *restrict strain) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set_vector(strain, p, sup_hencky_strain(lame, sup_energy_first(energy, p)));
}

void sup_equivalent_strain(sup_lame lame, const sup_energy_block *energy, sup_vec3_block *strain) {
    equivalent_strain(lame, energy, strain);
}

// a + b - c
SUP_VECTORISED static void shift(const sup_vec3_block *restrict a, const sup_vec3_block *restrict b,
                                 const sup_vec3_block *restrict c, sup_vec3_block *restrict sum) {
    for (int i = 0; i < 3; i++)
        for (int p = 0; p < SUP_BLOCK; p++)
            sum->e[i][p] = a->e[i][p] + (b->e[i][p] - c->e[i][p]);
}

// Returns how many have not settled.
SUP_VECTORISED static long advance(sup_lame m, double tolerance, sup_iterate *restrict it,
                                   sup_relaxed *restrict out) {
    long unsettled = 0;
    for (int p = 0; p < SUP_BLOCK; p++)
        unsettled +=
            !sup_iterate_advance(m, tolerance, it, &out->energy, &out->trial, &out->strain, p);
    return unsettled;
}

static long substitute(sup_lame m, double tolerance, sup_iterate *it, sup_relaxed *out) {
    sup_mat3_block slope = it->slope;
    it->slope = (sup_mat3_block){0};
    for (int p = 0; p < SUP_BLOCK; p++)
        it->least[p] = INFINITY;
    long unsettled = advance(m, tolerance, it, out);
    it->slope = slope;
    return unsettled;
}

// The derivative of the stress by the trial: psi'' (e' - R' (e' - I))^-1 R'.
SUP_VECTORISED static void chain(sup_lame m, const sup_mat3_block *restrict slopes,
                                 sup_energy_block *restrict energy) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 slope = sup_block_get(slopes, p),
                 change =
                     sup_mat_mul(sup_mat_inverse(sup_flow_jacobian(m, energy, slope, p)), slope);
        sup_energy_set_second(energy, p, sup_mat_mul(sup_energy_second(energy, p), change));
    }
}

// Starts the points that yield from Hencky's return. False if none does.
static bool start(const sup_law *law, sup_return map, const sup_vec3_block *trial, sup_iterate *it,
                  sup_relaxed *out) {
    equivalent_strain(law->lame, &out->energy, &out->trial);
    map.apply(map.data, &out->trial, &it->returned, NULL);
    out->strain = *trial;
    bool yields[SUP_BLOCK], any = false;
    for (int p = 0; p < SUP_BLOCK; p++) {
        yields[p] = sup_has_returned(&out->trial, &it->returned, p);
        any = any || (yields[p] && isfinite(out->energy.value[p]));
    }
    if (!any)
        return false;
    map.apply(map.data, trial, &it->returned, NULL);
    for (int p = 0; p < SUP_BLOCK; p++) {
        if (yields[p])
            sup_block_set_vector(&out->strain, p, sup_block_vector(&it->returned, p));
        it->least[p] = INFINITY;
    }
    it->best = out->strain;
    it->step = (sup_vec3_block){0};
    return true;
}

void sup_relax(const sup_law *law, sup_return map, const sup_vec3_block *trial, bool second,
               sup_relaxed *relaxed) {
    sup_iterate it;
    if (law->hencky) {
        relaxed->trial = *trial;
        map.apply(map.data, trial, &relaxed->strain, second ? &it.slope : NULL);
        sup_law_principal(law, &relaxed->strain, second, &relaxed->energy);
    } else {
        sup_law_principal(law, trial, second, &relaxed->energy);
        if (!start(law, map, trial, &it, relaxed))
            return;
        long unsettled = 1;
        for (int k = 0; k < SUP_FLOW_ROUNDS && unsettled > 0; k++) {
            sup_law_principal(law, &relaxed->strain, true, &relaxed->energy);
            equivalent_strain(law->lame, &relaxed->energy, &it.equivalent);
            shift(&it.equivalent, trial, &relaxed->strain, &relaxed->trial);
            map.apply(map.data, &relaxed->trial, &it.returned, &it.slope);
            unsettled = (sup_round_substitutes(k) ? substitute : advance)(
                law->lame, sup_round_tolerance(law->lame, k), &it, relaxed);
        }
        for (int p = 0; p < SUP_BLOCK && unsettled > 0; p++)
            relaxed->energy.value[p] = it.settled[p] ? relaxed->energy.value[p] : NAN;
    }
    if (second)
        chain(law->lame, &it.slope, &relaxed->energy);
}

typedef struct plugin_call {
    const sup_instance *map;
    const sup_trial_block *trial;
} plugin_call;

static void project(const plugin_call *call, const sup_vec3_block *strain, sup_flow_block *flow) {
    sup_trial_block trial = *call->trial;
    trial.strain = *strain;
    ((const sup_plasticity_vtable *)call->map->plugin->vtable)
        ->project(call->map->self, &trial, flow);
}

static void apply_plugin(const void *data, const sup_vec3_block *trial, sup_vec3_block *strain,
                         sup_mat3_block *slope) {
    sup_flow_block flow;
    project(data, trial, &flow);
    *strain = flow.strain;
    for (int j = 0; j < 3 && slope; j++) {
        sup_vec3_block nudged = *trial;
        for (int p = 0; p < SUP_BLOCK; p++)
            nudged.e[j][p] += SUP_FLOW_NUDGE;
        project(data, &nudged, &flow);
        for (int i = 0; i < 3; i++)
            for (int p = 0; p < SUP_BLOCK; p++)
                slope->e[3 * i + j][p] =
                    (flow.strain.e[i][p] - strain->e[i][p]) * (1 / SUP_FLOW_NUDGE);
    }
}

void sup_relax_plugin(const sup_law *law, const sup_instance *map, const sup_trial_block *trial,
                      sup_relaxed *relaxed, sup_flow_block *flow) {
    plugin_call call = {map, trial};
    if (sup_map_is_direct(law, map)) {
        relaxed->trial = trial->strain;
        ((const sup_plasticity_vtable *)map->plugin->vtable)->project(map->self, trial, flow);
        relaxed->strain = flow->strain;
        sup_law_principal(law, &relaxed->strain, false, &relaxed->energy);
        return;
    }
    sup_relax(law, (sup_return){apply_plugin, &call}, &trial->strain, false, relaxed);
    project(&call, &relaxed->trial, flow);
}
