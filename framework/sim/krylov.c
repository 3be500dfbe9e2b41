// Conjugate gradients, preconditioned by each member's own factor and by the grid's diagonal.
#include "sim/krylov.h"

#include <string.h>

#include "math/dense.h"

// A solve ends when its error is sure to be under this share of its answer, by mass.
static const double ROUGHNESS = 0.5;

struct sup_krylov {
    sup_system *system;
    sup_arena *arena;
    size_t members, first, count; // rows: the members' end, and the grid's start and number
    sup_vec3 *residual, *scaled, *direction, *product;
    double *diagonal;   // of the grid
    sup_mat3 *inverses; // of its blocks, with contact
    double softest;     // about the least eigenvalue after preconditioning
    size_t touched_count;
    uint32_t *touched; // the particles that have a spring of contact
};

sup_krylov *sup_krylov_create(sup_arena *arena, sup_system *system) {
    sup_krylov *self = SUP_NEW(arena, sup_krylov, 1);
    size_t count = sup_medium_size(system->medium) / 3, all = system->size + count;
    *self = (sup_krylov){system,
                         arena,
                         sup_system_members_end(system),
                         system->size,
                         count,
                         SUP_NEW(arena, sup_vec3, all),
                         SUP_NEW(arena, sup_vec3, all),
                         SUP_NEW(arena, sup_vec3, all),
                         SUP_NEW(arena, sup_vec3, all),
                         SUP_NEW(arena, double, count),
                         SUP_NEW(arena, sup_mat3, count)};
    return self;
}

void sup_system_spread(const sup_system *system, double *motion) {
    if (system->medium)
        sup_map_apply(sup_medium_map(system->medium), (sup_vec3 *)motion + system->size,
                      (sup_vec3 *)motion + sup_system_members_end(system));
}

void sup_system_fold(const sup_system *system, double *force) {
    if (!system->medium)
        return;
    const sup_map *map = sup_medium_map(system->medium);
    double *own = force + 3 * sup_system_members_end(system);
    sup_map_gather(map, 3, own, force + 3 * system->size);
    memset(own, 0, map->count * sizeof(sup_vec3));
    sup_medium_project(system->medium, force + 3 * system->size);
}

// The softest motion is taken to be a translation of everything, which only its mass resists.
void sup_krylov_renew(sup_krylov *self) {
    sup_system *system = self->system;
    const sup_map *map = sup_medium_map(system->medium);
    double inertia = sup_medium_mass(system->medium) / pow(system->problem.lag, 2),
           stiffness = sup_medium_diagonal(system->medium, self->diagonal);
    self->touched_count = 0;
    for (size_t row = 0; row < self->count; row++)
        self->inverses[row] = sup_mat_scale(self->diagonal[row], sup_mat_identity());
    for (size_t b = system->member_count, p = 0; p < map->count; b++) {
        const sup_tied *tied = &sup_touch_ties(system->touch)->bodies[b];
        for (size_t k = 0; k < tied->points->count; k++, p++) {
            double own = sup_mat_trace(tied->at_points[k]) / 2;
            if (!(own > 0))
                continue;
            SUP_PUSH(self->arena, self->touched, self->touched_count, (uint32_t)p);
            for (size_t n = p * map->width; n < (p + 1) * map->width; n++) {
                sup_mat3 *block = &self->inverses[map->node[n]];
                *block = sup_mat_mix(1, *block, map->value[n] * map->value[n], tied->at_points[k]);
                stiffness += own * map->value[n] * map->value[n];
            }
        }
    }
    for (size_t row = 0; row < self->count; row++)
        self->inverses[row] = sup_mat_inverse(self->inverses[row]);
    self->softest = stiffness > 0 ? inertia / stiffness : 1;
}

static void multiply_contact(const sup_krylov *self, sup_vec3 *motion, sup_vec3 *force) {
    const sup_map *map = sup_medium_map(self->system->medium);
    for (size_t k = 0; k < self->touched_count; k++) {
        size_t p = self->touched[k];
        motion[self->members + p] = sup_map_point(map, p, motion + self->first);
        force[self->members + p] = sup_vec(0, 0, 0);
    }
    sup_touch_multiply(self->system->touch, motion, force);
    for (size_t k = 0; k < self->touched_count; k++) {
        sup_vec3 *own = &force[self->members + self->touched[k]];
        sup_map_push(map, self->touched[k], *own, force + self->first);
        *own = sup_vec(0, 0, 0);
    }
}

