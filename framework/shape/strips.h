// Fills the outline of a solid in plane strain with triangles, to display it.
#ifndef SUP_SHAPE_STRIPS_H
#define SUP_SHAPE_STRIPS_H

#include "shape/region.h"

// `ends` are those of the outline's segments, in pairs and in any order. The triangles face +z.
sup_surface sup_strips_fill(const sup_solid *solid, sup_arena *arena, sup_points ends);

#endif
