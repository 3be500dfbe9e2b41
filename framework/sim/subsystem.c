// What an integrator that solves in its own way sees of each body.
#include <string.h>

#include "sim/lumped.h"

typedef struct window {
    sup_subsystem part;
    const sup_object *object;
    const sup_elements *elements;
} window;

static void show_points(sup_arena *arena, const sup_table *table, sup_subsystem *part) {
    const sup_object *object = table->object;
    sup_map map = table->map(table, arena, (sup_points){table->rule.count, table->rule.points},
                             table->rule.cells);
    sup_moduli *moduli = SUP_NEW(arena, sup_moduli, object->rest.zone_count);
    for (size_t z = 0; z < object->rest.zone_count; z++)
        moduli[z] = (sup_moduli){object->materials[z].young,
                                 sup_param_number(&object->materials[z].material.setup, "poisson")};
    part->blocks = table->blocks;
    part->width = map.width;
    part->material_count = object->rest.zone_count;
    part->nodes = sup_basis_space(object->bases).nodes;
    part->node = map.node;
    part->weights = table->rule.weights;
    part->material = table->zone;
    part->moduli = moduli;
}

bool sup_subsystems_open(sup_system *system) {
    const sup_model *model = system->model;
    const sup_integrator_vtable *integrator = sup_model_integrator(model);
    for (size_t b = 0; b < system->member_count && integrator->open; b++) {
        sup_member *member = &system->members[b];
        window *shown = SUP_NEW(system->arena, window, 1);
        *shown = (window){{member->first, member->count, system->state.q + member->first,
                           system->is_free + 3 * member->first, member->table->pattern.start,
                           member->table->pattern.column, member->matrix},
                          member->object,
                          system->lumped ? &system->lumped->bodies[b].elements : NULL};
        if (integrator->elasticity)
            show_points(system->arena, member->table, &shown->part);
        if (!integrator->open(model->integrator.self, &model->integrator.setup, &shown->part))
            return false;
        member->fit_error = shown->part.fit_error;
        member->training.seconds += shown->part.training_seconds;
        member->training.spared += shown->part.spared_seconds;
    }
    return true;
}

const sup_elements *sup_subsystem_elements(const sup_subsystem *part) {
    return ((const window *)part)->elements;
}

bool sup_subsystem_energies(const sup_subsystem *part, size_t material, sup_moduli moduli,
                            size_t count, const sup_vec3 *stretches, double *energies) {
    sup_setup setup = ((const window *)part)->object->materials[material].material.setup;
    sup_arena *scratch = setup.arena = sup_arena_create(setup.arena);
    sup_node *config = setup.config = sup_node_copy(scratch, setup.config);
    sup_node_put(config, "young", sup_node_from_number(scratch, moduli.young, config->position));
    sup_node_put(config, "poisson",
                 sup_node_from_number(scratch, moduli.poisson, config->position));
    sup_instance instance;
    sup_law law;
    bool made = sup_instance_create(&instance, setup) && sup_law_create(&instance, &law);
    for (size_t first = 0; first < count && made; first += SUP_BLOCK) {
        size_t used = sup_size_min(count - first, SUP_BLOCK);
        sup_mat3_block F, P;
        _Alignas(64) double energy[SUP_BLOCK];
        for (size_t p = 0; p < SUP_BLOCK; p++) {
            sup_vec3 s = stretches[first + p % used];
            sup_block_set(&F, (int)p, sup_mat_diagonal(s.x, s.y, s.z));
        }
        sup_law_stress(&law, &F, energy, &P);
        memcpy(energies + first, energy, used * sizeof *energy);
    }
    sup_arena_destroy(scratch);
    return made;
}
