// The longest stable substep h. With mass M, stiffness K, and viscosity C acting on the velocity of
// the substep before, central differences are stable while no eigenvalue of M^-1 (K + 2 C / h)
// reaches 4 / h^2.
#include <string.h>

#include "core/random.h"
#include "math/spectrum.h"
#include "sim/explicit.h"

// Contact counts as this many times stiffer than it is. It starts and stops between substeps, so
// an impact that a few of them cross gains or loses energy, however stable they are.
static const double CONTACT_MARGIN = 4;

static void apply_matrix(void *data, const double *x, double *y) {
    const sup_member *member = data;
    sup_pattern_apply_blocks(&member->table->pattern, member->matrix, (const sup_vec3 *)x,
                             (sup_vec3 *)y);
}

static void apply_inverse_mass(void *data, const double *x, double *y) {
    const sup_inertia *inertia = data;
    sup_inertia_solve(inertia, memcpy(y, x, inertia->linear->table->functions * sizeof(sup_vec3)));
}

// The start is random every time. The last eigenvector would hide one that has overtaken it in
// another part of the body.
static double top_eigenvalue(sup_system *system, size_t body, double viscosity) {
    SUP_PHASE(system->model->context, STIFFNESS);
    sup_explicit *self = system->substeps;
    sup_member *member = &system->members[body];
    sup_inertia *inertia = &self->inertias[body];
    sup_elastic_stiffness(member->elastic, system->state.q + member->first,
                          (sup_span){0, viscosity}, false, false, member->stiffness.made);
    sup_member_sum_matrix(system, member, 0);
    size_t size = 3 * member->count;
    sup_random random = sup_random_create(0, body);
    for (size_t row = 0; row < size; row++)
        self->lanczos[row] =
            sqrt(sup_inertia_diagonal(inertia, row / 3)) * (sup_random_uniform(&random) - 0.5);
    return sup_spectrum_top((sup_operator){size, apply_matrix, member},
                            (sup_operator){size, apply_inverse_mass, inertia}, self->lanczos);
}

// The limit if the eigenvalue varied with h as 1 + 2 damping / h does, from its value at `trial`.
static double limit_from(sup_system *system, double trial) {
    double damping = system->model->stepping.damping, viscosity = 2 * damping / trial, top = 0;
    for (size_t b = 0; b < system->member_count; b++)
        top = sup_max(top, top_eigenvalue(system, b, viscosity));
    double undamped = 4 * (1 + viscosity) / top; // the square of the limit without damping
    return top == 0        ? INFINITY
           : undamped == 0 ? 0
                           : undamped / (damping + sqrt(damping * damping + undamped));
}

double sup_system_stable_substep(sup_system *system) {
    if (system->medium)
        return sup_medium_stable_substep(system->medium);
    sup_explicit *self = system->substeps;
    if (!self->has_mass)
        return 0;
    if (system->touch)
        sup_touch_bound(system->touch, sup_system_now(system), CONTACT_MARGIN);
    double limit = self->stable > 0 && isfinite(self->stable) ? self->stable : system->model->step;
    for (int round = 0; round < 30; round++) {
        double trial = limit;
        limit = limit_from(system, trial);
        if (system->model->stepping.damping == 0 || !isnormal(limit) ||
            fabs(limit - trial) < 0.01 * limit)
            break;
    }
    return self->stable = limit;
}
