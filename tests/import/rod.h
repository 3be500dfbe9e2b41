// A rod of splats for PhysGaussian's configs to act on. In the file it is 4 by 4 by 32 splats, 1
// apart from (10, 20, 30). With ROD's keys it fills the cells of 1/16 from (15/16, 15/16, 1/2) to
// (17/16, 17/16, 3/2), with eight splats in each.
#ifndef SUP_TESTS_ROD_H
#define SUP_TESTS_ROD_H

#include "support/scene.h"

#define ROD "scale: 0.96875, n_grid: 32, "

enum { ROD_SPLATS = 512 };

// Saves it in the test's folder, and returns the path. Its splats' opacity is 1, but for those of
// the top quarter, which have 0.6.
const char *rod_save(const char *name);

// The scene for a config with these keys, as it was written. NULL after a failure.
const sup_node *rod_import(const char *format, ...) SUP_PRINTF(1);
// The value at a dotted path within such a scene; "~" stands for its body. NULL if there is none.
const sup_node *rod_find(const sup_node *scene, const char *path);
sup_system *rod_system(const sup_node *scene);

#endif