static size_t moving(const sup_system *system) {
    return system->problem.is_frozen ? 0 : system->member_count;
}

// Sets `product` from `direction`.
static void multiply(const sup_krylov *self) {
    sup_system *system = self->system;
    for (size_t b = 0; b < moving(system); b++)
        sup_member_multiply(system, &system->members[b], self->direction, self->product);
    sup_medium_multiply(system->medium, self->direction + self->first, self->product + self->first);
    if (system->touch)
        multiply_contact(self, self->direction, self->product);
    double *product = (double *)self->product;
    for (size_t row = 0; row < 3 * self->members; row++)
        product[row] = system->is_free[row] && moving(system) ? product[row] : 0;
    sup_medium_project(system->medium, product + 3 * self->first);
}

// These two pass over the particles' part.
static double dot(const sup_krylov *self, const sup_vec3 *a, const sup_vec3 *b) {
    return sup_dot(3 * self->members, (const double *)a, (const double *)b) +
           sup_dot(3 * self->count, (const double *)(a + self->first),
                   (const double *)(b + self->first));
}

static void add(const sup_krylov *self, double scale, const sup_vec3 *x, sup_vec3 *sum) {
    sup_axpy(3 * self->members, scale, (const double *)x, (double *)sum);
    sup_axpy(3 * self->count, scale, (const double *)(x + self->first),
             (double *)(sum + self->first));
}

void sup_krylov_multiply(sup_krylov *self, const double *motion, double *force) {
    memcpy(self->direction, motion, (self->first + self->count) * sizeof(sup_vec3));
    multiply(self);
    add(self, 1, self->product, (sup_vec3 *)force);
}

// Sets `scaled`, and returns the residual's squared size in that measure.
static double precondition(const sup_krylov *self) {
    const sup_system *system = self->system;
    for (size_t a = 0; a < self->members; a++)
        self->scaled[a] = system->problem.is_frozen ? sup_vec(0, 0, 0) : self->residual[a];
    for (size_t b = 0; b < moving(system); b++)
        sup_factor_solve(system->members[b].factor, self->scaled[system->members[b].first].e);
    for (size_t row = 0; row < self->count; row++)
        self->scaled[self->first + row] =
            sup_mat_apply(self->inverses[row], self->residual[self->first + row]);
    sup_medium_project(system->medium, (double *)(self->scaled + self->first));
    return dot(self, self->residual, self->scaled);
}

// The integral of the squared displacement over the mass.
static double weigh(const sup_krylov *self, const sup_vec3 *x) {
    const sup_system *system = self->system;
    double sum = sup_medium_mass(system->medium) *
                 pow(system->model->scales.size *
                         sup_medium_norm(system->medium, (const double *)(x + self->first)),
                     2);
    for (const sup_member *member = system->members;
         member < system->members + system->member_count; member++)
        sum += member->linear.mass.total.e[3] *
               pow(member->object->solid->size * sup_member_norm(system, member, x), 2);
    return sum;
}

// In a stiff body the residual falls long before the slow motions are found, and Newton's method
// would take the short answer for convergence. So the error's energy is bounded from the least
// eigenvalue (Meurant and Tichy 2019), and the inertia alone makes that a bound on its size.
void sup_krylov_solve(sup_krylov *self, double *vector) {
    sup_system *system = self->system;
    size_t size = sup_system_size(system);
    sup_system_fold(system, vector);
    memcpy(self->residual, vector, size * sizeof *vector);
    memset(vector, 0, size * sizeof *vector);
    double square = precondition(self), share = 1, goal = 0,
           scale = self->softest * pow(ROUGHNESS / system->problem.lag, 2);
    SUP_SWAP(self->direction, self->scaled);
    for (size_t iteration = 0; iteration < 10 * size && share * square > goal; iteration++) {
        multiply(self);
        double length = square / dot(self, self->direction, self->product), before = square;
        if (!(length > 0 && isfinite(length)))
            break;
        add(self, length, self->direction, (sup_vec3 *)vector);
        add(self, -length, self->product, self->residual);
        square = precondition(self);
        share /= share + square / before;
        goal = scale * weigh(self, (const sup_vec3 *)vector);
        add(self, square / before, self->direction, self->scaled);
        SUP_SWAP(self->direction, self->scaled);
    }
    sup_system_spread(system, vector);
}
