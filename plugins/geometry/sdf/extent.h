// The box about a set that is known only by tests.
#ifndef SUP_GEOMETRY_SDF_EXTENT_H
#define SUP_GEOMETRY_SDF_EXTENT_H

#include "supple/plugin.h"

typedef struct sup_tested {
    const void *self;
    bool (*holds)(const void *self, sup_vec3 point);
    // True only if the set has no volume in the box. It may say false when in doubt.
    bool (*misses)(const void *self, sup_box box);
} sup_tested;

// Shrinks a box that holds the set, and never cuts the set. A side that is infinite stays so where
// no end can be proved. The result has min > max if the set is proved empty.
sup_box sup_extent_find(sup_arena *arena, sup_tested set, sup_box box);

#endif
