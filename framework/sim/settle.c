// The stress iteration of ECI (Li 2025, 3.1.5.1), which is also PlasticityNet's fixed point (3.58),
// and that of friction (Algorithm 2).
#include <string.h>

#include "math/dense.h"
#include "sim/system.h"

void sup_system_fit(sup_system *system, const double *unknowns) {
    if (system->medium)
        sup_medium_fit(system->medium, unknowns + 3 * system->size);
    const sup_vec3 *moved = sup_system_moved(system, unknowns);
    for (sup_member *member = system->members; member < system->members + system->member_count;
         member++) {
        sup_elastic_fit(member->elastic, moved + member->first, system->problem.step);
        sup_stiffness_forget(&member->stiffness);
    }
}

static int most_solves(const sup_object *object) {
    int most = 1;
    for (size_t z = 0; z < object->rest.zone_count; z++)
        if (object->materials[z].max_iterations > most)
            most = object->materials[z].max_iterations;
    return most;
}

// Takes friction's normal forces from the solution. Returns whether that calls for another solve.
static bool friction_lags(sup_system *system) {
    const double tolerance = 1e-4;
    const sup_problem *problem = &system->problem;
    if (!system->touch ||
        problem->solves >= sup_param_integer(&system->model->contact.setup, "friction_iterations"))
        return false;
    sup_moment solution = {sup_system_moved(system, (const double *)problem->change),
                           problem->time};
    return sup_touch_relag(system->touch, solution, problem->step) > tolerance;
}

bool sup_system_settle(sup_system *system) {
    sup_problem *problem = &system->problem;
    const sup_member *end = system->members + system->member_count;
    bool remembers = false, fits = true;
    for (const sup_member *member = system->members; member < end; member++)
        remembers = remembers || sup_elastic_remembers(member->elastic);
    system->solves++;
    problem->solves++;
    bool again = friction_lags(system);
    if (system->medium) {
        sup_standing verdict = sup_medium_settle(system->medium, problem->solves);
        problem->lost = verdict.lost;
        again = again || verdict.again || verdict.lost;
        fits = verdict.fits;
    }
    if (!remembers) {
        system->unsettled_steps += !again && !fits;
        return !again;
    }
    const sup_vec3 *moved = sup_system_moved(system, (const double *)problem->change);
    sup_vec3 *lack = memset(system->scratch[1], 0, system->size * sizeof *lack);
    double stored = 0;
    for (const sup_member *member = system->members; member < end; member++) {
        sup_energies found = sup_elastic_review(member->elastic, moved + member->first,
                                                problem->step, lack + member->first);
        double least = SUP_LEAST_STRAIN * member->object->materials->young;
        bool close = found.miss <= found.stress + least * least * member->linear.volume;
        stored += found.stored;
        fits = fits && close;
        again = again || (!close && problem->solves < most_solves(member->object));
    }
    problem->lost = problem->lost || !isfinite(stored);
    if (again || problem->lost)
        return false;
    system->unsettled_steps += !fits;
    problem->stored = stored;
    sup_axpy(3 * system->size, 1, (const double *)lack, (double *)problem->internal);
    for (const sup_member *member = system->members; member < end; member++)
        sup_elastic_remember(member->elastic);
    return true;
}
