// Cholesky factors of symmetric matrices of blocks or numbers. The one file that sees CHOLMOD.
#include <string.h>
#include <suitesparse/cholmod.h>

#include "core/memory.h"
#include "core/threads.h"
#include "math/dense.h"
#include "math/factor_delegate.h"
#include "math/panels.h"

// A smaller factor stays in a core's cache as it is.
static const double LEAST_ROUNDED = 2e5;

// A block of the ordered lower triangle: its row, and the entry of the pattern that it comes from.
typedef struct source {
    size_t entry;
    uint32_t place;
} source;

struct sup_factor {
    const sup_pattern *pattern;
    size_t axes, rows; // a block has `axes` of the rows
    // The place of each row among the free ones, or -1.
    ptrdiff_t *place;
    size_t free_count;
    // Dense: the free rows alone.
    double *U;
    sup_factor_agent agent;
    double *packed; // a vector of the factor's rows
    // Sparse: held rows stay, as rows of the identity, so that one analysis serves any pins.
    // CHOLMOD gets the matrix in its final order, which saves it two transposes at every factor.
    uint32_t *order, *rank; // the function at each place of that order, and the reverse
    size_t *start;          // of each place's column of blocks
    source *sources;
    cholmod_common common;
    cholmod_sparse *A;
    cholmod_factor *L;
    cholmod_dense *solution, *work[2];
    sup_panels *panels; // NULL unless L is large
    bool is_rounded;    // they have its numbers
    double flops, entries;
};

static void release(void *resource) {
    sup_factor *factor = resource;
    cholmod_l_free_sparse(&factor->A, &factor->common);
    cholmod_l_free_factor(&factor->L, &factor->common);
    cholmod_l_free_dense(&factor->solution, &factor->common);
    cholmod_l_free_dense(&factor->work[0], &factor->common);
    cholmod_l_free_dense(&factor->work[1], &factor->common);
    cholmod_l_finish(&factor->common);
}

// Orders the blocks, which are nine times fewer than the numbers. Our upper triangle by rows is
// CHOLMOD's lower triangle by columns.
static bool order_blocks(sup_factor *factor, sup_arena *scratch, int method) {
    const sup_pattern *pattern = factor->pattern;
    size_t size = pattern->size, entries = sup_pattern_entries(pattern);
    SuiteSparse_long *start = SUP_NEW(scratch, SuiteSparse_long, size + 1),
                     *index = SUP_NEW(scratch, SuiteSparse_long, entries);
    for (size_t a = 0; a <= size; a++)
        start[a] = (SuiteSparse_long)pattern->start[a];
    for (size_t k = 0; k < entries; k++)
        index[k] = pattern->column[k];
    cholmod_sparse blocks = {size,           size,        entries,      start,
                             index,          .stype = -1, CHOLMOD_LONG, CHOLMOD_PATTERN,
                             CHOLMOD_DOUBLE, true,        true};
    factor->common.supernodal = CHOLMOD_SIMPLICIAL;
    factor->common.method[0].ordering = method;
    cholmod_factor *found = cholmod_l_analyze(&blocks, &factor->common);
    if (!found)
        return false;
    for (size_t k = 0; k < size; k++) {
        factor->order[k] = (uint32_t)((SuiteSparse_long *)found->Perm)[k];
        factor->rank[factor->order[k]] = (uint32_t)k;
    }
    cholmod_l_free_factor(&found, &factor->common);
    return true;
}

// Sorts the blocks by row and then by column, each time by counting.
static void list_sources(sup_factor *factor, sup_arena *scratch) {
    const sup_pattern *pattern = factor->pattern;
    size_t size = pattern->size, *rows = SUP_NEW(scratch, size_t, size + 1);
    source *by_row = SUP_NEW(scratch, source, sup_pattern_entries(pattern));
    for (int pass = 0; pass < 2; pass++) {
        for (size_t a = 0; a < size; a++)
            for (size_t k = pattern->start[a]; k < pattern->start[a + 1]; k++) {
                uint32_t i = factor->rank[a], j = factor->rank[pattern->column[k]],
                         low = i < j ? i : j, high = i < j ? j : i;
                if (pass == 1) {
                    by_row[rows[high]++] = (source){k, low};
                    continue;
                }
                rows[high + 1]++;
                factor->start[low + 1]++;
            }
        for (size_t a = 0; a < size && pass == 0; a++) {
            rows[a + 1] += rows[a];
            factor->start[a + 1] += factor->start[a];
        }
    }
    size_t *next = sup_copy(scratch, factor->start, size, sizeof *next);
    for (size_t row = 0, k = 0; row < size; row++)
        for (; k < rows[row]; k++)
            factor->sources[next[by_row[k].place]++] = (source){by_row[k].entry, (uint32_t)row};
}

