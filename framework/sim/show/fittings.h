// The things of a stage that are no bodies, as the viewer's page gets them: planes and triangles.
#ifndef SUP_SIM_SHOW_FITTINGS_H
#define SUP_SIM_SHOW_FITTINGS_H

#include "render/render.h"
#include "sim/show/packet.h"

// A new reference to a list of the things from `first` on.
json_t *sup_fittings_describe(const sup_stage *stage, size_t first, sup_packet *packet);

#endif
