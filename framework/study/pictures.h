// The pictures that runs have left, and the metrics that compare them.
#ifndef SUP_STUDY_PICTURES_H
#define SUP_STUDY_PICTURES_H

#include "study/plan.h"
#include "supple/output.h"

// The first metric that compares pictures, or NULL.
const sup_measure *sup_pictures_metric(const sup_measures *measures);

// Whether all the runs leave pictures from a camera of the scene's choice, and have no reference to
// lay over them.
bool sup_pictures_suit_strips(const sup_plan *plan);

// Refuses runs whose pictures such a metric could not set beside their reference's.
bool sup_pictures_check(sup_context *context, const sup_plan *plan);

bool sup_pictures_read(sup_context *context, sup_arena *arena, const char *runs,
                       const sup_case *trial, size_t frame, sup_picture *picture);

// Sets series[frame] for the frames of the run's sampling, and the figure for the run. The first
// frame shows nothing deformed, so it has NaN and does not count.
bool sup_pictures_compare(sup_context *context, sup_arena *arena, const char *runs,
                          const sup_case *trial, const sup_instance *metric, double *series,
                          double *figure);

#endif
