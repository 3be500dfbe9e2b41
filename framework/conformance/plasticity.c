// What every return map must do, on seeded trial strains, under Hencky's elasticity and another.
#include <string.h>

#include "conformance/specimen.h"
#include "matter/principal.h"

enum { LAWS = 2, WALKS = 12, WALK_STEPS = 4, RETURNS = WALKS * WALK_STEPS };

// A block of trials, and what became of them.
typedef struct outcome {
    sup_trial_block trial;
    sup_relaxed relaxed;
    sup_flow_block flow;
} outcome;

typedef struct subject {
    const sup_substance *substances[LAWS];
    outcome outcomes[LAWS][RETURNS];
} subject;

// The first few are the states where a direction of shear is lacking or shared.
static sup_vec3 random_strain(sup_random *random, int p) {
    double size = 0.3 * pow(1e-4, sup_random_uniform(random));
    sup_vec3 v = sup_random_direction(random);
    const sup_vec3 special[] = {{{0, 0, 0}},       {{0.5, 0.5, 0.5}}, {{-0.5, -0.5, -0.5}},
                                {{v.x, v.y, v.y}}, {{v.x, 0, 0}},     sup_deviator(v)};
    return sup_vec_scale(size, (size_t)p < SUP_COUNT(special) ? special[p] : v);
}

static void relax(const sup_substance *substance, outcome *o) {
    sup_relax_plugin(&substance->law, &substance->plasticity, &o->trial, &o->relaxed, &o->flow);
}

// A history is the plugin's own number, so those tried are the ones that it has given.
static void walk(const sup_substance *substance, outcome *outcomes) {
    sup_random random = sup_random_create(0, 1);
    for (int k = 0; k < RETURNS; k++) {
        sup_trial_block *trial = &outcomes[k].trial;
        trial->lame = substance->law.lame;
        trial->step = pow(1e-6, sup_random_uniform(&random));
        for (int p = 0; p < SUP_BLOCK; p++) {
            // Each step moves the special states on, so that they meet every sort of history.
            int place = (p + SUP_BLOCK - 7 * (k % WALK_STEPS)) % SUP_BLOCK;
            sup_block_set_vector(&trial->strain, p, random_strain(&random, place));
            if (k % WALK_STEPS && isfinite(outcomes[k - 1].flow.history[p]) &&
                outcomes[k - 1].flow.stiffening[p] > -1) {
                trial->history[p] = outcomes[k - 1].flow.history[p];
                trial->stiffening[p] = outcomes[k - 1].flow.stiffening[p];
            }
        }
        relax(substance, &outcomes[k]);
    }
}

// The user's key `material` is laid over the second law, and its moduli serve the first too.
static sup_node *material_of(sup_audit *audit, const sup_node *given, int law) {
    sup_node *material = sup_audit_yaml(audit, law ? "{type: neo_hookean}" : "{type: hencky}");
    if (given && given->kind != SUP_NODE_MAP)
        return law ? sup_node_copy(audit->arena, given) : material;
    for (size_t k = 0; given && k < given->count; k++) {
        const char *key = given->items[k]->key;
        if (law || sup_string_equal(key, "young") || sup_string_equal(key, "poisson"))
            sup_node_put(material, key, sup_node_copy(audit->arena, given->items[k]));
    }
    return material;
}

static void *prepare(sup_audit *audit) {
    for (const sup_param *shared = sup_kind_find("plasticity")->params; shared->name; shared++)
        if (sup_node_get(audit->given, shared->name)) {
            sup_fail_at(audit->context, sup_node_get(audit->given, shared->name)->position,
                        "'%s' is for the solver, and the check is of the return map; leave it out",
                        shared->name);
            return NULL;
        }
    sup_node *map = sup_node_copy(audit->arena, audit->given);
    const sup_node *material =
        sup_audit_param(audit, "material") ? NULL : sup_node_get(audit->given, "material");
    if (material)
        sup_node_remove(map, "material");
    subject *s = SUP_NEW(audit->arena, subject, 1);
    for (int law = 0; law < LAWS; law++) {
        s->substances[law] = sup_specimen_create(audit, material_of(audit, material, law), map);
        if (!s->substances[law])
            return NULL;
        walk(s->substances[law], s->outcomes[law]);
    }
    return s;
}

