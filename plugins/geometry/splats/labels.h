// A whole number for each splat, which says what object it belongs to.
#ifndef SUP_GEOMETRY_SPLATS_LABELS_H
#define SUP_GEOMETRY_SPLATS_LABELS_H

#include "formats.h"

// Reads the keys `labels`, `label_property` and `label_file` for a file that has been parsed, and
// clears `picked` for the splats of other labels. `listing` tells which labels there are, or is
// NULL.
bool sup_labels_pick(const sup_setup *setup, sup_splat_file *file, bool *picked,
                     const char **listing);

#endif
