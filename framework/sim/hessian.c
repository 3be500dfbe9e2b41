// The Hessian of the incremental potential, factored for each body or island of bodies.
#include <float.h>
#include <string.h>

#include "math/dense.h"
#include "sim/island.h"
#include "sim/krylov.h"
#include "sim/offload.h"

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

// For an island whose matrix was not positive definite.
static bool shift_island(const sup_system *system, sup_island *island) {
    const size_t *members = NULL;
    for (size_t k = sup_island_members(island, &members); k > 0; k--)
        soften(system, &system->members[members[k - 1]]);
    for (int power = -12; power <= 0 && sup_island_assemble(island); power += 3)
        if (sup_island_factor(island, pow(10, power)))
            return true;
    return false;
}

// An island's work is done for its first member.
static sup_member *leader(const sup_system *system, sup_member *member) {
    const size_t *members = NULL;
    return member->island && sup_island_members(member->island, &members)
               ? system->members + *members
               : member;
}

static void add_diagonally(const sup_member *member, const double *gram, sup_vec3 scale) {
    for (size_t k = 0; k < sup_pattern_entries(&member->table->pattern); k++)
        for (int axis = 0; axis < 3; axis++)
            member->matrix[k].e[axis][axis] += scale.e[axis] * gram[k];
}

void sup_member_sum_matrix(const sup_system *system, sup_member *member, double inertia) {
    memcpy(member->matrix, sup_stiffness_best(&member->stiffness),
           sup_pattern_entries(&member->table->pattern) * sizeof(sup_mat3));
    add_diagonally(member, member->linear.mass.gram, sup_vec(inertia, inertia, inertia));
    for (size_t k = 0; k <= member->object->pin_count; k++)
        if (sup_member_sprung(member, k))
            add_diagonally(member, sup_linear_spring(&member->linear, k)->gram,
                           sup_member_mask(member, k, sup_vec(1, 1, 1)));
    if (system->touch)
        sup_ties_add(sup_touch_ties(system->touch), (size_t)(member - system->members),
                     member->matrix);
}

void sup_member_multiply(const sup_system *system, const sup_member *member, const sup_vec3 *x,
                         sup_vec3 *product) {
    const sup_pattern *pattern = &member->table->pattern;
    sup_vec3 *part = system->scratch[2];
    x += member->first;
    product += member->first;
    sup_pattern_apply_blocks(pattern, sup_stiffness_best(&member->stiffness), x, product);
    sup_pattern_apply(pattern, member->linear.mass.gram, x, part);
    sup_axpy(3 * member->count, 1 / pow(system->problem.lag, 2), part->e, product->e);
    for (size_t k = 0; k <= member->object->pin_count; k++) {
        if (!sup_member_sprung(member, k))
            continue;
        sup_pattern_apply(pattern, sup_linear_spring(&member->linear, k)->gram, x, part);
        for (size_t a = 0; a < member->count; a++)
            product[a] = sup_vec_add(product[a], sup_member_mask(member, k, part[a]));
    }
}

// Single precision serves while its round-off is small beside the inertia. Global functions are
// orthonormal, so the inertia is the mass over the squared lag in every direction.
static bool rough_serves(const sup_system *system, const sup_member *member) {
    double stiffest = member->stiffness.stiffest;
    return stiffest * FLT_EPSILON <
               0.1 * member->linear.mass.total.e[3] / pow(system->problem.lag, 2) &&
           stiffest > 1e-20 && stiffest < 1e30;
}

static void mark_fresh(sup_system *system) {
    system->factored_step = system->problem.step;
    system->factored_lag = system->problem.lag;
    system->factored_touching = system->problem.touching;
}

void sup_system_assemble(sup_system *system, const double *unknowns) {
    SUP_PHASE(system->model->context, STIFFNESS);
    double scale =
        sup_system_span(system).viscosity + !sup_model_integrator(system->model)->elasticity;
    if (system->touch)
        sup_touch_linearise(system->touch,
                            (sup_moment){sup_system_moved(system, unknowns), system->problem.time},
                            SUP_LUMPED);
    for (sup_member *member = system->members; member < system->members + system->member_count;
         member++) {
        member->stiffness.is_mended = false;
        if (!sup_system_has_factor(system) && scale > 0)
            sup_elastic_laplacian(member->elastic, scale, member->stiffness.made);
        sup_member_sum_matrix(system, member, 1 / pow(system->problem.lag, 2));
    }
    mark_fresh(system);
}

