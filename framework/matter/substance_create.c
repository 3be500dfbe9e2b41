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

static bool add_plasticity(sup_setup setup, bool explicit, sup_substance *substance) {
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
    return sup_instance_create(&substance->plasticity, setup);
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
