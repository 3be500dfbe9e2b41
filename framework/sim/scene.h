// A scene's keys, and the way from a scene to its results.
#ifndef SUP_SIM_SCENE_H
#define SUP_SIM_SCENE_H

#include "registry/check.h"

typedef struct sup_solids sup_solids;

extern const sup_param sup_scene_params[];

// The scene that drops a bare geometry file on a floor, unchecked. NULL after a failure.
// The floor suits the geometry as `overrides`, which may be NULL, will leave it; applying them is
// left to the caller.
sup_node *sup_scene_from_geometry(sup_context *context, sup_arena *arena, const char *path,
                                  const char *const *overrides);

// Checks a scene against its declared keys, and returns the checked copy or NULL. This is quick;
// the copy, hashed with the registry's code, stands for all the inputs of a run.
sup_node *sup_scene_check(sup_context *context, sup_arena *arena, const sup_node *scene);

// Finds all other bad input in a checked scene, such as an empty body or pin, and writes the
// defaults that depend on the geometry into it. It reads the geometry, but builds no basis.
// `kept` is NULL, or from sim/solids.h.
bool sup_scene_validate(sup_context *context, sup_node *scene, sup_solids *kept);

// Validates and simulates a checked scene, and writes its files to the folder `out`. After bad
// input nothing is written. After a failed step the frames so far are, and metrics.json, which is
// always the last file, has the status "failed" and the cause.
bool sup_scene_run(sup_context *context, sup_node *scene, const char *out);
// The same, but each body's folder also gets its sketch and its span, for an experiment's report.
bool sup_scene_run_sketched(sup_context *context, sup_node *scene, const char *out);

#endif
