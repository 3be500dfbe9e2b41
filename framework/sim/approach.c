// The way to a first guess that has passed through no barrier. Pins and obstacles must get to where
// the step has them, so the bodies are pushed ahead of them, by Newton steps that each go as far as
// they safely can.
#include <string.h>

#include "math/dense.h"
#include "sim/krylov.h"

enum { MOST_PUSHES = 100 };
// Of a barrier's reach: pushes that have closed a gap to this are getting nowhere.
static const double JAMMED = 1e-7;

// Obstacles turn on arcs, so a shorter move is not a part of the longer one, and is checked again.
static double go(sup_system *system, double *unknowns, double *move, double end, bool is_driven) {
    sup_problem *problem = &system->problem;
    double share = 1;
    for (int trial = 0;; trial++) {
        double time = share < 1 ? problem->time + share * (end - problem->time) : end,
               safe = sup_system_safe_move(system, unknowns, move, time, is_driven);
        bool stands = safe == 1 || !system->model->obstacles_turn;
        safe = stands ? safe : trial < 30 ? 0.9 * safe : 0;
        share *= safe;
        for (size_t k = 0; k < sup_system_size(system); k++)
            move[k] *= safe;
        if (stands || safe == 0)
            break;
    }
    sup_axpy(sup_system_size(system), 1, move, unknowns);
    problem->time = share < 1 ? problem->time + share * (end - problem->time) : end;
    return share;
}

// Sets `move` to what is left for the held coefficients. Returns whether anything has still to
// move.
static bool find_rest(const sup_system *system, const double *unknowns, double *move, double end) {
    const sup_model *model = system->model;
    bool is_left = false;
    for (size_t row = 0; row < 3 * system->size; row++) {
        move[row] =
            system->is_free[row] ? 0 : system->problem.held[row / 3].e[row % 3] - unknowns[row];
        is_left = is_left || move[row] != 0;
    }
    if (system->medium)
        is_left =
            sup_medium_rest(system->medium, unknowns + 3 * system->size, move + 3 * system->size) ||
            is_left;
    sup_system_spread(system, move);
    for (size_t k = 0; k < model->obstacle_count; k++) {
        sup_pose now = sup_drive_pose(&model->obstacle_drives[k], system->problem.time),
                 then = sup_drive_pose(&model->obstacle_drives[k], end);
        is_left = is_left || !sup_pose_equal(&now, &then);
    }
    return is_left;
}

// Adds the free coefficients' answer to that.
static bool find_push(sup_system *system, const double *unknowns, double *move, double end,
                      sup_hessian hessian) {
    sup_vec3 *force = (sup_vec3 *)system->pushing[1], *held = (sup_vec3 *)move,
             *part = system->scratch[2];
    sup_system_fit(system, unknowns);
    if (!isfinite(sup_system_evaluate(system, unknowns, (double *)force)) ||
        !sup_system_factor(system, unknowns, hessian))
        return false;
    if (system->medium)
        sup_krylov_multiply(system->krylov, move, force->e);
    for (size_t b = 0; b < system->member_count && !system->medium; b++) {
        const sup_member *member = &system->members[b];
        sup_member_multiply(system, member, held, system->scratch[1]);
        sup_axpy(3 * member->count, 1, system->scratch[1][member->first].e, force[member->first].e);
    }
    const sup_vec3 *moved = sup_system_moved(system, unknowns);
    for (size_t a = 0; a < system->size; a++)
        part[a] = sup_vec_add(moved[a], held[a]);
    sup_touch_foresee(system->touch, (sup_moment){moved, system->problem.time},
                      (sup_moment){system->medium ? moved : part, end}, force);
    sup_system_solve(system, (double *)force);
    sup_axpy(sup_system_size(system), -1, (double *)force, move);
    return true;
}

static bool is_jammed(sup_system *system, const double *unknowns) {
    sup_moment moment = {sup_system_moved(system, unknowns), system->problem.time};
    return sup_touch_distance(system->touch, moment) < JAMMED * system->model->parties.law.reach;
}

static double contact_energy(sup_system *system, sup_moment moment) {
    return sup_touch_evaluate(system->touch, moment,
                              memset(system->pushing[1], 0, system->size * sizeof(sup_vec3)));
}

// A guess may end deep in a barrier, with far more energy than the bodies have, and a light body is
// then crumpled on its way out. Two bodies that a guess leaves deep in each other under a penalty
// may find a worse way out than the one they came by. Such a guess is shortened.
static void temper(sup_system *system, double *unknowns) {
    double kinetic = 0, before = NAN;
    for (size_t b = 0; b < system->model->object_count; b++)
        kinetic += sup_system_vitals(system, b).kinetic;
    for (int trial = 0; trial < 4; trial++) {
        double energy = contact_energy(
            system, (sup_moment){sup_system_moved(system, unknowns), system->problem.time});
        if (energy <= 10 * kinetic)
            return;
        before = trial == 0 ? contact_energy(system, sup_system_now(system)) : before;
        if (energy <= 10 * (kinetic + before))
            return;
        for (size_t k = 0; k < sup_system_size(system); k++)
            unknowns[k] *= trial < 3 ? 0.5 : 0;
    }
}

// Whether a pin or an obstacle moves in the step.
static bool drives_any(sup_system *system) {
    double end = system->problem.time;
    system->problem.time = system->state.time;
    bool drives = find_rest(system, memset(system->pushing[0], 0, system->size * sizeof(sup_vec3)),
                            system->pushing[1], end);
    system->problem.time = end;
    return drives;
}

void sup_system_approach(sup_system *system, double *unknowns) {
    sup_problem *problem = &system->problem;
    problem->blocked = false;
    if (!sup_system_has_barrier(system)) {
        if (system->touch && system->member_count > 1 && !drives_any(system))
            temper(system, unknowns);
        return;
    }
    size_t bytes = sup_system_size(system) * sizeof *unknowns;
    double *move = memcpy(system->pushing[0], unknowns, bytes),
           end = system->state.time + problem->step;
    memset(unknowns, 0, bytes);
    problem->time = system->state.time;
    bool is_driven = find_rest(system, unknowns, system->pushing[1], end);
    // An integrator with matrices of its own keeps another stiffness in the members.
    bool has_own = sup_model_integrator(system->model)->open;
    int pushes = 0;
    double share = go(system, unknowns, move, end, is_driven);
    while (share < 1 && find_rest(system, unknowns, move, end)) {
        bool is_stale =
            pushes % 8 == 7 || (pushes == 0 && (has_own || !sup_system_has_factor(system)));
        problem->blocked = share == 0 || ++pushes > MOST_PUSHES ||
                           (pushes > 2 && is_jammed(system, unknowns)) ||
                           !find_push(system, unknowns, move, end,
                                      is_stale ? SUP_HESSIAN_ROUGH : SUP_HESSIAN_LAGGED);
        if (problem->blocked)
            break;
        share = go(system, unknowns, move, end, true);
    }
    problem->time = end;
    if (!is_driven)
        temper(system, unknowns);
    if (pushes > 0 && has_own)
        system->factored_step = 0;
}
