// Resets and changes in motion. Each makes the system anew on the tables that it has, so that no
// cache can be overlooked; and until that has worked, the old one is there to go back to.
#include <string.h>

#include "live/state.h"
#include "sim/lumped.h"

typedef struct renewal {
    sup_build *build;
    const sup_edition *edition;
    // As they were.
    sup_model model;
    sup_system system;
    sup_object *objects; // or NULL, if they do not change
    double *untils;      // [objects][SUP_MOST_PINS]
} renewal;

// An integrator remembers its last steps, so each system has its own.
static bool vacate(const renewal *job) {
    sup_instance *integrator = &job->build->model->integrator;
    sup_setup setup = integrator->setup;
    sup_system_vacate(job->build->system);
    setup.arena = job->build->system->arena;
    return sup_instance_create(integrator, setup);
}

static bool restart(sup_context *context, sup_arena *scratch, void *data) {
    const renewal *job = data;
    return vacate(job) && sup_system_start(job->build->system);
}

static void remember_objects(renewal *job) {
    const sup_model *model = job->build->model;
    job->untils = SUP_NEW(job->edition->arena, double, model->object_count *SUP_MOST_PINS);
    for (size_t b = 0; b < model->object_count; b++)
        for (size_t k = 0; k < model->objects[b].pin_count; k++)
            job->untils[b * SUP_MOST_PINS + k] = model->objects[b].pins[k].until;
    job->objects =
        sup_copy(job->edition->arena, model->objects, model->object_count, sizeof(sup_object));
}

static bool retune(renewal *job) {
    sup_model *model = job->build->model;
    remember_objects(job);
    model->arena = job->edition->arena;
    bool tuned = sup_model_retune(model, job->edition->checked);
    model->arena = job->model.arena;
    if (tuned)
        sup_model_weigh_particles(model);
    return tuned;
}

// A pin that the scene has lost is one that lets go at time 0. Returns whether any held exactly.
static bool drop_pins(const sup_edition *edition, size_t body, sup_object *object) {
    bool was_exact = false;
    for (sup_pin *pin = object->pins; pin < object->pins + object->pin_count; pin++) {
        if (pin->until == 0 || sup_edition_has_pin(edition, body, pin->config->key))
            continue;
        pin->until = 0;
        was_exact = was_exact || pin->stiffness == 0;
    }
    return was_exact;
}

static bool follow_edition(const renewal *job, size_t body) {
    sup_system *system = job->build->system;
    sup_object *object = &job->build->model->objects[body];
    bool was_held = drop_pins(job->edition, body, object);
    if (body >= system->member_count)
        return true;
    sup_member *member = &system->members[body];
    if (was_held && !member->table->pattern.column)
        return sup_system_unpin(system, object, job->system.state.time);
    sup_linear_reweigh(&member->linear, job->edition->arena, job->objects[body].materials);
    if (sup_model_integrator(system->model)->sweeps)
        sup_linear_lump(&member->linear);
    return true;
}

static double viscous_gain(const sup_model *model) {
    return 1 + model->stepping.damping / model->step;
}

// An assembly can cost a hundred steps, and a slider would call for one at each. A rough stiffness
// only preconditions, so the last will do if all the moduli have changed about alike.
static void spare_assembly(const renewal *job, size_t body) {
    sup_member *member = &job->build->system->members[body];
    const sup_stiffness *old = &job->system.members[body].stiffness;
    const sup_substance *now = member->object->materials, *before = job->objects[body].materials;
    double ratio = now->young / before->young;
    bool serves = job->system.factored_step > 0 || old->is_spared;
    for (size_t z = 0; z < member->object->rest.zone_count; z++) {
        double gains[] = {now[z].law.lame.mu / before[z].law.lame.mu,
                          sup_bulk_modulus(now[z].law.lame) / sup_bulk_modulus(before[z].law.lame)};
        serves = serves && fabs(gains[0] / ratio - 1) < 0.3 && fabs(gains[1] / ratio - 1) < 0.3;
    }
    if (serves)
        sup_stiffness_inherit(&member->stiffness, old,
                              ratio * viscous_gain(job->build->model) / viscous_gain(&job->model));
}

static bool resume(sup_context *context, sup_arena *scratch, void *data) {
    renewal *job = data;
    sup_system *system = job->build->system;
    sup_model *model = job->build->model;
    if ((job->edition && !retune(job)) || !vacate(job))
        return false;
    for (size_t b = 0; b < model->object_count && job->edition; b++)
        if (!follow_edition(job, b))
            return false;
    if (!sup_system_resume(system, &job->system))
        return false;
    for (size_t b = 0; b < system->member_count; b++)
        if (system->tables[b] != job->system.tables[b])
            sup_system_carry_over(system, &job->system, &model->objects[b], &job->objects[b]);
        else if (job->edition)
            spare_assembly(job, b);
    return true;
}

// Frees what one system has and the other does not.
static void discard(const sup_system *system, const sup_system *kept) {
    if (system->arena != kept->arena)
        sup_arena_destroy(system->arena);
    if (system->matter != kept->matter)
        sup_arena_destroy(system->matter);
}

static void go_back(const renewal *job) {
    sup_model *model = job->build->model;
    sup_system *system = job->build->system;
    bool has_begun = system->arena != job->system.arena;
    discard(system, &job->system);
    *system = job->system;
    if (has_begun) // the two have had the same factors
        system->factored_step = 0;
    *model = job->model;
    for (size_t b = 0; b < model->object_count && job->objects; b++) {
        model->objects[b] = job->objects[b];
        for (size_t k = 0; k < model->objects[b].pin_count; k++)
            model->objects[b].pins[k].until = job->untils[b * SUP_MOST_PINS + k];
    }
    sup_model_weigh_particles(model);
}

static bool renew(sup_simulation *simulation, const sup_edition *edition,
                  bool (*work)(sup_context *, sup_arena *, void *)) {
    sup_build *build = &simulation->build;
    renewal job = {build, edition, *build->model, *build->system};
    if (sup_guard(simulation->context, work, &job) != SUP_OK) {
        go_back(&job);
        return false;
    }
    simulation->builds += memcmp(build->system->tables, job.system.tables,
                                 build->model->object_count * sizeof(sup_table *)) != 0;
    discard(&job.system, build->system);
    build->system->hands->is_summed = build->has_failed = false;
    return true;
}

bool sup_simulation_restart(sup_simulation *simulation) {
    sup_hands_close(simulation->build.system->hands);
    return renew(simulation, NULL, restart);
}

bool sup_simulation_resume(sup_simulation *simulation, const sup_edition *edition) {
    return renew(simulation, edition, resume);
}
