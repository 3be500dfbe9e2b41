// The metric kind: a figure for an experiment's table, from the recorded motion of a run.
#ifndef SUPPLE_METRIC_H
#define SUPPLE_METRIC_H

#include "supple/plugin.h"

// The probes of one body in a run and in the reference, at the same times.
typedef struct sup_motion {
    size_t frames, points;
    double size;               // the longest side of the body's rest box
    const sup_vec3 *positions; // [frames][points]
    const sup_vec3 *reference; // the same
} sup_motion;

typedef struct sup_metric_vtable {
    // Returns the figure for the whole run, and writes one for each frame to `series`.
    double (*measure)(const void *self, size_t body_count, const sup_motion *bodies,
                      double *series);
} sup_metric_vtable;

#endif
