// Dynamic Duo's coupling step, by Newton's method in two stages (Li 2025, 4.2.4.2). Once the bodies
// have converged they are frozen, and each particle is a small problem of its own. The host then
// takes the particles' explicit substeps.
#include "descent.h"

static void *create(const sup_setup *setup) {
    sup_descent *descent = sup_descent_create(setup, sizeof *descent);
    if (descent)
        descent->stepping.splitting = (sup_splitting){
            true, sup_param_boolean(setup, "mass_scaling"), sup_param_number(setup, "safety"),
            sup_param_given(setup, "substep") ? sup_param_number(setup, "substep") : INFINITY};
    return descent;
}

static bool advance(void *self, sup_system *system, double step, sup_step_report *report) {
    sup_descent *descent = self;
    if (!sup_descent_begin(descent, system, step, report))
        return false;
    for (;; report->iterations++) {
        report->cause = sup_descent_singular;
        if (!sup_system_factor(system, descent->x,
                               report->iterations % 8 ? SUP_HESSIAN_LAGGED : SUP_HESSIAN_ROUGH))
            return false;
        sup_descent_aim(descent, system);
        // The first correction is always made, or a slow motion would never start.
        bool converged = sup_descent_converged(descent, system, step);
        if (converged && report->iterations > 0)
            break;
        report->cause = sup_descent_slow;
        if (report->iterations == descent->max_iterations)
            return false;
        if (report->iterations > 0)
            sup_descent_spare(descent, system, step);
        bool is_stuck = sup_descent_search(descent, system) == 0;
        if (is_stuck && converged)
            break;
        report->cause = sup_descent_stuck;
        if (is_stuck || sup_descent_diverged(descent, system, report))
            return false;
    }
    sup_system_commit(system);
    return true;
}

static const sup_param params[] = {
    SUP_SCHEME_PARAM("backward_euler"),
    SUP_DAMPING_PARAM,
    SUP_STOPPING_PARAMS("200"),
    {"mass_scaling", SUP_BOOLEAN, "true", NULL, NULL,
     "makes particles up to twice as heavy in the implicit part, so that they sink in less"},
    {"safety", SUP_NUMBER, "0.8", "(0, 1)", NULL, "a substep's share of the longest stable one"},
    {"substep", SUP_NUMBER, NULL, "(0, inf)", "s",
     "no substep is longer than this; by default stability alone limits them"},
    {0}};

static const sup_integrator_vtable vtable = {sup_descent_stepping, sup_descent_prepare, advance};

const sup_plugin sup_integrator_imex = {
    SUP_PLUGIN_HEAD,
    .kind = "integrator",
    .name = "imex",
    .summary =
        "Dynamic Duo: bodies and contact in one implicit step, and particles in explicit substeps",
    .citation = "Li et al., A Dynamic Duo of Finite Elements and Material Points, 2024",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
