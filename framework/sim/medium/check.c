// What a scene of particles can have, and what only such a scene can.
#include "sim/medium/check.h"

#include <unistd.h>

#include "sim/medium/meshless.h"

enum { MOST_LOADS = 64, MOST_COPIES = 100000 };
// The largest cell, over a body's size; and the fewest bytes that a particle takes in all.
static const double MOST_CELL = 100, LEAST_BYTES = 200;

static bool refuse(const sup_model *model, const sup_node *map, const char *key,
                   const char *reason) {
    const sup_node *node = sup_node_get(map, key);
    return !node || sup_fail_at(model->context, node->key_position, "'%s' %s", key, reason);
}

static bool check_span(const sup_model *model, const sup_node *map) {
    const sup_node *until = sup_node_get(map, "until");
    return !until || until->number > sup_node_number(map, "from") ||
           sup_fail_at(model->context, until->position,
                       "'%s' ends before it starts; make 'until' later than 'from'", map->key);
}

static bool refuse_grid_keys(const sup_model *model, const char *reason) {
    static const char *const keys[] = {"surface", "from", "until"};
    bool valid = true;
    for (size_t k = 0; valid && k < SUP_COUNT(keys) * model->obstacle_count; k++)
        valid = refuse(model, sup_model_party(model, model->object_count + k / SUP_COUNT(keys)),
                       keys[k % SUP_COUNT(keys)], reason);
    return valid;
}

bool sup_model_refuse_particle_keys(const sup_model *model) {
    const char *reason = sup_format(
        model->arena, "is for bodies of particles; give them the basis '%s', or remove it",
        sup_default_for_particles("basis"));
    bool valid = true;
    for (const sup_object *object = model->objects;
         valid && object < model->objects + model->fixed_count; object++) {
        valid = refuse(model, object->config, "emitter", reason);
        for (size_t k = 0; valid && k < object->pin_count; k++)
            valid = refuse(model, object->pins[k].config, "from", reason) &&
                    refuse(model, object->pins[k].config, "overrides", reason);
        for (size_t z = 0; valid && z < object->rest.zone_count; z++) {
            const sup_instance *material = &object->materials[z].material;
            valid = !object->materials[z].is_fluid ||
                    sup_param_fail(&material->setup, NULL,
                                   "'%s' flows, so it needs particles; give '%s' the basis '%s'",
                                   material->plugin->name, object->config->key,
                                   sup_default_for_particles("basis"));
        }
    }
    return valid && (model->fixed_count < model->object_count || refuse_grid_keys(model, reason));
}

sup_cling sup_model_cling(const sup_model *model, size_t obstacle) {
    static const char *const names[] = {
        [SUP_STICKY] = "sticky", [SUP_SLIPPING] = "slipping", [SUP_SEPARATING] = "separating"};
    const char *own =
        sup_node_text(sup_model_party(model, model->object_count + obstacle), "surface");
    for (sup_cling cling = SUP_STICKY; cling <= SUP_SEPARATING; cling++)
        if (sup_string_equal(own, names[cling]))
            return cling;
    const sup_contact_vtable *vtable = model->contact.plugin->vtable;
    return vtable->law(model->contact.self).cling;
}

double sup_object_depth(const sup_object *object, sup_vec3 direction) {
    sup_vec3 way = sup_vec_unit(direction);
    return sup_vec_norm(way) > 0 ? sup_shape_reach(object->shape, way) +
                                       sup_shape_reach(object->shape, sup_vec_scale(-1, way))
                                 : 0;
}

