// Triangles about any bounded shape, and from them a distance for one that has none.
#ifndef SUP_SHAPE_CLOSED_H
#define SUP_SHAPE_CLOSED_H

#include "shape/solid.h"

// The plugin's own triangles, or else some that are extracted, once, from what it holds. Empty for
// an endless shape that has none. `solid` is the shape's, which saves sampling it again, or NULL.
// Not for several threads.
sup_surface sup_shape_triangles(const sup_shape *shape, const sup_solid *solid, sup_arena *arena);
// The extracted ones, even if it has its own.
sup_surface sup_shape_extract(const sup_shape *shape, const sup_solid *solid);
// What to display: the plugin's own surface, which may be points, or else those triangles.
sup_surface sup_shape_display(const sup_shape *shape, const sup_solid *solid, sup_arena *arena);

// The shape of a checked node, offering SUP_DISTANCE: if it is bounded and has none of its own, the
// distance is to its extracted surface. `role` is as "an obstacle". NULL after a failure.
const sup_shape *sup_shape_create_measured(sup_context *context, sup_arena *arena, sup_node *config,
                                           const char *role);

#endif
