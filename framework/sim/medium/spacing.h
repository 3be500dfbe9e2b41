// How evenly a body's particles lie.
#ifndef SUP_SIM_MEDIUM_SPACING_H
#define SUP_SIM_MEDIUM_SPACING_H

#include "sim/medium/medium.h"

// Of the distance from a particle to the nearest of its body, in metres. NaN if there is none.
typedef struct sup_spacing {
    double mean, deviation;
} sup_spacing;

sup_spacing sup_medium_spacing(sup_medium *medium, sup_arena *arena, size_t body);

#endif
