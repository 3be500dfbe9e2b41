// How particles that fill a volume are drawn.
#ifndef SUP_RENDER_GRAINS_H
#define SUP_RENDER_GRAINS_H

#include "render/render.h"

// In spacings. Balls of this radius leave no gap in a square lattice.
#define SUP_GRAIN_RADIUS 0.72

typedef enum sup_look { SUP_LOOK_BALLS, SUP_LOOK_LOOSE, SUP_LOOK_LIQUID } sup_look;

typedef struct sup_grain {
    double spacing; // the side of the cube or square that each stands for; 0 if they are none
    sup_look look;
} sup_grain;

// Gives a thing whose vertices are particles that look. Any other comes back as it is.
sup_thing sup_grains_dress(sup_thing thing, sup_grain grain, sup_arena *arena);

#endif
