// What a check found, and the forms that it is shown in.
#ifndef SUP_CONFORMANCE_FINDINGS_H
#define SUP_CONFORMANCE_FINDINGS_H

#include "study/plot.h"

typedef enum sup_verdict {
    SUP_PASSES,
    SUP_FAILS,
    SUP_REMARK, // it lacks something that a sound plugin may lack
    SUP_SKIPPED // the property does not apply to it
} sup_verdict;

typedef struct sup_finding {
    const char *property;
    sup_verdict verdict;
    double figure, limit; // the figure is NaN where there is none
    const char *measured; // the figure in words, or why there is none
    const char *advice;   // what is likely wrong; NULL unless the limit is passed
} sup_finding;

typedef struct sup_findings {
    const char *title; // the plugin and its keys
    size_t count, plot_count;
    sup_finding *items;
    sup_plot *plots;
} sup_findings;

// With a newline at the end.
const char *sup_finding_line(sup_arena *arena, const sup_finding *finding);
// Writes report.html, checks.csv, and curves.csv if there are plots.
bool sup_findings_write(sup_context *context, sup_arena *arena, const sup_findings *findings,
                        const char *folder);

#endif
