// Tetrahedra: their measures, and a tree of boxes that finds the one at a point.
#ifndef SUP_MATH_TETS_H
#define SUP_MATH_TETS_H

#include "supple/geometry.h"

static inline sup_vec3 sup_tet_corner(const sup_tets *tets, size_t tet, size_t k) {
    return tets->vertices[tets->corners[4 * tet + k]];
}

// The columns run from the first corner to the others.
static inline sup_mat3 sup_tet_edges(const sup_tets *tets, size_t tet) {
    sup_vec3 first = sup_tet_corner(tets, tet, 0);
    return sup_mat_from_columns(sup_vec_sub(sup_tet_corner(tets, tet, 1), first),
                                sup_vec_sub(sup_tet_corner(tets, tet, 2), first),
                                sup_vec_sub(sup_tet_corner(tets, tet, 3), first));
}

static inline double sup_tet_volume(const sup_tets *tets, size_t tet) {
    return sup_mat_det(sup_tet_edges(tets, tet)) / 6;
}

typedef struct sup_tets_tree {
    sup_tets tets;   // borrowed
    uint32_t *order; // of the tetrahedra; box k is about a run, and 2k and 2k + 1 about its halves
    sup_box *boxes;
} sup_tets_tree;

// There is at least one tetrahedron.
sup_tets_tree sup_tets_tree_create(sup_arena *arena, sup_tets tets);
// Whether a tetrahedron holds the point, its faces included.
bool sup_tets_hold(const sup_tets_tree *tree, sup_vec3 point);
// The tetrahedron that holds a point, or else one that is about the nearest.
size_t sup_tets_find(const sup_tets_tree *tree, sup_vec3 point);

#endif
