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
    sup_box bounds; // in the scene; infinite unless the plugin offers SUP_BOUNDED
} sup_shape;

// From a checked geometry node. NULL after a failure.
const sup_shape *sup_shape_create(sup_context *context, sup_arena *arena, sup_node *config);

// From a checked [x, y, z] of degrees, or {axis, degrees}; NULL is no rotation.
bool sup_rotation_read(sup_context *context, const sup_node *node, sup_mat3 *rotation);

// From the plugin's own coordinates to the scene's.
sup_vec3 sup_shape_place(const sup_shape *shape, sup_vec3 point);

bool sup_shape_offers(const sup_shape *shape, unsigned traits);
void sup_shape_contains(const sup_shape *shape, size_t count, const sup_vec3 *points, bool *inside);
// The same, but points within `slack` of the surface count too, where the shape knows its distance.
void sup_shape_covers(const sup_shape *shape, double slack, size_t count, const sup_vec3 *points,
                      bool *inside);
// Needs SUP_DISTANCE.
void sup_shape_distance(const sup_shape *shape, size_t count, const sup_vec3 *points,
                        double *distance, sup_vec3 *normal);
// What to display; empty if the plugin has nothing.
sup_surface sup_shape_surface(const sup_shape *shape, sup_arena *arena);

#endif
