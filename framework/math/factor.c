// Cholesky factors of symmetric matrices of 3 x 3 blocks. The one file that sees CHOLMOD.
#include <suitesparse/cholmod.h>

#include "core/threads.h"
#include "math/dense.h"
#include "math/symmetric.h"

struct sup_factor {
    const sup_pattern *pattern;
    // The place of each row among the free ones, or -1.
    ptrdiff_t *place;
    size_t free_count;
    // Dense: the free rows alone.
    double *U, *packed;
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

// Our upper triangle by rows is CHOLMOD's lower triangle by columns.
static bool analyse(sup_factor *factor, sup_arena *arena) {
    const sup_pattern *pattern = factor->pattern;
    size_t rows = 3 * pattern->size;
    cholmod_l_start(&factor->common);
    sup_arena_defer(arena, release, factor);
    factor->common.print = 0;
    factor->common.supernodal = CHOLMOD_SUPERNODAL;
    factor->common.quick_return_if_not_posdef = true;
    factor->common.nmethods = 1;
    factor->common.method[0].ordering = CHOLMOD_NESDIS;
    factor->A = cholmod_l_allocate_sparse(rows, rows, 9 * sup_pattern_entries(pattern), true, true,
                                          -1, CHOLMOD_REAL, &factor->common);
    if (!factor->A)
        return false;
    SuiteSparse_long *start = factor->A->p, *index = factor->A->i, count = 0;
    for (size_t row = 0; row < rows; row++) {
        for (size_t k = pattern->start[row / 3]; k < pattern->start[row / 3 + 1]; k++)
            for (size_t j = 0; j < 3; j++)
                if (3 * (size_t)pattern->column[k] + j >= row)
                    index[count++] = (SuiteSparse_long)(3 * (size_t)pattern->column[k] + j);
        start[row + 1] = count;
    }
    factor->L = cholmod_l_analyze(factor->A, &factor->common);
    factor->flops = factor->common.fl;
    factor->entries = factor->common.lnz;
    return factor->L != NULL;
}

sup_factor *sup_factor_create(sup_arena *arena, const sup_pattern *pattern) {
    sup_factor *factor = SUP_NEW(arena, sup_factor, 1);
    size_t rows = 3 * pattern->size;
    factor->pattern = pattern;
    factor->place = SUP_NEW(arena, ptrdiff_t, rows);
    if (pattern->column)
        return analyse(factor, arena) ? factor : NULL;
    factor->U = SUP_NEW(arena, double, rows *rows);
    factor->packed = SUP_NEW(arena, double, rows);
    factor->entries = (double)rows * (double)rows / 2;
    factor->flops = factor->entries * (double)rows * 2 / 3;
    return factor;
}

static void fill(sup_factor *factor, const sup_mat3 *blocks, double shift) {
    const sup_pattern *pattern = factor->pattern;
    double *next = factor->A ? factor->A->x : NULL;
    for (size_t row = 0; row < 3 * pattern->size; row++)
        for (size_t k = pattern->start[row / 3]; k < pattern->start[row / 3 + 1]; k++)
            for (size_t j = 0; j < 3; j++) {
                size_t column = 3 * sup_pattern_column(pattern, row / 3, k) + j;
                if (column < row)
                    continue;
                bool is_free = factor->place[row] >= 0 && factor->place[column] >= 0;
                double value = blocks[k].e[row % 3][j] * (row == column ? 1 + shift : 1);
                if (next)
                    *next++ = is_free ? value : row == column;
                else if (is_free)
                    factor->U[(size_t)factor->place[row] * factor->free_count +
                              (size_t)factor->place[column]] = value;
            }
}

bool sup_factor_compute(sup_factor *factor, const sup_mat3 *blocks, const bool *is_free,
                        double shift) {
    factor->free_count = 0;
    for (size_t row = 0; row < 3 * factor->pattern->size; row++)
        factor->place[row] = is_free[row] ? (ptrdiff_t)factor->free_count++ : -1;
    fill(factor, blocks, shift);
    if (!factor->A)
        return sup_cholesky(factor->free_count, factor->U);
    sup_serial saved = sup_serial_begin();
    bool done = cholmod_l_factorize(factor->A, factor->L, &factor->common);
    sup_serial_end(saved);
    return done && factor->common.status == CHOLMOD_OK;
}

void sup_factor_solve(sup_factor *factor, double *x) {
    size_t rows = 3 * factor->pattern->size;
    if (!factor->A) {
        for (size_t row = 0; row < rows; row++)
            if (factor->place[row] >= 0)
                factor->packed[factor->place[row]] = x[row];
        sup_cholesky_solve(factor->free_count, factor->U, factor->packed);
        for (size_t row = 0; row < rows; row++)
            x[row] = factor->place[row] >= 0 ? factor->packed[factor->place[row]] : 0;
        return;
    }
    cholmod_dense b = {rows, 1, rows, rows, x, NULL, CHOLMOD_REAL, CHOLMOD_DOUBLE};
    sup_serial saved = sup_serial_begin();
    bool solved = cholmod_l_solve2(CHOLMOD_A, factor->L, &b, NULL, &factor->solution, NULL,
                                   &factor->work[0], &factor->work[1], &factor->common);
    sup_serial_end(saved);
    for (size_t row = 0; row < rows; row++)
        x[row] = !solved ? NAN : factor->place[row] >= 0 ? ((double *)factor->solution->x)[row] : 0;
}

double sup_factor_work(const sup_factor *factor) { return factor->flops; }

double sup_factor_solve_work(const sup_factor *factor) { return 4 * factor->entries; }
