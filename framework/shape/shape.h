// A geometry plugin, placed in the scene by its scale, size, rotate and translate.
// The queries run on the calling thread, and are safe to call from several.
#ifndef SUP_SHAPE_SHAPE_H
#define SUP_SHAPE_SHAPE_H

#include "registry/check.h"
#include "supple/geometry.h"

// A point of the plugin's own is at rotation (scale X) + translation in the scene.
typedef struct sup_shape {
    sup_instance instance;
    const sup_geometry_vtable *vtable;
    double scale;
    sup_mat3 rotation;
    sup_vec3 translation;
    sup_box bounds; // in the scene; infinite unless it offers SUP_BOUNDED
    unsigned offers;
    // For shape/closed.h, in the scene's coordinates.
    sup_surface *extracted;
    const struct sup_bvh *bvh; // that its distance comes from, or NULL for the plugin's
} sup_shape;

// From a checked geometry node. NULL after a failure.
const sup_shape *sup_shape_create(sup_context *context, sup_arena *arena, sup_node *config);

// From a checked [x, y, z] of degrees, or {axis, degrees}; NULL is no rotation.
bool sup_rotation_read(sup_context *context, const sup_node *node, sup_mat3 *rotation);

// From the plugin's own coordinates to the scene's.
sup_vec3 sup_shape_place(const sup_shape *shape, sup_vec3 point);

// The largest X . direction over it, or more.
double sup_shape_reach(const sup_shape *shape, sup_vec3 direction);

bool sup_shape_offers(const sup_shape *shape, unsigned traits);
void sup_shape_contains(const sup_shape *shape, size_t count, const sup_vec3 *points, bool *inside);
// The same, but points within `slack` of the surface count too, where the shape knows its distance.
void sup_shape_covers(const sup_shape *shape, double slack, size_t count, const sup_vec3 *points,
                      bool *inside);
// For one point, and never beyond the bounds.
bool sup_shape_holds(const sup_shape *shape, sup_vec3 point);
// A point that it holds by the surface, found by halving the way from one inside to one outside.
sup_vec3 sup_shape_crossing(const sup_shape *shape, sup_vec3 inner, sup_vec3 outer, int halvings);
// Needs SUP_DISTANCE.
void sup_shape_distance(const sup_shape *shape, size_t count, const sup_vec3 *points,
                        double *distance, sup_vec3 *normal);
// As sup_solid_splats.
size_t sup_shape_splats(const sup_shape *shape, sup_arena *arena, sup_vec3 **centers);
// Empty if the plugin has none.
sup_surface sup_shape_own_surface(const sup_shape *shape, sup_arena *arena);
// What to display: that, or else one extracted from a bounded shape. Not for several threads.
sup_surface sup_shape_surface(const sup_shape *shape, sup_arena *arena);

#endif
