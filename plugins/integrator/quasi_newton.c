// L-BFGS (Nocedal 1980) preconditioned by the factor of an old Hessian (Liu, Bouaziz and Kavan
// 2017). An iteration is one pass over the points and one solve. The factor is renewed once the
// iterations that it has wasted cost as much as a new one.
#include "descent.h"
#include "math/dense.h"

enum { PAIRS = 12 };

typedef struct quasi_newton {
    sup_descent descent;
    // The last steps s and changes of gradient y, in a ring.
    double *s, *y, curvature[PAIRS];
    int pair_count;
    double waste; // iterations beyond `fewest` in the steps since the factor was made
    int fewest;   // that a step has taken with this factor
} quasi_newton;

static void *create(const sup_setup *setup) {
    return sup_descent_create(setup, sizeof(quasi_newton));
}

static void prepare(void *instance, sup_arena *arena, size_t size) {
    quasi_newton *self = instance;
    sup_descent_prepare(instance, arena, size);
    self->s = SUP_NEW(arena, double, PAIRS *size);
    self->y = SUP_NEW(arena, double, PAIRS *size);
}

static void remember(quasi_newton *self) {
    const sup_descent *d = &self->descent;
    double curvature = 0;
    for (size_t k = 0; k < d->size; k++)
        curvature += (d->x[k] - d->last_x[k]) * (d->gradient[k] - d->last_gradient[k]);
    if (!(curvature > 0))
        return;
    size_t slot = (size_t)(self->pair_count++ % PAIRS);
    self->curvature[slot] = curvature;
    for (size_t k = 0; k < d->size; k++) {
        self->s[slot * d->size + k] = d->x[k] - d->last_x[k];
        self->y[slot * d->size + k] = d->gradient[k] - d->last_gradient[k];
    }
}

static void find_direction(quasi_newton *self, sup_system *system) {
    size_t n = self->descent.size;
    double *direction = self->descent.direction, along[PAIRS];
    int oldest = self->pair_count > PAIRS ? self->pair_count - PAIRS : 0;
    for (size_t k = 0; k < n; k++)
        direction[k] = -self->descent.gradient[k];
    for (int pair = self->pair_count - 1; pair >= oldest; pair--) {
        size_t slot = (size_t)(pair % PAIRS);
        along[slot] = sup_dot(n, self->s + slot * n, direction) / self->curvature[slot];
        sup_axpy(n, -along[slot], self->y + slot * n, direction);
    }
    sup_system_solve(system, direction);
    for (int pair = oldest; pair < self->pair_count; pair++) {
        size_t slot = (size_t)(pair % PAIRS);
        sup_axpy(n, along[slot] - sup_dot(n, self->y + slot * n, direction) / self->curvature[slot],
                 self->s + slot * n, direction);
    }
}

static bool refactor(quasi_newton *self, sup_system *system, sup_hessian hessian) {
    self->pair_count = 0;
    if (hessian != SUP_HESSIAN_LAGGED) {
        self->waste = 0;
        self->fewest = self->descent.max_iterations;
    }
    return sup_system_factor(system, self->descent.x, hessian);
}

// Iterations of this step since the elastic Hessian was made, and since the last factor was.
typedef struct ages {
    int stiffness, factor;
} ages;

static bool keep_fresh(quasi_newton *self, sup_system *system, ages *age, bool stuck) {
    double cost = sup_system_factor_cost(system, SUP_HESSIAN_ROUGH);
    if (stuck || !sup_system_has_factor(system) || self->waste > cost ||
        age->stiffness > sup_clamp(cost, 10, self->descent.max_iterations / 4.0)) {
        *age = (ages){0};
        return refactor(self, system, SUP_HESSIAN_ROUGH);
    }
    // Contact stiffens and lets go far faster than elasticity changes.
    if (sup_system_in_contact(system) &&
        age->factor > sup_max(sup_system_factor_cost(system, SUP_HESSIAN_LAGGED), 4)) {
        age->factor = 0;
        return refactor(self, system, SUP_HESSIAN_LAGGED);
    }
    return true;
}

static bool advance(void *instance, sup_system *system, double step, sup_step_report *report) {
    quasi_newton *self = instance;
    sup_descent *descent = &self->descent;
    if (!sup_descent_begin(descent, system, step, report))
        return false;
    self->pair_count = 0;
    ages age = {0};
    for (bool stuck = false;; report->iterations++, age.stiffness++, age.factor++) {
        report->cause = sup_descent_singular;
        if (!keep_fresh(self, system, &age, stuck))
            return false;
        find_direction(self, system);
        // The first correction is always made, or a slow motion would never start.
        bool converged = sup_descent_converged(descent, system, step);
        if (converged && report->iterations > 0)
            break;
        report->cause = sup_descent_slow;
        if (report->iterations == descent->max_iterations)
            return false;
        bool was_stuck = stuck;
        stuck = sup_descent_search(descent, system) == 0;
        if (stuck && converged)
            break;
        if (report->iterations % 8 == 7 && sup_descent_diverged(descent, system, report))
            return false;
        report->cause = sup_descent_stuck;
        if (stuck && was_stuck)
            return false;
        if (!stuck)
            remember(self);
    }
    self->fewest = age.stiffness < self->fewest ? age.stiffness : self->fewest;
    self->waste += age.stiffness - self->fewest;
    sup_system_commit(system);
    return true;
}

static const sup_param params[] = {SUP_DESCENT_PARAMS("500"), {0}};
static const sup_integrator_vtable vtable = {sup_descent_stepping, prepare, advance};

const sup_plugin sup_integrator_quasi_newton = {
    SUP_PLUGIN_HEAD,
    .kind = "integrator",
    .name = "quasi_newton",
    .summary = "L-BFGS on an old Cholesky factor; the same minimum as newton, several times faster",
    .citation = "Liu, Bouaziz and Kavan, Quasi-Newton Methods for Real-Time Simulation of "
                "Hyperelastic Materials, 2017",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
