// The report: the table, the plots, and how they were made, on one HTML page.
#include <string.h>
#include <turbojpeg.h>

#include "study/documents.h"
#include "study/escape.h"
#include "study/page.h"
#include "study/plot.h"
#include "study/results.h"
#include "study/sheet.h"

static const char *class_of(const sup_sheet *table, size_t column) {
    const char *group = table->columns[column].group;
    if (!group)
        return " class=\"label\"";
    return column == 0 || table->columns[column - 1].group != group ? " class=\"first\"" : "";
}

static void write_head(sup_text *page, const sup_sheet *table) {
    sup_text_add(page, "<thead><tr>");
    for (size_t c = 0; table->has_headings && c < table->column_count;
         c += sup_sheet_span(table, c)) {
        if (table->columns[c].group)
            sup_text_print(page, "<th class=\"group first\" colspan=\"%zu\">%s</th>",
                           sup_sheet_span(table, c), table->columns[c].group);
        else
            sup_text_add(page, "<td></td>");
    }
    sup_text_add(page, table->has_headings ? "</tr>\n<tr>" : "");
    for (size_t c = 0; c < table->column_count; c++)
        sup_text_print(page, "<th%s>%s</th>", class_of(table, c), sup_sheet_heading(table, c));
    sup_text_add(page, "</tr></thead>\n");
}

static void write_table(sup_text *page, const sup_plan *plan) {
    static const sup_style style = {sup_escape_html,
                                    "",
                                    "e",
                                    "",
                                    "&plusmn;",
                                    "<sup class=\"mark\">[",
                                    "]</sup>",
                                    "<span class=\"failed\">",
                                    "</span>"};
    sup_sheet table = sup_sheet_create(page->arena, plan, &style);
    sup_text_add(page, "<div class=\"wide\"><table>\n");
    write_head(page, &table);
    sup_text_add(page, "<tbody>\n");
    for (size_t row = 0; row < table.row_count; row++) {
        sup_text_add(page, "<tr>");
        for (size_t c = 0; c < table.column_count; c++)
            sup_text_print(page, "<td%s>%s</td>", class_of(&table, c), table.columns[c].cells[row]);
        sup_text_add(page, "</tr>\n");
    }
    sup_text_print(page, "</tbody></table></div>\n<ul class=\"notes\">\n<li>%s</li>\n",
                   table.caption);
    for (size_t i = 0; i < table.footnote_count; i++)
        sup_text_print(page, "<li%s>%s %s</li>\n",
                       table.footnotes[i].is_failure ? " class=\"failed\"" : "",
                       table.footnotes[i].mark, table.footnotes[i].text);
    sup_text_add(page, "</ul>\n");
}

static sup_curve curve_over_time(sup_arena *arena, const sup_plan *plan, const sup_side *side,
                                 size_t cell) {
    const sup_experiment *experiment = plan->experiment;
    sup_sampling sampling = sup_plan_trial(plan, cell, 0)->sampling;
    sup_curve curve = {sup_side_phrase(arena, side, cell), sampling.count,
                       SUP_NEW(arena, double, sampling.count),
                       SUP_NEW(arena, double, sampling.count)};
    double *values = SUP_NEW(arena, double, experiment->repeats);
    for (size_t f = 0; f < sampling.count; f++) {
        for (size_t r = 0; r < experiment->repeats; r++) {
            const sup_case *trial = sup_plan_trial(plan, cell, r);
            values[r] = trial->series && f < trial->sampling.count ? trial->series[f] : NAN;
        }
        curve.x[f] = (double)f * sampling.seconds;
        // Both start at rest, so the first frame differs only by round-off.
        curve.y[f] =
            f ? sup_summarise(values, experiment->repeats, experiment->median).center : NAN;
    }
    return curve;
}

// The cases alone, of which there may be none.
static sup_side side_of_cases(sup_arena *arena, const sup_sweep *sweep) {
    sup_side side = {.count = sweep->cases ? sweep->cases->count : 1};
    if (sweep->cases)
        SUP_PUSH(arena, side.axes, side.axis_count, sweep->cases);
    return side;
}

// All the axes but the cases and `omitted`, which may be NULL.
static sup_side side_within_case(sup_arena *arena, const sup_sweep *sweep,
                                 const sup_axis *omitted) {
    sup_side side = {.count = 1};
    for (const sup_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++)
        if (axis != omitted && axis != sweep->cases) {
            SUP_PUSH(arena, side.axes, side.axis_count, axis);
            side.count *= axis->count;
        }
    return side;
}

// A plot for each case, or without cases for each column of the table.
static sup_plot *plots_over_time(sup_arena *arena, const sup_plan *plan, sup_plot plot,
                                 size_t *count) {
    const sup_sweep *sweep = &plan->experiment->sweep;
    sup_side apart = sweep->cases ? side_of_cases(arena, sweep) : sweep->columns,
             together = sweep->cases ? side_within_case(arena, sweep, NULL) : sweep->rows;
    sup_plot *plots = SUP_NEW(arena, sup_plot, *count = apart.count);
    for (size_t p = 0; p < apart.count; p++) {
        size_t offset = sup_side_offset(&apart, p);
        plot.title = sup_side_phrase(arena, &apart, offset);
        plot.curves = SUP_NEW(arena, sup_curve, plot.curve_count = together.count);
        for (size_t c = 0; c < together.count; c++)
            plot.curves[c] =
                curve_over_time(arena, plan, &together, offset + sup_side_offset(&together, c));
        plots[p] = plot;
    }
    return plots;
}

