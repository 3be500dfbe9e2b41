// The bases and networks of a model, built or read from the cache.
#ifndef SUP_SIM_STORE_H
#define SUP_SIM_STORE_H

#include "core/entry.h"
#include "sim/model.h"

// Each makes ready to evaluate, and adds to `time`.
bool sup_basis_open(const sup_model *model, const sup_object *object, const sup_held_basis *basis,
                    sup_build_time *time);
bool sup_nets_open(const sup_model *model, const sup_substance *substance, sup_build_time *time);

#endif
