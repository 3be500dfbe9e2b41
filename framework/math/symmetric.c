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

void sup_pattern_apply(const sup_pattern *pattern, const double *A, const sup_vec3 *x,
                       sup_vec3 *y) {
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
