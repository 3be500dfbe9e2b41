// Making a sparse grid, moving a field to another, and charting its empty space.
#include "field.h"

#include <string.h>

#include "core/memory.h"

enum { LONGEST_LEAP = 8 };

sup_field_grid sup_field_grid_create(sup_box box, double shell, double cells) {
    sup_field_grid grid = {.box = box, (1 + shell) * sup_box_size(box) / cells, shell};
    for (int i = 0; i < 3; i++)
        grid.nodes.e[i] = (int)ceil((1 + shell) * sup_box_sides(box).e[i] / grid.cell - 1e-6) + 3;
    return grid;
}

sup_radiance_field sup_field_create(sup_arena *arena, sup_field_grid grid, const uint8_t *wanted) {
    sup_radiance_field field = {grid, 1, NULL,
                                SUP_NEW(arena, uint32_t, sup_cells_count(grid.nodes))};
    for (int i = 1; i < grid.nodes.e[0] - 1; i++)
        for (int j = 1; j < grid.nodes.e[1] - 1; j++)
            for (int k = 1; k < grid.nodes.e[2] - 1; k++) {
                size_t node = sup_cell_number(grid.nodes, (sup_index3){{i, j, k}});
                field.links[node] = wanted[node] ? (uint32_t)field.row_count++ : 0;
            }
    field.rows = SUP_NEW(arena, sup_row, field.row_count);
    field.rows[0].e[SUP_LOG_DEPTH] = sup_void_depth;
    return field;
}

// Lowers each of `to` to what `from` has there, but not below `least`.
SUP_VECTORISED static void lower(size_t count, uint8_t *restrict to, const uint8_t *restrict from,
                                 uint8_t least) {
    for (size_t n = 0; n < count; n++) {
        uint8_t offer = from[n] > least ? from[n] : least;
        to[n] = offer < to[n] ? offer : to[n];
    }
}

// Turns zeros and `most`s into the chessboard distance to a zero, up to `most`. Lines run on into
// the next, which only shortens distances beside the grid's faces.
static void spread(sup_arena *arena, sup_index3 nodes, uint8_t most, uint8_t *distances) {
    size_t count = sup_cells_count(nodes), stride = 1;
    sup_arena *scratch = sup_arena_create(arena);
    uint8_t *before = SUP_NEW(scratch, uint8_t, count);
    for (int axis = 2; axis >= 0; stride *= (size_t)nodes.e[axis--]) {
        memcpy(before, distances, count);
        for (uint8_t d = 1; d < most && d * stride < count; d++) {
            lower(count - d * stride, distances, before + d * stride, d);
            lower(count - d * stride, distances + d * stride, before, d);
        }
    }
    sup_arena_destroy(scratch);
}

void sup_field_chart(sup_arena *arena, sup_radiance_field *field) {
    sup_index3 nodes = field->grid.nodes;
    size_t count = sup_cells_count(nodes), dy = (size_t)nodes.e[2], dx = dy * (size_t)nodes.e[1];
    if (!field->leaps)
        field->leaps = SUP_NEW(arena, uint8_t, count);
    memset(field->leaps, LONGEST_LEAP, count);
    for (size_t n = 0; n < count; n++)
        if (field->links[n] && field->rows[field->links[n]].e[SUP_LOG_DEPTH] > sup_faint_depth)
            for (size_t c = 0; c < 8; c++)
                field->leaps[n - c / 4 * dx - c / 2 % 2 * dy - c % 2] = 0;
    spread(arena, nodes, LONGEST_LEAP, field->leaps);
}

// Of a node of the other grid; false if it is off the field's.
static bool stencil_at(const sup_radiance_field *field, const sup_field_grid *other, size_t node,
                       sup_stencil *stencil) {
    sup_vec3 place =
        sup_field_place(&field->grid, sup_field_point(other, sup_cell_index(other->nodes, node)));
    float at[3] = {(float)place.x, (float)place.y, (float)place.z};
    if (sup_field_cell(&field->grid, at) < 0)
        return false;
    *stencil = sup_field_stencil(field, at);
    return true;
}

sup_radiance_field sup_field_resample(sup_arena *arena, const sup_radiance_field *field,
                                      const bool *kept, sup_field_grid grid) {
    size_t count = sup_cells_count(grid.nodes);
    sup_arena *scratch = sup_arena_create(arena);
    uint8_t *wanted = SUP_NEW(scratch, uint8_t, count);
#pragma omp parallel for schedule(static, 4096)
    for (size_t n = 0; n < count; n++) {
        sup_stencil stencil;
        if (stencil_at(field, &grid, n, &stencil))
            for (int c = 0; c < 8; c++)
                wanted[n] = wanted[n] || (kept[stencil.rows[c]] && stencil.weights[c] > 1e-3F);
    }
    sup_radiance_field made = sup_field_create(arena, grid, wanted);
    sup_arena_destroy(scratch);
    float shift = (float)log(grid.cell / field->grid.cell);
#pragma omp parallel for schedule(static, 4096)
    for (size_t n = 0; n < count; n++) {
        sup_stencil stencil;
        if (made.links[n] && stencil_at(field, &grid, n, &stencil)) {
            sup_field_mix(field, &stencil, &made.rows[made.links[n]]);
            made.rows[made.links[n]].e[SUP_LOG_DEPTH] += shift;
        }
    }
    return made;
}
