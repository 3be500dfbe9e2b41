// Poses a step by backward Euler, BDF2, Newmark's trapezoidal rule or statics, and ends it.
#include <string.h>

#include "sim/krylov.h"
#include "sim/split.h"

// BDF2 needs a history, and loses its stability on a step much longer than the last. It then takes
// one trapezoidal step, which is of the same order.
static sup_scheme scheme_for(const sup_system *system, double step) {
    sup_scheme scheme = system->model->stepping.scheme;
    return scheme == SUP_BDF2 && step > 2.1 * system->state.last_step ? SUP_NEWMARK : scheme;
}

static void pose_inertia(sup_system *system, sup_scheme scheme, double step) {
    const sup_state *state = &system->state;
    sup_problem *problem = &system->problem;
    double ratio = scheme == SUP_BDF2 ? step / state->last_step : 0,
           memory = ratio * ratio / (1 + 2 * ratio);
    double lag = scheme == SUP_NEWMARK ? step / 2 : step * (1 + ratio) / (1 + 2 * ratio);
    problem->step = step;
    problem->lag = scheme == SUP_STATIC ? INFINITY : lag;
    problem->steps_of_force = scheme == SUP_NEWMARK ? 2 : 1;
    for (size_t a = 0; a < system->size; a++) {
        sup_vec3 velocity = state->velocity[a];
        problem->lead[a] = scheme == SUP_NEWMARK ? sup_vec_scale(lag, velocity)
                                                 : sup_vec_scale(memory, state->last_change[a]);
        problem->inertial[a] = sup_vec_step(
            problem->lead[a], lag,
            sup_vec_step(velocity, memory, sup_vec_sub(velocity, state->last_velocity[a])));
        problem->linear[a] = sup_vec_scale(problem->steps_of_force - 1, state->internal[a]);
    }
}

void sup_system_spring_gradient(sup_system *system, double time, const sup_vec3 *q,
                                sup_vec3 *gradient) {
    memset(gradient, 0, system->size * sizeof *q);
    for (const sup_member *member = system->members;
         member < system->members + system->member_count; member++) {
        for (size_t k = 0; k <= member->object->pin_count; k++) {
            if (!sup_member_sprung(member, k))
                continue;
            sup_spring_gradient(&member->linear, k, time, q + member->first, system->scratch[0]);
            for (size_t a = 0; a < member->count; a++)
                gradient[member->first + a] = sup_vec_add(
                    gradient[member->first + a], sup_member_mask(member, k, system->scratch[0][a]));
        }
    }
}

static void pose_pins(sup_system *system, double time) {
    const sup_vec3 *q = system->state.q;
    sup_problem *problem = &system->problem;
    problem->time = time;
    sup_system_spring_gradient(system, time, q, problem->spring);
    memcpy(problem->held, q, system->size * sizeof *q);
    for (size_t b = 0; b < system->member_count; b++)
        sup_member_prescribe(system, &system->members[b], time, false, problem->held);
    for (size_t a = 0; a < system->size; a++)
        problem->held[a] = sup_vec_sub(problem->held[a], q[a]);
}

// Finds the forces in the present state, and forgets how it was reached.
static void restart(sup_system *system, double step) {
    sup_state *state = &system->state;
    size_t bytes = system->size * sizeof(sup_vec3);
    state->last_step = 0;
    state->guess_order = 1;
    memcpy(state->rate, state->velocity, bytes);
    memset(state->acceleration, 0, bytes);
    if (scheme_for(system, step) != SUP_NEWMARK || system->size == 0)
        return;
    pose_inertia(system, SUP_BACKWARD_EULER, step);
    pose_pins(system, state->time);
    const double *still = memset(system->pushing[0], 0, sup_system_size(system) * sizeof *still);
    sup_system_fit(system, still);
    sup_system_evaluate(system, still, system->pushing[1]);
    memcpy(state->internal, system->problem.internal, bytes);
    if (system->touch)
        sup_touch_commit(system->touch, 0);
}

static sup_vec3 guess(const sup_state *state, int order, double step, size_t a) {
    sup_vec3 rate = sup_vec_step(state->rate[a], order == 2 ? (step + state->last_step) / 2 : 0,
                                 state->acceleration[a]);
    return sup_vec_scale(order > 0 ? step : 0, rate);
}

// Completes a guess of the members' change.
static void finish_guess(sup_system *system, bool is_cautious, double *unknowns) {
    if (system->medium)
        sup_medium_guess(system->medium, is_cautious, unknowns + 3 * system->size);
    sup_system_spread(system, unknowns);
    system->problem.is_frozen = false;
    if (system->split && !system->problem.again)
        sup_split_ride(system->split, NULL, unknowns);
}

