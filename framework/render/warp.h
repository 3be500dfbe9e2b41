// The way back from a deformed body to its rest shape, for drawing its radiance field.
#ifndef SUP_RENDER_WARP_H
#define SUP_RENDER_WARP_H

#include "render/render.h"

// Points of a body whose motion is known.
typedef struct sup_anchors {
    size_t count;
    const sup_vec3 *rest, *now;
    const sup_mat3 *F;
    double reach; // all that is to be drawn is within this of one of them, at rest
} sup_anchors;

// Each point goes back by the first-order expansion at its nearest anchor, which is exact for an
// affine motion. `bounds` gets the box that the warp is confined to. The anchors are copied.
sup_warp sup_warp_linear(sup_arena *arena, const sup_anchors *anchors, sup_box *bounds);

#endif
