// The connected parts of a field's inside or outside, found over runs of voxels along its rows.
#include <float.h>

#include "census.h"
#include "math/sets.h"

typedef struct run {
    uint32_t start, end; // voxels
} run;

typedef struct parts {
    size_t count;
    run *runs;
    uint32_t *parent; // sets of runs
} parts;

// Joins the runs of a row to those of the row that is `back` rows before it.
static void join_rows(parts *found, const size_t *first, size_t row, size_t back, size_t length) {
    size_t a = first[row], b = first[row - back], shift = back * length;
    while (a < first[row + 1] && b < first[row - back + 1]) {
        run own = found->runs[a], other = found->runs[b];
        if (own.start < other.end + shift && other.start + shift < own.end)
            sup_set_join(found->parent, (uint32_t)a, (uint32_t)b);
        *(own.end < other.end + shift ? &a : &b) += 1;
    }
}

static parts find_parts(sup_arena *arena, const sup_raster *field, bool inside, bool by_slice) {
    size_t length = (size_t)field->nodes.e[2], across = (size_t)field->nodes.e[1],
           rows = across * (size_t)field->nodes.e[0], *first = SUP_NEW(arena, size_t, rows + 1);
    parts found = {0};
    for (size_t row = 0; row < rows; first[++row] = found.count)
        for (size_t n = row * length, end = n + length; n < end; n++) {
            size_t start = n;
            while (n < end && (field->values[n] > 0) == inside)
                n++;
            if (n > start)
                SUP_PUSH(arena, found.runs, found.count, ((run){(uint32_t)start, (uint32_t)n}));
        }
    found.parent = SUP_NEW(arena, uint32_t, found.count);
    for (size_t r = 0; r < found.count; r++)
        found.parent[r] = (uint32_t)r;
    for (size_t row = 0; row < rows && found.runs; row++) {
        if (row % across > 0)
            join_rows(&found, first, row, 1, length);
        if (row >= across && !by_slice)
            join_rows(&found, first, row, across, length);
    }
    return found;
}

// Turns the parts whose score is less than `least`.
static sup_change turn_parts(sup_raster *field, parts found, const double *score, double least) {
    sup_change change = {0};
    for (uint32_t r = 0; r < found.count; r++) {
        uint32_t root = sup_set_find(found.parent, r);
        if (score[root] >= least)
            continue;
        change.parts += root == r;
        change.voxels += found.runs[r].end - found.runs[r].start;
        for (size_t n = found.runs[r].start; n < found.runs[r].end; n++)
            field->values[n] = field->values[n] == 0 ? FLT_EPSILON : -field->values[n];
    }
    return change;
}

sup_change sup_parts_drop(sup_arena *arena, sup_raster *field, double share) {
    sup_arena *scratch = sup_arena_create(arena);
    parts found = find_parts(scratch, field, true, false);
    double *voxels = SUP_NEW(scratch, double, found.count), largest = 0;
    for (uint32_t r = 0; r < found.count; r++) {
        double *sum = &voxels[sup_set_find(found.parent, r)];
        *sum += found.runs[r].end - found.runs[r].start;
        largest = sup_max(largest, *sum);
    }
    sup_change change = turn_parts(field, found, voxels, share * largest);
    sup_arena_destroy(scratch);
    return change;
}

sup_change sup_parts_fill(sup_arena *arena, sup_raster *field, bool by_slice) {
    sup_arena *scratch = sup_arena_create(arena);
    parts found = find_parts(scratch, field, false, by_slice);
    double *openings = SUP_NEW(scratch, double, found.count);
    for (uint32_t r = 0; r < found.count; r++) {
        sup_index3 low = sup_cell_index(field->nodes, found.runs[r].start),
                   high = sup_cell_index(field->nodes, found.runs[r].end - 1);
        for (int i = by_slice; i < 3; i++)
            openings[sup_set_find(found.parent, r)] +=
                low.e[i] == 0 || high.e[i] == field->nodes.e[i] - 1;
    }
    sup_change change = turn_parts(field, found, openings, 1);
    sup_arena_destroy(scratch);
    return change;
}
