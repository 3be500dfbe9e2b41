// How far a move may go. Bodies that do not touch are separate problems, so each group of them goes
// as far as it can, and one that is solved waits for the others.
#include <string.h>

#include "math/dense.h"
#include "math/sets.h"
#include "sim/island.h"
#include "sim/split.h"

enum { ROUNDS = 3 };

// Makes a set of each island, or with `is_one` of all the bodies.
static uint32_t *group(sup_system *system, bool is_one) {
    is_one = is_one || system->medium;
    for (size_t b = 0; b < system->model->object_count; b++) {
        const size_t *members = &b;
        if (!is_one && system->members[b].island)
            sup_island_members(system->members[b].island, &members);
        system->sets[b] = is_one ? 0 : (uint32_t)*members;
    }
    return system->sets;
}

static void scale(const sup_member *member, double share, double *direction) {
    for (size_t row = 3 * member->first; row < 3 * (member->first + member->count); row++)
        direction[row] *= share;
}

// The second stage of a split step. It starts with the next solve.
static void freeze(sup_system *system, double least, const double *direction) {
    bool *is_frozen = &system->problem.is_frozen;
    *is_frozen = true;
    for (size_t b = 0; b < system->member_count; b++)
        *is_frozen = *is_frozen && sup_member_norm(system, &system->members[b],
                                                   (const sup_vec3 *)direction) <= least;
}

void sup_system_spare(sup_system *system, double least, double *direction) {
    if (system->split)
        freeze(system, least, direction);
    size_t count = system->medium ? 0 : system->member_count;
    const uint32_t *sets = group(system, false);
    double *norms = memset(system->shares, 0, count * sizeof *norms), largest = 0;
    for (size_t b = 0; b < count && count > 1; b++) {
        double norm = sup_member_norm(system, &system->members[b], (const sup_vec3 *)direction);
        norms[sets[b]] = sup_max(norms[sets[b]], norm);
        largest = sup_max(largest, norm);
    }
    for (size_t b = 0; b < count && largest > least; b++)
        if (norms[sets[b]] <= least)
            scale(&system->members[b], 0, direction);
}

static bool moves(const sup_member *member, const double *direction) {
    const double *own = direction + 3 * member->first;
    return sup_dot(3 * member->count, own, own) != 0;
}

// Shortens each group's part by its share over the largest share, and returns that. `differ` says
// whether any was shortened.
static double level(sup_system *system, double *direction, bool *differ) {
    double largest = -1;
    for (uint32_t b = 0; b < system->member_count; b++)
        if (moves(&system->members[b], direction))
            largest = sup_max(largest, system->shares[sup_set_find(system->sets, b)]);
    *differ = false;
    for (uint32_t b = 0; b < system->member_count; b++) {
        double share = system->shares[sup_set_find(system->sets, b)];
        if (share >= largest)
            continue;
        scale(&system->members[b], share / largest, direction);
        *differ = true;
    }
    return largest < 0 ? system->shares[0] : largest;
}

// As the integrator will add them up, so that contact finds the same place again.
static const sup_vec3 *ahead(sup_system *system, const double *unknowns, double share,
                             const double *direction) {
    double *sum = memcpy(system->scratch[1], unknowns, system->size * sizeof(sup_vec3));
    sup_axpy(3 * system->size, share, direction, sum);
    sup_axpy(3 * system->size, 1, (const double *)system->state.q, sum);
    return system->scratch[1];
}

double sup_system_force_error(sup_system *system, const double *unknowns, const double *direction,
                              double least) {
    if (!sup_system_has_barrier(system) || !system->problem.touching)
        return 0;
    double time = system->problem.time, slight = INFINITY;
    for (size_t b = 0; b < system->model->object_count; b++) {
        const sup_object *object = &system->model->objects[b];
        double size = object->solid->size, lag = system->problem.lag;
        slight =
            sup_min(slight, least * size *
                                (isfinite(lag) ? (b < system->member_count
                                                      ? system->members[b].linear.mass.total.e[3]
                                                      : sup_system_vitals(system, b).mass) /
                                                     (lag * lag)
                                               : least * object->materials->young * size));
    }
    sup_unrest unrest =
        sup_touch_unrest(system->touch, (sup_moment){sup_system_moved(system, unknowns), time},
                         (sup_moment){ahead(system, unknowns, 1, direction), time});
    return unrest.change > slight ? (unrest.change - slight) / unrest.force : 0;
}

