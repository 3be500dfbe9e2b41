// Sets each run beside its reference: the same points, at the times that both have.
#ifndef SUP_STUDY_PAIRING_H
#define SUP_STUDY_PAIRING_H

#include "study/plan.h"

// Chooses the frames to compare, and refuses runs whose frames or points cannot match.
bool sup_pairing_prepare(sup_context *context, const sup_plan *plan);

// Whether two lists of rest points are the same, but for the digits that a file may have dropped.
bool sup_pairing_same_points(size_t count, const sup_vec3 *a, const sup_vec3 *b);

#endif
