// The Hessian of the incremental potential, factored for each body or island of bodies.
#include <float.h>
#include <string.h>

#include "sim/island.h"

// Without inertia, a rigid motion that nothing resists has no diagonal for a shift to scale.
static void soften(const sup_system *system, sup_member *member) {
    const sup_pattern *pattern = &member->table->pattern;
    double softness = 1e-10 * member->object->materials->young /
                      member->object->materials->density / pow(member->object->solid->size, 2);
    for (size_t a = 0; a < member->count && !isfinite(system->problem.lag); a++)
        member->matrix[pattern->start[a]] =
            sup_mat_mix(1, member->matrix[pattern->start[a]],
                        softness * member->linear.mass.gram[pattern->start[a]], sup_mat_identity());
}

bool sup_member_factor(const sup_system *system, sup_member *member, bool persist) {
    const bool *is_free = system->is_free + 3 * member->first;
    if (sup_factor_compute(member->factor, member->matrix, is_free, 0))
        return true;
    soften(system, member);
    for (int power = -12; power <= 0 && persist; power += 3)
        if (sup_factor_compute(member->factor, member->matrix, is_free, pow(10, power)))
            return true;
    return false;
}

static bool factor_island(const sup_system *system, sup_island *island, bool persist) {
    if (!sup_island_assemble(island))
        return false;
    if (sup_island_factor(island, 0))
        return true;
    const size_t *members = NULL;
    for (size_t k = sup_island_members(island, &members); k > 0; k--)
        soften(system, &system->members[members[k - 1]]);
    for (int power = -12; power <= 0 && persist && sup_island_assemble(island); power += 3)
        if (sup_island_factor(island, pow(10, power)))
            return true;
    return false;
}

// An island's work is done for its first member.
static bool leads(const sup_system *system, const sup_member *member) {
    const size_t *members = NULL;
    return sup_island_members(member->island, &members) > 0 && member == system->members + *members;
}

static void add_diagonally(const sup_member *member, const double *gram, sup_vec3 scale) {
    for (size_t k = 0; k < sup_pattern_entries(&member->table->pattern); k++)
        for (int axis = 0; axis < 3; axis++)
            member->matrix[k].e[axis][axis] += scale.e[axis] * gram[k];
}

void sup_member_sum_matrix(const sup_system *system, sup_member *member, double inertia) {
    memcpy(member->matrix, member->stiffness,
           sup_pattern_entries(&member->table->pattern) * sizeof(sup_mat3));
    add_diagonally(member, member->linear.mass.gram, sup_vec(inertia, inertia, inertia));
    for (size_t k = 0; k < member->object->pin_count; k++)
        if (sup_member_sprung(member, k))
            add_diagonally(member, member->linear.springs[k].gram,
                           sup_pin_mask(&member->object->pins[k], sup_vec(1, 1, 1)));
    if (system->touch)
        sup_ties_add(sup_touch_ties(system->touch), (size_t)(member - system->members),
                     member->matrix);
}

// Single precision serves while its round-off is small beside the inertia. Global functions are
// orthonormal, so the inertia is the mass over the squared lag in every direction.
static bool rough_serves(const sup_system *system, const sup_member *member) {
    return member->stiffest * FLT_EPSILON <
               0.1 * member->linear.mass.total.e[3] / pow(system->problem.lag, 2) &&
           member->stiffest > 1e-20 && member->stiffest < 1e30;
}

static void find_stiffness(sup_system *system, sup_member *member, const sup_vec3 *moved,
                           sup_hessian hessian) {
    const sup_pattern *pattern = &member->table->pattern;
    sup_elastic_stiffness(member->elastic, moved + member->first, sup_system_span(system),
                          hessian != SUP_HESSIAN_EXACT,
                          hessian == SUP_HESSIAN_ROUGH && rough_serves(system, member),
                          member->stiffness);
    member->stiffest = 0;
    for (size_t a = 0; a < member->count; a++)
        member->stiffest =
            sup_max(member->stiffest, sup_mat_trace(member->stiffness[pattern->start[a]]));
}