// Sets figures[point], which is 0 where the property does not apply.
typedef void measure(const sup_substance *substance, const outcome *o, double *figures);

static double over_outcomes(sup_audit *audit, measure *find) {
    const subject *s = audit->subject;
    double worst = 0;
    for (int law = 0; law < LAWS; law++)
        for (const outcome *o = s->outcomes[law]; o < s->outcomes[law] + RETURNS; o++) {
            double figures[SUP_BLOCK] = {0};
            find(s->substances[law], o, figures);
            for (int p = 0; p < SUP_BLOCK; p++) {
                sup_vec3 e = sup_block_vector(&o->trial.strain, p);
                sup_audit_worst(audit, &worst, figures[p],
                                "under %s at strain [%.3g, %.3g, %.3g], history %.3g, step %.2g s",
                                s->substances[law]->material.plugin->name, e.x + 0.0, e.y + 0.0,
                                e.z + 0.0, o->trial.history[p], o->trial.step);
            }
        }
    if (worst < 1e-12)
        audit->detail = NULL;
    return worst;
}

// For the strain under the law, the plugin's yield function over the modulus. The stress is worked
// out anew, so this tests the host's iteration too.
static void find_excess(const sup_substance *substance, const sup_trial_block *trial,
                        const sup_flow_block *given, double *excess) {
    sup_flow_block flow = *given;
    const sup_instance *map = &substance->plasticity;
    if (!substance->law.hencky && !(map->plugin->offers & SUP_BOUNDS_STRAIN)) {
        sup_energy_block psi;
        sup_law_principal(&substance->law, &flow.strain, false, &psi);
        sup_equivalent_strain(trial->lame, &psi, &flow.strain);
    }
    ((const sup_plasticity_vtable *)map->plugin->vtable)->yield(map->self, trial, &flow, excess);
    for (int p = 0; p < SUP_BLOCK; p++)
        excess[p] /= sup_modulus(sup_trial_get(trial, p).lame);
}

// The same before the return.
static void find_trial_excess(const sup_substance *substance, const outcome *o, double *excess) {
    sup_trial_block trial = o->trial;
    sup_flow_block unmoved = {trial.strain};
    memcpy(unmoved.history, trial.history, sizeof trial.history);
    memcpy(unmoved.stiffening, trial.stiffening, sizeof trial.stiffening);
    trial.strain = o->relaxed.trial;
    find_excess(substance, &trial, &unmoved, excess);
}

// The strain that has left the spring, with the gap.
static sup_vec3 released(const outcome *o, int p) {
    return sup_vec_sub(sup_block_vector(&o->trial.strain, p),
                       sup_block_vector(&o->relaxed.strain, p));
}

static sup_vec3 flowed(const outcome *o, int p) {
    return sup_vec_step(released(o, p), -o->flow.gap[p] / 3, sup_vec(1, 1, 1));
}

static bool is_finite(const outcome *o, int p) {
    return isfinite(sup_vec_norm(flowed(o, p)) + o->relaxed.energy.value[p] + o->flow.history[p] +
                    o->flow.stiffening[p]) &&
           o->flow.stiffening[p] > -1;
}

// A run asks for the stress at its start with a step of next to nothing.
static void not_finite(const sup_substance *substance, const outcome *o, double *figures) {
    outcome sudden = {o->trial};
    sudden.trial.step = 1e-30;
    relax(substance, &sudden);
    for (int p = 0; p < SUP_BLOCK; p++)
        figures[p] = !is_finite(o, p) || !is_finite(&sudden, p);
}

static void off_surface(const sup_substance *substance, const outcome *o, double *figures) {
    sup_trial_block trial = o->trial;
    sup_flow_block flow = o->flow;
    trial.strain = o->relaxed.trial;
    flow.strain = o->relaxed.strain;
    find_excess(substance, &trial, &flow, figures);
    for (int p = 0; p < SUP_BLOCK; p++)
        figures[p] =
            sup_vec_norm(released(o, p)) == 0 ? sup_worse(figures[p], 0) : fabs(figures[p]);
}

static void elastic_change(const sup_substance *substance, const outcome *o, double *figures) {
    find_trial_excess(substance, o, figures);
    for (int p = 0; p < SUP_BLOCK; p++)
        figures[p] = figures[p] < -1e-12 ? sup_vec_norm(released(o, p)) + fabs(o->flow.gap[p]) : 0;
}

