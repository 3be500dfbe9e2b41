// What meshless particles cannot go with.
#include "sim/medium/meshless.h"
#include "supple/contact.h"

static bool is_meshless(const sup_object *object) {
    return sup_object_is_particles(object) && sup_object_transfer(object).is_meshless;
}

static bool check_substance(const sup_model *model, const sup_substance *substance) {
    const char *name = model->integrator.plugin->name;
    if (substance->treatment != SUP_SEMI_IMPLICIT)
        return sup_param_fail(&substance->plasticity.setup, "treatment",
                              "the integrator '%s' applies the return map in every sweep, and "
                              "needs no stand-in; remove 'treatment', or use semi_implicit",
                              name);
    return !substance->is_fluid || substance->law.vtable->viscosity(substance->law.self) == 0 ||
           sup_param_fail(&substance->material.setup, "viscosity",
                          "the integrator '%s' knows only a material's energy, and a fluid's "
                          "viscosity has none; make it 0, or use the basis '%s'",
                          name, sup_default_for_particles("basis"));
}

static bool check_body(const sup_model *model, const sup_object *object, const sup_object *leader) {
    const sup_instance *basis = &object->bases->instance;
    if (!is_meshless(object))
        return sup_param_fail(&basis->setup, NULL,
                              "the particles of '%s' feel only their own kind, so they cannot "
                              "meet '%s' on the basis '%s'; give both the basis '%s' or '%s'",
                              leader->config->key, object->config->key, basis->plugin->name,
                              leader->bases->instance.plugin->name,
                              sup_default_for_particles("basis"));
    double spacing = sup_object_transfer(leader).cell / 2;
    if (sup_object_transfer(object).cell / 2 != spacing)
        return sup_param_fail(&basis->setup, "spacing",
                              "'%s' shares a kernel with '%s', whose spacing is %g m; give them "
                              "the same",
                              object->config->key, leader->config->key, spacing);
    bool valid = true;
    for (size_t z = 0; z < object->rest.zone_count && valid; z++)
        valid = check_substance(model, &object->materials[z]);
    return valid;
}

bool sup_model_check_meshless(const sup_model *model) {
    const sup_object *leader = model->objects, *end = leader + model->object_count;
    while (leader < end && !is_meshless(leader))
        leader++;
    const sup_instance *integrator = &model->integrator;
    if (sup_model_integrator(model)->is_meshless && leader == end)
        return sup_param_fail(
            &integrator->setup, NULL,
            "the integrator '%s' does not work on the basis '%s'; give '%s' the "
            "basis '%s', or use the integrator '%s'",
            integrator->plugin->name, model->objects->bases->instance.plugin->name,
            model->objects->config->key, sup_default_for_particles("meshless basis"),
            sup_default_plugin("integrator"));
    if (leader == end)
        return true;
    if (!sup_model_integrator(model)->is_meshless)
        return sup_param_fail(&integrator->setup, NULL,
                              "the integrator '%s' needs shape functions or a grid, which the "
                              "basis '%s' lacks; use the integrator '%s', or the basis '%s'",
                              integrator->plugin->name, leader->bases->instance.plugin->name,
                              sup_default_for_particles("meshless integrator"),
                              sup_default_for_particles("basis"));
    bool valid = true;
    for (const sup_object *object = model->objects; object < end && valid; object++)
        valid = check_body(model, object, leader);
    const sup_node *contact = sup_node_get(model->config, "contact");
    const char *type = sup_node_text(contact, "type");
    const sup_plugin *plugin = type ? sup_registry_find(model->context, "contact", type) : NULL;
    return valid && (!plugin || !((const sup_contact_vtable *)plugin->vtable)->press ||
                     sup_fail_at(model->context, contact->position,
                                 "the contact model '%s' needs surfaces, which the basis '%s' "
                                 "and the integrator '%s' do without; use the contact model '%s'",
                                 type, leader->bases->instance.plugin->name,
                                 integrator->plugin->name, sup_default_for_particles("contact")));
}