typedef struct request {
    const sup_vec3 *moved;
    sup_hessian hessian;
    bool has_factor;
} request;

// The first is tried in single precision, which shows whether that serves.
static void make_stiffness(sup_system *system, sup_member *member, request r, sup_mat3 F) {
    sup_stiffness *stiffness = &member->stiffness;
    bool may_be_rough = r.hessian == SUP_HESSIAN_ROUGH && !member->table->pattern.column;
    for (bool is_rough =
             may_be_rough && (isinf(stiffness->stiffest) || rough_serves(system, member));
         ; is_rough = false) {
        sup_elastic_stiffness(member->elastic, r.moved + member->first, sup_system_span(system),
                              r.hessian != SUP_HESSIAN_EXACT, is_rough, stiffness->made);
        sup_stiffness_renew(stiffness, F);
        if (!is_rough || rough_serves(system, member))
            return;
    }
}

// Brings a member's stiffness up to date. Returns whether its matrix would change.
static bool renew(sup_system *system, size_t body, request r) {
    sup_member *member = &system->members[body];
    sup_stiffness *stiffness = &member->stiffness;
    const sup_vec3 *q = r.moved + member->first;
    bool may_lag =
             r.has_factor && (r.hessian == SUP_HESSIAN_ROUGH || r.hessian == SUP_HESSIAN_LAGGED),
         is_alone = system->member_count == 1, was_touching = member->touching,
         has_moved = !sup_strained_is_at(&stiffness->last, member->count, q);
    member->touching = system->touch && sup_ties_touch(sup_touch_ties(system->touch), body);
    if (may_lag && !has_moved && !is_alone)
        return was_touching != member->touching;
    sup_mat3 F = system->touch && !member->active ? sup_touch_stretch(system->touch, body)
                                                  : sup_mat_identity();
    bool serves = may_lag && !is_alone && stiffness->fits > 0 && stiffness->misfits == 0;
    bool is_spared = stiffness->is_spared && r.hessian == SUP_HESSIAN_ROUGH;
    stiffness->is_spared = false;
    if (is_spared) {
        sup_stiffness_turn(stiffness, F);
    } else if (r.hessian != SUP_HESSIAN_LAGGED && !serves) {
        make_stiffness(system, member, r, F);
    } else if (may_lag && !stiffness->mended && !was_touching && !member->touching) {
        return false;
    } else {
        sup_stiffness_turn(stiffness, F);
        sup_stiffness_mend(stiffness, member->linear.mass.gram, 1 / pow(system->problem.lag, 2));
    }
    sup_stiffness_mark(stiffness);
    return true;
}

// Factors the members and islands that are `stale`.
static bool factor_stale(sup_system *system, sup_hessian hessian) {
    SUP_PHASE(system->model->context, FACTOR);
    sup_member *members = system->members;
    size_t count = system->member_count;
    bool persist = hessian != SUP_HESSIAN_EXACT,
         is_rough = hessian == SUP_HESSIAN_ROUGH || hessian == SUP_HESSIAN_LAGGED;
    for (size_t b = 0; b < count; b++)
        leader(system, &members[b])->is_stale |= members[b].is_stale;
#pragma omp parallel for schedule(dynamic) if (sup_system_is_crowd(system))
    for (size_t b = 0; b < count; b++)
        if (leader(system, &members[b])->is_stale)
            sup_member_sum_matrix(system, &members[b], 1 / pow(system->problem.lag, 2));
    for (sup_member *member = members; member < members + count; member++) {
        member->is_stale = member->is_stale && leader(system, member) == member;
        if (member->is_stale && member->island && !sup_island_assemble(member->island))
            return false;
    }
#pragma omp parallel for schedule(dynamic) if (sup_system_is_crowd(system))
    for (size_t b = 0; b < count; b++) {
        sup_member *member = &members[b];
        if (!member->is_stale)
            continue;
        member->is_stale = member->island ? !sup_island_factor(member->island, 0)
                                          : !sup_member_factor(system, member, persist);
        if (is_rough && !member->is_stale && !member->island)
            sup_factor_round(member->factor);
    }
    for (sup_member *member = members; member < members + count; member++) {
        if (member->is_stale &&
            !(member->island && persist && shift_island(system, member->island)))
            return false;
        member->is_stale = false;
    }
    return true;
}