typedef struct move {
    double end_time;
    bool as_one, only_new;
    bool is_stopped; // by a gap that already presses
} move;

static double restrain(sup_system *system, const double *unknowns, double *direction, move *m) {
    size_t count = system->model->object_count;
    const sup_vec3 *moved = sup_system_moved(system, unknowns);
    sup_groups groups = {group(system, m->as_one), system->shares, m->only_new};
    for (size_t b = 0; b < count; b++)
        groups.shares[b] = 1;
    if (system->medium)
        groups.shares[0] = sup_medium_safe_step(system->medium, unknowns + 3 * system->size,
                                                direction + 3 * system->size);
    for (size_t b = 0; b < system->member_count; b++) {
        const sup_member *member = &system->members[b];
        if (moves(member, direction))
            groups.shares[groups.sets[b]] =
                sup_min(groups.shares[groups.sets[b]],
                        sup_elastic_safe_step(member->elastic, moved + member->first,
                                              (const sup_vec3 *)direction + member->first));
    }
    bool differ = false, may_mend = m->is_stopped;
    double safe = level(system, direction, &differ), time = system->problem.time;
    // A group that is held back may now be in another's way, so they are checked again.
    for (int round = 1; sup_system_has_barrier(system); round++) {
        if (round == ROUNDS)
            group(system, true);
        for (size_t b = 0; b < count; b++)
            groups.shares[b] = 1;
        sup_moment end = {ahead(system, unknowns, safe, direction),
                          safe < 1 ? time + safe * (m->end_time - time) : m->end_time};
        m->is_stopped = sup_touch_sweep(system->touch, (sup_moment){moved, time}, end, groups);
        if (may_mend && round == 1 && m->is_stopped)
            return -1;
        safe *= level(system, direction, &differ);
        if (!differ || m->only_new)
            break;
    }
    return safe;
}

double sup_system_safe_move(sup_system *system, const double *unknowns, double *direction,
                            double end_time, bool as_one) {
    return restrain(system, unknowns, direction, &(move){end_time, as_one});
}

// Shortens the direction to where something new is in the way, and bends it round what presses.
static void straighten(sup_system *system, const double *unknowns, double *direction) {
    double time = system->problem.time,
           share = restrain(system, unknowns, direction, &(move){time, .only_new = true});
    size_t size = sup_system_size(system);
    double *bend = memset(system->pushing[1], 0, size * sizeof *bend);
    sup_touch_straighten(system->touch, (sup_moment){sup_system_moved(system, unknowns), time},
                         (sup_moment){ahead(system, unknowns, share, direction), time},
                         (sup_vec3 *)bend);
    sup_system_solve(system, bend);
    const double *gradient = system->gradient;
    if (share > 0 &&
        sup_dot(size, gradient, bend) < -0.9 * share * sup_dot(size, gradient, direction))
        sup_axpy(size, 1 / share, bend, direction);
    for (size_t row = 0; row < size; row++)
        direction[row] *= share;
}

// Unless that loses the way down.
static void ride(sup_system *system, const double *unknowns, double *direction) {
    size_t size = sup_system_size(system);
    double *ridden = memcpy(system->pushing[1], direction, size * sizeof *direction);
    sup_split_ride(system->split, unknowns, ridden);
    if (sup_dot(size, system->gradient, ridden) < 0.01 * sup_dot(size, system->gradient, direction))
        memcpy(direction, ridden, size * sizeof *direction);
}

double sup_system_safe_step(sup_system *system, const double *unknowns, double *direction) {
    if (system->split)
        ride(system, unknowns, direction);

    bool can_solve = sup_system_has_factor(system) && !sup_model_integrator(system->model)->open;
    double safe = restrain(system, unknowns, direction,
                           &(move){system->problem.time, .is_stopped = can_solve});
    if (safe >= 0)
        return safe;
    straighten(system, unknowns, direction);
    return restrain(system, unknowns, direction, &(move){system->problem.time});
}
