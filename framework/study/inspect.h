// `supple inspect`: what a geometry file holds, and a scene to start from.
#ifndef SUP_STUDY_INSPECT_H
#define SUP_STUDY_INSPECT_H

#include "core/context.h"

// Hands the report to sup_result: a JSON object, or else the scene with the facts as its comments.
// `overrides` change that scene as --set does, and may be NULL.
bool sup_inspect(sup_context *context, sup_arena *arena, const char *path,
                 const char *const *overrides, bool json);

#endif
