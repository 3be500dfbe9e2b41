// From a checked scene to its model: time, contact and the integrator.
#include "sim/model.h"
#include "sim/offload.h"

#include "sim/lumped.h"
#include "sim/medium/cargo.h"
#include "sim/medium/check.h"
#include "sim/scene.h"
#include "sim/scenery.h"
#include "sim/solids.h"
#include "supple/contact.h"

bool sup_model_instance(const sup_model *model, sup_node *map, const char *kind,
                        const sup_body *body, sup_instance *instance) {
    sup_node *config = sup_node_get(map, kind);
    if (!config) {
        config = sup_check_plugin(model->context, map->arena,
                                  sup_node_create(map->arena, SUP_NODE_MAP, map->position), kind);
        if (!config)
            return false;
        sup_node_put(map, kind, config);
    }
    return sup_instance_create(instance, (sup_setup){model->context, model->arena, config,
                                                     model->seed, body, &model->scales});
}

// A lone body meets only itself, and only behind a barrier.
static bool add_contact(sup_model *model) {
    bool is_alone = model->obstacle_count == 0 && model->object_count == 1;
    if (!is_alone || sup_node_get(model->config, "contact")) {
        if (!sup_model_instance(model, model->config, "contact", NULL, &model->contact))
            return false;
        const sup_contact_vtable *vtable = model->contact.plugin->vtable;
        sup_contact_law law = vtable->law(model->contact.self);
        if (!vtable->press)
            return sup_param_fail(&model->contact.setup, NULL,
                                  "the contact model '%s' has no pressure, so it is for particles; "
                                  "give the bodies the basis '%s', or use '%s'",
                                  model->contact.plugin->name, sup_default_for_particles("basis"),
                                  sup_default_plugin("contact"));
        if (!is_alone || (law.is_barrier && !law.ignores_self))
            return sup_model_add_parties(model);
        sup_note(model->context,
                 "the scene has no obstacles and one body, so 'contact' has nothing to act on");
        model->contact = (sup_instance){0};
    }
    const sup_node *points = sup_node_get(model->objects->config, "contact_points");
    if (points)
        sup_note(model->context,
                 "the scene has no contact, so 'contact_points' has nothing to act on");
    return true;
}

// A static step has no inertia, so it needs a support and has no use for a velocity.
static bool check_static(const sup_model *model, const sup_object *object) {
    if (sup_vec_norm(object->start.velocity) > 0 || sup_vec_norm(object->start.spin) > 0)
        return sup_fail_at(model->context, object->config->key_position,
                           "the body '%s' has a velocity or spin, and the static scheme has no "
                           "inertia; remove it, or use backward_euler",
                           object->config->key);
    if (object->pin_count == 0 && sup_node_count(model->config, "obstacles") == 0 &&
        model->object_count == 1)
        return sup_fail_at(model->context, object->config->key_position,
                           "nothing supports the body '%s', so the static scheme has no answer; "
                           "add a pin, or use backward_euler",
                           object->config->key);
    return true;
}

// What a plugin needs is asked of the geometry and the materials of each body that it works on.
static bool check_needs(const sup_model *model, const sup_object *object) {
    const unsigned of_material = SUP_INVERTIBLE;
    const sup_instance *users[] = {&object->bases->instance, &object->quadrature,
                                   &model->integrator, &model->contact};
    for (size_t k = 0; k < SUP_COUNT(users); k++) {
        const sup_plugin *plugin = users[k]->plugin;
        if (!plugin || !plugin->needs)
            continue;
        const char *role =
            sup_format(model->arena, "a partner of the %s '%s'", plugin->kind, plugin->name);
        if (!sup_registry_require(model->context, object->shape->instance.setup.config,
                                  plugin->needs & ~of_material, role))
            return false;
        for (size_t z = 0; z < object->rest.zone_count && (plugin->needs & of_material); z++) {
            const sup_node *config = object->materials[z].material.setup.config;
            if (!object->materials[z].invertible)
                return sup_registry_require(model->context, config, of_material, role) &&
                       sup_fail_at(model->context, config->position,
                                   "what flows cannot be inverted, as %s must be; make it elastic",
                                   role);
        }
    }
    return true;
}

