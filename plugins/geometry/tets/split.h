// Makes sound tetrahedra of the cells that a file lists, and finds their boundary.
#ifndef SUP_GEOMETRY_TETS_SPLIT_H
#define SUP_GEOMETRY_TETS_SPLIT_H

#include "cells.h"
#include "math/tets.h"

typedef struct sup_split {
    sup_tets tets;   // their vertices are the nodes that they use, in the file's order
    size_t merged;   // nodes at the same place as another
    size_t divided;  // cells that were not tetrahedra
    size_t inverted; // tetrahedra whose corners were listed the other way round
    size_t flat;     // or without volume, which are left out
    size_t repeated; // or the same as an earlier one, which are too
} sup_split;

// `tags` has a value for each of the file's cells, or is NULL. No tetrahedron may be left.
sup_split sup_cells_split(sup_arena *arena, const sup_cells *mesh, const double *tags);

// The faces that only one tetrahedron has, but for those `buried` against another.
sup_surface sup_tets_boundary(sup_arena *arena, const sup_tets_tree *tree, size_t *buried);

#endif
