// Scenes for tests: made from YAML, stepped, and looked at.
#ifndef SUP_TESTS_SCENE_H
#define SUP_TESTS_SCENE_H

#include "conformance/trial.h"
#include "support/support.h"

#define BAR SUP_TRIAL_BAR
#define LEFT SUP_TRIAL_LEFT
#define RIGHT SUP_TRIAL_RIGHT
#define FLOOR                                                                                      \
    "obstacles: {floor: {geometry: {type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}}}"

enum { TEST_LAYOUTS = SUP_TRIAL_LAYOUTS };
extern const char *const *const test_layouts;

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
