// Creates the system, and steps it with retries.
#include "sim/krylov.h"
#include "sim/lumped.h"
#include "sim/split.h"

// A step that fails is halved, at most this many times.
// Shorter steps seldom find a way out where pushes have found none.
enum { MOST_HALVINGS = 8, MOST_BLOCKED_HALVINGS = 4 };

static bool add_member(sup_system *system, const sup_object *object) {
    const sup_model *model = system->model;
    const sup_table *table = sup_table_create(model, object);
    if (!table)
        return false;
    bool is_swept = sup_model_integrator(model)->sweeps;
    if (is_swept)
        table = sup_table_colour(model->arena, table);
    size_t entries = sup_pattern_entries(&table->pattern);
    sup_member *member = &system->members[system->member_count++];
    *member =
        (sup_member){object,
                     table,
                     system->size,
                     table->functions,
                     sup_linear_create(model->arena, table),
                     sup_elastic_create(model->arena, table, model->stepping.damping > 0),
                     sup_pins_active(model, object, 0),
                     SUP_NEW(model->arena, sup_vec3, object->pin_count),
                     sup_stiffness_create(model->arena, table, model->contact.plugin != NULL),
                     SUP_NEW(model->arena, sup_mat3, entries),
                     sup_factor_create(model->arena, &table->pattern, (size_t)model->dimensions)};
    system->size += table->functions;
    if (is_swept)
        sup_linear_lump(&member->linear);
    for (size_t z = 0; z < object->rest.zone_count; z++)
        if (!sup_nets_open(model, &object->materials[z], &member->training))
            return false;
    return member->factor ||
           sup_fail(model->context, SUP_FAILED,
                    "%s: out of memory for %zu unknowns; use larger cells", object->config->key,
                    (size_t)model->dimensions * table->functions);
}

static void allocate_vectors(sup_system *system) {
    sup_arena *arena = system->model->arena;
    sup_state *state = &system->state;
    sup_problem *problem = &system->problem;
    sup_vec3 **vectors[] = {
        &state->q,           &state->velocity,   &state->last_change,  &state->last_velocity,
        &state->internal,    &state->rate,       &state->acceleration, &problem->lead,
        &problem->inertial,  &problem->linear,   &problem->held,       &problem->spring,
        &problem->change,    &problem->internal, &problem->residual,   &system->scratch[0],
        &system->scratch[1], &system->scratch[2]};
    for (size_t k = 0; k < SUP_COUNT(vectors); k++)
        *vectors[k] = SUP_NEW(arena, sup_vec3, system->size);
    system->sets = SUP_NEW(arena, uint32_t, 2 * system->model->object_count);
    system->shares = SUP_NEW(arena, double, system->model->object_count);
    system->holder = SUP_NEW(arena, int, 3 * system->size);
    system->is_free = SUP_NEW(arena, bool, 3 * system->size);
}

static void prepare(sup_system *system) {
    const sup_model *model = system->model;
    if (system->prepared)
        sup_arena_destroy(system->prepared);
    system->prepared = sup_arena_create(model->arena);
    double **vectors[] = {&system->pushing[0], &system->pushing[1], &system->gradient};
    for (size_t k = 0; k < SUP_COUNT(vectors); k++)
        *vectors[k] = SUP_NEW(system->prepared, double, sup_system_size(system));

    sup_model_integrator(model)->prepare(model->integrator.self, system->prepared,
                                         sup_system_size(system));
}

