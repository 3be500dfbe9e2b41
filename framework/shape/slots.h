// Cuts with a width, so that a surface about a body goes round them and its faces stay apart.
#ifndef SUP_SHAPE_SLOTS_H
#define SUP_SHAPE_SLOTS_H

#include "shape/region.h"

// The solid's shape, less what is within `half` of a cut.
const sup_shape *sup_slots_shape(const sup_solid *solid, sup_arena *arena, double half);
// Moves the points that are `from` a cut to be `to` from it, and those near them in proportion.
void sup_slots_resize(const sup_solid *solid, sup_points points, double from, double to);

#endif
