// The way back from a deformed body to its rest shape, for drawing its radiance field.
#ifndef SUP_RENDER_WARP_H
#define SUP_RENDER_WARP_H

#include "render/render.h"

// Points of a body whose motion is known.
typedef struct sup_anchors {
    size_t count;
    const sup_vec3 *rest, *now;
    const sup_mat3 *F;
    double reach;               // all that is to be drawn is within this of one of them, at rest
    const uint32_t *neighbours; // from sup_anchors_link
} sup_anchors;

// Lists the anchors near each, at rest, that `joined` accepts; without that function, all of them.
const uint32_t *sup_anchors_link(sup_arena *arena, size_t count, const sup_vec3 *rest,
                                 bool (*joined)(const void *data, size_t a, size_t b),
                                 const void *data);

// Each point goes back by the expansions of the motion at its nearest anchors, of order 1 or 2,
// which are exact for a motion of that degree. `bounds` gets the box that the warp is confined to.
// The anchors are copied, but for their neighbours.
sup_warp sup_warp_create(sup_arena *arena, const sup_anchors *anchors, int order, sup_box *bounds);

#endif