static bool check_integrator(const sup_model *model, const sup_object *object) {
    const sup_integrator_vtable *vtable = sup_model_integrator(model);
    const sup_instance *basis = &object->bases->instance;
    const char *name = model->integrator.plugin->name, *other = sup_default_plugin("integrator");
    if (vtable->basis ? !sup_string_equal(vtable->basis, basis->plugin->name)
                      : vtable->elasticity && sup_basis_space(object->bases).layout != SUP_NODAL)
        return sup_fail_at(model->context, basis->setup.config->position,
                           "the integrator '%s' does not work on the basis '%s'; give '%s' %s, or "
                           "use the integrator '%s'",
                           name, basis->plugin->name, object->config->key,
                           vtable->basis ? sup_format(model->arena, "the basis '%s'", vtable->basis)
                                         : "a nodal basis",
                           other);
    for (size_t z = 0; z < object->rest.zone_count && vtable->elasticity; z++) {
        const sup_substance *matter = &object->materials[z];
        const sup_instance *culprit =
            matter->plasticity.plugin ? &matter->plasticity : &matter->material;
        bool flows = matter->plasticity.plugin || matter->viscous;
        if (flows || !matter->law.isotropic)
            return sup_fail_at(
                model->context, culprit->setup.config->position,
                "the integrator '%s' needs an energy of the principal stretches "
                "alone, and '%s' %s; use an elastic material such as '%s', or the integrator '%s'",
                name, culprit->plugin->name, flows ? "has a history" : "has none",
                sup_default_plugin("material"), other);
    }
    return true;
}

static bool check_explicit(const sup_model *model) {
    const sup_plugin *contact = model->contact.plugin;
    if (contact && sup_param_integer(&model->contact.setup, "friction_iterations") > 1)
        return sup_param_fail(
            &model->contact.setup, "friction_iterations",
            "friction does not lag in explicit steps; remove 'friction_iterations'");
    return !contact || !model->parties.law.is_barrier ||
           sup_fail_at(model->context, model->contact.setup.config->position,
                       "the contact model '%s' cannot take explicit steps; use the contact model "
                       "'%s', or the integrator '%s'",
                       contact->name, sup_default_plugin("contact"),
                       sup_default_plugin("integrator"));
}

static void include_materials(sup_scales *scales, const sup_object *object) {
    for (size_t z = 0; z < object->rest.zone_count; z++) {
        scales->young = sup_max(scales->young, object->materials[z].young);
        scales->density = sup_max(scales->density, object->materials[z].density);
    }
}

