// Implicit steps of a system that has a grid, whose Hessian is never assembled (Li 2025, 4.1).
//
// Where contact follows particles, a vector has three parts: the members' coefficients, each
// particle's displacement, and the grid's unknowns. The particles only follow the grid. So a motion
// is spread from the third part to the second, and a force is folded back.
#ifndef SUP_SIM_KRYLOV_H
#define SUP_SIM_KRYLOV_H

#include "sim/system.h"

typedef struct sup_krylov sup_krylov;

// For the step that the medium has posed.
sup_krylov *sup_krylov_create(sup_arena *arena, sup_system *system);

// Both do nothing without a grid.
void sup_system_spread(const sup_system *system, double *motion);
void sup_system_fold(const sup_system *system, double *force);

// To be called when the medium and contact have been linearised, and the members factored with
// contact lumped.
void sup_krylov_renew(sup_krylov *self);
// Adds the Hessian times a motion that has been spread, folded.
void sup_krylov_multiply(sup_krylov *self, const double *motion, double *force);
// As sup_system_solve.
void sup_krylov_solve(sup_krylov *self, double *vector);

#endif
