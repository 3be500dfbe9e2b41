// Small scenes with the plugin under audit in them.
#ifndef SUP_CONFORMANCE_TRIAL_H
#define SUP_CONFORMANCE_TRIAL_H

#include "conformance/audit.h"
#include "sim/system.h"

// A 2 x 0.5 x 0.5 m bar of 500 kg along x, and regions that hold just its end faces.
#define SUP_TRIAL_BAR "{type: box, min: [0, 0, 0], max: [2, 0.5, 0.5]}"
#define SUP_TRIAL_LEFT "{type: box, min: [-1, -1, -1], max: [0, 2, 2]}"
#define SUP_TRIAL_RIGHT "{type: box, min: [2, -1, -1], max: [3, 2, 2]}"

// The basis and quadrature keys of a small body, one for each layout: dense, skinned and nodal.
enum { SUP_TRIAL_LAYOUTS = 3 };
extern const char *const sup_trial_layouts[SUP_TRIAL_LAYOUTS];
extern const char *const sup_trial_layout_names[SUP_TRIAL_LAYOUTS];

// The model of a scene whose one body is named `a`. The plugin's config, with those of `keys` that
// may be set, is put in its kind's place; with NULL for `keys` the scene is left as it is. These
// return NULL after a failure, which is then the audit's trouble.
const sup_model *sup_trial_model(sup_audit *audit, const char *keys, const char *scene);
sup_system *sup_trial_system(sup_audit *audit, const char *keys, const char *scene);

// False, with the audit's trouble set, if there is no system or a step does not converge at its
// full length.
bool sup_trial_steps(sup_audit *audit, sup_system *system, int steps);
// How many allocations some steps make, or NaN.
double sup_trial_allocations(sup_audit *audit, sup_system *system);
// The largest difference between the states after some steps on one thread and on three, or NaN.
double sup_trial_threads(sup_audit *audit, const char *keys, const char *scene, int steps);

sup_vec3 sup_trial_displacement(const sup_system *system, size_t body, sup_vec3 point);

#endif