static bool read_emitter(const sup_model *model, sup_object *object) {
    sup_node *config = sup_node_get(object->config, "emitter");
    if (!config)
        return true;
    if (sup_particles_carry(object))
        return refuse(model, object->config, "emitter",
                      "makes particles that splats, a field or an appearance cannot show; give "
                      "the body a plain geometry");
    if (!refuse(model, object->config, "pins", "cannot hold what an emitter makes; remove one") ||
        !check_span(model, config))
        return false;
    sup_vec3 v = object->start.velocity;
    if (sup_vec_norm(v) == 0 && !sup_node_get(config, "every"))
        return sup_fail_at(model->context, config->key_position,
                           "this emitter makes no stream; give the body a 'velocity', or the "
                           "emitter an 'every'");
    double depth = sup_object_depth(object, v),
           every =
               sup_node_number_or(config, "every", sup_number_round(depth / sup_vec_norm(v), 12)),
           from = sup_node_number(config, "from"), end = model->step * (double)model->steps;
    if (sup_node_get(config, "until"))
        end = sup_min(model->is_endless ? INFINITY : end, sup_node_number(config, "until"));
    else if (model->is_endless)
        sup_note(model->context,
                 "%s: the emitter stops with the scene's time, at %g s; give it an 'until' to go "
                 "on longer",
                 object->config->key, end);
    double copies = sup_max(ceil((end - from) / every - 1e-9), 1);
    if (copies > MOST_COPIES)
        return sup_fail_at(model->context, config->key_position,
                           "this emitter makes %.3g copies, and %d is the most; raise 'every'",
                           copies, MOST_COPIES);
    object->emitter = (sup_emitter){(size_t)copies, from, every};
    return true;
}

static bool check_body(const sup_model *model, sup_object *object) {
    const sup_instance *basis = &object->bases->instance;
    const sup_object *leader = &model->objects[model->fixed_count];
    const char *name = object->config->key, *first = leader->config->key;
    sup_transfer own = sup_object_transfer(object), shared = sup_object_transfer(leader);
    if (own.cell != shared.cell || own.is_single != shared.is_single)
        return sup_param_fail(&basis->setup, own.cell != shared.cell ? "cell" : "precision",
                              "'%s' shares a grid with '%s', whose cell is %g m in %s precision; "
                              "give them the same",
                              name, first, shared.cell, shared.is_single ? "single" : "double");
    if (own.is_single && sup_model_scheme(model, model->fixed_count) != SUP_EXPLICIT)
        return sup_param_fail(&basis->setup, "precision",
                              "an implicit step needs double precision; remove 'precision', or use "
                              "the integrator '%s'",
                              sup_default_for_particles("integrator"));
    if (own.cell > MOST_CELL * object->solid->size)
        return sup_param_fail(&basis->setup, "cell",
                              "'%s' is %g m long, a speck in a cell of %g m; use smaller cells",
                              name, object->solid->size, own.cell);
    if (object->load_count > MOST_LOADS)
        return refuse(model, object->config, "loads", "has over 64, the most that particles can");
    bool valid = refuse(model, object->config, "contact_points",
                        "has no use with particles, which meet on their grid; remove it");
    for (size_t k = 0; valid && k < object->pin_count; k++)
        valid = check_span(model, object->pins[k].config);
    return valid && read_emitter(model, object);
}

static bool check_integrator(const sup_model *model) {
    const sup_instance *integrator = &model->integrator;
    sup_scheme scheme = model->stepping.scheme;
    if (sup_model_integrator(model)->open)
        return sup_param_fail(&integrator->setup, NULL,
                              "the integrator '%s' needs a fixed mesh or basis, which particles "
                              "lack; use '%s' or '%s'",
                              integrator->plugin->name, sup_default_for_particles("integrator"),
                              sup_default_plugin("integrator"));
    return (scheme != SUP_BDF2 && scheme != SUP_STATIC) ||
           sup_param_fail(&integrator->setup, "scheme",
                          "particles have a new grid at each step, which this scheme cannot "
                          "follow; use backward_euler or newmark");
}

static bool couple(sup_model *model) {
    const char *name = model->contact.plugin->name;
    if (model->stepping.scheme == SUP_EXPLICIT)
        return sup_param_fail(&model->integrator.setup, NULL,
                              "particles meet surfaces by '%s', which cannot take explicit steps; "
                              "use the integrator '%s'",
                              name, sup_default_plugin("integrator"));
    const char *reason =
        sup_format(model->arena, "is for the contact model '%s', and this is '%s'; remove it",
                   sup_default_for_particles("contact"), name);
    for (size_t b = model->fixed_count; b < model->object_count; b++)
        if (!refuse(model, model->objects[b].config, "emitter", reason))
            return false;
    model->is_coupled = true;
    return refuse_grid_keys(model, reason) && sup_model_add_parties(model);
}

