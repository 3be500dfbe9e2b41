// Points near points: a k-d tree, and farthest-point sampling.
#ifndef SUP_MATH_NEIGHBOURS_H
#define SUP_MATH_NEIGHBOURS_H

#include "supple/geometry.h"

typedef struct sup_tree {
    size_t count;
    const sup_vec3 *points; // borrowed
    uint32_t *order;        // the points, so that runs of them are close together
    uint8_t *axis;          // that each place of `order` splits
} sup_tree;

sup_tree sup_tree_create(sup_arena *arena, size_t count, const sup_vec3 *points);

// Finds up to `wanted` nearest points, the nearest first, and returns how many it found.
size_t sup_tree_nearest(const sup_tree *tree, sup_vec3 point, size_t wanted, uint32_t *index,
                        double *distance);

// Gives each vertex the colour of the nearest of another surface, if that has colours.
sup_surface sup_surface_painted(sup_surface surface, sup_surface from, sup_arena *arena);

// An order of the points in which each run of `size`, from the first on, is close together.
uint32_t *sup_points_cluster(sup_arena *arena, size_t count, const sup_vec3 *points, size_t size);

// Picks up to `wanted` distinct points, `first` and then always the farthest from those picked.
// Returns how many it wrote to `picked`.
size_t sup_farthest_points(sup_arena *arena, size_t count, const sup_vec3 *points, size_t first,
                           size_t wanted, uint32_t *picked);

#endif
