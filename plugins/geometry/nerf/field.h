// A radiance field on a sparse grid (Fridovich-Keil et al. 2022). Its values are interpolated
// before they are activated, so a surface can be sharper than a cell (Sun, Sun and Chen 2022).
#ifndef SUP_NERF_FIELD_H
#define SUP_NERF_FIELD_H

#include "math/grid.h"

// A node's values fill one cache line: for each of the harmonics 1, x, y and z of the direction,
// red, green, blue and a fourth. Of the fourths only the first is used: the logarithm of the
// optical depth of a cell's length.
enum { SUP_ROW = 16, SUP_LOG_DEPTH = 3 };
typedef struct sup_row {
    _Alignas(64) float e[SUP_ROW];
} sup_row;

// Logarithms of optical depths: of a node without a row, and the range that rays tell apart.
static const float sup_void_depth = -10, sup_faint_depth = -7, sup_greatest_depth = 8;

typedef struct sup_field_grid {
    sup_index3 nodes; // the outermost have no rows
    sup_box box;      // within which cells are cubes of side `cell`
    double cell;
    // If above 0, all space beyond the box is drawn into a shell, which is this fraction of the
    // box's half-sides thick (Barron et al. 2022).
    double shell;
} sup_field_grid;

typedef struct sup_radiance_field {
    sup_field_grid grid;
    size_t row_count;
    sup_row *rows;   // row 0 is empty space
    uint32_t *links; // each node's row; rows are in the order of their nodes
    uint8_t *leaps;  // for the cell above each node, the cells to the nearest that is not empty
} sup_radiance_field;

// `cells` is along the longest side, shell included.
sup_field_grid sup_field_grid_create(sup_box box, double shell, double cells);
// Gives a row, of zeros, to each node that is wanted and not outermost.
sup_radiance_field sup_field_create(sup_arena *arena, sup_field_grid grid, const uint8_t *wanted);
// The same field on another grid, with rows only near the rows that are `kept`. With a shell, the
// box must stay the same.
sup_radiance_field sup_field_resample(sup_arena *arena, const sup_radiance_field *field,
                                      const bool *kept, sup_field_grid grid);
// Finds the leaps, which rays need.
void sup_field_chart(sup_arena *arena, sup_radiance_field *field);

// Between a point of the box and its place on the grid, in cells from node 0.
static inline sup_vec3 sup_field_place(const sup_field_grid *grid, sup_vec3 point) {
    sup_vec3 at = sup_vec_sub(point, sup_box_center(grid->box));
    for (int i = 0; i < 3; i++)
        at.e[i] = at.e[i] / grid->cell + 0.5 * (grid->nodes.e[i] - 1);
    return at;
}

static inline sup_vec3 sup_field_point(const sup_field_grid *grid, sup_index3 node) {
    sup_vec3 point = sup_box_center(grid->box);
    for (int i = 0; i < 3; i++)
        point.e[i] += grid->cell * (node.e[i] - 0.5 * (grid->nodes.e[i] - 1));
    return point;
}

// The node at the low corner of the cell that holds a place, or -1 off the grid.
SUP_KERNEL ptrdiff_t sup_field_cell(const sup_field_grid *grid, const float *at) {
    for (int i = 0; i < 3; i++)
        if (!(at[i] >= 0 && at[i] < (float)(grid->nodes.e[i] - 1)))
            return -1;
    return (ptrdiff_t)sup_cell_number(grid->nodes,
                                      (sup_index3){{(int)at[0], (int)at[1], (int)at[2]}});
}

// The rows about a place on the grid, with x slowest, and their trilinear weights.
typedef struct sup_stencil {
    uint32_t rows[8];
    float weights[8];
} sup_stencil;

SUP_KERNEL sup_stencil sup_field_stencil(const sup_radiance_field *field, const float *at) {
    sup_index3 low = {{(int)at[0], (int)at[1], (int)at[2]}}, nodes = field->grid.nodes;
    const uint32_t *links = field->links + sup_cell_number(nodes, low);
    size_t dy = (size_t)nodes.e[2], dx = dy * (size_t)nodes.e[1];
    float x = at[0] - (float)low.e[0], y = at[1] - (float)low.e[1], z = at[2] - (float)low.e[2];
    sup_stencil stencil;
#pragma GCC unroll 8
    for (size_t c = 0; c < 8; c++) {
        stencil.rows[c] = links[c / 4 * dx + c / 2 % 2 * dy + c % 2];
        stencil.weights[c] = (c / 4 ? x : 1 - x) * (c / 2 % 2 ? y : 1 - y) * (c % 2 ? z : 1 - z);
    }
    return stencil;
}

SUP_KERNEL void sup_field_mix(const sup_radiance_field *field, const sup_stencil *stencil,
                              sup_row *restrict mixed) {
#pragma omp simd
    for (int k = 0; k < SUP_ROW; k++) {
        float sum = 0;
#pragma GCC unroll 8
        for (int c = 0; c < 8; c++)
            sum += stencil->weights[c] * field->rows[stencil->rows[c]].e[k];
        mixed->e[k] = sum;
    }
}

// The colour of a row along a unit direction, and its slope against the sum of the harmonics. It
// may pass 0 and 1 by a tenth, so that black and white are within reach.
SUP_KERNEL void sup_row_colour(const sup_row *row, const float *direction, float *restrict colour,
                               float *restrict slope) {
#pragma omp simd
    for (int c = 0; c < 4; c++) {
        float sum = row->e[c] + direction[0] * row->e[4 + c] + direction[1] * row->e[8 + c] +
                    direction[2] * row->e[12 + c],
              damping = 1 / sqrtf(1 + sum * sum);
        colour[c] = 0.5F + 0.6F * sum * damping;
        slope[c] = 0.6F * damping * damping * damping;
    }
}

#endif
