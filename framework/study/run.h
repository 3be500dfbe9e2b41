// The counterpart of sup_run that only checks.
#ifndef SUP_STUDY_RUN_H
#define SUP_STUDY_RUN_H

#include "core/context.h"

// Finds all that is wrong with a scene, an experiment or a geometry file short of running it, and
// returns it as YAML with its defaults filled in. NULL after a failure.
const char *sup_validate(sup_context *context, sup_arena *arena, const char *file,
                         const char *const *overrides);

#endif