static bool is_numeric(const sup_axis *axis) {
    double number = 0;
    for (size_t i = 0; i < axis->count; i++)
        if (!sup_node_parse_number(axis->values[i], &number))
            return false;
    return true;
}

// A curve follows an axis of numbers, such as the count of modes, if there is one. `offset` is
// the case's first cell.
static sup_plot plot_of_cost(sup_arena *arena, const sup_plan *plan, size_t offset, size_t cost,
                             sup_plot plot) {
    const sup_experiment *experiment = plan->experiment;
    const sup_sweep *sweep = &experiment->sweep;
    const sup_axis *along = NULL;
    for (const sup_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++)
        if (is_numeric(axis) && axis->count > (along ? along->count : 1))
            along = axis;
    sup_side others = side_within_case(arena, sweep, along);
    size_t count = along ? along->count : 1;
    plot.curve_count = others.count;
    plot.curves = SUP_NEW(arena, sup_curve, plot.curve_count);
    for (size_t c = 0; c < plot.curve_count; c++) {
        size_t first = offset + sup_side_offset(&others, c);
        sup_curve curve = {sup_side_phrase(arena, &others, first), count,
                           SUP_NEW(arena, double, count),          SUP_NEW(arena, double, count),
                           SUP_NEW(arena, const char *, count),    along != NULL};
        for (size_t i = 0; i < count; i++) {
            size_t cell = first + (along ? i * along->stride : 0);
            curve.x[i] = sup_results_summary(arena, plan, cell, cost).center;
            curve.y[i] =
                sup_results_summary(arena, plan, cell, experiment->measures.accuracy).center;
            curve.names[i] = along ? sup_axis_phrase(arena, along, cell) : "";
        }
        plot.curves[c] = curve;
    }
    return plot;
}

// Each `sharing` plots in a row have one range of errors.
static void write_plots(sup_text *page, const char *heading, const sup_plot *plots, size_t count,
                        size_t sharing) {
    sup_text_print(page, "<h2>%s</h2>\n<div class=\"plots\">\n", heading);
    size_t written = 0;
    for (size_t first = 0; first < count; first += sharing)
        written += sup_plots_write(page, plots + first, sharing);
    if (written == 0)
        sup_text_add(page, "<p class=\"soft\">No run has an error above zero to plot.</p>\n");
    sup_text_add(page, "</div>\n");
}

static void write_errors(sup_text *page, const sup_plan *plan) {
    sup_arena *arena = page->arena;
    const sup_measures *measures = &plan->experiment->measures;
    const char *metric = measures->items[measures->accuracy].name;
    const sup_metric_vtable *vtable = measures->items[measures->accuracy].metric.plugin->vtable;
    bool linear = vtable->compare || vtable->is_likeness;
    const char *subject = vtable->compare ? "Pictures" : linear ? "Likeness" : "Error";
    size_t count = 0;
    const sup_plot *plots = plots_over_time(
        arena, plan, (sup_plot){"", "time (s)", metric, .linear_y = linear}, &count);
    bool apart = plan->experiment->sweep.cases != NULL;
    // A line needs two frames after the first.
    if (sup_plan_trial(plan, 0, 0)->sampling.count > 2)
        write_plots(page, sup_format(arena, "%s over time", subject), plots, count,
                    apart ? 1 : count);
    sup_side cases = side_of_cases(arena, &plan->experiment->sweep);
    sup_plot *costs = SUP_NEW(arena, sup_plot, 2 * cases.count);
    for (size_t p = 0; p < 2 * cases.count; p++) {
        size_t offset = sup_side_offset(&cases, p / 2);
        const char *title = p % 2 ? "Setting up" : "Stepping";
        if (apart)
            title = sup_format(arena, "%s: %s", title, sup_side_phrase(arena, &cases, offset));
        costs[p] =
            plot_of_cost(arena, plan, offset, p % 2 ? measures->setup_cost : measures->step_cost,
                         (sup_plot){title, p % 2 ? "seconds to set up" : "milliseconds a step",
                                    metric, true, .linear_y = linear});
    }
    write_plots(page, sup_format(arena, "%s against cost", subject), costs, 2 * cases.count, 2);
}

// Empty if it cannot be made.
static sup_bytes jpeg_of(sup_arena *arena, const sup_strip *strip, int quality) {
    int width = (int)strip->count * strip->width;
    unsigned long size = tjBufSize(width, strip->height, TJSAMP_444);
    unsigned char *bytes = SUP_NEW(arena, unsigned char, size);
    tjhandle encoder = tjInitCompress();
    bool made = encoder && tjCompress2(encoder, strip->pixels, width, 0, strip->height, TJPF_RGB,
                                       &bytes, &size, quality > 60 ? TJSAMP_444 : TJSAMP_420,
                                       quality, TJFLAG_NOREALLOC | TJFLAG_PROGRESSIVE) == 0;
    if (encoder)
        tjDestroy(encoder);
    return (sup_bytes){bytes, made ? size : 0};
}