sup_system *sup_system_create(const sup_model *model) {
    sup_system *system = SUP_NEW(model->arena, sup_system, 1);
    *system =
        (sup_system){model, .members = SUP_NEW(model->arena, sup_member, model->object_count)};
    const sup_table **tables = SUP_NEW(model->arena, const sup_table *, model->object_count);
    for (size_t b = 0; b < model->fixed_count; b++) {
        if (!add_member(system, &model->objects[b]))
            return NULL;
        tables[b] = system->members[b].table;
    }
    if (model->fixed_count < model->object_count) {
        system->medium = sup_medium_create(model);
        if (!system->medium)
            return NULL;
    }
    for (size_t b = model->fixed_count; b < model->object_count && model->is_coupled; b++) {
        tables[b] = sup_system_subject(system, b).table;
        system->size += tables[b]->point_count;
    }
    allocate_vectors(system);
    system->touch = model->parties.count ? sup_touch_create(model, tables) : NULL;
    for (size_t b = 0; b < system->member_count; b++)
        sup_member_start(system, &system->members[b]);
    if (sup_model_integrator(model)->sweeps)
        sup_lumped_create(system);
    else if (model->stepping.scheme == SUP_EXPLICIT && !system->medium &&
             !sup_explicit_create(system))
        return NULL;
    system->split =
        model->stepping.splitting.is_on && model->is_coupled ? sup_split_create(system) : NULL;
    prepare(system);
    return sup_subsystems_open(system) ? system : NULL;
}

size_t sup_system_size(const sup_system *system) {
    return 3 * system->size + (system->medium ? sup_medium_size(system->medium) : 0);
}

bool sup_system_pose_medium(sup_system *system, double step) {
    if (!system->medium || system->model->stepping.scheme == SUP_EXPLICIT)
        return true;
    if (system->split)
        sup_split_pose(system->split, step);
    else if (!sup_medium_pose(system->medium, step))
        return false;
    prepare(system);
    system->krylov = sup_krylov_create(system->prepared, system);
    system->factored_step = 0;
    return true;
}

static bool solve(sup_system *system, double step, sup_step_report *report) {
    const sup_instance *integrator = &system->model->integrator;
    sup_problem *problem = &system->problem;
    problem->solves = 0;
    problem->again = problem->lost = false;
    bool done = sup_system_pose_medium(system, step);
    for (bool going = done; going; going = done && problem->again && !problem->lost) {
        sup_step_report attempt = {0, "the integrator gave no cause"};
        done = ((const sup_integrator_vtable *)integrator->plugin->vtable)
                   ->advance(integrator->self, system, step, &attempt);
        *report = (sup_step_report){report->iterations + attempt.iterations, attempt.cause,
                                    attempt.is_final, report->backtracks + attempt.backtracks};
    }
    if (system->medium && sup_medium_fault(system->medium)) {
        *report = (sup_step_report){report->iterations, sup_medium_fault(system->medium), true};
        return false;
    }
    if (!done && problem->blocked)
        report->cause =
            "a pin or an obstacle drives surfaces into each other, and they have no way out";
    if (problem->lost)
        report->cause = "a return map found no elastic state: the material is strained beyond "
                        "where it is stable";
    return done && !problem->lost;
}

static bool advance(sup_system *system, double step, int halvings, sup_step_report *report,
                    bool *retried) {
    bool done = solve(system, step, report);
    if (done || report->is_final ||
        halvings >= (system->problem.blocked ? MOST_BLOCKED_HALVINGS : MOST_HALVINGS))
        return done;
    *retried = true;
    for (int half = 0; half < 2; half++)
        if (!advance(system, step / 2, halvings + 1, report, retried))
            return false;
    return true;
}

bool sup_system_step(sup_system *system, sup_step_report *report, bool *retried) {
    double step = system->model->step;
    *report = (sup_step_report){0};
    *retried = false;
    sup_medium *medium = system->medium;
    bool is_cut = medium && !system->split && system->model->stepping.scheme != SUP_EXPLICIT;
    if (medium)
        sup_medium_open(medium, system->state.time);
    for (double left = step; left > 0;) {
        double length = is_cut ? sup_medium_stride(medium, left) : left;
        if (!advance(system, length, 0, report, retried))
            return false;
        left -= length;
    }
    if (medium)
        system->state.stored = system->problem.stored + sup_medium_close(medium);
    // Sums of steps would drift.
    system->state.time = step * round(system->state.time / step);
    return true;
}