static bool add_contact(sup_model *model) {
    if (model->obstacle_count == 0 && !sup_node_get(model->config, "contact"))
        return true;
    sup_instance *contact = &model->contact;
    if (!sup_model_instance(model, model->config, "contact", NULL, contact))
        return false;
    sup_contact_law law = ((const sup_contact_vtable *)contact->plugin->vtable)->law(contact->self);
    if (law.is_barrier)
        return couple(model);
    if (model->fixed_count > 0)
        return sup_param_fail(
            &contact->setup, NULL,
            "the contact model '%s' cannot keep the particles of '%s' from the body '%s'; use '%s'",
            contact->plugin->name, model->objects[model->fixed_count].config->key,
            model->objects->config->key, sup_default_barrier());
    if (!law.cling)
        return sup_param_fail(
            &contact->setup, NULL,
            "the contact model '%s' needs surfaces, which particles lack; use '%s' or '%s'",
            contact->plugin->name, sup_default_for_particles("contact"), sup_default_barrier());
    const sup_node *config = contact->setup.config;
    bool is_explicit = model->stepping.scheme == SUP_EXPLICIT;
    if (!refuse(model, config, "pairs",
                "cannot tell apart bodies that share a grid; give an obstacle its own 'friction' "
                "or 'surface'") ||
        (is_explicit && !refuse(model, config, "slip_speed",
                                "has no use in explicit steps on a grid, where friction is exact; "
                                "remove it")))
        return false;
    if (!is_explicit)
        sup_param_or(&contact->setup, "slip_speed", sup_number_round(1e-3 * model->scales.size, 2));
    if (model->obstacle_count == 0)
        sup_note(model->context, "the scene has no obstacles, and particles meet each other on "
                                 "their grid, so 'contact' has nothing to act on");
    bool valid = true;
    for (size_t k = 0; valid && k < model->obstacle_count; k++)
        valid = check_span(model, sup_model_party(model, model->object_count + k));
    return valid;
}

// Memory is promised before it is used, so a run that needs too much is killed without a word.
static bool check_memory(const sup_model *model) {
    double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE), count = 0;
    // Meshless ones list their neighbours too.
    double bytes =
        LEAST_BYTES * (sup_model_integrator(model)->is_meshless ? 2 * model->dimensions : 1);
    for (const sup_object *object = model->objects; object < model->objects + model->object_count;
         object++) {
        count += (double)sup_basis_space(object->bases).node_count * (double)object->emitter.copies;
        if (count > UINT32_MAX || (memory > 0 && count * bytes > memory))
            return sup_param_fail(
                &object->bases->instance.setup, "cell",
                "with '%s' there would be about %.2g particles, which need over %.0f GB, and this "
                "machine has %.0f GB; use larger cells%s",
                object->config->key, count, count * bytes / 1e9, memory / 1e9,
                object->emitter.copies > 1 ? ", or give its emitter an earlier 'until'" : "");
    }
    return true;
}

bool sup_model_check_bodies(sup_model *model) {
    if (!sup_model_check_meshless(model))
        return false;
    for (size_t b = model->fixed_count; b < model->object_count; b++)
        if (!check_body(model, &model->objects[b]))
            return false;
    return true;
}

sup_model sup_model_of_particles(const sup_model *whole) {
    sup_model model = *whole;
    model.objects += whole->fixed_count;
    model.object_count -= whole->fixed_count;
    model.fixed_count = 0;
    model.stepping.scheme = sup_model_scheme(whole, whole->fixed_count);
    if (whole->is_coupled) {
        model.obstacle_count = 0;
        model.contact = (sup_instance){0};
    }
    return model;
}

bool sup_model_add_grid(sup_model *model) {
    if (!check_integrator(model) || !add_contact(model))
        return false;
    sup_model particles = sup_model_of_particles(model);
    if (!check_memory(&particles))
        return false;
    sup_model_warn_of_particles(&particles);
    return true;
}

bool sup_model_check_splitting(const sup_model *model) {
    const char *name = model->integrator.plugin->name;
    if (!model->stepping.splitting.is_on || model->is_coupled)
        return true;
    if (model->fixed_count < model->object_count)
        return sup_param_fail(&model->integrator.setup, NULL,
                              "the integrator '%s' is for particles that meet other bodies or "
                              "obstacles by '%s'; add those, or use the integrator '%s'",
                              name, sup_default_barrier(), sup_default_for_particles("integrator"));
    sup_note(model->context, "the scene has no particles, so '%s' has only its implicit part",
             name);
    return true;
}
