// What was measured of finished runs, singly and over a cell's repeats.
#ifndef SUP_STUDY_RESULTS_H
#define SUP_STUDY_RESULTS_H

#include "study/plan.h"

// Fills in the values of every run of a plan, from their folders under `runs`.
void sup_results_measure(sup_context *context, const sup_plan *plan, const char *runs);

typedef struct sup_summary {
    size_t count;     // of finite values; the rest is NaN when there are none
    double center;    // the mean or the median
    double deviation; // of a sample, so NaN for one value
    double low, high;
} sup_summary;

// Passes over values that are not finite, and reorders the rest.
sup_summary sup_summarise(double *values, size_t count, bool median);

// A measure over the repeats of a cell.
sup_summary sup_results_summary(sup_arena *arena, const sup_plan *plan, size_t cell,
                                size_t measure);

// The text of results.csv.
const char *sup_results_csv(sup_arena *arena, const sup_plan *plan);

#endif
