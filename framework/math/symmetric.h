// Symmetric matrices over shape functions, dense or sparse, and their Cholesky factors.
// A matrix is an array with one item for each entry of its pattern: a number, or a 3 x 3 block.
#ifndef SUP_MATH_SYMMETRIC_H
#define SUP_MATH_SYMMETRIC_H

#include "supple/plugin.h"

// The upper triangle by rows. Columns ascend, so a row starts with its diagonal.
typedef struct sup_pattern {
    size_t size;
    size_t *start;   // size + 1 of them
    int32_t *column; // NULL if it is dense
} sup_pattern;

sup_pattern sup_pattern_dense(sup_arena *arena, size_t size);
static inline size_t sup_pattern_entries(const sup_pattern *pattern) {
    return pattern->start[pattern->size];
}
static inline size_t sup_pattern_column(const sup_pattern *pattern, size_t row, size_t entry) {
    return pattern->column ? (size_t)pattern->column[entry] : row + entry - pattern->start[row];
}
// The entry at a row and a column not before it, or -1 if the pattern has none.
ptrdiff_t sup_pattern_find(const sup_pattern *pattern, size_t row, size_t column);
// y = A x for a matrix of numbers.
void sup_pattern_apply(const sup_pattern *pattern, const double *A, const sup_vec3 *x, sup_vec3 *y);
// The same for a matrix of blocks.
void sup_pattern_apply_blocks(const sup_pattern *pattern, const sup_mat3 *A, const sup_vec3 *x,
                              sup_vec3 *y);

// LAPACK for a dense pattern, CHOLMOD for a sparse one.
typedef struct sup_factor sup_factor;

// Only the first `axes` rows and columns of a block can be free. NULL if memory is short.
sup_factor *sup_factor_create(sup_arena *arena, const sup_pattern *pattern, size_t axes);
// The same for a sparse pattern that will soon be replaced: it is analysed faster, and less well.
sup_factor *sup_factor_create_passing(sup_arena *arena, const sup_pattern *pattern, size_t axes);
// Factors the rows and columns of a matrix of blocks that are marked in is_free[3 size], with the
// diagonal multiplied by 1 + shift. False if that is not positive definite.
bool sup_factor_compute(sup_factor *factor, const sup_mat3 *blocks, const bool *is_free,
                        double shift);
// Solves in place for the free rows of x[3 size], and sets the others to zero.
void sup_factor_solve(sup_factor *factor, double *x);
// Until it is next computed, a large factor solves faster and only to single precision.
void sup_factor_round(sup_factor *factor);
// Floating-point operations of a factorisation, and of a solve.
double sup_factor_work(const sup_factor *factor);
double sup_factor_solve_work(const sup_factor *factor);

// A sparse factor of one axis can hold a matrix of numbers, and then serves every axis whose rows
// are free alike. This factors the rows and columns that is_free[size][3] marks on `axis`.
bool sup_factor_compute_scalar(sup_factor *factor, const double *numbers, const bool *is_free,
                               size_t axis);
// As sup_factor_solve, on the axes whose bits are set. It leaves the other axes.
void sup_factor_solve_axes(sup_factor *factor, unsigned axes, sup_vec3 *x);
// Before it is computed, says that solves will be of one axis. A large factor then keeps its dense
// blocks, which makes those nearly twice as fast.
void sup_factor_expect_one_axis(sup_factor *factor);

#endif
