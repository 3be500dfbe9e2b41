// ElastoGen's global solver (Feng et al. 2024, 4.4 and A.3): the lowest modes of the box round the
// voxels take the smooth part of a correction, and Jacobi iterations the rest.
#ifndef SUP_ELASTOGEN_SUBSPACE_H
#define SUP_ELASTOGEN_SUBSPACE_H

#include "../global.h"

typedef struct sup_subspace_plan {
    int modes, jacobi, rings;
} sup_subspace_plan;

typedef struct sup_subspace sup_subspace;

sup_subspace *sup_subspace_create(sup_arena *arena, const sup_global *global,
                                  sup_subspace_plan plan);
// Takes up a new matrix. False if that is not positive definite.
bool sup_subspace_update(sup_subspace *subspace);
// Replaces a right-hand side by its approximate solution.
void sup_subspace_solve(sup_subspace *subspace, sup_vec3 *vector);

#endif
