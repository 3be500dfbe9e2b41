// The cells of a hull of triangles or segments: how they join, and the ways to change them.
#ifndef SUP_SHAPE_CELLS_H
#define SUP_SHAPE_CELLS_H

#include "core/memory.h"
#include "shape/hull.h"

static inline uint32_t *sup_hull_cell(const sup_hull *hull, size_t cell) {
    return hull->cells + (size_t)hull->corners * cell;
}

// The place of a vertex in a cell, or -1.
static inline int sup_hull_corner(const sup_hull *hull, size_t cell, uint32_t vertex) {
    const uint32_t *v = sup_hull_cell(hull, cell);
    return v[0] == vertex ? 0 : v[1] == vertex ? 1 : v[hull->corners - 1] == vertex ? 2 : -1;
}

// The outward normal times the area or the length. A segment has the inside on its left.
static inline sup_vec3 sup_corners_area(int corners, const sup_vec3 *x) {
    return sup_vec_cross(sup_vec_sub(x[1], x[0]), corners == 3
                                                      ? sup_vec_scale(0.5, sup_vec_sub(x[2], x[0]))
                                                      : sup_vec(0, 0, 1));
}

// Sets three points; a segment's last is given twice.
static inline void sup_hull_corners(const sup_hull *hull, size_t cell, sup_vec3 *x) {
    const uint32_t *v = sup_hull_cell(hull, cell);
    for (int k = 0; k < 3; k++)
        x[k] = hull->vertices.points[v[k < hull->corners ? k : 1]];
}

static inline sup_vec3 sup_hull_area(const sup_hull *hull, size_t cell) {
    sup_vec3 x[3];
    sup_hull_corners(hull, cell, x);
    return sup_corners_area(hull->corners, x);
}

// The cells about vertex v are cells[start[v] ... start[v + 1] - 1].
typedef struct sup_rings {
    uint32_t *start, *cells;
} sup_rings;

typedef struct sup_side {
    uint32_t vertex[2], cell_count, cell[2]; // the first two of its cells
} sup_side;

typedef struct sup_sides {
    size_t count;
    sup_side *list;
} sup_sides;

sup_rings sup_hull_rings(const sup_hull *hull, sup_arena *arena);
// The edges of triangles, or the segments themselves, each once.
sup_sides sup_hull_sides(const sup_hull *hull, sup_rings rings, sup_arena *arena);
// Drops collapsed cells and unused vertices, and keeps the order of the rest. Returns where each
// vertex went, or UINT32_MAX.
uint32_t *sup_hull_compact(sup_hull *hull, sup_arena *arena);
// Joins the vertices that are at the same place.
void sup_hull_weld(sup_hull *hull, sup_arena *arena);
// Whether a ray from outside crosses it an even number of times.
bool sup_hull_is_closed(const sup_hull *hull, sup_arena *arena);

// Halves the longest sides, until none is over `longest` or there are `most` vertices. The shape
// stays the same.
void sup_hull_split(sup_hull *hull, sup_arena *arena, double longest, size_t most);
// Turns edges so that triangles are stouter: in flat places, and at the vertices that are marked
// `is_round`, in nearly flat ones. That may be NULL. Returns how many it turned.
size_t sup_hull_flip(sup_hull *hull, sup_arena *arena, const bool *is_round);
// Joins vertices until `most` are left, or no more can go without changing how the cells connect.
// None moves across a cut of the solid. Returns the vertex that each has become part of.
uint32_t *sup_hull_reduce(sup_hull *hull, sup_arena *arena, const sup_solid *solid, size_t most);

// Points that a hull stands for, each with a vertex of it that is near.
typedef struct sup_witnesses {
    size_t count;
    sup_vec3 *points;
    uint32_t *vertex;
} sup_witnesses;

// Moves vertices outward until the witnesses are inside, unless it is thick. Sets its excess, and a
// radius for what is still outside.
void sup_hull_wrap(sup_hull *hull, sup_arena *arena, const sup_solid *solid,
                   sup_witnesses witnesses);

#endif
