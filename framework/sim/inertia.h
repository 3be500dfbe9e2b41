// The inverse of a body's mass matrix on its free coefficients. Vectors hold that body alone.
#ifndef SUP_SIM_INERTIA_H
#define SUP_SIM_INERTIA_H

#include "sim/linear.h"

typedef struct sup_inertia {
    const sup_linear *linear;
    const bool *is_free; // [functions][3]
    // Of a nodal basis: each axis's factor, and as bits the axes that it serves now.
    sup_factor *factors[3];
    unsigned axes[3];
} sup_inertia;

// Makes the factors that the body's pins can ever call for. False if memory is short.
bool sup_inertia_create(sup_arena *arena, const sup_linear *linear, const bool *is_free,
                        sup_inertia *inertia);
// To be called at the start, and whenever `is_free` has changed. False if some motion has no mass.
bool sup_inertia_factor(sup_inertia *inertia);
// Solves in place for the free coefficients, and sets the others to zero.
void sup_inertia_solve(const sup_inertia *inertia, sup_vec3 *x);

// The diagonal of the mass matrix.
static inline double sup_inertia_diagonal(const sup_inertia *inertia, size_t function) {
    return inertia->linear->mass.gram[inertia->linear->table->pattern.start[function]];
}

#endif
