// Finds equal keys, such as the half-edges that make one edge.
#ifndef SUP_GEOMETRY_MESH_KEYS_H
#define SUP_GEOMETRY_MESH_KEYS_H

#include "core/memory.h"

// For each of `count` keys of `size` bytes, the index of the first key with the same bytes.
uint32_t *sup_first_equal(sup_arena *arena, const void *keys, size_t count, size_t size);

// Half-edge 3 t + k runs from corner k of triangle t to the next corner.
static inline size_t sup_half_edge_next(size_t half) { return half % 3 == 2 ? half - 2 : half + 1; }
// For each half-edge, the first that has the same two ends, in either order.
uint32_t *sup_first_half_edge(sup_arena *arena, const uint32_t *triangles, size_t triangle_count);

#endif
