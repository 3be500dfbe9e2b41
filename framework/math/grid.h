// Grids over a box: even lattices, and grids whose lines include given planes.
#ifndef SUP_MATH_GRID_H
#define SUP_MATH_GRID_H

#include "math/section.h"

// Cells are numbered with z fastest.
typedef struct sup_index3 {
    int e[3];
} sup_index3;

static inline size_t sup_cells_count(sup_index3 cells) {
    return (size_t)cells.e[0] * (size_t)cells.e[1] * (size_t)cells.e[2];
}

static inline size_t sup_cell_number(sup_index3 cells, sup_index3 at) {
    return ((size_t)at.e[0] * (size_t)cells.e[1] + (size_t)at.e[1]) * (size_t)cells.e[2] +
           (size_t)at.e[2];
}

static inline sup_index3 sup_cell_index(sup_index3 cells, size_t number) {
    size_t ny = (size_t)cells.e[1], nz = (size_t)cells.e[2];
    return (sup_index3){{(int)(number / nz / ny), (int)(number / nz % ny), (int)(number % nz)}};
}

// The cell `offset` away from `at`, or -1 if that is off the grid.
static inline ptrdiff_t sup_cell_beside(sup_index3 cells, sup_index3 at, sup_index3 offset) {
    for (int i = 0; i < 3; i++) {
        at.e[i] += offset.e[i];
        if (at.e[i] < 0 || at.e[i] >= cells.e[i])
            return -1;
    }
    return (ptrdiff_t)sup_cell_number(cells, at);
}

// Offset `k` of the (2 reach + 1)^3 within `reach` cells on every axis.
static inline sup_index3 sup_cell_offset(int reach, int k) {
    int side = 2 * reach + 1;
    return (sup_index3){{k / side / side - reach, k / side % side - reach, k % side - reach}};
}

// Equal cells that tile a box.
typedef struct sup_lattice {
    sup_box box;
    sup_index3 cells;
} sup_lattice;

// About `count` cells, as near to cubes as the box allows. The box may be flat.
sup_lattice sup_lattice_create(sup_box box, double count);
sup_vec3 sup_lattice_sides(const sup_lattice *lattice); // of a cell
sup_box sup_lattice_cell(const sup_lattice *lattice, sup_index3 at);
// The nearest cell to a point.
sup_index3 sup_lattice_find(const sup_lattice *lattice, sup_vec3 point);

typedef struct sup_grid {
    sup_index3 cells;
    double *lines[3]; // cells + 1 along each axis
} sup_grid;

// Cells of about `side`, evenly spaced between the box's faces and the planes. The box may be flat.
sup_grid sup_grid_create(sup_arena *arena, sup_box box, const sup_planes *planes, double side);
sup_box sup_grid_cell(const sup_grid *grid, sup_index3 at);
// The nearest cell to a point.
sup_index3 sup_grid_find(const sup_grid *grid, sup_vec3 point);
// The side at which about `wanted` cells hold samples of the body.
double sup_grid_side(const sup_body *body, sup_arena *arena, double wanted);

#endif
