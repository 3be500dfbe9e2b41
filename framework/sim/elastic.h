// The elastic and viscous energy of one body, as a function of its coefficients q.
#ifndef SUP_SIM_ELASTIC_H
#define SUP_SIM_ELASTIC_H

#include "sim/table.h"

typedef struct sup_elastic sup_elastic;

typedef struct sup_energies {
    double stored, viscous;
} sup_energies;

// Starts at rest. All memory is allocated here.
sup_elastic *sup_elastic_create(sup_arena *arena, const sup_table *table, bool damped);
// Adds the gradient to `gradient`. `viscosity` is the damping over the time step.
sup_energies sup_elastic_evaluate(sup_elastic *elastic, const sup_vec3 *q, double viscosity,
                                  sup_vec3 *gradient);
// Sets the stiffness matrix, on the table's pattern.
void sup_elastic_stiffness(sup_elastic *elastic, const sup_vec3 *q, double viscosity, bool project,
                           bool rough, sup_mat3 *matrix);
// The fraction of `change`, up to 1, that inverts no material that cannot be inverted.
double sup_elastic_safe_step(sup_elastic *elastic, const sup_vec3 *q, const sup_vec3 *change);
// Makes q the state that viscosity is measured from.
void sup_elastic_commit(sup_elastic *elastic, const sup_vec3 *q);

#endif
