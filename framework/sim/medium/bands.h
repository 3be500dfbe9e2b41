// Divides a body's particles into troops, by their zone, pins and loads.
#ifndef SUP_SIM_MEDIUM_BANDS_H
#define SUP_SIM_MEDIUM_BANDS_H

#include "sim/medium/state.h"

// For a crowd that has its table. Also sets its springs and its loads' volumes. False after a
// failure.
bool sup_bands_create(sup_medium *medium, size_t body);
// Sets what its troops and bands take from its materials.
void sup_bands_tune(sup_medium *medium, size_t body);

#endif
