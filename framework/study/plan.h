// The runs of an experiment, each checked before any starts, and what has become of them.
#ifndef SUP_STUDY_PLAN_H
#define SUP_STUDY_PLAN_H

#include "study/experiment.h"

// The frames that a comparison uses: `count` of them, so many frames apart on either side.
typedef struct sup_sampling {
    size_t count, stride, reference_stride;
    double seconds; // between two
} sup_sampling;

// One run.
typedef struct sup_case {
    const char *label; // for people
    const char *name;  // of its folder
    const char *key;   // the hash of all its inputs
    sup_node *scene;   // checked
    // Also with the defaults that depend on the geometry.
    sup_node *resolved;
    const struct sup_case *twin;      // an earlier run with the same key, or NULL
    const struct sup_case *reference; // NULL unless it is simulated
    sup_sampling sampling;
    bool cached;

    const char *cause;    // of its failure, or NULL
    const char *hardware; // that it ran on
    double *values;       // [measure]; NaN where there is none
    const char *gap;      // why a run that did not fail lacks a value, or NULL
    double *series;       // [sampling.count]: the plotted metric at each frame, or NULL
} sup_case;

typedef struct sup_plan {
    const sup_experiment *experiment;
    sup_case **trials; // the references, then [cell][repeat]
    size_t count, reference_count;
} sup_plan;

// Fails with bad input, in the words of the first run that has any.
bool sup_plan_create(sup_context *context, const sup_experiment *experiment, sup_plan *plan);

static inline const sup_case *sup_plan_trial(const sup_plan *plan, size_t cell, size_t repeat) {
    return plan->trials[plan->reference_count + cell * plan->experiment->repeats + repeat];
}

#endif
