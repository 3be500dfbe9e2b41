// For a basis that wraps a body's splats: the room that each of them takes.
#ifndef SUPPLE_ENVELOPES_H
#define SUPPLE_ENVELOPES_H

#include "supple/body.h"

// The corners [sup_solid_splats][4], in the scene, of the least tetrahedron round each moving
// splat's ellipsoid of two standard deviations. No axis counts as under a fifth of the longest.
// NULL if the geometry has no splats.
SUP_API sup_vec3 *sup_solid_envelopes(const sup_solid *solid, sup_arena *arena);

#endif
