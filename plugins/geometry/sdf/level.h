// The solid where a formula in x, y and z is not positive.
#ifndef SUP_GEOMETRY_SDF_LEVEL_H
#define SUP_GEOMETRY_SDF_LEVEL_H

#include "math/formula.h"
#include "supple/geometry.h"

// From the keys `formula` and `constants`, as an endless part whose `self` is the sup_formula.
// NULL after a failure.
const sup_part *sup_level_create(const sup_setup *setup);
// True only if the formula is negative nowhere in the box.
bool sup_level_misses(const sup_formula *formula, sup_box box);

#endif
