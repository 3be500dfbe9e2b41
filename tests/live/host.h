// What the tests of a live simulation share: its scenes, and calls that must succeed.
#ifndef SUP_TESTS_LIVE_HOST_H
#define SUP_TESTS_LIVE_HOST_H

#include "live/simulation.h"
#include "support/scene.h"

// A way to simulate the bar, with as few unknowns as it can have.
typedef struct method {
    const char *body, *integrator; // keys of each
    const char *scene;             // more of the scene's
    bool is_slow;
} method;

// They end with {0}.
extern const method test_methods[];
extern const method *const test_global, *const test_nodal, *const test_particles;

// The bar is 0.4 by 0.2 by 0.2 m from the origin, and weighs this many kilograms.
#define HOST_MASS 16.0
#define HOST_WALL "pins: {wall: {region: {type: box, min: [-1, -1, -1], max: [0.05, 1, 1]}}}"

// Writes its scene, and returns the path. `body` and `scene` are more keys, or "".
const char *host_scene(const method *how, const char *body, const char *scene);
// NULL for a slow method under the sanitizers.
sup_simulation *host_load(const method *how, const char *body, const char *scene);
void host_steps(sup_simulation *simulation, int steps);
void host_set(sup_simulation *simulation, const char *assignment);
// It fills in the size.
void host_apply(sup_simulation *simulation, size_t slot, sup_force force);
// The displacements of the bar's probes: at the middle of its far end, and at its centre.
sup_vec3 host_tip(sup_simulation *simulation);
sup_vec3 host_centre(sup_simulation *simulation);
sup_vec3 host_momentum(const sup_simulation *simulation);

#endif
