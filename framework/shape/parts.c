// Placed shapes, as the geometry that holds them sees them.
#include "shape/rest.h"

static sup_box bounds(const void *self) { return ((const sup_shape *)self)->bounds; }

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    enum { CHUNK = 256 };
    bool inside[CHUNK];
    for (size_t p = 0; p < count; p++) {
        if (p % CHUNK == 0)
            sup_shape_contains(self, sup_size_min(CHUNK, count - p), points + p, inside);
        occupied[p] = inside[p % CHUNK];
    }
}

static void distance(const void *self, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    sup_shape_distance(self, count, points, distances, normals);
}

static double reach(const void *self, sup_vec3 direction) {
    return sup_shape_reach(self, direction);
}

static void value(const void *self, size_t count, const sup_vec3 *points, double *values) {
    const sup_shape *shape = self;
    for (size_t p = 0; p < count; p++)
        values[p] = shape->vtable->value ? sup_shape_value(shape, points[p], false) : NAN;
}

static void label(const void *self, size_t count, const sup_vec3 *points, double *labels) {
    const sup_shape *shape = self;
    bool has_any = shape->vtable->value || shape->vtable->label;
    for (size_t p = 0; p < count; p++)
        labels[p] = has_any ? sup_shape_value(shape, points[p], true) : NAN;
}

const sup_part *sup_param_geometries(const sup_setup *setup, const char *name, size_t *count) {
    static const sup_geometry_vtable vtable = {bounds, occupancy,      distance,
                                               reach,  .value = value, .label = label};
    sup_node *node = sup_node_get(setup->config, name);
    *count = !node ? 0 : node->plugin ? 1 : node->count;
    sup_part *parts = SUP_NEW(setup->arena, sup_part, *count);
    for (size_t k = 0; k < *count; k++) {
        const sup_shape *shape =
            sup_shape_create(setup->context, setup->arena, node->plugin ? node : node->items[k]);
        if (!shape)
            return NULL;
        parts[k] = (sup_part){&vtable, shape, shape->offers};
    }
    return parts;
}
