// The choice between a plugin's surface and an extracted one.
#include "shape/closed.h"

#include "math/bvh.h"
#include "shape/contour.h"

sup_surface sup_shape_extract(const sup_shape *shape, const sup_solid *solid) {
    if (shape->extracted->vertices || !sup_shape_offers(shape, SUP_BOUNDED))
        return *shape->extracted;
    sup_arena *arena = shape->instance.setup.arena, *scratch = sup_arena_create(arena);
    *shape->extracted =
        sup_contour_create(solid && !sup_is_plane(solid) ? (const sup_voxels *)solid
                                                         : sup_voxels_sample(scratch, shape, 3),
                           arena);
    sup_arena_destroy(scratch);
    return *shape->extracted;
}

sup_surface sup_shape_triangles(const sup_shape *shape, const sup_solid *solid, sup_arena *arena) {
    sup_surface own = sup_shape_own_surface(shape, arena);
    return own.triangle_count ? own : sup_shape_extract(shape, solid);
}

sup_surface sup_shape_display(const sup_shape *shape, const sup_solid *solid, sup_arena *arena) {
    sup_surface own = sup_shape_own_surface(shape, arena);
    return own.vertex_count ? own : sup_shape_extract(shape, solid);
}

sup_surface sup_shape_surface(const sup_shape *shape, sup_arena *arena) {
    return sup_shape_display(shape, NULL, arena);
}

const sup_shape *sup_shape_create_measured(sup_context *context, sup_arena *arena, sup_node *config,
                                           const char *role) {
    const sup_shape *shape = sup_shape_create(context, arena, config);
    if (!shape || sup_shape_offers(shape, SUP_DISTANCE))
        return shape;
    if (!sup_shape_offers(shape, SUP_BOUNDED)) {
        sup_fail_at(context, config->position,
                    "this '%s' cannot serve as %s: it is endless, and it or a part of it knows no "
                    "distance; cut it down to a box, or give its parts one by one",
                    config->plugin->name, role);
        return NULL;
    }
    sup_surface surface = sup_shape_extract(shape, NULL);
    if (surface.triangle_count == 0) {
        sup_fail_at(context, config->position,
                    "this '%s' cannot serve as %s: no point of its box is inside it; give a "
                    "geometry that has a volume",
                    config->plugin->name, role);
        return NULL;
    }
    sup_shape *measured = sup_copy(arena, shape, 1, sizeof *shape);
    sup_bvh bvh = sup_bvh_create(arena, surface);
    measured->bvh = sup_copy(arena, &bvh, 1, sizeof bvh);
    measured->offers |= SUP_DISTANCE;
    return measured;
}
