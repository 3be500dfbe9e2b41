// The scenes of PhysGaussian (Xie et al. 2024; Li 2025, 6.2).
#ifndef SUP_IMPORT_PHYSGAUSSIAN_H
#define SUP_IMPORT_PHYSGAUSSIAN_H

#include "core/context.h"

// The YAML of a valid scene, to be saved in `folder`. `splats` is a path as a scene there would
// have it. NULL after a failure.
const char *sup_physgaussian_scene(sup_context *context, sup_arena *arena, const char *config,
                                   const char *splats, const char *folder);

#endif
