// An experiment's table, as text in the manner of one format.
#ifndef SUP_STUDY_SHEET_H
#define SUP_STUDY_SHEET_H

#include "study/plan.h"

// How a format writes the parts of a cell.
typedef struct sup_style {
    const char *(*escape)(sup_arena *arena, const char *text);
    // Stand around the mantissa and the exponent of a number.
    const char *before_mantissa, *before_exponent, *after_exponent;
    const char *plus_minus;
    const char *before_mark, *after_mark; // of a footnote
    const char *before_failure, *after_failure;
} sup_style;

typedef struct sup_sheet_column {
    const char *group; // the metric; the same pointer in neighbours that share it; NULL for labels
    const char *heading; // within the group; may be empty
    const char **cells;  // [row]
} sup_sheet_column;

typedef struct sup_footnote {
    const char *mark, *text;
    bool is_failure; // and otherwise the source of published figures
} sup_footnote;

// Every string is ready to be written as it is.
typedef struct sup_sheet {
    sup_sheet_column *columns;
    size_t column_count, row_count;
    bool has_headings;   // false if the metrics' names say it all
    const char *caption; // how repeats are summarised; may be empty
    sup_footnote *footnotes;
    size_t footnote_count;
} sup_sheet;

sup_sheet sup_sheet_create(sup_arena *arena, const sup_plan *plan, const sup_style *style);

// What stands right above a column's cells.
const char *sup_sheet_heading(const sup_sheet *table, size_t column);

// How many columns, from `first` on, share its group; 1 for a column of labels.
size_t sup_sheet_span(const sup_sheet *table, size_t first);

#endif
