// The local tetrahedra of a shape's splats.
#ifndef SUP_SHAPE_ENVELOPES_H
#define SUP_SHAPE_ENVELOPES_H

#include "shape/shape.h"

// As sup_solid_envelopes, for a shape that has splats.
sup_vec3 *sup_shape_envelopes(const sup_shape *shape, sup_arena *arena);

#endif
