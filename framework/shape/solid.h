// Samples the inside of a shape, and finds which samples are joined through material.
#ifndef SUP_SHAPE_SOLID_H
#define SUP_SHAPE_SOLID_H

#include "shape/shape.h"
#include "supple/body.h"

// Fails with bad input, at the shape's position, if it is unbounded or holds nothing.
const sup_solid *sup_solid_create(sup_context *context, sup_arena *arena, const sup_shape *shape,
                                  int dimensions);

// Whether the segment between two samples runs through material.
bool sup_solid_joins(const sup_solid *solid, uint32_t a, uint32_t b);

// Points on the boundary of the solid and on its cuts, about one sample spacing apart.
size_t sup_solid_boundary(const sup_solid *solid, sup_arena *arena, sup_vec3 **points);

#endif
