// The cells of an experiment: every combination of its cases, its variants and its swept values.
#ifndef SUP_STUDY_SWEEP_H
#define SUP_STUDY_SWEEP_H

#include "config/node.h"

enum { SUP_MOST_RUNS = 10000 };

typedef struct sup_axis {
    const char *path;        // of a sweep, or "case" or "variant"
    const char *name;        // the end of the path, for headings
    bool is_named;           // the cases or the variants
    size_t count, stride;    // a cell's index is the sum of its places times the strides
    sup_node *const *values; // if they are named, maps of overrides
    const char **texts;      // the values as written, but without folders
    const char **labels;     // the same, for people
} sup_axis;

// Some of the axes, as the rows or the columns of a table; the last varies fastest.
typedef struct sup_side {
    const sup_axis **axes;
    size_t axis_count;
    size_t count; // of combinations
} sup_side;

typedef struct sup_sweep {
    sup_axis *axes; // the cases first and then the variants, if there are any
    size_t axis_count, cell_count;
    const sup_axis *cases; // or NULL
    const sup_node **case_references;
    sup_side rows, columns; // between them they have each axis once
} sup_sweep;

// From a checked experiment, whose table gets the rows that it leaves out.
bool sup_sweep_create(sup_context *context, sup_node *experiment, sup_sweep *sweep);

// The axis that a user's word names, or NULL after a failure.
const sup_axis *sup_sweep_axis(sup_context *context, const sup_sweep *sweep, const char *path,
                               sup_position position);

static inline size_t sup_axis_place(const sup_axis *axis, size_t cell) {
    return cell / axis->stride % axis->count;
}
// What a cell's case adds to the overrides of the reference, or NULL.
const sup_node *sup_sweep_case_reference(const sup_sweep *sweep, size_t cell);
// The place of a value along an axis, or axis->count if it has none.
size_t sup_axis_find(const sup_axis *axis, const sup_node *value);
// A label that can stand alone: "rkpm", but "modes 6".
const char *sup_axis_phrase(sup_arena *arena, const sup_axis *axis, size_t cell);

// What a row or a column adds to a cell's index.
size_t sup_side_offset(const sup_side *side, size_t index);
// The phrases of a side's axes at a cell, joined by commas.
const char *sup_side_phrase(sup_arena *arena, const sup_side *side, size_t cell);
// The same for all axes.
const char *sup_sweep_phrase(sup_arena *arena, const sup_sweep *sweep, size_t cell);

#endif