static bool analyse(sup_factor *factor, sup_arena *arena, int method) {
    size_t axes = factor->axes, rows = factor->rows, size = factor->pattern->size,
           entries = sup_pattern_entries(factor->pattern);
    factor->order = SUP_NEW(arena, uint32_t, size);
    factor->rank = SUP_NEW(arena, uint32_t, size);
    factor->start = SUP_NEW(arena, size_t, size + 1);
    factor->sources = SUP_NEW(arena, source, entries);
    cholmod_l_start(&factor->common);
    sup_arena_defer(arena, release, factor);
    factor->common.print = 0;
    factor->common.nmethods = 1;
    sup_arena *scratch = sup_arena_create(arena);
    if (!order_blocks(factor, scratch, method))
        return false;
    list_sources(factor, scratch);
    sup_arena_destroy(scratch);
    factor->common.supernodal = CHOLMOD_SUPERNODAL;
    factor->common.quick_return_if_not_posdef = true;
    // A factor of numbers is made once and solved with often, which is faster column by column.
    factor->common.final_asis = factor->common.final_super = axes > 1;
    factor->common.final_resymbol = axes == 1;
    factor->common.method[0].ordering = CHOLMOD_NATURAL;
    factor->common.postorder = false;
    factor->A = cholmod_l_allocate_sparse(rows, rows, axes * axes * entries, true, true, -1,
                                          CHOLMOD_REAL, &factor->common);
    if (!factor->A)
        return false;
    SuiteSparse_long *start = factor->A->p, *index = factor->A->i, count = 0;
    for (size_t column = 0; column < rows; column++) {
        for (size_t k = factor->start[column / axes]; k < factor->start[column / axes + 1]; k++)
            for (size_t row = axes * factor->sources[k].place, j = 0; j < axes; j++)
                if (row + j >= column)
                    index[count++] = (SuiteSparse_long)(row + j);
        start[column + 1] = count;
    }
    factor->L = cholmod_l_analyze(factor->A, &factor->common);
    factor->flops = factor->common.fl;
    factor->entries = factor->common.lnz;
    const cholmod_factor *L = factor->L;
    if (L && axes > 1 && factor->entries > LEAST_ROUNDED)
        factor->panels =
            sup_panels_create(arena, (sup_supernodes){L->nsuper, L->super, L->pi, L->s, L->px});
    return L != NULL;
}

static sup_factor *create(sup_arena *arena, const sup_pattern *pattern, size_t axes, int method) {
    sup_factor *factor = SUP_NEW(arena, sup_factor, 1);
    size_t rows = axes * pattern->size;
    *factor = (sup_factor){pattern, axes, rows, SUP_NEW(arena, ptrdiff_t, rows),
                           .packed = SUP_NEW(arena, double, 3 * pattern->size)};
    if (pattern->column)
        return analyse(factor, arena, method) ? factor : NULL;
    factor->U = SUP_NEW(arena, double, rows *rows);
    factor->entries = (double)rows * (double)rows / 2;
    factor->flops = factor->entries * (double)rows * 2 / 3;
    return factor;
}

sup_factor *sup_factor_create(sup_arena *arena, const sup_pattern *pattern, size_t axes) {
    return create(arena, pattern, axes, CHOLMOD_NESDIS);
}

sup_factor *sup_factor_create_passing(sup_arena *arena, const sup_pattern *pattern, size_t axes) {
    return create(arena, pattern, axes, CHOLMOD_AMD);
}

void sup_factor_expect_one_axis(sup_factor *factor) {
    if (factor->A && factor->entries > LEAST_ROUNDED)
        factor->common.final_asis = factor->common.final_super = true;
}

// A block is `width` numbers square.
static void fill_dense(sup_factor *factor, const double *blocks, size_t width, double shift) {
    const sup_pattern *pattern = factor->pattern;
    size_t axes = factor->axes;
    for (size_t row = 0; row < factor->rows; row++) {
        if (factor->place[row] < 0)
            continue;
        size_t a = row / axes;
        const double *from = blocks + (pattern->start[a] * width + row % axes) * width;
        const ptrdiff_t *place = factor->place + axes * a;
        double *to = factor->U + (size_t)factor->place[row] * factor->free_count;
        for (size_t b = a; b < pattern->size; b++, from += width * width, place += axes)
            for (size_t j = 0; j < axes; j++)
                if (place[j] >= factor->place[row])
                    to[place[j]] = from[j];
        to[factor->place[row]] *= 1 + shift;
    }
}

static void fill_sparse(sup_factor *factor, const double *blocks, size_t width, double shift) {
    size_t axes = factor->axes;
    double *next = factor->A->x;
    for (size_t column = 0; column < factor->rows; column++) {
        size_t a = factor->order[column / axes], i = column % axes;
        bool is_free = factor->place[axes * a + i] >= 0;
        double *diagonal = next;
        const source *end = factor->sources + factor->start[column / axes + 1];
        for (const source *s = factor->sources + factor->start[column / axes]; s < end; s++) {
            size_t b = factor->order[s->place], stride = a <= b ? 1 : width;
            const double *from = blocks + s->entry * width * width + (a <= b ? i * width : i);
            for (size_t j = a == b ? i : 0; j < axes; j++)
                *next++ = is_free && factor->place[axes * b + j] >= 0 ? from[j * stride] : 0;
        }
        *diagonal = is_free ? *diagonal * (1 + shift) : 1;
    }
}

