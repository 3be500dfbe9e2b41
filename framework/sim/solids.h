// The bodies' shapes and solids. Checking the runs of a sweep would make the same ones again and
// again, so the last few can be kept.
#ifndef SUP_SIM_SOLIDS_H
#define SUP_SIM_SOLIDS_H

#include "sim/model.h"
#include "sim/scene.h"

// What it keeps lives in the arena.
sup_solids *sup_solids_create(sup_arena *arena);
// Gives the model its objects, each with a shape and a solid. With `kept`, which may be NULL, they
// last only until its next use.
bool sup_model_add_solids(sup_model *model, sup_solids *kept);
// As sup_model_create, on the same terms.
const sup_model *sup_model_create_kept(sup_context *context, sup_arena *arena, sup_node *scene,
                                       sup_solids *kept);

#endif
