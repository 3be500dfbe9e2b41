// The numbers of a scene that the page has sliders for: those of materials and plasticity.
#ifndef SUP_VIEW_KNOBS_H
#define SUP_VIEW_KNOBS_H

#include "config/node.h"
#include "core/json.h"

// A new reference to a list of {"path", "group", "name", "value", "range", "unit", "help"}.
json_t *sup_knobs_list(sup_arena *arena, const sup_node *scene);

#endif