static bool compute(sup_factor *factor, const double *blocks, size_t width, const bool *is_free,
                    double shift) {
    factor->free_count = 0;
    factor->is_rounded = false;
    for (size_t row = 0; row < factor->rows; row++)
        factor->place[row] = is_free[3 * (row / factor->axes) + row % factor->axes]
                                 ? (ptrdiff_t)factor->free_count++
                                 : -1;
    (factor->A ? fill_sparse : fill_dense)(factor, blocks, width, shift);
    if (factor->agent.factor)
        return !factor->free_count ||
               factor->agent.factor(factor->agent.data, factor->free_count, factor->U);
    if (!factor->A)
        return sup_cholesky(factor->free_count, factor->U);
    sup_serial saved = sup_serial_begin();
    bool done = cholmod_l_factorize(factor->A, factor->L, &factor->common);
    sup_serial_end(saved);
    return done && factor->common.status == CHOLMOD_OK;
}

bool sup_factor_compute(sup_factor *factor, const sup_mat3 *blocks, const bool *is_free,
                        double shift) {
    return compute(factor, (const double *)blocks, 3, is_free, shift);
}

bool sup_factor_compute_scalar(sup_factor *factor, const double *numbers, const bool *is_free,
                               size_t axis) {
    return compute(factor, numbers, 1, is_free + axis, 0);
}

void sup_factor_round(sup_factor *factor) {
    factor->is_rounded = factor->panels && sup_panels_load(factor->panels, factor->L->x);
}

// Returns the solutions for the right-hand sides in `packed`, or NULL if memory is short. A dense
// factor takes one.
static const double *solve_packed(sup_factor *factor, size_t sides) {
    if (!factor->A) {
        if (!factor->agent.solve)
            sup_cholesky_solve(factor->free_count, factor->U, factor->packed);
        else if (factor->free_count)
            factor->agent.solve(factor->agent.data, factor->free_count, factor->packed);
        return factor->packed;
    }
    if (factor->is_rounded) {
        sup_panels_solve(factor->panels, factor->packed);
        return factor->packed;
    }
    size_t rows = factor->rows;
    cholmod_dense b = {rows,           sides, rows * sides, rows,
                       factor->packed, NULL,  CHOLMOD_REAL, CHOLMOD_DOUBLE};
    sup_serial saved = sup_serial_begin();
    bool solved = cholmod_l_solve2(CHOLMOD_A, factor->L, &b, NULL, &factor->solution, NULL,
                                   &factor->work[0], &factor->work[1], &factor->common);
    sup_serial_end(saved);
    return solved ? factor->solution->x : NULL;
}

// Where a function's axis is in `packed`, or -1 if it is not free.
static ptrdiff_t packed_place(const sup_factor *factor, size_t function, size_t axis) {
    size_t row = factor->axes * function + axis;
    if (axis >= factor->axes || factor->place[row] < 0)
        return -1;
    return factor->A ? (ptrdiff_t)(factor->axes * factor->rank[function] + axis)
                     : factor->place[row];
}

void sup_factor_solve(sup_factor *factor, double *x) {
    size_t count = 3 * factor->pattern->size;
    memset(factor->packed, 0, factor->rows * sizeof(double));
    for (size_t k = 0; k < count; k++) {
        ptrdiff_t place = packed_place(factor, k / 3, k % 3);
        if (place >= 0)
            factor->packed[place] = x[k];
    }
    const double *solution = solve_packed(factor, 1);
    for (size_t k = 0; k < count; k++) {
        ptrdiff_t place = packed_place(factor, k / 3, k % 3);
        x[k] = !solution ? NAN : place >= 0 ? solution[place] : 0;
    }
}

void sup_factor_solve_axes(sup_factor *factor, unsigned axes, sup_vec3 *x) {
    size_t rows = factor->rows, sides = 0, axis[3];
    for (size_t k = 0; k < 3; k++)
        if (axes >> k & 1U)
            axis[sides++] = k;
    for (size_t k = 0; k < sides; k++)
        for (size_t row = 0; row < rows; row++)
            factor->packed[k * rows + factor->rank[row]] =
                factor->place[row] >= 0 ? x[row].e[axis[k]] : 0;
    const double *solution = solve_packed(factor, sides);
    for (size_t k = 0; k < sides; k++)
        for (size_t row = 0; row < rows; row++)
            x[row].e[axis[k]] = solution ? solution[k * rows + factor->rank[row]] : NAN;
}

void sup_factor_delegate(sup_factor *factor, sup_factor_agent agent) { factor->agent = agent; }

bool sup_factor_is_delegated(const sup_factor *factor) { return factor->agent.factor != NULL; }

double sup_factor_work(const sup_factor *factor) { return factor->flops; }

double sup_factor_solve_work(const sup_factor *factor) {
    return (factor->panels ? 2 : 4) * factor->entries;
}
