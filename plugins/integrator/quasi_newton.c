// L-BFGS (Nocedal 1980) preconditioned by the factor of an old Hessian (Liu, Bouaziz and Kavan
// 2017). An iteration is one pass over the points and one solve. The factor is renewed once the
// iterations that it has wasted cost as much as a new one.
#include "descent.h"

enum { PAIRS = 12 };

typedef struct quasi_newton {
    sup_descent descent;
    sup_secants secants;
    double waste; // iterations beyond `fewest` in the steps since the factor was made
    int fewest;   // that a step has taken with this factor
} quasi_newton;

static void *create(const sup_setup *setup) {
    return sup_descent_create(setup, sizeof(quasi_newton));
}

static void prepare(void *instance, sup_arena *arena, size_t size) {
    quasi_newton *self = instance;
    sup_descent_prepare(instance, arena, size);
    self->secants = sup_secants_create(arena, PAIRS, size);
}

static void find_direction(quasi_newton *self, sup_system *system) {
    sup_secants_open(&self->secants, &self->descent);
    sup_system_solve(system, self->descent.direction);
    sup_secants_close(&self->secants, &self->descent);
}

static bool refactor(quasi_newton *self, sup_system *system, sup_hessian hessian) {
    self->secants.count = 0;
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

static bool keep_fresh(quasi_newton *self, sup_system *system, ages *age, double fraction) {
    double cost = sup_system_factor_cost(system, SUP_HESSIAN_ROUGH);
    if (fraction == 0 || !sup_system_has_factor(system) || self->waste > cost ||
        age->stiffness > sup_clamp(cost, 10, self->descent.max_iterations / 4.0)) {
        *age = (ages){0};
        return refactor(self, system, SUP_HESSIAN_ROUGH);
    }
    // Contact stiffens and lets go far faster than elasticity changes; a short step is a sign of
    // it.
    double wait = sup_system_factor_cost(system, SUP_HESSIAN_LAGGED) / (fraction < 1 ? 8 : 1);
    if (sup_system_in_contact(system) && age->factor > 0 && age->factor >= wait) {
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
    self->secants.count = 0;
    ages age = {0};
    for (double fraction = 1;; report->iterations++, age.stiffness++, age.factor++) {
        report->cause = sup_descent_singular;
        if (!keep_fresh(self, system, &age, fraction))
            return false;
        find_direction(self, system);
        // The first correction is always made, or a slow motion would never start.
        bool converged = sup_descent_converged(descent, system, step);
        if (converged && report->iterations > 0)
            break;
        report->cause = sup_descent_slow;
        if (report->iterations == descent->max_iterations)
            return false;
        if (report->iterations > 0)
            sup_descent_spare(descent, system, step);
        bool was_stuck = fraction == 0;
        fraction = sup_descent_search(descent, system);
        bool stuck = fraction == 0;
        if (stuck && converged)
            break;
        if (report->iterations % 8 == 7 && sup_descent_diverged(descent, system, report))
            return false;
        report->cause = sup_descent_stuck;
        if (stuck && was_stuck)
            return false;
        if (!stuck)
            sup_secants_add(&self->secants, descent);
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
