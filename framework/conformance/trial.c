// Makes trial scenes, steps them and looks at them.
#include "conformance/trial.h"

#include <omp.h>

#include "sim/scene.h"

const char *const sup_trial_layouts[SUP_TRIAL_LAYOUTS] = {
    "basis: affine, quadrature: {points: 256}",
    "basis: {type: rkpm, modes: 4, nodes: 60}, quadrature: {points: 864}",
    "basis: {type: fem, cell: 0.5}",
};
const char *const sup_trial_layout_names[SUP_TRIAL_LAYOUTS] = {"affine", "rkpm", "fem"};

static void place_plugin(sup_audit *audit, const char *keys, sup_node *scene) {
    const char *kind = audit->plugin->kind;
    sup_node *owner = sup_node_get(sup_node_get(scene, "bodies"), "a");
    for (const sup_param *param = sup_scene_params; param->name; param++)
        owner = sup_string_equal(param->name, kind) ? scene : owner;
    sup_node_put(owner, kind, sup_audit_config(audit, keys));
}

const sup_model *sup_trial_model(sup_audit *audit, const char *keys, const char *scene) {
    sup_node *root = sup_audit_yaml(audit, scene);
    if (root && keys)
        place_plugin(audit, keys, root);
    sup_node *checked = root ? sup_scene_check(audit->context, audit->arena, root) : NULL;
    const sup_model *model =
        checked ? sup_model_create(audit->context, audit->arena, checked) : NULL;
    if (!model)
        sup_audit_failure(audit);
    return model;
}

sup_system *sup_trial_system(sup_audit *audit, const char *keys, const char *scene) {
    const sup_model *model = sup_trial_model(audit, keys, scene);
    sup_system *system = model ? sup_system_create(model) : NULL;
    if (!system)
        sup_audit_failure(audit);
    return system;
}

bool sup_trial_steps(sup_audit *audit, sup_system *system, int steps) {
    for (int step = 0; system && step < steps; step++) {
        sup_step_report report;
        bool retried = false;
        double end = system->state.time + system->model->step;
        if (!sup_system_step(system, &report, &retried))
            sup_audit_trouble(audit, "the step to %g s did not converge: %s", end, report.cause);
        else if (retried)
            sup_audit_trouble(audit, "the step to %g s converged only as shorter ones", end);
        else if (fabs(system->state.time - end) > system->model->step / 2)
            sup_audit_trouble(audit, "the step to %g s was not committed", end);
        if (audit->trouble)
            return false;
    }
    return system != NULL;
}

double sup_trial_allocations(sup_audit *audit, sup_system *system) {
    size_t before = sup_arena_allocations(audit->arena);
    return sup_trial_steps(audit, system, 3)
               ? (double)(sup_arena_allocations(audit->arena) - before)
               : NAN;
}

double sup_trial_threads(sup_audit *audit, const char *keys, const char *scene, int steps) {
    int threads = omp_get_max_threads();
    sup_system *systems[2];
    bool stepped = true;
    for (int k = 0; k < 2 && stepped; k++) {
        omp_set_num_threads(1 + 2 * k);
        systems[k] = sup_trial_system(audit, keys, scene);
        stepped = sup_trial_steps(audit, systems[k], steps);
    }
    omp_set_num_threads(threads);
    if (!stepped)
        return NAN;
    double worst = 0;
    for (size_t b = 0; b < systems[0]->model->object_count; b++) {
        sup_subject one = sup_system_subject(systems[0], b),
                    three = sup_system_subject(systems[1], b);
        if (one.table->functions != three.table->functions)
            return sup_audit_trouble(audit, "the number of unknowns differs");
        for (size_t a = 0; a < one.table->functions; a++)
            worst = sup_worse(worst, sup_vec_distance(one.q[a], three.q[a]));
    }
    return worst;
}

sup_vec3 sup_trial_displacement(const sup_system *system, size_t body, sup_vec3 point) {
    sup_subject now = sup_system_subject(system, body);
    sup_arena *scratch = sup_arena_create(system->model->arena);
    sup_map map = now.table->map(now.table, scratch, (sup_points){1, &point}, NULL);
    sup_vec3 displacement;
    sup_map_apply(&map, now.q, &displacement);
    sup_arena_destroy(scratch);
    return displacement;
}
