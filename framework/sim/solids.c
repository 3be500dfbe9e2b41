// Makes each body's shape and solid, or finds them among those kept.
#include "sim/solids.h"

#include "shape/cuts.h"

enum { MOST_KEPT = 4 };

typedef struct entry {
    const sup_node *given, *resolved; // the geometry, without and with its computed defaults
    const sup_shape *shape;
    const sup_solid *solid;
} entry;

struct sup_solids {
    sup_arena *parent, *arena;
    size_t count;
    entry *entries;
};

sup_solids *sup_solids_create(sup_arena *arena) {
    sup_solids *kept = SUP_NEW(arena, sup_solids, 1);
    *kept = (sup_solids){arena, sup_arena_create(arena)};
    return kept;
}

static bool make(const sup_model *model, sup_arena *arena, sup_node *geometry, sup_object *object) {
    object->shape = sup_shape_create(model->context, arena, geometry);
    object->solid = object->shape
                        ? sup_solid_create(model->context, arena, object->shape, model->dimensions)
                        : NULL;
    return object->solid != NULL;
}

static bool recall(const sup_model *model, sup_solids *kept, sup_object *object) {
    sup_node *geometry = sup_node_get(object->config, "geometry");
    size_t k = 0;
    while (k < kept->count && !(kept->entries[k].solid->dimensions == model->dimensions &&
                                sup_node_equal(kept->entries[k].given, geometry)))
        k++;
    if (k == kept->count) {
        // Scenes will borrow the text of its defaults, so it lives as long as they do.
        sup_node *resolved = sup_node_copy(geometry->arena, geometry);
        if (!make(model, kept->arena, resolved, object))
            return false;
        SUP_PUSH(kept->arena, kept->entries, kept->count,
                 ((entry){sup_node_copy(kept->arena, geometry), resolved, object->shape,
                          object->solid}));
    }
    object->shape = kept->entries[k].shape;
    object->solid = kept->entries[k].solid;
    sup_node_put(object->config, "geometry",
                 sup_node_copy(geometry->arena, kept->entries[k].resolved));
    return true;
}

// The time to fall a given share of its size goes as the root of the size.
void sup_model_read_step(sup_model *model, const sup_node *scene) {
    model->step = sup_node_number_or(sup_node_get(scene, "time"), "step",
                                     sup_number_round(0.01 * sqrt(model->scales.size), 1));
}

bool sup_model_add_solids(sup_model *model, sup_solids *kept) {
    const sup_node *bodies = sup_node_get(model->config, "bodies");
    if (kept && kept->count > sup_size_max(MOST_KEPT, bodies->count)) {
        sup_arena_destroy(kept->arena);
        *kept = (sup_solids){kept->parent, sup_arena_create(kept->parent)};
    }
    model->object_count = bodies->count;
    model->objects = SUP_NEW(model->arena, sup_object, bodies->count);
    model->scales.size = INFINITY;
    for (size_t b = 0; b < bodies->count; b++) {
        sup_object *object = &model->objects[b];
        object->config = bodies->items[b];
        const sup_node *cuts = sup_node_get(object->config, "cuts");
        // Cutting changes a solid.
        if (!(kept && !cuts
                  ? recall(model, kept, object)
                  : make(model, model->arena, sup_node_get(object->config, "geometry"), object) &&
                        sup_solid_cut(model->context, model->arena, object->solid, cuts)))
            return false;
        model->scales.size = sup_min(model->scales.size, object->solid->size);
        model->scales.volume += object->solid->volume;
        object->emitter.copies = 1;
    }
    sup_model_read_step(model, model->config);
    return true;
}
