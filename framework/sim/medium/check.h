// The steps of sup_model_create that concern particles.
#ifndef SUP_SIM_MEDIUM_CHECK_H
#define SUP_SIM_MEDIUM_CHECK_H

#include "sim/medium/table.h"

// Finds whether the bodies are particles, and reads their emitters.
bool sup_model_check_bodies(sup_model *model);
// If they are, checks the integrator and adds the contact model.
bool sup_model_add_grid(sup_model *model);
// If they are not.
bool sup_model_refuse_particle_keys(const sup_model *model);

#endif
