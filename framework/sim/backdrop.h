// Bodies that are picked out of the same capture share its background.
#ifndef SUP_SIM_BACKDROP_H
#define SUP_SIM_BACKDROP_H

#include "sim/model.h"

// The splats that a body shows. Of the bodies from one file, the first that has still splats shows
// those that none of the others moves, and the rest show only their own.
sup_splats sup_object_splats(const sup_model *model, const sup_object *object, sup_arena *arena);

#endif
