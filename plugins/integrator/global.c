// The global matrix, in the form that Jacobi iterations want.
#include "global.h"

SUP_VECTORISED static void apply_some(const sup_rows *A, size_t first, size_t end,
                                      const sup_vec3 *b, double scale, const sup_vec3 *restrict x,
                                      sup_vec3 *restrict y) {
    for (size_t a = first; a < end; a++) {
        sup_vec3 sum = {0};
        for (size_t k = A->start[a]; k < A->start[a + 1]; k++)
            for (int i = 0; i < 3; i++)
                sum.e[i] += A->entry[k].e[i] * x[A->column[k]].e[i];
        y[a] = sup_vec_step(b ? b[a] : sup_vec(0, 0, 0), scale, sum);
    }
}

void sup_rows_apply(const sup_rows *A, const sup_vec3 *b, double scale, const sup_vec3 *x,
                    sup_vec3 *y) {
    enum { PIECE = 256 };
#pragma omp parallel for schedule(static) if (A->start[A->count] > 20000)
    for (size_t first = 0; first < A->count; first += PIECE)
        apply_some(A, first, first + PIECE < A->count ? first + PIECE : A->count, b, scale, x, y);
}

sup_global sup_global_create(sup_arena *arena, const sup_subsystem *part) {
    const sup_pattern given = {part->count, part->row_start, part->column};
    size_t n = part->count, entries = sup_pattern_entries(&given), all = 2 * entries - n;
    sup_global global = {part,
                         {n, given.start, SUP_NEW(arena, int32_t, entries)},
                         {n, SUP_NEW(arena, size_t, n + 2), SUP_NEW(arena, int32_t, all),
                          SUP_NEW(arena, sup_vec3, all)},
                         SUP_NEW(arena, size_t, all),
                         SUP_NEW(arena, sup_vec3, n)};
    size_t *start = global.rows.start;
    for (size_t a = 0; a < n; a++)
        for (size_t k = given.start[a]; k < given.start[a + 1]; k++) {
            size_t b = sup_pattern_column(&given, a, k);
            global.upper.column[k] = (int32_t)b;
            start[a + 2]++;
            start[b + 2] += b > a;
        }
    for (size_t a = 0; a < n; a++)
        start[a + 2] += start[a + 1];
    for (size_t a = 0; a < n; a++)
        for (size_t k = given.start[a]; k < given.start[a + 1]; k++) {
            size_t ends[2] = {a, (size_t)global.upper.column[k]};
            for (size_t side = 0; side < (ends[1] > a ? 2 : 1); side++) {
                size_t place = start[ends[side] + 1]++;
                global.rows.column[place] = (int32_t)ends[1 - side];
                global.source[place] = k;
            }
        }
    return global;
}

void sup_global_update(sup_global *global, const double *added) {
    const sup_subsystem *part = global->part;
    sup_rows *rows = &global->rows;
    bool differs[3] = {false}; // whether the other two axes do
    for (size_t a = 0; a < rows->count; a++) {
        sup_vec3 sum = {0};
        for (size_t k = rows->start[a]; k < rows->start[a + 1]; k++) {
            size_t from = global->source[k], b = (size_t)rows->column[k];
            double *entry = rows->entry[k].e;
            for (size_t i = 0; i < 3; i++) {
                bool is_free = part->is_free[3 * a + i] && part->is_free[3 * b + i];
                entry[i] = is_free ? part->matrix[from].e[i][i] + (added ? added[from] : 0) : 0;
                sum.e[i] += fabs(entry[i]);
            }
            for (size_t i = 0; i < 3; i++)
                differs[i] = differs[i] || entry[(i + 1) % 3] != entry[(i + 2) % 3];
        }
        for (size_t i = 0; i < 3; i++)
            global->inverse[a].e[i] = sum.e[i] > 0 ? 1 / sum.e[i] : 0;
    }
    global->like[1] = differs[2];
    global->like[2] = !differs[1] ? 0 : !differs[0] ? 1 : 2;
}
