// A law that is no barrier holds a body off only by letting it sink in. These say where that fails.
#ifndef SUP_SIM_DEPTH_H
#define SUP_SIM_DEPTH_H

#include "sim/model.h"

// Refuses an obstacle that has no depth, and notes one that a step carries through half of its own.
bool sup_model_check_depth(const sup_model *model, size_t obstacle);
// Notes the first gap that is far below 0. `least` is the least of the earlier ones.
void sup_model_note_depth(const sup_model *model, double time, double least, double gap);

#endif
