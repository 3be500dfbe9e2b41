// Loads, steps and reads a simulation.
#include "live/state.h"

#include "math/dense.h"
#include "study/input.h"

bool sup_build_fill(sup_context *context, sup_build *build, const sup_node *given,
                    const char *const *overrides) {
    build->first = build->edition.arena = sup_arena_create(build->arena);
    if (!sup_edition_fill(context, &build->edition, given, overrides))
        return false;
    build->model = sup_model_create_endless(context, build->arena, build->edition.checked);
    build->system = build->model ? sup_system_create(build->model) : NULL;
    if (!build->system)
        return false;
    build->system->hands = SUP_NEW(build->arena, sup_hands, 1);
    build->watches = SUP_NEW(build->arena, sup_watch, build->model->object_count);
    return true;
}

typedef struct loading {
    const char *file;
    const char *const *overrides;
    sup_arena *arena;
    sup_simulation *simulation;
} loading;

static bool load(sup_context *context, sup_arena *scratch, void *data) {
    loading *job = data;
    if (!job->file)
        return sup_fail(context, SUP_BAD_INPUT, "sup_simulation_load needs a file");
    const sup_node *given = sup_input_load(context, scratch, job->file, job->overrides);
    if (!given)
        return false;
    if (sup_input_is_experiment(given))
        return sup_fail(context, SUP_BAD_INPUT,
                        "%s: this is an experiment, which is many runs; give its scene", job->file);
    job->arena = sup_arena_create(context->arena);
    job->simulation = SUP_NEW(job->arena, sup_simulation, 1);
    *job->simulation = (sup_simulation){context, job->arena, {sup_arena_create(job->arena)}, 1};
    return sup_build_fill(context, &job->simulation->build, given, job->overrides);
}

sup_simulation *sup_simulation_load(sup_context *context, const char *file,
                                    const char *const *overrides) {
    loading job = {file, overrides};
    if (context && sup_guard(context, load, &job) == SUP_OK)
        return job.simulation;
    if (job.arena)
        sup_arena_destroy(job.arena);
    return NULL;
}

void sup_simulation_destroy(sup_simulation *simulation) {
    if (simulation)
        sup_arena_destroy(simulation->arena);
}

static bool step(sup_context *context, sup_arena *scratch, void *data) {
    sup_build *build = &((sup_simulation *)data)->build;
    // What the integrator has learned from a failure would only repeat it.
    if (build->has_failed && !sup_simulation_resume(data, NULL))
        return false;
    sup_system *system = build->system;
    if (system->medium && sup_medium_fault(system->medium))
        return sup_fail(context, SUP_FAILED, "only a reset can mend the last step: %s",
                        sup_medium_fault(system->medium));
    double start = system->state.time;
    sup_step_report report;
    build->has_failed = true; // as it has, if memory runs out
    sup_hands_open(system);
    build->has_failed = !sup_system_step(system, &report, &(bool){false});
    sup_hands_close(system->hands);
    return !build->has_failed ||
           sup_fail(context, SUP_FAILED, "the step from %g s %s: %s", start,
                    report.is_final ? "failed" : "did not converge, nor did shorter steps",
                    report.cause);
}

sup_status sup_simulation_step(sup_simulation *simulation) {
    return simulation ? sup_guard(simulation->context, step, simulation) : SUP_BAD_INPUT;
}

sup_status sup_simulation_reset(sup_simulation *simulation) {
    return simulation ? sup_simulation_status(simulation, sup_simulation_restart(simulation))
                      : SUP_BAD_INPUT;
}

double sup_simulation_time(const sup_simulation *simulation) {
    return simulation ? simulation->build.system->state.time : NAN;
}

const char *sup_simulation_body(const sup_simulation *simulation, size_t body) {
    return simulation && body < simulation->build.model->object_count
               ? simulation->build.model->objects[body].config->key
               : NULL;
}

typedef struct reading {
    sup_build *build;
    size_t body;
} reading;

static bool place_probes(sup_context *context, sup_arena *scratch, void *data) {
    const reading *job = data;
    sup_watch *watch = &job->build->watches[job->body];
    sup_subject subject = sup_system_subject(job->build->system, job->body);
    sup_points rest = subject.table->object->probes;
    if (watch->table != subject.table) {
        sup_arena *arena = job->build->arena;
        sup_map map = subject.table->map(subject.table, arena, rest, NULL);
        *watch = (sup_watch){subject.table, map, SUP_NEW(arena, sup_vec3, rest.count)};
    }
    sup_map_apply(&watch->map, subject.q, watch->now);
    sup_axpy(3 * rest.count, 1, (const double *)rest.points, (double *)watch->now);
    return true;
}

sup_status sup_simulation_points(sup_simulation *simulation, size_t body, size_t *count,
                                 const double **now, const double **rest) {
    if (!simulation)
        return SUP_BAD_INPUT;
    sup_build *build = &simulation->build;
    if (!sup_build_check_body(build, body) ||
        (now && sup_guard(simulation->context, place_probes, &(reading){build, body}) != SUP_OK))
        return simulation->context->status;
    sup_points probes = build->model->objects[body].probes;
    if (count)
        *count = probes.count;
    if (now)
        *now = (const double *)build->watches[body].now;
    if (rest)
        *rest = (const double *)probes.points;
    return sup_simulation_status(simulation, true);
}

bool sup_build_check_body(const sup_build *build, size_t body) {
    return body < build->model->object_count ||
           sup_fail(build->model->context, SUP_BAD_INPUT,
                    "there is no body %zu; the scene has %zu, counted from 0", body,
                    build->model->object_count);
}

const sup_system *sup_simulation_system(const sup_simulation *simulation) {
    return simulation->build.system;
}

size_t sup_simulation_builds(const sup_simulation *simulation) { return simulation->builds; }
