// Lays an experiment's results out in rows and columns, with published figures and footnotes.
#include "study/sheet.h"

#include <stdlib.h>
#include <string.h>

#include "study/results.h"

typedef struct builder {
    sup_arena *arena;
    const sup_plan *plan;
    const sup_style *style;
    sup_sheet table;
} builder;

// Errors span decades, so a column of them reads best with exponents throughout.
static const char *number(const builder *b, double value, int digits, bool scientific) {
    double size = fabs(sup_number_round(value, digits));
    if (value == 0 || (!scientific && value == floor(value) && size < 1e7))
        return sup_format(b->arena, "%.0f", value);
    if (!scientific && size >= 1e-3 && size < 1e6)
        return sup_format(b->arena, "%.*f", (int)fmax(0, digits - 1 - floor(log10(size))), value);
    char *mantissa = sup_format(b->arena, "%.*e", digits - 1, value), *e = strchr(mantissa, 'e');
    return sup_format(b->arena, "%s%.*s%s%ld%s", b->style->before_mantissa, (int)(e - mantissa),
                      mantissa, b->style->before_exponent, strtol(e + 1, NULL, 10),
                      b->style->after_exponent);
}

// The mark of a footnote, which is added if it is new.
static const char *footnote(builder *b, const char *text, bool is_failure) {
    sup_sheet *table = &b->table;
    text = b->style->escape(b->arena, text);
    for (size_t i = 0; i < table->footnote_count; i++)
        if (strcmp(table->footnotes[i].text, text) == 0)
            return table->footnotes[i].mark;
    const char *mark = sup_format(b->arena, "%s%zu%s", b->style->before_mark,
                                  table->footnote_count + 1, b->style->after_mark);
    SUP_PUSH(b->arena, table->footnotes, table->footnote_count,
             ((sup_footnote){mark, text, is_failure}));
    return mark;
}

static bool is_comparison(const builder *b, size_t measure) {
    return b->plan->experiment->measures.items[measure].metric.plugin != NULL;
}

// Figures from pictures, such as decibels, differ in their fourth digit and not by decades.
static const char *figure_text(const builder *b, size_t measure, double value) {
    bool of_pictures = sup_measure_takes_pictures(&b->plan->experiment->measures.items[measure]);
    return number(b, value, of_pictures ? 4 : 3, is_comparison(b, measure) && !of_pictures);
}

static const char *our_figure(builder *b, size_t cell, size_t measure) {
    const sup_style *style = b->style;
    sup_summary summary = sup_results_summary(b->arena, b->plan, cell, measure);
    bool scientific = is_comparison(b, measure), failed = false;
    sup_text marks = sup_text_create(b->arena);
    for (size_t r = 0; r < b->plan->experiment->repeats; r++) {
        const sup_case *trial = sup_plan_trial(b->plan, cell, r);
        const char *why =
            trial->cause ? sup_format(b->arena, "%s: %s", trial->label, trial->cause)
                         : (scientific && !isfinite(trial->values[measure]) ? trial->gap : NULL);
        const char *mark = why ? footnote(b, why, true) : "";
        sup_text_add(&marks, strstr(marks.data, mark) ? "" : mark);
        failed = failed || trial->cause;
    }
    if (summary.count == 0)
        return sup_format(b->arena, "%s%s%s%s", style->before_failure, failed ? "failed" : "none",
                          style->after_failure, marks.data);
    // That an error does not depend on the seed is worth showing; that a count does not is noise.
    const char *spread = "";
    bool plain = sup_measure_takes_pictures(&b->plan->experiment->measures.items[measure]);
    if (summary.low < summary.high && b->plan->experiment->median)
        spread = sup_format(b->arena, " (%s to %s)",
                            number(b, summary.low, plain ? 4 : 2, scientific && !plain),
                            number(b, summary.high, plain ? 4 : 2, scientific && !plain));
    else if (!b->plan->experiment->median &&
             (scientific ? summary.count > 1 : summary.low < summary.high))
        spread = sup_format(b->arena, " %s %s", style->plus_minus,
                            number(b, summary.deviation, 2, scientific && !plain));
    return sup_format(b->arena, "%s%s%s", figure_text(b, measure, summary.center), spread,
                      marks.data);
}

