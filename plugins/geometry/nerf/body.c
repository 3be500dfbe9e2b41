// Thresholds a field's density, fills what the cameras could not see, and drops floaters.
#include "body.h"

#include "math/sets.h"

enum {
    LINES = 13,    // through a node and its 26 neighbours
    ENCLOSING = 2, // of them must meet dense nodes on both sides of a hidden node to fill it
    SMALL = 50,    // a piece is a floater if the largest is over so many times its size
    HALO = 2       // cells about the body in which its fainter fringe is drawn
};

// The logarithm of the density over the threshold is kept within this, and is this where filled.
static const float clip = 4;

// The outermost nodes are never in the body, so a fixed step leads from any node in it to the same
// neighbour.
static size_t line_stride(sup_index3 nodes, int line) {
    sup_index3 step = sup_cell_offset(1, LINES + 1 + line);
    return (size_t)(((ptrdiff_t)step.e[0] * nodes.e[1] + step.e[1]) * nodes.e[2] + step.e[2]);
}

static bool is_outermost(sup_index3 nodes, sup_index3 at) {
    bool outermost = false;
    for (int i = 0; i < 3; i++)
        outermost = outermost || at.e[i] == 0 || at.e[i] == nodes.e[i] - 1;
    return outermost;
}

// For each node, the lines on which it lies between dense nodes.
static const uint8_t *count_enclosing(sup_arena *arena, const sup_raster *raster,
                                      const bool *within) {
    size_t count = sup_cells_count(raster->nodes);
    uint8_t *lines = SUP_NEW(arena, uint8_t, count), *dense = SUP_NEW(arena, uint8_t, count),
            *before = SUP_NEW(arena, uint8_t, count), *after = SUP_NEW(arena, uint8_t, count);
    const uint8_t *open = (const uint8_t *)within;
    for (size_t n = 0; n < count; n++)
        dense[n] = raster->values[n] >= 0;
    for (int line = 0; line < LINES; line++) {
        size_t stride = line_stride(raster->nodes, line);
        for (size_t n = stride; n < count; n++)
            before[n] = open[n] & (dense[n] | before[n - stride]);
        for (size_t n = count - stride; n-- > 0;)
            after[n] = open[n] & (dense[n] | after[n + stride]);
        for (size_t n = 0; n < count; n++)
            lines[n] += before[n] & after[n];
    }
    return lines;
}

// Returns the number of pieces dropped.
static size_t drop_floaters(sup_arena *arena, sup_raster *raster) {
    size_t count = sup_cells_count(raster->nodes), strides[LINES], dropped = 0;
    uint32_t *parent = SUP_NEW(arena, uint32_t, count), *sizes = SUP_NEW(arena, uint32_t, count),
             largest = 0;
    for (int line = 0; line < LINES; line++)
        strides[line] = line_stride(raster->nodes, line);
    for (uint32_t n = 0; n < count; n++) {
        parent[n] = n;
        for (int line = 0; line < LINES && raster->values[n] >= 0; line++)
            if (raster->values[n - strides[line]] >= 0)
                sup_set_join(parent, n, n - (uint32_t)strides[line]);
    }
    for (uint32_t n = 0; n < count; n++)
        if (raster->values[n] >= 0) {
            uint32_t size = ++sizes[sup_set_find(parent, n)];
            largest = size > largest ? size : largest;
        }
    for (uint32_t n = 0; n < count; n++)
        if (raster->values[n] >= 0 && sizes[sup_set_find(parent, n)] < largest / SMALL) {
            raster->values[n] = -clip;
            dropped += parent[n] == n;
        }
    return dropped;
}

static uint8_t *mark_shown(sup_arena *arena, const sup_raster *raster) {
    size_t count = sup_cells_count(raster->nodes), stride = 1;
    uint8_t *shown = SUP_NEW(arena, uint8_t, count);
    for (size_t n = 0; n < count; n++)
        shown[n] = raster->values[n] >= 0;
    for (int axis = 2; axis >= 0; stride *= (size_t)raster->nodes.e[axis--]) {
        for (int pass = 0; pass <= HALO; pass++)
            for (size_t n = 0; n < count - stride; n++)
                shown[n] |= shown[n + stride];
        for (int pass = 0; pass < HALO; pass++)
            for (size_t n = count; n-- > stride;)
                shown[n] |= shown[n - stride];
    }
    return shown;
}

sup_field_body sup_field_body_create(sup_arena *arena, const sup_trained *trained, double threshold,
                                     sup_box crop) {
    const sup_radiance_field *field = &trained->field;
    const sup_field_grid *grid = &field->grid;
    sup_field_body body = {
        .raster = sup_raster_create(arena, grid->nodes, sup_field_point(grid, (sup_index3){{0}}),
                                    sup_mat_scale(grid->cell, sup_mat_identity()))};
    sup_arena *scratch = sup_arena_create(arena);
    size_t count = sup_cells_count(grid->nodes);
    bool *within = SUP_NEW(scratch, bool, count);
    float *values = body.raster.values, level = (float)log(threshold * grid->cell);
#pragma omp parallel for
    for (size_t n = 0; n < count; n++) {
        sup_index3 at = sup_cell_index(grid->nodes, n);
        within[n] = !is_outermost(grid->nodes, at) &&
                    sup_box_distance(grid->box, sup_field_point(grid, at)) < grid->cell;
        float value = field->rows[field->links[n]].e[SUP_LOG_DEPTH] - level;
        values[n] = within[n] && field->links[n] ? (float)sup_clamp(value, -clip, clip) : -clip;
    }
    // What is cropped away still encloses what is left.
    const uint8_t *lines = count_enclosing(scratch, &body.raster, within);
    for (size_t n = 0; n < count; n++) {
        if (values[n] < 0 && !trained->clear[n] && lines[n] >= ENCLOSING)
            values[n] = 0.5F * clip;
        if (values[n] >= 0 &&
            sup_box_distance(crop, sup_field_point(grid, sup_cell_index(grid->nodes, n))) >
                grid->cell)
            values[n] = -clip;
    }
    body.floaters = drop_floaters(scratch, &body.raster);
    for (size_t n = 0; n < count; n++)
        if (values[n] >= 0)
            ++*(field->links[n] && field->rows[field->links[n]].e[SUP_LOG_DEPTH] >= level
                    ? &body.dense
                    : &body.filled);
    sup_arena_destroy(scratch);
    body.shown = mark_shown(arena, &body.raster);
    return body;
}