static sup_model *create(sup_context *context, sup_arena *arena, sup_node *scene, sup_solids *kept,
                         bool is_endless) {
    sup_model *model = SUP_NEW(arena, sup_model, 1);
    *model = (sup_model){context,
                         arena,
                         scene,
                         (uint64_t)sup_node_number(scene, "seed"),
                         .steps = (size_t)sup_node_number(sup_node_get(scene, "time"), "steps"),
                         .every = (size_t)sup_node_number(sup_node_get(scene, "output"), "every"),
                         .gravity = sup_node_vector(scene, "gravity"),
                         .dimensions = (int)sup_node_number(scene, "dimensions"),
                         .is_endless = is_endless};
    if (!sup_scenery_check(context, scene) ||
        !sup_model_instance(model, scene, "integrator", NULL, &model->integrator) ||
        !sup_model_add_solids(model, kept))
        return NULL;
    const sup_integrator_vtable *integrator = model->integrator.plugin->vtable;
    model->stepping = integrator->stepping(model->integrator.self);
    for (size_t b = 0; b < model->object_count; b++) {
        const sup_basis_vtable *basis =
            sup_node_get(model->objects[b].config, "basis")->plugin->vtable;
        model->fixed_count += !basis->transfer;
    }
    for (sup_object *object = model->objects; object < model->objects + model->object_count;
         object++) {
        if (!sup_object_create(model, object) ||
            (model->stepping.scheme == SUP_STATIC && !check_static(model, object)))
            return NULL;
        if (sup_object_is_particles(object) && model->scales.cell == 0)
            model->scales.cell = sup_object_transfer(object).cell;
        include_materials(&model->scales, object);
    }
    bool valid = sup_model_add_obstacles(model) && sup_model_check_bodies(model) &&
                 sup_model_check_splats(model) && sup_model_refuse_particle_keys(model) &&
                 (model->fixed_count < model->object_count ? sup_model_add_grid(model)
                                                           : add_contact(model)) &&
                 sup_model_check_splitting(model) &&
                 (!integrator->sweeps || sup_model_check_sweeps(model)) &&
                 (model->stepping.scheme != SUP_EXPLICIT || check_explicit(model));
    for (size_t b = 0; b < model->object_count && valid; b++)
        valid = check_needs(model, &model->objects[b]) &&
                check_integrator(model, &model->objects[b]) &&
                sup_object_check_plane(model, &model->objects[b]);
    valid = valid && sup_model_check_device(model);
    return valid && (!model->parties.count || sup_model_check_overlap(model)) ? model : NULL;
}

const sup_model *sup_model_create_kept(sup_context *context, sup_arena *arena, sup_node *scene,
                                       sup_solids *kept) {
    return create(context, arena, scene, kept, false);
}

const sup_model *sup_model_create(sup_context *context, sup_arena *arena, sup_node *scene) {
    return create(context, arena, scene, NULL, false);
}

sup_model *sup_model_create_endless(sup_context *context, sup_arena *arena, sup_node *scene) {
    return create(context, arena, scene, NULL, true);
}

// Its defaults scale with the materials.
static bool retune_contact(sup_model *model, sup_node *scene) {
    const sup_node *slip = sup_node_get(model->contact.setup.config, "slip_speed");
    if (!sup_model_instance(model, scene, "contact", NULL, &model->contact))
        return false;
    if (slip)
        sup_param_or(&model->contact.setup, "slip_speed", slip->number);
    model->parties.self = model->contact.self;
    return true;
}

bool sup_model_retune(sup_model *model, sup_node *scene) {
    model->gravity = sup_node_vector(scene, "gravity");
    sup_model_read_step(model, scene);
    if (!sup_model_instance(model, scene, "integrator", NULL, &model->integrator))
        return false;
    model->stepping = sup_model_integrator(model)->stepping(model->integrator.self);
    model->scales.young = model->scales.density = 0;
    // The checks read the scene.
    sup_model checked = *model;
    checked.config = scene;
    for (size_t b = 0; b < model->object_count; b++) {
        sup_object *object = &model->objects[b];
        if (!sup_object_add_materials(model, object, sup_node_get(scene, "bodies")->items[b]) ||
            !check_needs(&checked, object) || !check_integrator(&checked, object) ||
            !sup_object_check_plane(&checked, object))
            return false;
        for (size_t z = 0; z < object->rest.zone_count; z++)
            if (!sup_nets_open(model, &object->materials[z], &(sup_build_time){0}))
                return false;
        include_materials(&model->scales, object);
    }
    return !model->contact.plugin || retune_contact(model, scene);
}

bool sup_scene_validate(sup_context *context, sup_node *scene, sup_solids *kept) {
    sup_arena *scratch = sup_arena_create(scene->arena);
    bool valid = sup_model_create_kept(context, scratch, scene, kept) != NULL;
    sup_arena_destroy(scratch);
    // Checking again puts the computed defaults in their places.
    const sup_node *ordered = valid ? sup_scene_check(context, scene->arena, scene) : NULL;
    if (ordered)
        *scene = *ordered;
    return ordered != NULL;
}
