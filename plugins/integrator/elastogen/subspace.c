// The box subspace, and Jacobi iterations over one or two rings of neighbours.
#include "subspace.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "math/dense.h"

// D of equation 15 is a row's sum of magnitudes over this. Any number under 2 converges, which the
// bare diagonal does not with a consistent mass matrix.
static const double RELAXATION = 1.5;

struct sup_subspace {
    const sup_global *global;
    sup_subspace_plan plan;
    size_t modes;
    double *U;          // [nodes][modes]
    double *AU;         // the same, for one axis
    double *factors[3]; // of U^T A U, for each axis that is like no earlier one
    double *reduced;    // [3][modes]
    double *axes;       // [3][nodes]
    sup_rows one, two;  // the iteration matrix -D^-1 S, and its square
    size_t *place;      // scratch: where each column is in a row of `two`
    sup_vec3 *b, *residual, *constant, *x, *next;
};

// An eigenfunction of the box's Laplacian: a product of cosines.
typedef struct mode {
    double value;
    int order;
    sup_vec3 waves;
} mode;

static int by_value(const void *first, const void *second) {
    const mode *a = first, *b = second;
    return a->value != b->value ? (a->value > b->value) - (a->value < b->value)
                                : a->order - b->order;
}

// An axis has as many modes as planes of nodes.
static void find_modes(sup_subspace *self, sup_arena *arena) {
    const sup_subsystem *part = self->global->part;
    sup_box box = sup_box_empty();
    for (size_t a = 0; a < part->count; a++)
        box = sup_box_include(box, part->nodes[a]);
    sup_vec3 sides = sup_box_sides(box);
    double cell = sup_vec_distance(part->nodes[part->node[0]], part->nodes[part->node[1]]);
    size_t wanted = sup_size_min((size_t)self->plan.modes, part->count), count = 0;
    int most[3];
    for (int i = 0; i < 3; i++)
        most[i] = (int)sup_min(round(sides.e[i] / cell) + 1, (double)wanted);
    sup_arena *scratch = sup_arena_create(arena);
    mode *modes = NULL;
    // No mode is among the lowest if that many have no more waves on any axis.
    for (int i = 0; i < most[0]; i++)
        for (int j = 0; j < most[1]; j++)
            for (int k = 0; k < most[2] && (i + 1) * (j + 1) * (k + 1) <= (int)wanted; k++) {
                sup_vec3 waves =
                    sup_vec(i ? i / sides.x : 0, j ? j / sides.y : 0, k ? k / sides.z : 0);
                mode next = {sup_vec_dot(waves, waves), (int)count, sup_vec_scale(SUP_PI, waves)};
                SUP_PUSH(scratch, modes, count, next);
            }
    if (modes)
        qsort(modes, count, sizeof *modes, by_value);
    self->modes = sup_size_min(wanted, count);
    self->U = SUP_NEW(arena, double, part->count * self->modes);
    for (size_t a = 0; a < part->count && modes; a++)
        for (size_t m = 0; m < self->modes; m++) {
            sup_vec3 X = sup_vec_sub(part->nodes[a], box.min), w = modes[m].waves;
            self->U[a * self->modes + m] = cos(w.x * X.x) * cos(w.y * X.y) * cos(w.z * X.z);
        }
    sup_arena_destroy(scratch);
}

static void find_second_ring(sup_subspace *self, sup_arena *arena) {
    const sup_rows *one = &self->one;
    sup_rows *two = &self->two;
    *two = (sup_rows){one->count, SUP_NEW(arena, size_t, one->count + 1)};
    size_t count = 0, *seen = self->place = SUP_NEW(arena, size_t, one->count);
    for (size_t a = 0; a < one->count; a++) {
        for (size_t k = one->start[a]; k < one->start[a + 1]; k++)
            for (size_t l = one->start[one->column[k]]; l < one->start[one->column[k] + 1]; l++) {
                if (seen[one->column[l]] != a + 1)
                    SUP_PUSH(arena, two->column, count, one->column[l]);
                seen[one->column[l]] = a + 1;
            }
        two->start[a + 1] = count;
    }
    two->entry = SUP_NEW(arena, sup_vec3, count);
}

sup_subspace *sup_subspace_create(sup_arena *arena, const sup_global *global,
                                  sup_subspace_plan plan) {
    sup_subspace *self = SUP_NEW(arena, sup_subspace, 1);
    size_t n = global->rows.count;
    *self = (sup_subspace){global, plan, .one = global->rows};
    self->one.entry = SUP_NEW(arena, sup_vec3, global->rows.start[n]);
    find_modes(self, arena);
    if (plan.rings == 2)
        find_second_ring(self, arena);
    self->AU = SUP_NEW(arena, double, n * self->modes);
    self->reduced = SUP_NEW(arena, double, 3 * self->modes);
    self->axes = SUP_NEW(arena, double, 3 * n);
    for (int axis = 0; axis < 3; axis++)
        self->factors[axis] = SUP_NEW(arena, double, self->modes * self->modes);
    sup_vec3 **vectors[] = {&self->b, &self->residual, &self->constant, &self->x, &self->next};
    for (size_t k = 0; k < SUP_COUNT(vectors); k++)
        *vectors[k] = SUP_NEW(arena, sup_vec3, n);
    return self;
}

