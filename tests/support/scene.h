// Scenes for tests: made from YAML, stepped, and looked at.
#ifndef SUP_TESTS_SCENE_H
#define SUP_TESTS_SCENE_H

#include "core/random.h"
#include "sim/system.h"
#include "support/support.h"

// A 2 x 0.5 x 0.5 m bar of 500 kg along x, and regions that hold just its end faces.
#define BAR "{type: box, min: [0, 0, 0], max: [2, 0.5, 0.5]}"
#define LEFT "{type: box, min: [-1, -1, -1], max: [0, 2, 2]}"
#define RIGHT "{type: box, min: [2, -1, -1], max: [3, 2, 2]}"
#define FLOOR                                                                                      \
    "obstacles: {floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}}"

// The basis and quadrature keys of a small body, one for each layout: dense, skinned and nodal.
enum { TEST_LAYOUTS = 3 };
extern const char *const test_layouts[TEST_LAYOUTS];

// The YAML is a printf format.
const sup_model *test_model(const char *format, ...) SUP_PRINTF(1);
sup_system *test_system(const char *format, ...) SUP_PRINTF(1);
// Runs a scene into the folder `out` of the test's own.
sup_status test_run(const char *out, const char *format, ...) SUP_PRINTF(2);
// A body with no pins.
const sup_body *test_body(const char *geometry);
// The geometry of a mesh of boxes, which may overlap.
const char *test_boxes(size_t count, const sup_box *boxes);
// Two prongs along x from a common end, 4 mm apart across y = 0.
const char *test_fork(void);

// Returns the iterations taken. No step may need a retry.
int test_steps(sup_system *system, int steps);
sup_vec3 test_displacement(const sup_system *system, size_t body, sup_vec3 point);
// A column of history.csv in a run's folder, and its length.
size_t test_history(const char *out, const char *column, double **values);
// Names the plugins of a kind in turn, and then returns NULL. `place` starts at 0.
const sup_plugin *test_next_plugin(const char *kind, size_t *place);
// Entries of mean 0 and the given deviation.
sup_mat3 test_random_matrix(sup_random *random, double deviation);

#endif