bool sup_system_factor(sup_system *system, const double *unknowns, sup_hessian hessian) {
    SUP_PHASE(system->model->context, STIFFNESS);
    // Conjugate gradients need a Hessian that is positive definite.
    if (system->medium && hessian == SUP_HESSIAN_EXACT)
        return false;
    if (system->medium)
        sup_medium_linearise(system->medium, unknowns + 3 * system->size);
    if (hessian == SUP_HESSIAN_LAGGED && system->factored_step == 0)
        hessian = SUP_HESSIAN_ROUGH;
    request r = {sup_system_moved(system, unknowns), hessian, sup_system_has_factor(system)};
    system->factored_step = 0;
    if (system->touch) {
        sup_touch_linearise(system->touch, (sup_moment){r.moved, system->problem.time},
                            system->medium                 ? SUP_LUMPED
                            : hessian == SUP_HESSIAN_EXACT ? SUP_TANGENT
                                                           : SUP_CAUTIOUS);
        sup_islands_find(system);
    }
    size_t count = system->problem.is_frozen ? 0 : system->member_count;
#pragma omp parallel for schedule(dynamic) if (sup_system_is_crowd(system))
    for (size_t b = 0; b < count; b++)
        system->members[b].is_stale |= renew(system, b, r);
    if (!factor_stale(system, hessian))
        return false;
    if (system->medium)
        sup_krylov_renew(system->krylov);
    mark_fresh(system);
    return true;
}

bool sup_system_has_factor(const sup_system *system) {
    return system->factored_step == system->problem.step &&
           system->factored_lag == system->problem.lag;
}

double sup_system_factor_cost(const sup_system *system, sup_hessian hessian) {
    // On a grid, new tangents cost about as much as a solve with them.
    double factoring = system->medium != NULL, iterating = factoring;
    for (const sup_member *member = system->members;
         member < system->members + system->member_count; member++) {
        // Factoring runs on one thread, a solve at the speed of memory, and projection on a point.
        factoring += 4 * sup_factor_work(member->factor) +
                     2000.0 * (double)sup_pattern_entries(&member->table->pattern);
        if (system->touch) {
            const sup_tied *tied = &sup_touch_ties(system->touch)->bodies[member - system->members];
            factoring += 30 * pow((double)tied->rows.width, 2) *
                         ((double)tied->rows.count + 0.5 * (double)tied->point_springs);
        }
        if (hessian != SUP_HESSIAN_LAGGED)
            factoring += member->table->assembly_work + (hessian == SUP_HESSIAN_EXACT ? 5e3 : 5e4) *
                                                            (double)member->table->rule.count;
        iterating += member->table->pass_work + 20 * sup_factor_solve_work(member->factor) +
                     500.0 * (double)member->table->rule.count;
    }
    // A barrier is searched for at each evaluation and along each direction.
    if (sup_system_has_barrier(system) && sup_system_in_contact(system))
        iterating += 1e4 * (double)system->model->parties.vertex_count;
    return factoring / iterating;
}

bool sup_system_in_contact(const sup_system *system) {
    return system->problem.touching || system->factored_touching;
}

void sup_system_solve(sup_system *system, double *vector) {
    SUP_PHASE(system->model->context, SOLVE);
    if (system->medium) {
        sup_krylov_solve(system->krylov, vector);
        return;
    }
#pragma omp parallel for schedule(dynamic) if (sup_system_is_crowd(system))
    for (size_t b = 0; b < system->member_count; b++) {
        sup_member *member = &system->members[b];
        if (!member->island)
            sup_factor_solve(member->factor, vector + 3 * member->first);
        else if (leader(system, member) == member)
            sup_island_solve(member->island, (sup_vec3 *)vector);
    }
}
