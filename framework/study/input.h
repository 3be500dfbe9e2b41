// Tells a scene from an experiment from a bare geometry file, and reads it.
#ifndef SUP_STUDY_INPUT_H
#define SUP_STUDY_INPUT_H

#include "config/node.h"

// The unchecked tree of a file; for a geometry file, the scene that drops it on a floor. NULL after
// a failure.
sup_node *sup_input_load(sup_context *context, sup_arena *arena, const char *path,
                         const char *const *overrides);

bool sup_input_is_experiment(const sup_node *root);

#endif
