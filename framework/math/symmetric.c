// Patterns of symmetric matrices, and products with them.
#include "math/symmetric.h"

sup_pattern sup_pattern_dense(sup_arena *arena, size_t size) {
    sup_pattern pattern = {size, SUP_NEW(arena, size_t, size + 1)};
    for (size_t a = 0; a < size; a++)
        pattern.start[a + 1] = pattern.start[a] + size - a;
    return pattern;
}

ptrdiff_t sup_pattern_find(const sup_pattern *pattern, size_t row, size_t column) {
    size_t low = pattern->start[row], high = pattern->start[row + 1];
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(column < sup_pattern_column(pattern, row, middle) ? &high : &low) = middle;
    }
    return sup_pattern_column(pattern, row, low) == column ? (ptrdiff_t)low : -1;
}

SUP_VECTORISED static void apply(const sup_pattern *pattern, const double *A,
                                 const sup_vec3 *restrict x, sup_vec3 *restrict y) {
    for (size_t a = 0; a < pattern->size; a++) {
        sup_vec3 sum = sup_vec_step(y[a], A[pattern->start[a]], x[a]);
        for (size_t k = pattern->start[a] + 1; k < pattern->start[a + 1]; k++) {
            size_t b = sup_pattern_column(pattern, a, k);
            sum = sup_vec_step(sum, A[k], x[b]);
            y[b] = sup_vec_step(y[b], A[k], x[a]);
        }
        y[a] = sum;
    }
}

enum { MOST_DENSE = 1024 };

// With each axis in a row of its own, the loop along a row of A vectorises.
SUP_VECTORISED static void apply_dense(size_t size, const double *A, const sup_vec3 *x,
                                       sup_vec3 *y) {
    _Alignas(64) double in[3][MOST_DENSE], out[3][MOST_DENSE];
    for (size_t a = 0; a < size; a++)
        for (int i = 0; i < 3; i++) {
            in[i][a] = x[a].e[i];
            out[i][a] = 0;
        }
    for (size_t a = 0; a < size; A += size - ++a) {
        double first = 0, second = 0, third = 0;
        sup_vec3 own = x[a];
#pragma omp simd reduction(+ : first, second, third)
        for (size_t b = a + 1; b < size; b++) {
            first += A[b] * in[0][b];
            second += A[b] * in[1][b];
            third += A[b] * in[2][b];
            out[0][b] += A[b] * own.x;
            out[1][b] += A[b] * own.y;
            out[2][b] += A[b] * own.z;
        }
        y[a] = sup_vec_step(sup_vec(first + out[0][a], second + out[1][a], third + out[2][a]), A[a],
                            own);
    }
}

void sup_pattern_apply(const sup_pattern *pattern, const double *A, const sup_vec3 *x,
                       sup_vec3 *y) {
    if (!pattern->column && pattern->size >= 32 && pattern->size <= MOST_DENSE) {
        apply_dense(pattern->size, A, x, y);
        return;
    }
    for (size_t a = 0; a < pattern->size; a++)
        y[a] = sup_vec(0, 0, 0);
    apply(pattern, A, x, y);
}

void sup_pattern_apply_blocks(const sup_pattern *pattern, const sup_mat3 *A, const sup_vec3 *x,
                              sup_vec3 *y) {
    for (size_t a = 0; a < pattern->size; a++)
        y[a] = sup_mat_apply(A[pattern->start[a]], x[a]);
    for (size_t a = 0; a < pattern->size; a++)
        for (size_t k = pattern->start[a] + 1; k < pattern->start[a + 1]; k++) {
            size_t b = sup_pattern_column(pattern, a, k);
            y[a] = sup_vec_add(y[a], sup_mat_apply(A[k], x[b]));
            y[b] = sup_vec_add(y[b], sup_mat_apply(sup_mat_transpose(A[k]), x[a]));
        }
}
