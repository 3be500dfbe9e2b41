// What the shapes that have a formula share.
#ifndef SUP_GEOMETRY_PRIMITIVE_H
#define SUP_GEOMETRY_PRIMITIVE_H

#include "supple/geometry.h"

// The surface of the cube [-1, 1]^3, each vertex moved by `place`, which must keep orientation.
// It is cut so that its cells would be square on a box of these sides.
sup_surface sup_primitive_surface(sup_arena *arena, sup_vec3 sides,
                                  sup_vec3 (*place)(const void *self, sup_vec3 on_cube),
                                  const void *self);

sup_box sup_primitive_bounds(double (*reach)(const void *self, sup_vec3 direction),
                             const void *self);

// Reads a vector and scales it to unit length. Fails if it is zero.
bool sup_primitive_direction(const sup_setup *setup, const char *name, sup_vec3 *direction);

// A unit vector at right angles to the unit vector `axis`.
sup_vec3 sup_primitive_across(sup_vec3 axis);

#endif
