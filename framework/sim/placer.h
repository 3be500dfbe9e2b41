// From a body's coefficients to its contact points; or for far less, to a pose that bounds them.
#ifndef SUP_SIM_PLACER_H
#define SUP_SIM_PLACER_H

#include "contact/boundary.h"
#include "contact/pose.h"
#include "sim/table.h"

typedef struct sup_placer {
    const sup_boundary *boundary;
    sup_map map;
    sup_blend blend; // if the basis is skinned
    // For global functions. Each is an affine function at the points, and a remainder.
    sup_pose *affine;  // [functions]: the first row of A, and of b
    double *principal; // [functions][functions]: rows that combine the remainders, orthonormal
    double *largest;   // of each such combination, at any point
    sup_vec3 *work;
} sup_placer;

sup_placer sup_placer_create(const sup_table *table, sup_arena *arena,
                             const sup_boundary *boundary);
void sup_placer_place(const sup_placer *placer, const sup_vec3 *q, sup_vec3 *positions);
// Only for global functions, at a cost that does not grow with the number of points.
sup_pose sup_placer_pose(const sup_placer *placer, const sup_vec3 *q);

#endif
