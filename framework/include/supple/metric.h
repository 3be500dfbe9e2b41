// The metric kind: a figure for an experiment's table, from the recorded motion or pictures of a
// run.
#ifndef SUPPLE_METRIC_H
#define SUPPLE_METRIC_H

#include "supple/output.h"

// The probes of one body in a run and in the reference, at the same times.
typedef struct sup_motion {
    size_t frames, points;
    double size;               // the longest side of the body's rest box
    const sup_vec3 *positions; // [frames][points]
    const sup_vec3 *reference; // the same
} sup_motion;

// A metric has one of the two functions.
typedef struct sup_metric_vtable {
    // Returns the figure for the whole run, and writes one for each frame to `series`.
    double (*measure)(const void *self, size_t body_count, const sup_motion *bodies,
                      double *series);
    // The figure for one frame; the pictures are of one size. A run's figure is the mean over its
    // frames after the first.
    double (*compare)(const void *self, const sup_picture *picture, const sup_picture *reference);
    // If set, `measure` gets other positions in place of the run's: the nearest to the reference,
    // in the least-squares sense, that the run's basis could have taken at each frame.
    bool of_best_fit;
    bool is_likeness; // its figure grows as the run nears the reference, as one from pictures may
} sup_metric_vtable;

#endif
