// ElastoGen's fixed convolutions (Feng et al. 2024, A.2 and A.3) as exact stencils on the occupied
// voxels. Each tetrahedron has an edge along each axis, so a column of F is the difference of two
// nodes over the side of a voxel.
#ifndef SUP_ELASTOGEN_STENCIL_H
#define SUP_ELASTOGEN_STENCIL_H

#include "math/symmetric.h"
#include "metric.h"

typedef struct sup_stencil sup_stencil;

// `metrics` has one for each material. With `freezes`, the energy is equation 13, in which N is
// that of the last sup_stencil_lag.
sup_stencil *sup_stencil_create(sup_arena *arena, const sup_subsystem *part,
                                const sup_pattern *pattern, const sup_neural_metric *metrics,
                                bool freezes);
// The local step: returns the energy, and adds its gradient.
double sup_stencil_project(sup_stencil *stencil, const sup_vec3 *q, sup_vec3 *gradient);
// Finds N at the start of the step. Returns the sum of the L_i of equation 14, on the pattern.
const double *sup_stencil_lag(sup_stencil *stencil);

#endif
