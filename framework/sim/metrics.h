// metrics.json: how a run went, and on what.
#ifndef SUP_SIM_METRICS_H
#define SUP_SIM_METRICS_H

#include "sim/record.h"

// Something that each step counts.
typedef struct sup_effort {
    size_t total, most;
} sup_effort;

typedef struct sup_tally {
    size_t steps, retried_steps, dofs;
    sup_effort iterations, backtracks, solves;
    double setup_seconds, simulate_seconds, step_seconds;
    const sup_summary *summary; // NULL if nothing was recorded
} sup_tally;

// `system` is NULL if the run failed before it had one; `cause` is NULL unless it failed.
bool sup_metrics_write(const sup_model *model, const sup_system *system, const sup_tally *tally,
                       const char *cause, const char *path);

#endif
