// The cache of built bases.
#ifndef SUP_SIM_STORE_H
#define SUP_SIM_STORE_H

#include "sim/model.h"

// What building bases cost. A basis from the cache counts for what it cost when it was built, so
// that a table of set-up times does not depend on what ran before.
typedef struct sup_build_time {
    double seconds;
    double spared; // the part of them that the cache saved
} sup_build_time;

// Makes a basis ready to evaluate, and adds to `time`.
bool sup_basis_open(const sup_model *model, const sup_object *object, const sup_held_basis *basis,
                    sup_build_time *time);

#endif
