// A few thousand frames through a body with a global basis, few enough for the viewer's page to
// move them all by the basis many times a second. Any number of points then follow them, each to
// first order.
#ifndef SUP_SIM_SHOW_ANCHORS_H
#define SUP_SIM_SHOW_ANCHORS_H

#include "sim/embedding.h"
#include "sim/table.h"

// Sets the frame that each point follows, which is on the point's own side of any gap.
sup_embedding sup_anchors_embed(const sup_table *table, sup_arena *arena, sup_points points,
                                uint32_t *follows);

#endif
