// Makes a coarse surface fine enough to show bending.
#ifndef SUP_GEOMETRY_MESH_REFINE_H
#define SUP_GEOMETRY_MESH_REFINE_H

#include "supple/geometry.h"

// The same shape, with any new vertices after the old. A surface that is fine enough is returned.
sup_surface sup_surface_refine(sup_arena *arena, sup_surface surface);

#endif
