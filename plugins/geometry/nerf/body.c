// Thresholds a field's density, fills what the cameras could not see, and drops floaters.
#include "body.h"

#include "math/sets.h"

enum {
    SKIN = 3,      // cells below a surface to which its density is trusted
    LINES = 13,    // through a node and its 26 neighbours
    ENCLOSING = 2, // of them must meet dense nodes on both sides of a hidden node to fill it
    SMALL = 50,    // a piece is a floater if the largest is over so many times its size
    HALO = 2       // cells about the body in which its fainter fringe is drawn
};

// The logarithm of the density over the threshold is kept within the first of these, and is the
// second where the body is filled.
static const float clip = 4, filling = 2;
// A log depth that makes a surface, whatever the threshold.
static const float surface_depth = -2;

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
                                      const uint8_t *within) {
    size_t count = sup_cells_count(raster->nodes);
    uint8_t *lines = SUP_NEW(arena, uint8_t, count), *dense = SUP_NEW(arena, uint8_t, count),
            *before = SUP_NEW(arena, uint8_t, count), *after = SUP_NEW(arena, uint8_t, count);
    for (size_t n = 0; n < count; n++)
        dense[n] = raster->values[n] >= 0;
    for (int line = 0; line < LINES; line++) {
        size_t stride = line_stride(raster->nodes, line);
        for (size_t n = stride; n < count; n++)
            before[n] = within[n] & (dense[n] | before[n - stride]);
        for (size_t n = count - stride; n-- > 0;)
            after[n] = within[n] & (dense[n] | after[n + stride]);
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

// Spreads marks `down` nodes toward the first along each axis, and `up` toward the last.
static void widen(sup_index3 nodes, const uint8_t *within, int down, int up, uint8_t *marks) {
    size_t count = sup_cells_count(nodes), stride = 1;
    for (int axis = 2; axis >= 0; stride *= (size_t)nodes.e[axis--]) {
        for (int pass = 0; pass < down; pass++)
            for (size_t n = 0; n < count - stride; n++)
                marks[n] |= marks[n + stride] & within[n];
        for (int pass = 0; pass < up; pass++)
            for (size_t n = count; n-- > stride;)
                marks[n] |= marks[n - stride] & within[n];
    }
}

// The nodes near a surface that the cameras saw. Density elsewhere is what training left behind.
static const uint8_t *find_skin(sup_arena *arena, const sup_trained *trained, const uint8_t *within,
                                float level) {
    const sup_radiance_field *field = &trained->field;
    size_t count = sup_cells_count(field->grid.nodes);
    uint8_t *skin = SUP_NEW(arena, uint8_t, count);
    float visible = fminf(level, surface_depth);
    for (size_t n = 0; n < count; n++)
        skin[n] = within[n] && trained->clear[n];
    widen(field->grid.nodes, within, 1, 1, skin);
    for (size_t n = 0; n < count; n++)
        skin[n] = skin[n] && field->rows[field->links[n]].e[SUP_LOG_DEPTH] > visible;
    widen(field->grid.nodes, within, SKIN - 1, SKIN - 1, skin);
    return skin;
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
    uint8_t *within = SUP_NEW(scratch, uint8_t, count);
    float *values = body.raster.values, level = (float)log(threshold * grid->cell);
#pragma omp parallel for
    for (size_t n = 0; n < count; n++) {
        sup_index3 at = sup_cell_index(grid->nodes, n);
        within[n] = !is_outermost(grid->nodes, at) &&
                    sup_box_distance(grid->box, sup_field_point(grid, at)) < grid->cell;
    }
    const uint8_t *skin = find_skin(scratch, trained, within, level);
    for (size_t n = 0; n < count; n++) {
        float value = field->rows[field->links[n]].e[SUP_LOG_DEPTH] - level;
        values[n] = skin[n] && field->links[n] ? (float)sup_clamp(value, -clip, clip) : -clip;
    }
    // What is cropped away still encloses what is left.
    const uint8_t *lines = count_enclosing(scratch, &body.raster, within);
    for (size_t n = 0; n < count; n++) {
        if (values[n] < 0 && !trained->clear[n] && lines[n] >= ENCLOSING)
            values[n] = filling;
        if (values[n] >= 0 &&
            sup_box_distance(crop, sup_field_point(grid, sup_cell_index(grid->nodes, n))) >
                grid->cell)
            values[n] = -clip;
    }
    body.floaters = drop_floaters(scratch, &body.raster);
    body.shown = SUP_NEW(arena, uint8_t, count);
    for (size_t n = 0; n < count; n++) {
        body.shown[n] = values[n] >= 0;
        body.size += body.shown[n];
        body.filled += body.shown[n] && values[n] == filling;
    }
    widen(grid->nodes, within, HALO + 1, HALO, body.shown);
    sup_arena_destroy(scratch);
    return body;
}
