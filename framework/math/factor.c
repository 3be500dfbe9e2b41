// Cholesky factors of symmetric matrices of blocks or numbers. The one file that sees CHOLMOD.
#include <string.h>
#include <suitesparse/cholmod.h>

#include "core/threads.h"
#include "math/dense.h"
#include "math/symmetric.h"

struct sup_factor {
    const sup_pattern *pattern;
    size_t axes, rows; // a block has `axes` of the rows
    // The place of each row among the free ones, or -1.
    ptrdiff_t *place;
    size_t free_count;
    // Dense: the free rows alone.
    double *U;
    double *packed; // a vector of the factor's rows
    // Sparse: held rows stay, as rows of the identity, so that one analysis serves any pins.
    cholmod_common common;
    cholmod_sparse *A;
    cholmod_factor *L;
    cholmod_dense *solution, *work[2];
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

// By approximate minimum degree on the blocks, which are nine times fewer than the numbers.
static SuiteSparse_long *order_blocks(sup_factor *factor, sup_arena *arena) {
    const sup_pattern *pattern = factor->pattern;
    size_t size = pattern->size, entries = sup_pattern_entries(pattern);
    SuiteSparse_long *start = SUP_NEW(arena, SuiteSparse_long, size + 1),
                     *index = SUP_NEW(arena, SuiteSparse_long, entries),
                     *order = SUP_NEW(arena, SuiteSparse_long, factor->rows);
    for (size_t a = 0; a <= size; a++)
        start[a] = (SuiteSparse_long)pattern->start[a];
    for (size_t k = 0; k < entries; k++)
        index[k] = pattern->column[k];
    cholmod_sparse blocks = {size,           size,        entries,      start,
                             index,          .stype = -1, CHOLMOD_LONG, CHOLMOD_PATTERN,
                             CHOLMOD_DOUBLE, true,        true};
    if (!cholmod_l_amd(&blocks, NULL, 0, order, &factor->common))
        return NULL;
    for (size_t row = factor->rows; row-- > 0;)
        order[row] = (SuiteSparse_long)((size_t)order[row / factor->axes] * factor->axes +
                                        row % factor->axes);
    return order;
}

// Our upper triangle by rows is CHOLMOD's lower triangle by columns.
static bool analyse(sup_factor *factor, sup_arena *arena, bool is_passing) {
    const sup_pattern *pattern = factor->pattern;
    size_t axes = factor->axes, rows = factor->rows;
    cholmod_l_start(&factor->common);
    sup_arena_defer(arena, release, factor);
    factor->common.print = 0;
    factor->common.supernodal = CHOLMOD_SUPERNODAL;
    factor->common.quick_return_if_not_posdef = true;
    // A factor of numbers is made once and solved with often, which is faster column by column.
    factor->common.final_asis = factor->common.final_super = axes > 1;
    factor->common.final_resymbol = axes == 1;
    factor->common.nmethods = 1;
    factor->common.method[0].ordering = is_passing ? CHOLMOD_GIVEN : CHOLMOD_NESDIS;
    factor->A = cholmod_l_allocate_sparse(rows, rows, axes * axes * sup_pattern_entries(pattern),
                                          true, true, -1, CHOLMOD_REAL, &factor->common);
    if (!factor->A)
        return false;
    SuiteSparse_long *start = factor->A->p, *index = factor->A->i, count = 0;
    for (size_t row = 0; row < rows; row++) {
        for (size_t k = pattern->start[row / axes]; k < pattern->start[row / axes + 1]; k++)
            for (size_t j = 0; j < axes; j++)
                if (axes * (size_t)pattern->column[k] + j >= row)
                    index[count++] = (SuiteSparse_long)(axes * (size_t)pattern->column[k] + j);
        start[row + 1] = count;
    }
    factor->L = cholmod_l_analyze_p(factor->A, is_passing ? order_blocks(factor, arena) : NULL,
                                    NULL, 0, &factor->common);
    factor->flops = factor->common.fl;
    factor->entries = factor->common.lnz;
    return factor->L != NULL;
}

static sup_factor *create(sup_arena *arena, const sup_pattern *pattern, size_t axes,
                          bool is_passing) {
    sup_factor *factor = SUP_NEW(arena, sup_factor, 1);
    size_t rows = axes * pattern->size;
    *factor = (sup_factor){pattern, axes, rows, SUP_NEW(arena, ptrdiff_t, rows),
                           .packed = SUP_NEW(arena, double, 3 * pattern->size)};
    if (pattern->column)
        return analyse(factor, arena, is_passing) ? factor : NULL;
    factor->U = SUP_NEW(arena, double, rows *rows);
    factor->entries = (double)rows * (double)rows / 2;
    factor->flops = factor->entries * (double)rows * 2 / 3;
    return factor;
}

sup_factor *sup_factor_create(sup_arena *arena, const sup_pattern *pattern, size_t axes) {
    return create(arena, pattern, axes, false);
}

sup_factor *sup_factor_create_passing(sup_arena *arena, const sup_pattern *pattern, size_t axes) {
    return create(arena, pattern, axes, true);
}

// A block is `width` numbers square.
static void fill(sup_factor *factor, const double *blocks, size_t width, double shift) {
    const sup_pattern *pattern = factor->pattern;
    double *next = factor->A ? factor->A->x : NULL;
    size_t axes = factor->axes;
    for (size_t row = 0; row < axes * pattern->size; row++)
        for (size_t k = pattern->start[row / axes]; k < pattern->start[row / axes + 1]; k++)
            for (size_t j = 0; j < axes; j++) {
                size_t column = axes * sup_pattern_column(pattern, row / axes, k) + j;
                if (column < row)
                    continue;
                bool is_free = factor->place[row] >= 0 && factor->place[column] >= 0;
                double value =
                    blocks[(k * width + row % axes) * width + j] * (row == column ? 1 + shift : 1);
                if (next)
                    *next++ = is_free ? value : row == column;
                else if (is_free)
                    factor->U[(size_t)factor->place[row] * factor->free_count +
                              (size_t)factor->place[column]] = value;
            }
}

static bool compute(sup_factor *factor, const double *blocks, size_t width, const bool *is_free,
                    double shift) {
    factor->free_count = 0;
    for (size_t a = 0, row = 0; a < factor->pattern->size; a++)
        for (size_t i = 0; i < factor->axes; i++, row++)
            factor->place[row] = is_free[3 * a + i] ? (ptrdiff_t)factor->free_count++ : -1;
    fill(factor, blocks, width, shift);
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

// Returns the solutions for the right-hand sides in `packed`, or NULL if memory is short. A dense
// factor takes one.
static const double *solve_packed(sup_factor *factor, size_t sides) {
    if (!factor->A) {
        sup_cholesky_solve(factor->free_count, factor->U, factor->packed);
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
    return factor->A ? (ptrdiff_t)row : factor->place[row];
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
            factor->packed[k * rows + row] = factor->place[row] >= 0 ? x[row].e[axis[k]] : 0;
    const double *solution = solve_packed(factor, sides);
    for (size_t k = 0; k < sides; k++)
        for (size_t row = 0; row < rows; row++)
            x[row].e[axis[k]] = solution ? solution[k * rows + row] : NAN;
}

double sup_factor_work(const sup_factor *factor) { return factor->flops; }

double sup_factor_solve_work(const sup_factor *factor) { return 4 * factor->entries; }
