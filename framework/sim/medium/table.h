// The table of a body of particles, for what records and draws it. Its rule is the particles at
// rest, one copy after another if it has an emitter. Its coefficients are their displacements, and
// then what they carry (cargo.h).
#ifndef SUP_SIM_MEDIUM_TABLE_H
#define SUP_SIM_MEDIUM_TABLE_H

#include "render/grains.h"
#include "sim/carrier.h"

// Whether something is drawn that needs each particle's whole F.
bool sup_particles_carry(const sup_object *object);
// Whether it is splats, with particles among them that could be drawn as more.
bool sup_object_can_fill(const sup_object *object);

// The rest of sup_table_create, given the particles of one copy.
void sup_table_fill_particles(const sup_model *model, sup_table *table, sup_rule rule);

// How a body's display is drawn if it is particles, of which an even choice of `shown` is.
sup_grain sup_table_grain(const sup_table *table, size_t shown);

// Among the first copy, at rest.
uint32_t sup_particles_nearest(const sup_table *table, sup_vec3 point);
// For each point, shares 1 among the nearest particles of the first copy.
void sup_particles_share(const sup_table *table, sup_points points, double *shares);
// As sup_carrier_create: each point follows the nearest particle.
sup_carrier sup_particles_carrier(const sup_table *table, sup_arena *arena, sup_points points);

#endif