static bool same_captions(const sup_strip *a, const sup_strip *b) {
    bool same = a->count == b->count;
    for (size_t k = 0; k < a->count && same; k++)
        same = strcmp(a->captions[k], b->captions[k]) == 0;
    return same;
}

static void write_strips(sup_text *page, const char *heading, const char *legend,
                         const sup_strip *strips, size_t count, int quality) {
    if (count)
        sup_text_print(page, "<h2>%s</h2>\n<p class=\"soft\">%s</p>\n", heading, legend);
    for (const sup_strip *strip = strips; strip < strips + count; strip++) {
        const char *label = sup_escape_html(page->arena, strip->label);
        int width = (int)strip->count * strip->width;
        sup_text_print(
            page,
            "<figure class=\"strip\" style=\"max-width:%dpx\"><figcaption>%s</figcaption>\n"
            "<img alt=\"%s: %s\" width=\"%d\" height=\"%d\" "
            "src=\"data:image/jpeg;base64,",
            width, label, heading, label, width, strip->height);
        sup_bytes jpeg = jpeg_of(page->arena, strip, quality);
        sup_text_base64(page, jpeg.data, jpeg.size);
        sup_text_add(page, "\">\n<div class=\"soft\">");
        for (size_t k = 0;
             k < strip->count && (strip == strips || !same_captions(strip, strip - 1)); k++)
            sup_text_print(page, "<span>%s</span>", strip->captions[k]);
        sup_text_add(page, "</div></figure>\n");
    }
}

// Many strips are compressed harder, so that the page stays small enough to mail or commit.
static void write_gallery(sup_text *page, const sup_gallery *gallery) {
    enum { MOST_BYTES = 250000, BEST = 85, WORST = 25, STEP = 15 };
    for (int quality = BEST;; quality -= STEP) {
        sup_arena *scratch = sup_arena_create(page->arena);
        sup_text part = sup_text_create(scratch);
        write_strips(&part, "Motion", gallery->legend, gallery->motions, gallery->motion_count,
                     quality);
        write_strips(&part, "Weights",
                     "The first weights of each basis that are not constant, and the last, on the "
                     "body at rest. Each has its own scale: red is above zero, and blue below.",
                     gallery->weights, gallery->weight_count, quality);
        bool fits = part.size <= MOST_BYTES || quality <= WORST;
        if (fits)
            sup_text_add(page, part.data);
        sup_arena_destroy(scratch);
        if (fits)
            return;
    }
}

static void write_description(sup_text *page, const char *description) {
    for (const char *start = description; start && *start;) {
        const char *end = strstr(start, "\n\n");
        int length = (int)(end ? (size_t)(end - start) : strlen(start));
        sup_text_print(
            page, "<p>%s</p>\n",
            sup_escape_html(page->arena, sup_format(page->arena, "%.*s", length, start)));
        start = end ? end + strspn(end, "\n") : NULL;
    }
}

static void write_term(sup_text *page, const char *term, const char *meaning) {
    if (meaning)
        sup_text_print(page, "<dt>%s</dt><dd>%s</dd>\n", sup_escape_html(page->arena, term),
                       sup_escape_html(page->arena, meaning));
}

static void write_provenance(sup_text *page, const sup_plan *plan,
                             const sup_provenance *provenance) {
    sup_arena *arena = page->arena;
    const sup_measures *measures = &plan->experiment->measures;
    sup_text_print(page,
                   "<h2>How it was made</h2>\n<dl>\n<dt>Command</dt><dd><code>%s</code></dd>\n",
                   sup_escape_html(arena, provenance->command));
    write_term(page, "Version", sup_format(arena, "Supple %s", sup_version()));
    write_term(page, "Hardware", provenance->hardware);
    write_term(page, "Reference", provenance->reference);
    for (const sup_measure *measure = measures->items; measure < measures->items + measures->count;
         measure++)
        write_term(page, measure->name,
                   measure->metric.plugin ? measure->metric.plugin->summary : NULL);
    sup_text_add(page, provenance->cited_count ? "</dl>\n<h2>Methods used</h2>\n<dl>\n" : "");
    for (size_t i = 0; i < provenance->cited_count; i++) {
        const sup_plugin *plugin = provenance->cited[i];
        write_term(page, sup_format(arena, "%s %s", plugin->kind, plugin->name), plugin->citation);
    }
    sup_text_add(page, "</dl>\n");
}

const char *sup_document_html(sup_arena *arena, const sup_plan *plan,
                              const sup_provenance *provenance, const sup_gallery *gallery) {
    sup_text page = sup_page_begin(arena, provenance->title);
    write_description(&page, sup_node_text(plan->experiment->config, "description"));
    write_table(&page, plan);
    if (provenance->reference)
        write_errors(&page, plan);
    write_gallery(&page, gallery);
    write_provenance(&page, plan, provenance);
    return sup_page_end(&page);
}
