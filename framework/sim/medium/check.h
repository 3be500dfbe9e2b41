// The steps of sup_model_create that concern particles.
#ifndef SUP_SIM_MEDIUM_CHECK_H
#define SUP_SIM_MEDIUM_CHECK_H

#include "sim/medium/table.h"
#include "supple/contact.h"

// Finds whether the bodies are particles, and reads their emitters.
bool sup_model_check_bodies(sup_model *model);
// If they are, checks the integrator and adds the contact model.
bool sup_model_add_grid(sup_model *model);
// After the contact model has been added.
bool sup_model_check_splitting(const sup_model *model);
// A copy with just the bodies of particles, and the obstacles if it is their grid that meets those.
sup_model sup_model_of_particles(const sup_model *whole);
// If they are not.
bool sup_model_refuse_particle_keys(const sup_model *model);

// Once those have passed: notes what is allowed, but unlikely to be meant.
void sup_model_warn_of_particles(const sup_model *model);
// An obstacle's own surface, or else the contact model's.
sup_cling sup_model_cling(const sup_model *model, size_t obstacle);
// A body's extent along a direction; 0 if that is zero.
double sup_object_depth(const sup_object *object, sup_vec3 direction);

#endif