static void elastic_ageing(const sup_substance *substance, const outcome *o, double *figures) {
    find_trial_excess(substance, o, figures);
    for (int p = 0; p < SUP_BLOCK; p++)
        figures[p] = figures[p] < -1e-12 ? fabs(o->flow.history[p] - o->trial.history[p]) : 0;
}

static void volume_change(const sup_substance *substance, const outcome *o, double *figures) {
    for (int p = 0; p < SUP_BLOCK; p++)
        figures[p] = fabs(sup_vec_sum(flowed(o, p)));
}

// A swap and a rotation of three things give all their orders.
static void order_change(const sup_substance *substance, const outcome *o, double *figures) {
    static const int orders[2][3] = {{1, 0, 2}, {1, 2, 0}};
    for (int k = 0; k < 2; k++) {
        outcome other = {o->trial};
        for (int i = 0; i < 3; i++)
            memcpy(other.trial.strain.e[orders[k][i]], o->trial.strain.e[i],
                   sizeof o->trial.strain.e[i]);
        relax(substance, &other);
        for (int p = 0; p < SUP_BLOCK; p++) {
            const sup_flow_block *a = &o->flow, *b = &other.flow;
            double change = fabs(a->history[p] - b->history[p]) / (1 + fabs(a->history[p])) +
                            fabs(a->stiffening[p] - b->stiffening[p]) / (2 + a->stiffening[p]) +
                            fabs(a->gap[p] - b->gap[p]);
            for (int i = 0; i < 3; i++)
                change += fabs(other.relaxed.strain.e[orders[k][i]][p] - o->relaxed.strain.e[i][p]);
            figures[p] = sup_worse(figures[p], change);
        }
    }
}

// The stress against the flow. A flow as small as round-off has no direction.
static void work_gained(const sup_substance *substance, const outcome *o, double *figures) {
    for (int p = 0; p < SUP_BLOCK; p++)
        figures[p] = -sup_vec_dot(sup_energy_first(&o->relaxed.energy, p), flowed(o, p)) /
                     (sup_modulus(o->trial.lame) * sup_max(sup_vec_norm(flowed(o, p)), 1e-4));
}

static void stand_in_error(const sup_substance *substance, const outcome *o, double *figures) {
    sup_history now = {sup_block_of(sup_mat_identity()), sup_block_of(sup_mat_identity())}, next;
    sup_past past = {&now, &next};
    sup_visit visit = {substance, &past, o->trial.step};
    sup_mat3_block F, P, wanted, tangent[9];
    double energy[SUP_BLOCK], stored[SUP_BLOCK];
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 e = sup_block_vector(&o->trial.strain, p);
        sup_block_set(&F, p, sup_mat_diagonal(exp(e.x), exp(e.y), exp(e.z)));
        now.value[p] = o->trial.history[p];
        now.stiffening[p] = o->trial.stiffening[p];
    }
    sup_substance_fit(visit, &F);
    sup_substance_stress(visit, &F, energy, &P);
    sup_substance_tangent(visit, &F, true, tangent);
    sup_substance_relax(visit, &F, stored, &wanted);
    for (int p = 0; p < SUP_BLOCK; p++) {
        for (int k = 0; k < 9; k++)
            energy[p] += sup_mat_norm(sup_block_get(&tangent[k], p));
        sup_mat3 miss = sup_mat_sub(sup_block_get(&P, p), sup_block_get(&wanted, p));
        figures[p] = isfinite(energy[p])
                         ? sup_mat_norm(miss) / sup_modulus(sup_trial_get(&o->trial, p).lame)
                         : NAN;
    }
}

static double finite_error(sup_audit *audit) { return over_outcomes(audit, not_finite); }
static double surface_error(sup_audit *audit) { return over_outcomes(audit, off_surface); }
static double elastic_error(sup_audit *audit) { return over_outcomes(audit, elastic_change); }
static double ageing_error(sup_audit *audit) { return over_outcomes(audit, elastic_ageing); }
static double order_error(sup_audit *audit) { return over_outcomes(audit, order_change); }
static double eci_error(sup_audit *audit) { return over_outcomes(audit, stand_in_error); }

static double volume_error(sup_audit *audit) {
    return audit->plugin->offers & SUP_KEEPS_VOLUME
               ? over_outcomes(audit, volume_change)
               : sup_audit_skip(audit, "it does not offer SUP_KEEPS_VOLUME");
}