static void mark_fresh(sup_system *system) {
    system->factored_step = system->problem.step;
    system->factored_lag = system->problem.lag;
    system->factored_touching = system->problem.touching;
}

void sup_system_assemble(sup_system *system, const double *unknowns) {
    double scale =
        sup_system_span(system).viscosity + !sup_model_integrator(system->model)->elasticity;
    if (system->touch)
        sup_touch_linearise(system->touch,
                            (sup_moment){sup_system_moved(system, unknowns), system->problem.time},
                            SUP_LUMPED);
    for (sup_member *member = system->members; member < system->members + system->member_count;
         member++) {
        if (!sup_system_has_factor(system) && scale > 0)
            sup_elastic_laplacian(member->elastic, scale, member->stiffness);
        sup_member_sum_matrix(system, member, 1 / pow(system->problem.lag, 2));
    }
    mark_fresh(system);
}

bool sup_system_factor(sup_system *system, const double *unknowns, sup_hessian hessian) {
    const sup_vec3 *moved = sup_system_moved(system, unknowns);
    double inertia = 1 / pow(system->problem.lag, 2);
    bool is_fresh = sup_system_has_factor(system);
    if (hessian == SUP_HESSIAN_LAGGED && system->factored_step == 0)
        hessian = SUP_HESSIAN_ROUGH;
    system->factored_step = 0;
    if (system->touch) {
        sup_touch_linearise(system->touch, (sup_moment){moved, system->problem.time},
                            hessian == SUP_HESSIAN_EXACT ? SUP_TANGENT : SUP_CAUTIOUS);
        sup_islands_find(system);
    }
    bool persist = hessian != SUP_HESSIAN_EXACT;
    for (size_t b = 0; b < system->member_count; b++) {
        sup_member *member = &system->members[b];
        bool was_touching = member->touching;
        member->touching = system->touch && sup_ties_touch(sup_touch_ties(system->touch), b);
        if (hessian != SUP_HESSIAN_LAGGED)
            find_stiffness(system, member, moved, hessian);
        else if (is_fresh && !was_touching && !member->touching)
            continue;
        sup_member_sum_matrix(system, member, inertia);
        if (!member->island && !sup_member_factor(system, member, persist))
            return false;
    }
    for (sup_member *member = system->members; member < system->members + system->member_count;
         member++)
        if (member->island && leads(system, member) &&
            !factor_island(system, member->island, persist))
            return false;
    mark_fresh(system);
    return true;
}

bool sup_system_has_factor(const sup_system *system) {
    return system->factored_step == system->problem.step &&
           system->factored_lag == system->problem.lag;
}

double sup_system_factor_cost(const sup_system *system, sup_hessian hessian) {
    double factoring = 0, iterating = 0;
    for (const sup_member *member = system->members;
         member < system->members + system->member_count; member++) {
        // Factoring runs on one thread, a solve at the speed of memory, and projection on a point.
        factoring += 4 * sup_factor_work(member->factor) +
                     2000.0 * (double)sup_pattern_entries(&member->table->pattern);
        if (hessian != SUP_HESSIAN_LAGGED)
            factoring += member->table->assembly_work + (hessian == SUP_HESSIAN_EXACT ? 5e3 : 5e4) *
                                                            (double)member->table->rule.count;
        iterating += member->table->pass_work + 20 * sup_factor_solve_work(member->factor) +
                     500.0 * (double)member->table->rule.count;
    }
    return factoring / iterating;
}

bool sup_system_in_contact(const sup_system *system) {
    return system->problem.touching || system->factored_touching;
}

void sup_system_solve(sup_system *system, double *vector) {
    for (const sup_member *member = system->members;
         member < system->members + system->member_count; member++)
        if (!member->island)
            sup_factor_solve(member->factor, vector + 3 * member->first);
        else if (leads(system, member))
            sup_island_solve(member->island, (sup_vec3 *)vector);
}
