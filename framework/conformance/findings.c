// Findings as lines, as a page and as CSV.
#include "conformance/findings.h"

#include <string.h>

#include "core/files.h"
#include "study/escape.h"
#include "study/page.h"

static const char *const verdicts[] = {
    [SUP_PASSES] = "ok", [SUP_FAILS] = "FAIL", [SUP_REMARK] = "note", [SUP_SKIPPED] = "skip"};

static const char *outcome(sup_arena *arena, const sup_finding *finding) {
    return finding->advice ? sup_format(arena, "%s; %s", finding->measured, finding->advice)
                           : finding->measured;
}

const char *sup_finding_line(sup_arena *arena, const sup_finding *finding) {
    return sup_format(arena, "%-5s %-44s %s\n", verdicts[finding->verdict], finding->property,
                      sup_escape_terminal(arena, outcome(arena, finding)));
}

static const char *page_text(sup_arena *arena, const sup_findings *findings) {
    sup_text page = sup_page_begin(arena, findings->title);
    sup_text_add(&page, "<div class=\"wide\"><table class=\"prose\">\n<thead><tr><th>Verdict</th>"
                        "<th>Property</th><th>Measured</th></tr></thead>\n<tbody>\n");
    for (const sup_finding *f = findings->items; f < findings->items + findings->count; f++)
        sup_text_print(&page, "<tr%s><td>%s</td><td>%s</td><td>%s</td></tr>\n",
                       f->verdict == SUP_FAILS ? " class=\"failed\"" : "", verdicts[f->verdict],
                       sup_escape_html(arena, f->property),
                       sup_escape_html(arena, outcome(arena, f)));
    sup_text_add(&page, "</tbody></table></div>\n");
    if (findings->plot_count) {
        sup_text_add(&page, "<h2>Stress and strain</h2>\n<div class=\"plots\">\n");
        sup_plots_write(&page, findings->plots, findings->plot_count);
        sup_text_add(&page, "</div>\n");
    }
    return sup_page_end(&page);
}

static void add_row(sup_text *csv, const char *first, const char *second, double x, double y) {
    sup_text_csv(csv, first);
    sup_text_add(csv, ",");
    sup_text_csv(csv, second);
    sup_text_print(csv, ",%s,%s\n", isfinite(x) ? sup_number_text(x + 0.0).text : "",
                   isfinite(y) ? sup_number_text(y + 0.0).text : "");
}

static const char *checks_text(sup_arena *arena, const sup_findings *findings) {
    sup_text csv = sup_text_create(arena);
    sup_text_add(&csv, "verdict,property,figure,limit\n");
    for (const sup_finding *f = findings->items; f < findings->items + findings->count; f++)
        add_row(&csv, verdicts[f->verdict], f->property, f->figure, f->limit);
    return csv.data;
}

static const char *curves_text(sup_arena *arena, const sup_findings *findings) {
    sup_text csv = sup_text_create(arena);
    sup_text_add(&csv, "test,curve,strain,stress_over_young\n");
    for (const sup_plot *p = findings->plots; p < findings->plots + findings->plot_count; p++)
        for (const sup_curve *curve = p->curves; curve < p->curves + p->curve_count; curve++)
            for (size_t i = 0; i < curve->count; i++)
                add_row(&csv, p->title, curve->label, curve->x[i], curve->y[i]);
    return csv.data;
}

bool sup_findings_write(sup_context *context, sup_arena *arena, const sup_findings *findings,
                        const char *folder) {
    const char *const files[][2] = {{"report.html", page_text(arena, findings)},
                                    {"checks.csv", checks_text(arena, findings)},
                                    {"curves.csv", curves_text(arena, findings)}};
    for (size_t k = 0; k < SUP_COUNT(files) - !findings->plot_count; k++)
        if (!sup_file_write(context, sup_path_join(arena, folder, files[k][0]), files[k][1],
                            strlen(files[k][1])))
            return false;
    return true;
}
