// An experiment's keys, and what they mean once checked.
#ifndef SUP_STUDY_EXPERIMENT_H
#define SUP_STUDY_EXPERIMENT_H

#include "study/measures.h"
#include "study/sweep.h"

extern const sup_param sup_experiment_params[];

// A figure from elsewhere, which stands beside ours in the cells that it matches.
typedef struct sup_published {
    size_t *places; // along each axis; SIZE_MAX for all of them
    size_t measure;
    double value;
    const char *source;
} sup_published;

typedef struct sup_experiment {
    sup_node *config; // checked, but for the scene and the overrides in it
    sup_node *scene;  // unchecked, since only the sweep may complete it
    sup_sweep sweep;
    size_t repeats;
    bool median;
    // At most one of these is given.
    const sup_node *reference; // overrides that make the reference's scene
    const sup_node *recording; // `probes`, and perhaps `frame_seconds`
    sup_measures measures;
    sup_published *published;
    size_t published_count;
} sup_experiment;

// Applies --set to the unchecked tree of an experiment, and checks it. NULL after a failure.
const sup_experiment *sup_experiment_read(sup_context *context, sup_node *root,
                                          const char *const *overrides);

bool sup_published_matches(const sup_published *published, const sup_sweep *sweep, size_t cell);

#endif
