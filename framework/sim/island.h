// Bodies that contact ties together are factored together, as one block-sparse matrix.
#ifndef SUP_SIM_ISLAND_H
#define SUP_SIM_ISLAND_H

#include "sim/system.h"

typedef struct sup_island sup_island;

// Sets each member's `island` from the ties: NULL for one that its own matrix serves.
void sup_islands_find(sup_system *system);
// The members, in ascending order.
size_t sup_island_members(const sup_island *island, const size_t **members);
// Sets its matrix from the members' own, and the ties. False if memory is short.
bool sup_island_assemble(sup_island *island);
bool sup_island_factor(sup_island *island, double shift);
// In place, on its part of a vector of the whole system.
void sup_island_solve(const sup_island *island, sup_vec3 *vector);

#endif
