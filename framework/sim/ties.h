// The Hessian of contact, in the bodies' coefficients. Much of it fits the pattern of one body's
// own matrix. The rest, between bodies or across a nodal one, is a list of ties.
#ifndef SUP_SIM_TIES_H
#define SUP_SIM_TIES_H

#include "contact/world.h"
#include "sim/placer.h"

// A spring's span is the sum, over its one or two bodies, of a row of numbers times coefficients.
typedef struct sup_tie {
    uint32_t body[2]; // ascending; the same if it has one
    uint32_t row[2];  // among that body's
} sup_tie;

typedef struct sup_tied {
    const sup_table *table;
    const sup_map *points;
    size_t point_springs; // that have been added to `at_points`
    sup_mat3 *at_points;  // the springs that move with just one point
    sup_map rows;         // those of its other springs
    sup_mat3 *stiffness;  // of each row
} sup_tied;

typedef struct sup_ties {
    sup_arena *arena;
    const sup_parties *parties;
    sup_tied *bodies;
    size_t count;
    sup_tie *list; // by their bodies
    double **work; // for each thread
} sup_ties;

sup_ties *sup_ties_create(sup_arena *arena, const sup_parties *parties,
                          const sup_table *const *tables, const sup_placer *placers);
// If `lumped`, each spring is bounded by terms at its points, and there are no ties.
void sup_ties_set(sup_ties *ties, sup_springs springs, bool lumped);
// Makes it a multiple of the identity at each vertex.
void sup_ties_set_diagonal(sup_ties *ties, double scale, const double *stiffness);
// Adds all that is within one body to its matrix, but for the rows of a nodal body.
void sup_ties_add(const sup_ties *ties, size_t body, sup_mat3 *matrix);

static inline bool sup_ties_touch(const sup_ties *ties, size_t body) {
    return ties->bodies[body].point_springs > 0 || ties->bodies[body].rows.count > 0;
}

#endif