static double dissipation_error(sup_audit *audit) {
    return audit->plugin->offers & SUP_BOUNDS_STRAIN
               ? sup_audit_skip(audit, "it limits the stretches, whatever their stress")
               : over_outcomes(audit, work_gained);
}

static double none_flow(sup_audit *audit) {
    const outcome *outcomes = ((const subject *)audit->subject)->outcomes[0];
    int count = 0;
    for (int k = 0; k < RETURNS * SUP_BLOCK; k++)
        count += sup_vec_norm(released(&outcomes[k / SUP_BLOCK], k % SUP_BLOCK)) > 0;
    audit->detail = sup_format(audit->arena, "%d of %d trials flow", count, RETURNS * SUP_BLOCK);
    return count == 0;
}

// A strain that shows both its spring and its flow: some times the largest that stays elastic.
static double amplitude(const subject *s) {
    double elastic = 0;
    for (int k = 0; k < RETURNS; k += WALK_STEPS)
        for (int p = 0; p < SUP_BLOCK; p++)
            if (sup_vec_norm(released(&s->outcomes[0][k], p)) == 0)
                elastic = sup_max(elastic,
                                  sup_shear(sup_block_vector(&s->outcomes[0][k].trial.strain, p)));
    return elastic > 0 ? sup_min(sup_number_round(4 * elastic, 1), 0.1) : 0.05;
}

static void draw(sup_audit *audit) {
    const subject *s = audit->subject;
    double a = amplitude(s);
    const struct {
        const char *title;
        sup_loading loading;
    } tests[] = {
        {"Uniaxial: pulled, pushed and pulled, a second each", {SUP_UNIAXIAL, 3, {a, -a, a}}},
        {"Simple shear, there and back", {SUP_SHEARED, 3, {2 * a, -2 * a, 2 * a}}},
        {"Pressed in a rigid tube, and let out", {SUP_CONFINED, 2, {-a, 0}}},
        {"Simple shear under pressure",
         {SUP_SHEARED, 3, {2 * a, -2 * a, 2 * a}, .squeeze = -a / 40}}};
    for (size_t t = 0; t < SUP_COUNT(tests); t++) {
        sup_loading loading = tests[t].loading;
        loading.seconds = 1;
        loading.axes = sup_mat_identity();
        sup_plot *plot = sup_specimen_plot(audit, tests[t].title, loading.mount);
        for (int law = 0; law < LAWS; law++) {
            sup_curve curve = sup_specimen_load(audit->arena, s->substances[law], loading,
                                                s->substances[law]->material.plugin->name);
            curve.dashed = law > 0;
            SUP_PUSH(audit->arena, plot->curves, plot->curve_count, curve);
        }
    }
}

static const sup_property properties[] = {
    {"some trials flow", none_flow, "faults", 0,
     "strains up to 0.3 test nothing; lower its strength, or --set material.young, which is 1e6"},
    {"it is finite, at no strain and no shear too", finite_error, "faults", 0,
     "do not divide by the shear; if hencky passes, the other material may be unstable there"},
    {"it lands on its yield surface", surface_error, "distance over modulus", 1e-9,
     "`project` and `yield` disagree: check the factor 2 mu, and the history that hardening uses"},
    {"elastic states are left exactly alone", elastic_error, "change of strain", 0,
     "where `yield` is negative, return the trial's strain itself, not one rebuilt from its parts"},
    {"elastic states keep their history", ageing_error, "change", 1e-12,
     "unless it is meant to age, return the trial's history where nothing flows", true},
    {"flow keeps volume", volume_error, "change of volume", 1e-9,
     "return volume that is lost for a time as `gap`, or do not offer SUP_KEEPS_VOLUME"},
    {"it is symmetric in the strains", order_error, "difference", 1e-9,
     "treat x, y and z alike; or the map jumps at this strain, and round-off picks the side"},
    {"flow makes no energy", dissipation_error, "stress against the flow over modulus", 1e-9,
     "the plastic strain must do work against the stress that is left; check its sign"},
    {"an eci step starts from its stress", eci_error, "error over modulus", 1e-9,
     "it must be finite near each trial too, and at volume strains of 1 and -1"},
    {0}};

const sup_suite sup_plasticity_suite = {"plasticity", prepare, properties, draw};
