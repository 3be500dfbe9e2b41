// Small blocks for the tests of obstacles and of pairs, and what their runs leave.
#ifndef SUP_TESTS_SIM_BLOCKS_H
#define SUP_TESTS_SIM_BLOCKS_H

#include "support/scene.h"

#define STIFF "basis: affine, quadrature: {points: 64}, contact_points: 200, material: {young: 1e6}"
#define SOFT "basis: {type: fem, order: 1, cell: 0.1}, contact_points: 200, material: {young: 1e5}"
#define BOX(min, max) "geometry: {type: box, min: " min ", max: " max "}"
// 4 kg, just beyond the reach of a barrier from y = 0.
#define BRICK BOX("[-0.1, 0.0002, -0.1]", "[0.1, 0.1002, 0.1]")
#define GROUND "{type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}"
#define UNSEEN "output: {formats: []}\n"

static const double BRICK_MASS = 4;

// The ways to step with contact: a barrier, a penalty, and a penalty in explicit steps.
enum { BARRIER, IMPLICIT_WAYS = 2, WAYS = 3 };

static inline const char *way_of(int way, double friction) {
    return sup_format(test_arena(), "contact: {type: %s, friction: %g}\nintegrator: %s\n",
                      way == BARRIER ? "ipc" : "penalty", friction,
                      way < IMPLICIT_WAYS ? "{}" : "explicit");
}

static inline sup_vec3 moved_at(const sup_system *system, size_t body) {
    return test_displacement(system, body,
                             sup_box_center(system->model->objects[body].solid->bounds));
}

// Of a body's middle, from three places that are `steps` apart.
static inline sup_vec3 acceleration_of(sup_system *system, size_t body, int steps) {
    sup_vec3 sum = moved_at(system, body);
    for (int k = 0; k < 2; k++) {
        test_steps(system, steps);
        sum = sup_vec_step(sum, k ? 1 : -2, moved_at(system, body));
    }
    return sup_vec_scale(pow(steps * system->model->step, -2), sum);
}

static inline double *column_of(const char *name) {
    double *values = NULL;
    test_history("out", name, &values);
    return values;
}

#endif
