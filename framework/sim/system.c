// Creates the system, and steps it with retries.
#include <string.h>

#include "device/device.h"
#include "math/dense.h"
#include "sim/kernels.h"
#include "sim/krylov.h"
#include "sim/lumped.h"
#include "sim/offload.h"
#include "sim/split.h"

// A step that fails is halved, at most this many times.
// Shorter steps seldom find a way out where pushes have found none.
enum { MOST_HALVINGS = 8, MOST_BLOCKED_HALVINGS = 4 };

bool sup_system_add_table(sup_system *system, size_t body) {
    const sup_model *model = system->model;
    const sup_object *object = &model->objects[body];
    const sup_table *table = sup_table_create(model, object);
    if (!table)
        return false;
    bool is_swept = sup_model_integrator(model)->sweeps;
    system->tables[body] = table = is_swept ? sup_table_colour(model->arena, table) : table;
    if (model->parties.count)
        system->placers[body] =
            sup_placer_create(table, model->arena, &model->parties.list[body].boundary);
    if (body >= system->member_count)
        return true;
    sup_member *member = &system->members[body];
    *member = (sup_member){
        object, table, .count = table->functions, sup_linear_create(model->arena, table),
        .factor = sup_factor_create(model->arena, &table->pattern, (size_t)model->dimensions)};
    sup_member_offload_factor(member, model->arena);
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

static void place_member(sup_system *system, sup_member *member) {
    sup_arena *arena = system->arena;
    const sup_table *table = member->table;
    member->first = system->size;
    system->size += member->count;
    member->linear.handled = (sup_integrals){0};
    member->pin_forces = SUP_NEW(arena, sup_vec3, member->object->pin_count);
    member->stiffness = sup_stiffness_create(arena, table, system->model->contact.plugin != NULL);
    member->matrix = SUP_NEW(arena, sup_mat3, sup_pattern_entries(&table->pattern));
    member->island = NULL;
    member->touching = member->is_stale = false;
}

static void allocate_vectors(sup_system *system) {
    sup_arena *arena = system->arena;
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
    system->prepared = sup_arena_create(system->arena);
    double **vectors[] = {&system->pushing[0], &system->pushing[1], &system->gradient};
    for (size_t k = 0; k < SUP_COUNT(vectors); k++)
        *vectors[k] = SUP_NEW(system->prepared, double, sup_system_size(system));

    sup_model_integrator(model)->prepare(model->integrator.self, system->prepared,
                                         sup_system_size(system));
}

void sup_system_vacate(sup_system *system) {
    const sup_model *model = system->model;
    sup_arena *arena = system->arena = sup_arena_create(model->arena);
    *system = (sup_system){
        model,
        system->member_count,
        .members = sup_copy(arena, system->members, system->member_count, sizeof(sup_member)),
        sup_copy(arena, system->tables, model->object_count, sizeof(sup_table *)),
        sup_copy(arena, system->placers, model->object_count, sizeof(sup_placer)),
        system->hands,
        system->matter,
        arena,
        .medium = system->medium};
}

static void lay_out(sup_system *system) {
    const sup_model *model = system->model;
    for (size_t b = 0; b < system->member_count; b++)
        place_member(system, &system->members[b]);
    for (size_t b = model->fixed_count; b < model->object_count && model->is_coupled; b++)
        system->size += sup_system_subject(system, b).table->point_count;
    allocate_vectors(system);
    if (model->parties.count)
        system->touch = sup_touch_create(model, system->arena, system->tables, system->placers);
    for (size_t b = 0; b < system->member_count; b++)
        sup_member_hold(system, &system->members[b]);
}

static bool open_integrator(sup_system *system) {
    const sup_model *model = system->model;
    if (sup_model_integrator(model)->sweeps)
        sup_lumped_create(system);
    else if (model->stepping.scheme == SUP_EXPLICIT && !system->medium &&
             !sup_explicit_create(system))
        return false;
    prepare(system);
    system->split =
        model->stepping.splitting.is_on && model->is_coupled ? sup_split_create(system) : NULL;
    return sup_subsystems_open(system);
}

bool sup_system_start(sup_system *system) {
    const sup_model *model = system->model;
    system->matter = sup_arena_create(model->arena);
    for (sup_member *member = system->members; member < system->members + system->member_count;
         member++) {
        member->elastic =
            sup_elastic_create(system->matter, member->table, model->stepping.damping > 0);
        member->active = sup_pins_active(model, member->object, 0);
    }
    if (model->fixed_count < model->object_count) {
        system->medium =
            sup_medium_create(model, system->matter, system->tables + model->fixed_count);
        if (!system->medium)
            return false;
    }
    lay_out(system);
    for (size_t b = 0; b < system->member_count; b++)
        sup_member_start(system, &system->members[b]);
    return open_integrator(system);
}

// `count` rows of the state, from `first` in one system to `place` in the other.
static void copy_rows(const sup_state *from, size_t first, size_t count, sup_state *to,
                      size_t place) {
    memcpy(to->q + place, from->q + first, count * sizeof(sup_vec3));
    memcpy(to->velocity + place, from->velocity + first, count * sizeof(sup_vec3));
}

bool sup_system_resume(sup_system *system, const sup_system *before) {
    sup_state *state = &system->state;
    lay_out(system);
    state->time = state->epoch = before->state.time;
    state->stored = before->state.stored;
    for (size_t b = 0; b < system->member_count; b++) {
        const sup_member *member = &system->members[b], *old = &before->members[b];
        if (system->model->stepping.damping > 0)
            sup_elastic_allow_damping(member->elastic, system->matter);
        if (member->table != old->table)
            continue;
        copy_rows(&before->state, old->first, old->count, state, member->first);
        sup_elastic_commit(member->elastic, state->q + member->first);
    }
    size_t end = sup_system_members_end(system);
    copy_rows(&before->state, sup_system_members_end(before), system->size - end, state, end);
    if (!open_integrator(system))
        return false;
    if (system->split)
        sup_split_resume(system->split, before->split);
    if (system->medium)
        sup_medium_retune(system->medium, system->model);
    return true;
}

static void warn_of_blas(sup_context *context) {
    const char *better = sup_blas_remedy(sup_blas_kernel(), sup_kernels_choose()->name);
    if (better)
        sup_note(context,
                 "OpenBLAS is using its %s kernels, which are several times slower than this "
                 "processor allows; set OPENBLAS_CORETYPE=%s, or install a newer OpenBLAS",
                 sup_blas_kernel(), better);
}

sup_system *sup_system_create(const sup_model *model) {
    SUP_PHASE(model->context, TABLES);
    warn_of_blas(model->context);
    sup_system *system = SUP_NEW(model->arena, sup_system, 1);
    *system = (sup_system){model, model->fixed_count,
                           .members = SUP_NEW(model->arena, sup_member, model->fixed_count),
                           SUP_NEW(model->arena, const sup_table *, model->object_count),
                           SUP_NEW(model->arena, sup_placer, model->object_count)};
    for (size_t b = 0; b < model->object_count; b++)
        if (!sup_system_add_table(system, b))
            return NULL;
    sup_system_vacate(system);
    return sup_system_start(system) ? system : NULL;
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

static bool take_step(sup_system *system, sup_step_report *report, bool *retried) {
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
    sup_state *state = &system->state;
    state->time = state->epoch + step * round((state->time - state->epoch) / step);
    return true;
}

bool sup_system_step(sup_system *system, sup_step_report *report, bool *retried) {
    sup_context *context = system->model->context;
    SUP_PHASE(context, INTEGRATOR);
    bool done = take_step(system, report, retried);
    if (sup_device_check(context))
        return done;
    *report = (sup_step_report){report->iterations, context->message, true};
    return false;
}
