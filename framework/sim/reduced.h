// The loops of sim/elastic.h on a device, for an elastic body on a global basis. Its table stays
// there: coefficients go up, and forces or a stiffness matrix come down.
#ifndef SUP_SIM_REDUCED_H
#define SUP_SIM_REDUCED_H

#include "sim/elastic.h"

typedef struct sup_reduced sup_reduced;

// NULL for a body that stays on the CPU.
sup_reduced *sup_reduced_create(sup_arena *arena, const sup_table *table);

bool sup_elastic_is_offloaded(const sup_elastic *elastic);

// `gradient` may be NULL.
sup_energies sup_reduced_evaluate(sup_reduced *self, const sup_vec3 *q, double viscosity,
                                  sup_vec3 *gradient);
void sup_reduced_stiffness(sup_reduced *self, const sup_vec3 *q, double viscosity, bool project,
                           bool rough, sup_mat3 *matrix);
double sup_reduced_safe_step(sup_reduced *self, const sup_vec3 *q, const sup_vec3 *change);
double sup_reduced_swelling(sup_reduced *self, const sup_vec3 *q);
void sup_reduced_damp_from(sup_reduced *self, const sup_vec3 *q);

#endif
