// Projective dynamics (Bouaziz et al. 2014; Li 2025, 2.10) for any material (Liu, Bouaziz and Kavan
// 2017). The global matrix is constant and the same on each axis. It is factored once, or solved
// with by Chebyshev's acceleration of Jacobi iterations (Wang 2015).
#include <string.h>

#include "core/memory.h"
#include "global.h"
#include "local_global.h"

typedef struct body {
    sup_global global;
    sup_factor *factors[3]; // for each axis that is like no earlier one
    double *numbers;        // one axis of the matrix
    sup_vec3 *residual, *change, *spare;
} body;

typedef struct projective {
    sup_local_global loop;
    int sweeps; // 0 for a factor
    size_t body_count;
    body *bodies;
} projective;

// Without inertia, a body that can slide away has a singular matrix; the shift lets it go.
static bool factor_axis(body *b, size_t axis) {
    const sup_global *global = &b->global;
    for (size_t k = 0; k < global->rows.start[global->rows.count]; k++)
        b->numbers[global->source[k]] = global->rows.entry[k].e[axis];
    for (size_t a = 0; a < global->upper.size; a++)
        b->numbers[global->upper.start[a]] *= 1 + 1e-13;
    for (int attempt = 0; attempt < 3; attempt++) {
        if (sup_factor_compute_scalar(b->factors[axis], b->numbers, global->part->is_free, axis))
            return true;
        double largest = 0;
        for (size_t a = 0; a < global->upper.size; a++)
            largest = sup_max(largest, b->numbers[global->upper.start[a]]);
        for (size_t a = 0; a < global->upper.size; a++)
            b->numbers[global->upper.start[a]] += largest * pow(1e-4, 3 - attempt);
    }
    return false;
}

static bool refresh(void *instance) {
    projective *self = instance;
    for (body *b = self->bodies; b < self->bodies + self->body_count; b++) {
        sup_global_update(&b->global, NULL);
        for (int axis = 0; axis < 3 && !self->sweeps; axis++)
            if (b->global.like[axis] == axis && !factor_axis(b, (size_t)axis))
                return false;
    }
    return true;
}

// Saad 2003, Algorithm 12.1. Scaled by its row sums the matrix has eigenvalues in (0, 1], and the
// polynomial is least on as much of that as its degree can cover.
static void chebyshev(body *b, int sweeps, sup_vec3 *x) {
    const sup_global *global = &b->global;
    size_t n = global->rows.count;
    double least = 1 / (1.0 + sweeps * sweeps), middle = (1 + least) / 2, half = (1 - least) / 2,
           rho = half / middle, keep = 0, gain = 1 / middle;
    sup_vec3 *residual = memcpy(b->residual, x, n * sizeof *x), *spare = b->spare;
    memset(x, 0, n * sizeof *x);
    memset(b->change, 0, n * sizeof *x);
    for (int sweep = 1;; sweep++) {
        for (size_t a = 0; a < n; a++)
            for (int i = 0; i < 3; i++) {
                b->change[a].e[i] =
                    keep * b->change[a].e[i] + gain * global->inverse[a].e[i] * residual[a].e[i];
                x[a].e[i] += b->change[a].e[i];
            }
        if (sweep == sweeps)
            return;
        sup_vec3 *next = spare;
        sup_rows_apply(&global->rows, residual, -1, b->change, next);
        spare = residual;
        residual = next;
        double next_rho = 1 / (2 * middle / half - rho);
        keep = next_rho * rho;
        gain = 2 * next_rho / half;
        rho = next_rho;
    }
}

static void solve(void *instance, sup_vec3 *vector) {
    projective *self = instance;
    for (body *b = self->bodies; b < self->bodies + self->body_count; b++) {
        sup_vec3 *x = vector + b->global.part->first;
        if (self->sweeps) {
            chebyshev(b, self->sweeps, x);
            continue;
        }
        unsigned served[3] = {0};
        for (unsigned axis = 0; axis < 3; axis++)
            served[b->global.like[axis]] |= 1U << axis;
        for (int axis = 0; axis < 3; axis++)
            if (served[axis])
                sup_factor_solve_axes(b->factors[axis], served[axis], x);
    }
}

static void *create(const sup_setup *setup) {
    projective *self = sup_local_global_create(setup, sizeof(projective));
    if (!self)
        return NULL;
    self->loop.refresh = refresh;
    self->loop.solve = solve;
    self->sweeps = sup_param_integer(setup, "chebyshev");
    return self;
}

static bool open(void *instance, const sup_setup *setup, sup_subsystem *part) {
    projective *self = instance;
    sup_arena *arena = setup->arena;
    // A factor keeps the address of its pattern, and the list of bodies may move.
    sup_global global = sup_global_create(arena, part);
    const sup_pattern *pattern = sup_copy(arena, &global.upper, 1, sizeof global.upper);
    body b = {global, .numbers = SUP_NEW(arena, double, sup_pattern_entries(pattern)),
              SUP_NEW(arena, sup_vec3, part->count), SUP_NEW(arena, sup_vec3, part->count),
              SUP_NEW(arena, sup_vec3, part->count)};
    for (int axis = 0; axis < 3 && !self->sweeps; axis++) {
        b.factors[axis] = sup_factor_create(arena, pattern, 1);
        if (!b.factors[axis])
            return sup_fail(setup->context, SUP_FAILED,
                            "out of memory for the global matrix; set integrator.chebyshev, or use "
                            "larger cells");
    }
    SUP_PUSH(arena, self->bodies, self->body_count, b);
    return true;
}

static const sup_param params[] = {
    SUP_DESCENT_PARAMS("5000"),
    SUP_LOCAL_GLOBAL_PARAMS,
    {"chebyshev", SUP_INTEGER, "0", "[0, 10000]", NULL,
     "Chebyshev-Jacobi iterations in each global step; 0 factors the matrix instead"},
    {0}};
static const sup_integrator_vtable vtable = {sup_descent_stepping, sup_local_global_prepare,
                                             sup_local_global_advance, open};

const sup_plugin sup_integrator_projective = {
    SUP_PLUGIN_HEAD,
    .kind = "integrator",
    .name = "projective",
    .summary =
        "projective dynamics: local steps and a constant global matrix; the same minimum as newton",
    .citation = "Bouaziz, Martin, Liu, Kavan and Pauly, Projective Dynamics, 2014",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
