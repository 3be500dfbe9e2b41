// A shape as an obstacle: how it is read, and the cells that contact has of it.
#ifndef SUP_SHAPE_OBSTACLE_H
#define SUP_SHAPE_OBSTACLE_H

#include "shape/hull.h"

// As sup_shape_create_measured. A plugin's parameter `open` is set, unless the scene gives it.
const sup_shape *sup_obstacle_create(sup_context *context, sup_arena *arena, sup_node *config);

typedef enum sup_obstacle_form {
    SUP_OBSTACLE_CONVEX,
    SUP_OBSTACLE_IMPLICIT, // its distance is its own, and any triangles are only near it
    SUP_OBSTACLE_FACETED,  // the inside of its triangles
    SUP_OBSTACLE_SHEET     // its triangles, which have no inside, and all within a radius of them
} sup_obstacle_form;

sup_obstacle_form sup_obstacle_form_of(const sup_shape *shape, sup_arena *scratch);
// Its triangles with a sheet's radius, or their outline in the plane of a `solid` in plane strain.
// Of what is endless, it has only the bounded parts.
sup_hull sup_obstacle_hull(const sup_shape *shape, const sup_solid *solid, sup_arena *arena);
// Twice the volume over the area: about that of a plate, or half a rod's.
double sup_obstacle_thickness(sup_surface surface);

#endif
