// The frames of the obstacles that move, which go to the formats that the bodies' frames go to.
#ifndef SUP_SIM_PROPS_H
#define SUP_SIM_PROPS_H

#include "sim/model.h"

typedef struct sup_props sup_props;

// Each has a folder in `out`/obstacles. NULL after a failure.
sup_props *sup_props_create(const sup_model *model, const char *out);
bool sup_props_write(sup_props *props, size_t index, double time);

#endif
