// The incremental potential of a step: its value and gradient, and the size of a change.
#include <float.h>
#include <string.h>

#include "math/dense.h"
#include "sim/krylov.h"
#include "sim/offload.h"

// A sum that keeps track of the sizes of its terms, to know its round-off.
typedef struct tally {
    double value, size;
} tally;

static void add(tally *sum, double term) {
    sum->value += term;
    sum->size += fabs(term);
}

static double dot(size_t count, const sup_vec3 *a, const sup_vec3 *b) {
    return sup_dot(3 * count, (const double *)a, (const double *)b);
}

const sup_vec3 *sup_system_moved(sup_system *system, const double *unknowns) {
    double *moved = memcpy(system->scratch[0], system->state.q, system->size * sizeof(sup_vec3));
    sup_axpy(3 * system->size, 1, unknowns, moved);
    return system->scratch[0];
}

static void add_springs(sup_system *system, const sup_member *member, tally *sum) {
    const sup_vec3 *change = system->problem.change + member->first;
    sup_vec3 *pull = system->scratch[1], *internal = system->problem.internal + member->first;
    for (size_t k = 0; k <= member->object->pin_count; k++) {
        if (!sup_member_sprung(member, k))
            continue;
        sup_pattern_apply(&member->table->pattern, sup_linear_spring(&member->linear, k)->gram,
                          change, pull);
        for (size_t a = 0; a < member->count; a++) {
            pull[a] = sup_member_mask(member, k, pull[a]);
            internal[a] = sup_vec_add(internal[a], pull[a]);
        }
        add(sum, 0.5 * dot(member->count, change, pull));
    }
}

static void add_inertia(sup_system *system, const sup_member *member, tally *sum) {
    const sup_problem *problem = &system->problem;
    sup_vec3 *acceleration = system->scratch[1], *force = problem->residual + member->first;
    for (size_t a = 0; a < member->count; a++)
        acceleration[a] = sup_vec_scale(
            1 / (problem->lag * problem->lag),
            sup_vec_sub(problem->change[member->first + a], problem->inertial[member->first + a]));
    sup_pattern_apply(&member->table->pattern, member->linear.mass.gram, acceleration, force);
    if (isfinite(problem->lag))
        add(sum, 0.5 * problem->lag * problem->lag * dot(member->count, acceleration, force));
}

static void strain(sup_system *system, size_t body, const sup_vec3 *moved) {
    const sup_integrator_vtable *integrator = sup_model_integrator(system->model);
    sup_member *member = &system->members[body];
    sup_strained *now = &member->stiffness.now;
    if (sup_strained_is_at(now, member->count, moved + member->first))
        return;
    now->is_known = true;
    memcpy(now->q, moved + member->first, member->count * sizeof *moved);
    memset(now->gradient, 0, member->count * sizeof *moved);
    member->stiffness.energies = (integrator->elasticity ? sup_elastic_damp : sup_elastic_evaluate)(
        member->elastic, now->q, sup_system_span(system), now->gradient);
    if (integrator->elasticity)
        member->stiffness.energies.stored =
            integrator->elasticity(system->model->integrator.self, body, now->q, now->gradient);
}

static void add_elasticity(sup_system *system, const sup_member *member, tally *sum) {
    sup_problem *problem = &system->problem;
    sup_energies energies = member->stiffness.energies;
    sup_axpy(3 * member->count, 1, member->stiffness.now.gradient->e,
             problem->internal[member->first].e);
    problem->stored += energies.stored;
    add(sum, energies.stored + energies.viscous);
    // An energy density is a difference of terms as large as the modulus.
    for (size_t z = 0; z < member->object->rest.zone_count; z++)
        sum->size += member->object->materials[z].young * member->linear.volume;
}

double sup_system_evaluate(sup_system *system, const double *unknowns, double *gradient) {
    SUP_PHASE(system->model->context, FORCES);
    sup_problem *problem = &system->problem;
    if (problem->blocked)
        return INFINITY;
    const sup_vec3 *moved = sup_system_moved(system, unknowns);
    memcpy(problem->change, unknowns, system->size * sizeof(sup_vec3));
    memcpy(problem->internal, problem->spring, system->size * sizeof(sup_vec3));
    memset(problem->residual, 0, system->size * sizeof(sup_vec3));
    tally sum = {0};
    add(&sum, dot(system->size, problem->change, problem->spring));
    add(&sum, dot(system->size, problem->change, problem->linear));
    problem->stored = 0;
    bool is_crowd = sup_system_is_crowd(system) && !sup_model_integrator(system->model)->elasticity;

    if (is_crowd)
#pragma omp parallel for schedule(dynamic)
        for (size_t b = 0; b < system->member_count; b++)
            strain(system, b, moved);
    for (size_t b = 0; b < system->member_count && !is_crowd; b++)
        strain(system, b, moved);
    for (const sup_member *member = system->members;
         member < system->members + system->member_count; member++) {
        add_springs(system, member, &sum);
        add_inertia(system, member, &sum);
        add_elasticity(system, member, &sum);
    }
    double contact = system->touch
                         ? sup_touch_evaluate(system->touch, (sup_moment){moved, problem->time},
                                              problem->internal)
                         : 0;
    problem->touching = contact != 0;
    add(&sum, contact);
    if (system->medium)
        sum.value += sup_medium_evaluate(system->medium, unknowns + 3 * system->size,
                                         gradient + 3 * system->size, &sum.size);
    problem->noise = 1e3 * DBL_EPSILON * sum.size;
    double largest = 0;
    size_t followed = sup_system_members_end(system);
    for (size_t a = 0; a < system->size; a++) {
        problem->residual[a] = sup_vec_add(problem->residual[a],
                                           sup_vec_add(problem->linear[a], problem->internal[a]));
        largest += sup_vec_dot(problem->residual[a], problem->residual[a]);
        for (size_t axis = 0; axis < 3; axis++)
            gradient[3 * a + axis] =
                system->is_free[3 * a + axis] || a >= followed ? problem->residual[a].e[axis] : 0;
    }
    sup_system_fold(system, gradient);
    memcpy(system->gradient, gradient, sup_system_size(system) * sizeof *gradient);
    return isfinite(sum.value) && isfinite(largest) ? sum.value : INFINITY;
}

double sup_system_noise(const sup_system *system) { return system->problem.noise; }

double sup_member_norm(const sup_system *system, const sup_member *member, const sup_vec3 *x) {
    sup_pattern_apply(&member->table->pattern, member->linear.mass.gram, x + member->first,
                      system->scratch[2]);
    return sqrt(fabs(dot(member->count, x + member->first, system->scratch[2])) /
                member->linear.mass.total.e[3]) /
           member->object->solid->size;
}

double sup_system_norm(sup_system *system, const double *change) {
    double largest =
        system->medium ? sup_medium_norm(system->medium, change + 3 * system->size) : 0;
    for (const sup_member *member = system->members;
         member < system->members + system->member_count; member++) {
        double norm = sup_member_norm(system, member, (const sup_vec3 *)change);
        largest = isnan(norm) ? INFINITY : sup_max(largest, norm);
    }
    return largest;
}
