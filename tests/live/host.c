// Scenes and calls for the tests of a live simulation.
#include "live/host.h"

#define GLOBAL "basis: {modes: 2, nodes: 30}, quadrature: {type: grid, points: 250}"
#define NODAL "basis: {type: fem, order: 1, cell: 0.1}"
#define GRID "basis: {type: mpm, cell: 0.1}"
#define FAR_FLOOR                                                                                  \
    "contact: ipc, obstacles: {floor: {geometry: {type: halfspace, point: [0, -9, 0], normal: "    \
    "[0, 1, 0]}}},"

const method test_methods[] = {{GLOBAL, "type: quasi_newton", ""},
                               {NODAL, "type: newton", ""},
                               {GRID, "type: explicit", "", true},
                               {GLOBAL, "type: newton, scheme: bdf2", ""},
                               {NODAL, "type: quasi_newton, scheme: newmark", "", true},
                               {NODAL, "type: projective", "", true},
                               {GLOBAL, "type: explicit", ""},
                               {NODAL, "type: explicit", "", true},
                               {NODAL, "type: xpbd", ""},
                               {GRID, "type: newton", "", true},
                               {GRID, "type: quasi_newton, scheme: newmark", "", true},
                               {GRID, "type: quasi_newton", FAR_FLOOR, true},
                               {GRID, "type: imex", FAR_FLOOR, true},
                               {"basis: {type: particles, spacing: 0.05}", "type: xpbi", "", true},
                               {0}};
const method *const test_global = test_methods, *const test_nodal = test_methods + 1,
                    *const test_particles = test_methods + 2;

const char *host_scene(const method *how, const char *body, const char *scene) {
    return test_file(
        "bar.yaml",
        sup_format(test_arena(),
                   "{time: {step: 0.01, steps: 5}, output: {formats: []}, integrator: {%s}, %s\n"
                   "bodies: {bar: {geometry: {type: box, min: [0, 0, 0], max: [0.4, 0.2, 0.2]},\n"
                   "material: {young: 1e5, poisson: 0.3, density: 1000},\n"
                   "probes: [[0.4, 0.1, 0.1], [0.2, 0.1, 0.1]], %s, %s}}, %s}\n",
                   how->integrator, how->scene, how->body, body, scene));
}

sup_simulation *host_load(const method *how, const char *body, const char *scene) {
#ifdef __SANITIZE_ADDRESS__
    if (how->is_slow)
        return NULL;
#endif
    sup_simulation *simulation =
        sup_simulation_load(test_context(), host_scene(how, body, scene), NULL);
    test_require(simulation != NULL);
    return simulation;
}

void host_steps(sup_simulation *simulation, int steps) {
    for (int k = 0; k < steps; k++)
        test_require(sup_simulation_step(simulation) == SUP_OK);
}

void host_set(sup_simulation *simulation, const char *assignment) {
    test_require(sup_simulation_set(simulation, assignment) == SUP_OK);
}

void host_apply(sup_simulation *simulation, size_t slot, sup_force force) {
    force.size = sizeof force;
    test_require(sup_simulation_apply(simulation, slot, &force) == SUP_OK);
}

static sup_vec3 displacement(sup_simulation *simulation, size_t probe) {
    const double *now = NULL, *rest = NULL;
    test_require(sup_simulation_points(simulation, 0, NULL, &now, &rest) == SUP_OK);
    return sup_vec_sub(((const sup_vec3 *)now)[probe], ((const sup_vec3 *)rest)[probe]);
}

sup_vec3 host_tip(sup_simulation *simulation) { return displacement(simulation, 0); }
sup_vec3 host_centre(sup_simulation *simulation) { return displacement(simulation, 1); }

sup_vec3 host_momentum(const sup_simulation *simulation) {
    return sup_system_vitals(sup_simulation_system(simulation), 0).momentum;
}
