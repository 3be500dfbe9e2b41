// Newton's method with a line search. The Hessian is projected at each point to be positive
// semi-definite (Teran et al. 2005). That converges only linearly where material is compressed, so
// after a full step the exact Hessian is tried first.
#include "descent.h"

static void *create(const sup_setup *setup) {
    return sup_descent_create(setup, sizeof(sup_descent));
}

static bool advance(void *self, sup_system *system, double step, sup_step_report *report) {
    sup_descent *descent = self;
    if (!sup_descent_begin(descent, system, step, report))
        return false;
    int exact_from = 1; // the first iteration that may try the exact Hessian
    while (report->iterations < descent->max_iterations) {
        bool exact = report->iterations >= exact_from &&
                     sup_system_factor(system, descent->x, SUP_HESSIAN_EXACT);
        if (report->iterations >= exact_from && !exact)
            exact_from = report->iterations + 4;
        report->cause = sup_descent_singular;
        if (!exact && !sup_system_factor(system, descent->x, SUP_HESSIAN_PROJECTED))
            return false;
        report->iterations++;
        sup_descent_aim(descent, system);
        bool converged = sup_descent_converged(descent, system, step);
        double fraction = sup_descent_search(descent, system);
        if (!converged && fraction == 1 && (exact || report->iterations == 1)) {
            // The factor just made tells whether another is needed.
            sup_descent_aim(descent, system);
            converged = sup_descent_converged(descent, system, step);
        }
        if (converged) {
            sup_system_commit(system);
            return true;
        }
        if (sup_descent_diverged(descent, system, report))
            return false;
        report->cause = sup_descent_stuck;
        if (fraction == 0 && !exact)
            return false;
        if (fraction < 1 && exact_from <= report->iterations)
            exact_from = report->iterations + 1;
    }
    report->cause = sup_descent_slow;
    return false;
}

static const sup_param params[] = {SUP_DESCENT_PARAMS("100"), {0}};
static const sup_integrator_vtable vtable = {sup_descent_stepping, sup_descent_prepare, advance};

const sup_plugin sup_integrator_newton = {
    SUP_PLUGIN_HEAD,
    .kind = "integrator",
    .name = "newton",
    .summary = "projected Newton with a line search; a new Hessian at every iteration",
    .citation = "Teran, Sifakis, Irving and Fedkiw, Robust Quasistatic Finite Elements and Flesh "
                "Simulation, 2005",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
