// From the nodes of a material and a plasticity to a substance.
#include "core/context.h"
#include "matter/substance.h"

static const char *const treatments[] = {
    [SUP_SEMI_IMPLICIT] = "semi_implicit", [SUP_ECI] = "eci", [SUP_LEARNED] = "learned"};

// A sweep may cross a key with a method that has no use for it, so that is no error.
static void drop(const sup_setup *setup, const char *key, const char *reason) {
    if (sup_param_given(setup, key))
        sup_note(setup->context, "%s, so the plasticity's '%s' is left out", reason, key);
    sup_node_remove(setup->config, key);
}

static void read_treatment(const sup_setup *setup, bool explicit, sup_substance *substance) {
    sup_node *config = setup->config;
    const char *reason = "an explicit step applies the return map as it is";
    if (explicit) {
        drop(setup, "treatment", reason);
    } else {
        if (!sup_param_given(setup, "treatment"))
            sup_node_put(config, "treatment",
                         sup_node_scalar(config->arena, treatments[SUP_ECI], config->position));
        for (sup_treatment k = SUP_SEMI_IMPLICIT; k <= SUP_LEARNED; k++)
            if (sup_string_equal(sup_param_text(setup, "treatment"), treatments[k]))
                substance->treatment = k;
        reason = "semi_implicit solves a step once";
    }
    if (sup_substance_iterates(substance)) {
        substance->tolerance = sup_param_or(setup, "tolerance", 1e-3);
        substance->max_iterations = (int)sup_param_or(setup, "max_iterations", 30);
    } else {
        drop(setup, "tolerance", reason);
        drop(setup, "max_iterations", reason);
    }
}

// The group under a key, with its defaults if it was not given.
static sup_node *group_of(const sup_setup *setup, const char *key) {
    sup_node *config = setup->config, *group = sup_node_get(config, key);
    const sup_param *param = sup_kind_find("plasticity")->params;
    while (!sup_string_equal(param->name, key))
        param++;
    return group ? group
                 : sup_node_put(config, key,
                                sup_check_group(
                                    setup->context, config->arena,
                                    sup_node_create(config->arena, SUP_NODE_MAP, config->position),
                                    param->fields, key));
}

static sup_net *net_create(const sup_setup *setup, const sup_substance *substance,
                           sup_network shape) {
    sup_net *net = SUP_NEW(setup->arena, sup_net, 1);
    *net = (sup_net){shape, (size_t)sup_node_number(group_of(setup, "network"), "steps"),
                     sup_net_unit(sup_substance_teacher(substance, 1)),
                     SUP_NEW(setup->arena, double, sup_network_size(shape))};
    return net;
}

static bool add_nets(const sup_setup *setup, sup_substance *substance) {
    bool learns_map = sup_string_equal(sup_param_text(setup, "return_map"), "learned");
    substance->corrects = true;
    if (substance->treatment != SUP_LEARNED)
        drop(setup, "learned", "the treatment is not learned");
    if (substance->treatment != SUP_LEARNED && !learns_map) {
        drop(setup, "network", "nothing is learned");
        return true;
    }
    size_t width = (size_t)sup_node_number(group_of(setup, "network"), "width"),
           depth = (size_t)sup_node_number(group_of(setup, "network"), "depth");
    if (learns_map) {
        if (!(substance->plasticity.plugin->offers & SUP_KEEPS_VOLUME))
            return sup_param_fail(
                setup, "return_map",
                "a learned return map keeps volume, and '%s' does not; use return_map: exact",
                substance->plasticity.plugin->name);
        if (sup_teacher_minds_step(sup_substance_teacher(substance, 1)))
            return sup_param_fail(setup, "return_map",
                                  "'%s' depends on the rate, which a learned return map is not "
                                  "given; use return_map: exact",
                                  substance->plasticity.plugin->name);
        substance->return_net = net_create(setup, substance, sup_return_net_shape(width, depth));
    }
    if (substance->treatment == SUP_LEARNED) {
        const sup_node *learned = group_of(setup, "learned");
        substance->corrects = sup_node_number(learned, "correction") != 0;
        substance->regulariser = sup_node_number(learned, "regulariser");
        substance->energy_net = net_create(
            setup, substance,
            sup_energy_net_shape(width, depth, sup_node_number(learned, "anchored") != 0));
    }
    return true;
}

static bool add_plasticity(sup_setup setup, bool explicit, sup_substance *substance) {
    if (substance->is_fluid)
        return sup_param_fail(&setup, NULL,
                              "'%s' bears no shear, so it has nothing to yield; remove "
                              "'plasticity', or give it a solid material",
                              substance->material.plugin->name);
    if (!substance->law.isotropic)
        return sup_param_fail(&setup, NULL,
                              "plasticity needs a material that is isotropic and ignores "
                              "rotations, which '%s' %s; use another",
                              substance->material.plugin->name,
                              substance->law.variables == SUP_FIBRE ? "with its fibre is not"
                                                                    : "is not");
    sup_scales *scales = SUP_NEW(setup.arena, sup_scales, 1);
    *scales =
        (sup_scales){setup.scales ? setup.scales->size : 1, substance->young, substance->density};
    setup.scales = scales;
    read_treatment(&setup, explicit, substance);
    return sup_instance_create(&substance->plasticity, setup) && add_nets(&setup, substance);
}

bool sup_substance_create(sup_setup setup, sup_node *plasticity, bool explicit,
                          sup_substance *substance) {
    *substance = (sup_substance){0};
    if (!sup_instance_create(&substance->material, setup) ||
        !sup_law_create(&substance->material, &substance->law))
        return false;
    substance->young = sup_param_number(&setup, "young");
    substance->density = sup_param_number(&setup, "density");
    substance->viscous = substance->law.vtable->branch != NULL;
    substance->is_fluid = substance->law.vtable->viscosity != NULL;
    if (substance->viscous)
        substance->branch = substance->law.vtable->branch(substance->law.self);
    // A plugin that takes its energy from the user has a key for this.
    bool finite = (substance->material.plugin->offers & SUP_INVERTIBLE) ||
                  sup_param_boolean(&setup, "invertible");
    // What flows is measured in logarithms of the stretches.
    substance->invertible = finite && !plasticity && !substance->viscous;
    setup.config = plasticity;
    return !plasticity || add_plasticity(setup, explicit, substance);
}
