// Split steps, in which particles meet surfaces implicitly and strain explicitly (Li 2025, 4.2).
// The system's state has the particles where the implicit part left them, and so in nothing. Their
// own places, which the medium has, may be a little inside a surface; that is what pushes them out.
#ifndef SUP_SIM_SPLIT_H
#define SUP_SIM_SPLIT_H

#include "sim/system.h"

typedef struct sup_split sup_split;

sup_split *sup_split_create(sup_system *system);
// Shows the particles where an earlier one did.
void sup_split_resume(sup_split *self, const sup_split *before);
// Chooses the particles that are near a surface, and has the medium pose their step.
void sup_split_pose(sup_split *self, double step);
// Changes a move from `unknowns`, or from the start of the step if that is NULL: a particle that
// would meet a surface goes on with it from there, and so holds nothing else back.
void sup_split_ride(sup_split *self, const double *unknowns, double *move);
// Takes the substeps, when the members have taken the step.
void sup_split_commit(sup_split *self);
// The deepest that a particle's own place has been behind a surface after a step.
double sup_split_penetration(const sup_split *self);

#endif