static const char **add_column(builder *b, const char *group, const char *heading) {
    sup_sheet_column column = {group, b->style->escape(b->arena, heading),
                               SUP_NEW(b->arena, const char *, b->table.row_count)};
    SUP_PUSH(b->arena, b->table.columns, b->table.column_count, column);
    b->table.has_headings = b->table.has_headings || (group && heading[0]);
    return column.cells;
}

// Returns whether the cell has any.
static bool published_figures(builder *b, size_t cell, size_t measure, const char **figures,
                              const char **ratios) {
    const sup_experiment *experiment = b->plan->experiment;
    sup_text theirs = sup_text_create(b->arena), ratio = sup_text_create(b->arena);
    for (size_t p = 0; p < experiment->published_count; p++) {
        const sup_published *published = &experiment->published[p];
        if (published->measure != measure ||
            !sup_published_matches(published, &experiment->sweep, cell))
            continue;
        double factor =
            sup_results_summary(b->arena, b->plan, cell, measure).center / published->value;
        sup_text_print(&ratio, "%s%s", theirs.size ? "; " : "",
                       isfinite(factor) ? number(b, factor, 3, false) : "none");
        sup_text_print(&theirs, "%s%s%s", theirs.size ? "; " : "",
                       figure_text(b, measure, published->value),
                       footnote(b, published->source, false));
    }
    *figures = theirs.data;
    *ratios = ratio.data;
    return theirs.size > 0;
}

static void add_figures(builder *b, const char *group, size_t measure, size_t column) {
    const sup_sweep *sweep = &b->plan->experiment->sweep;
    size_t rows = b->table.row_count, offset = sup_side_offset(&sweep->columns, column);
    const char **ours = SUP_NEW(b->arena, const char *, 3 * rows), **theirs = ours + rows,
               **ratios = theirs + rows;
    bool any = false;
    for (size_t row = 0; row < rows; row++) {
        size_t cell = offset + sup_side_offset(&sweep->rows, row);
        ours[row] = our_figure(b, cell, measure);
        any = published_figures(b, cell, measure, &theirs[row], &ratios[row]) || any;
    }
    const char *heading = sup_side_phrase(b->arena, &sweep->columns, offset);
    memcpy(add_column(b, group, any && !heading[0] ? "ours" : heading), ours, rows * sizeof *ours);
    if (any) {
        memcpy(add_column(b, group, "published"), theirs, rows * sizeof *ours);
        memcpy(add_column(b, group, "ratio"), ratios, rows * sizeof *ours);
    }
}

static const char *caption(sup_arena *arena, const sup_experiment *experiment) {
    sup_text text = sup_text_create(arena);
    if (experiment->repeats > 1)
        sup_text_print(&text, "Cells show the %s of %zu seeds.",
                       experiment->median ? "median and range" : "mean and standard deviation",
                       experiment->repeats);
    if (experiment->published_count)
        sup_text_print(&text, "%sA ratio is our figure over the published one.",
                       text.size ? " " : "");
    return text.data;
}

sup_sheet sup_sheet_create(sup_arena *arena, const sup_plan *plan, const sup_style *style) {
    const sup_experiment *experiment = plan->experiment;
    const sup_side *rows = &experiment->sweep.rows;
    builder b = {arena, plan, style, {.row_count = rows->count}};
    b.table.caption = caption(arena, experiment);
    for (size_t a = 0; a < rows->axis_count; a++) {
        const sup_axis *axis = rows->axes[a];
        const char **cells = add_column(&b, NULL, axis->name);
        for (size_t row = 0; row < rows->count; row++)
            cells[row] = style->escape(
                arena, axis->labels[sup_axis_place(axis, sup_side_offset(rows, row))]);
    }
    for (size_t m = 0; m < experiment->measures.shown; m++) {
        const char *group = style->escape(arena, experiment->measures.items[m].name);
        for (size_t column = 0; column < experiment->sweep.columns.count; column++)
            add_figures(&b, group, m, column);
    }
    return b.table;
}

size_t sup_sheet_span(const sup_sheet *table, size_t first) {
    const char *group = table->columns[first].group;
    size_t span = 1;
    while (group && first + span < table->column_count &&
           table->columns[first + span].group == group)
        span++;
    return span;
}

const char *sup_sheet_heading(const sup_sheet *table, size_t column) {
    const sup_sheet_column *found = &table->columns[column];
    return found->group && !table->has_headings ? found->group : found->heading;
}
