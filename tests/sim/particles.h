// What the tests of explicit steps of particles share.
#ifndef SUP_TESTS_PARTICLES_H
#define SUP_TESTS_PARTICLES_H

#include "support/scene.h"

#define PLANE "dimensions: 2\n"
#define WEIGHTLESS "gravity: [0, 0, 0]\n"
#define GROUND "{type: halfspace, point: [0, 0, 0], normal: [0, 1, 0]}"
// 8 by 4 cells, and 8 kg.
#define BLOCK                                                                                      \
    "geometry: {type: box, min: [0, 0, 0], max: [0.4, 0.2, 0.1]}, basis: {type: mpm, cell: 0.05}"
#define BLOCK_MASS 8.0
#define RUBBER "material: {type: hencky, young: 1e6, poisson: 0}"
#define SAND "material: {type: hencky, young: 2e5, poisson: 0.3}, plasticity: drucker_prager"
// Its bulk modulus is 1e5 Pa.
#define WATER "material: {type: fluid, young: 3e5, poisson: 0}"

static inline sup_vec3 velocity_of(const sup_system *system, size_t body) {
    sup_vitals vitals = sup_system_vitals(system, body);
    return sup_vec_scale(1 / vitals.mass, vitals.momentum);
}

// The mean over some steps.
static inline sup_vec3 acceleration_of(sup_system *system, int steps) {
    sup_vec3 before = velocity_of(system, 0);
    test_steps(system, steps);
    return sup_vec_scale(1 / (steps * system->model->step),
                         sup_vec_sub(velocity_of(system, 0), before));
}

static inline double energy_of(const sup_system *system) {
    double energy = system->state.stored;
    for (size_t b = 0; b < system->model->object_count; b++)
        energy += sup_system_vitals(system, b).kinetic;
    return energy;
}

// Where the particles of a body are that have been born.
static inline sup_points places_of(const sup_system *system, size_t body) {
    sup_subject now = sup_system_subject(system, body);
    sup_points places = {sup_system_figures(system, body).points};
    places.points = SUP_NEW(test_arena(), sup_vec3, places.count);
    for (size_t p = 0; p < places.count; p++)
        places.points[p] = sup_vec_add(now.table->rule.points[p], now.q[p]);
    return places;
}

static inline sup_box bounds_of(sup_points places) {
    sup_box box = sup_box_empty();
    for (size_t p = 0; p < places.count; p++) {
        cr_assert(isfinite(sup_vec_norm(places.points[p])));
        box = sup_box_include(box, places.points[p]);
    }
    return box;
}

static inline sup_vec3 center_of(sup_points places) {
    sup_vec3 center = {0};
    for (size_t p = 0; p < places.count; p++)
        center = sup_vec_step(center, 1 / (double)places.count, places.points[p]);
    return center;
}

// The last row of a column of history.csv in the folder `out`.
static inline double last_of(const char *column) {
    double *values = NULL;
    size_t rows = test_history("out", column, &values);
    return values[rows - 1];
}

#endif