SUP_KERNEL sup_vec3 times(sup_vec3 a, sup_vec3 b) {
    return sup_vec(a.x * b.x, a.y * b.y, a.z * b.z);
}

// The stencil of equation 16.
static void square(sup_subspace *self) {
    const sup_rows *one = &self->one, *two = &self->two;
    memset(two->entry, 0, two->start[two->count] * sizeof(sup_vec3));
    for (size_t a = 0; a < one->count; a++) {
        for (size_t k = two->start[a]; k < two->start[a + 1]; k++)
            self->place[two->column[k]] = k;
        for (size_t k = one->start[a]; k < one->start[a + 1]; k++)
            for (size_t l = one->start[one->column[k]]; l < one->start[one->column[k] + 1]; l++) {
                sup_vec3 *entry = &two->entry[self->place[one->column[l]]];
                *entry = sup_vec_add(*entry, times(one->entry[k], one->entry[l]));
            }
    }
}

SUP_VECTORISED static void multiply_modes(const sup_rows *A, int axis, size_t modes,
                                          const double *restrict U, double *restrict AU) {
    memset(AU, 0, A->count * modes * sizeof *AU);
    for (size_t a = 0; a < A->count; a++)
        for (size_t k = A->start[a]; k < A->start[a + 1]; k++)
            for (size_t m = 0; m < modes; m++)
                AU[a * modes + m] += A->entry[k].e[axis] * U[(size_t)A->column[k] * modes + m];
}

// On a body that fills little of its box the modes are nearly dependent, so the matrix is shifted.
static bool reduce(sup_subspace *self, int axis) {
    size_t m = self->modes;
    double *reduced = self->factors[axis], trace = 0;
    multiply_modes(&self->global->rows, axis, m, self->U, self->AU);
    sup_gemm(SUP_AT_B, m, m, self->global->rows.count, self->U, m, self->AU, m, 0, reduced, m);
    for (size_t k = 0; k < m; k++)
        trace += reduced[k * m + k];
    for (size_t k = 0; k < m; k++)
        reduced[k * m + k] += trace > 0 ? 1e-13 * trace : 1;
    return sup_cholesky(m, reduced);
}

bool sup_subspace_update(sup_subspace *subspace) {
    const sup_global *global = subspace->global;
    const sup_rows *A = &global->rows;
    for (size_t a = 0; a < A->count; a++)
        for (size_t k = A->start[a]; k < A->start[a + 1]; k++) {
            double own = (size_t)A->column[k] == a;
            subspace->one.entry[k] = sup_vec_step(sup_vec(own, own, own), -RELAXATION,
                                                  times(global->inverse[a], A->entry[k]));
        }
    if (subspace->plan.rings == 2)
        square(subspace);
    for (int axis = 0; axis < 3 && subspace->modes > 0; axis++)
        if (global->like[axis] == axis && !reduce(subspace, axis))
            return false;
    return true;
}

// Adds to x the combination of modes that best solves for a residual.
static void correct(sup_subspace *self, const sup_vec3 *residual) {
    const sup_global *global = self->global;
    size_t n = global->rows.count, m = self->modes;
    if (m == 0)
        return;
    sup_gemm(SUP_AT_B, 3, m, n, residual->e, 3, self->U, m, 0, self->reduced, m);
    for (size_t axis = 0; axis < 3; axis++)
        sup_cholesky_solve(m, self->factors[global->like[axis]], self->reduced + axis * m);
    sup_gemm(SUP_A_BT, 3, n, m, self->reduced, m, self->U, m, 0, self->axes, n);
    for (size_t a = 0; a < n; a++)
        for (size_t axis = 0; axis < 3; axis++)
            self->x[a].e[axis] +=
                global->part->is_free[3 * a + axis] ? self->axes[axis * n + a] : 0;
}

// The modes act again at the end, which makes the solve symmetric and keeps momentum.
void sup_subspace_solve(sup_subspace *subspace, sup_vec3 *vector) {
    sup_subspace *self = subspace;
    const sup_global *global = self->global;
    size_t n = global->rows.count;
    bool is_wide = self->plan.rings == 2;
    memset(self->x, 0, n * sizeof *vector);
    correct(self, vector);
    for (size_t a = 0; a < n; a++)
        self->b[a] = sup_vec_scale(RELAXATION, times(global->inverse[a], vector[a]));
    if (is_wide)
        sup_rows_apply(&self->one, self->b, 1, self->b, self->constant);
    for (int iteration = 0; iteration < self->plan.jacobi; iteration++) {
        sup_vec3 *next = self->next;
        sup_rows_apply(is_wide ? &self->two : &self->one, is_wide ? self->constant : self->b, 1,
                       self->x, next);
        self->next = self->x;
        self->x = next;
    }
    if (self->modes > 0)
        sup_rows_apply(&global->rows, vector, -1, self->x, self->residual);
    correct(self, self->residual);
    memcpy(vector, self->x, n * sizeof *vector);
}
