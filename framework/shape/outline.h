// Where the surface of a bounded shape crosses a plane normal to z.
#ifndef SUP_SHAPE_OUTLINE_H
#define SUP_SHAPE_OUTLINE_H

#include "shape/region.h"

// The most that a unit normal may have along z and still count as in the plane. It allows for
// meshes that are stored in single precision.
#define SUP_MOST_TILT 1e-4

// The ends of its segments, in pairs and in no order. Each has the inside on its left.
sup_points sup_outline_create(const sup_shape *shape, sup_arena *arena, double z);
// The same in closed loops, from what the shape holds, whatever triangles it has.
sup_points sup_outline_trace(const sup_shape *shape, sup_arena *arena, double z);
// From a point to the nearest of an outline that has segments.
sup_vec3 sup_outline_offset(sup_points outline, sup_vec3 point);

#endif
