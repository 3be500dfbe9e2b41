// What an experiment measures of each run: metric plugins, and numbers of metrics.json.
#ifndef SUP_STUDY_MEASURES_H
#define SUP_STUDY_MEASURES_H

#include "registry/check.h"
#include "supple/metric.h"

typedef struct sup_measure {
    const char *name;
    sup_position position;
    sup_instance metric; // its plugin is NULL for a number of metrics.json
} sup_measure;

static inline bool sup_measure_takes_pictures(const sup_measure *measure) {
    return measure->metric.plugin &&
           ((const sup_metric_vtable *)measure->metric.plugin->vtable)->compare;
}

typedef struct sup_measures {
    sup_measure *items;
    size_t count;
    size_t shown; // the first so many are the table's; the rest serve only the plots
    // Where among them the plots find theirs. `accuracy` is SIZE_MAX without a reference.
    size_t accuracy, step_cost, setup_cost;
} sup_measures;

// From an experiment's checked `table`, which gets the default metrics if it has none.
bool sup_measures_read(sup_context *context, sup_node *table, bool has_reference,
                       sup_measures *measures);

// Whether a table could show a metric of this name.
bool sup_measure_exists(const sup_context *context, const char *name);

// Refuses a measure of a body or an obstacle that none of the checked scenes has.
bool sup_measures_check_names(sup_context *context, const sup_measures *measures, size_t count,
                              const sup_node *const *scenes);

#endif