static void pose(sup_system *system, double step, double *unknowns) {
    const sup_model *model = system->model;
    sup_state *state = &system->state;
    bool released = sup_system_release(system);
    if (released)
        system->factored_step = 0;
    if (system->touch)
        sup_touch_begin(system->touch, sup_system_now(system), step);
    system->problem.blocked = false;
    if (released || state->last_step == 0)
        restart(system, step);
    sup_scheme scheme = scheme_for(system, step);
    double end = state->time + step;
    pose_inertia(system, scheme, step);
    pose_pins(system, end);
    for (const sup_member *member = system->members;
         member < system->members + system->member_count; member++)
        sup_linear_external(
            &member->linear, model->gravity, scheme == SUP_STATIC ? end : state->time, end,
            -system->problem.steps_of_force, system->problem.linear + member->first);
    for (size_t row = 0; row < 3 * system->size; row++)
        unknowns[row] = (system->is_free[row] ? guess(state, state->guess_order, step, row / 3)
                                              : system->problem.held[row / 3])
                            .e[row % 3];
    finish_guess(system, false, unknowns);
    sup_system_approach(system, unknowns);
}

void sup_system_begin(sup_system *system, double step, double *unknowns) {
    if (system->problem.again) {
        memcpy(unknowns, system->problem.change, system->size * sizeof(sup_vec3));
        finish_guess(system, false, unknowns);
    } else {
        pose(system, step, unknowns);
    }
    sup_system_fit(system, unknowns);
}

void sup_system_retreat(sup_system *system, double *unknowns) {
    memcpy(unknowns, system->problem.held, system->size * sizeof(sup_vec3));
    finish_guess(system, true, unknowns);
    sup_system_approach(system, unknowns);
    sup_system_fit(system, unknowns);
}

void sup_system_coast(sup_system *system, double *unknowns) {
    if (system->problem.again)
        return;
    for (size_t row = 0; row < 3 * system->size; row++)
        unknowns[row] =
            (system->is_free[row] ? guess(&system->state, 1, system->problem.step, row / 3)
                                  : system->problem.held[row / 3])
                .e[row % 3];
    finish_guess(system, false, unknowns);
    sup_system_approach(system, unknowns);
    sup_system_fit(system, unknowns);
}

// The next step extrapolates by the order that would have served this one best.
static int best_guess_order(sup_system *system) {
    int best = 1;
    double least = INFINITY;
    for (int order = 0; order < 3; order++) {
        double miss = 0;
        for (size_t a = 0; a < system->size; a++)
            system->scratch[0][a] = sup_vec_sub(
                system->problem.change[a], guess(&system->state, order, system->problem.step, a));
        for (const sup_member *member = system->members;
             member < system->members + system->member_count; member++)
            miss += sup_member_norm(system, member, system->scratch[0]);
        best = miss < least ? order : best;
        least = sup_min(least, miss);
    }
    return system->state.last_step == 0 && isfinite(system->problem.lag) ? 1 : best;
}

// An exact pin supplies what the equations of its coefficients lack.
void sup_member_find_pin_forces(const sup_system *system, sup_member *member,
                                const sup_vec3 *residual, double scale) {
    for (size_t k = 0; k < member->object->pin_count; k++)
        member->pin_forces[k] =
            sup_member_sprung(member, k)
                ? sup_pin_mask(&member->object->pins[k],
                               sup_spring_force(&member->linear, k, system->state.time,
                                                system->state.q + member->first))
                : sup_vec(0, 0, 0);
    for (size_t a = 0; a < member->count; a++)
        for (size_t axis = 0; axis < 3; axis++) {
            int holder = system->holder[3 * (member->first + a) + axis];
            if (holder >= 0)
                member->pin_forces[holder].e[axis] += member->table->roles[a].anchor.e[3] *
                                                      residual[member->first + a].e[axis] / scale;
        }
}

void sup_system_commit(sup_system *system) {
    sup_state *state = &system->state;
    sup_problem *problem = &system->problem;
    problem->again = !sup_system_settle(system);
    if (problem->again)
        return;
    if (system->touch)
        (problem->steps_of_force == 2 ? sup_touch_commit_mean : sup_touch_commit)(system->touch,
                                                                                  problem->step);
    if (system->medium && !system->split)
        sup_medium_commit(system->medium);
    state->guess_order = best_guess_order(system);
    for (size_t a = 0; a < system->size; a++) {
        sup_vec3 change = problem->change[a], rate = sup_vec_scale(1 / problem->step, change);
        state->q[a] = sup_vec_add(state->q[a], change);
        state->last_change[a] = change;
        state->last_velocity[a] = state->velocity[a];
        state->velocity[a] = sup_vec_scale(1 / problem->lag, sup_vec_sub(change, problem->lead[a]));
        state->internal[a] = problem->internal[a];
        state->acceleration[a] = sup_vec_scale(2 / (problem->step + state->last_step),
                                               sup_vec_sub(rate, state->rate[a]));
        state->rate[a] = rate;
    }
    state->time += problem->step;
    state->last_step = problem->step;
    state->stored = problem->stored;
    for (sup_member *member = system->members; member < system->members + system->member_count;
         member++) {
        sup_elastic_commit(member->elastic, state->q + member->first);
        sup_stiffness_forget(&member->stiffness);
        sup_member_find_pin_forces(system, member, problem->residual, problem->steps_of_force);
    }
    if (system->split)
        sup_split_commit(system->split);
}
