// The lowest vibration modes, by subspace iteration (Bathe and Wilson 1972). Unlike Lanczos's
// method it finds every copy of a repeated frequency, which symmetric bodies have, and it reads the
// large factor once for a whole block of fields.
#include <string.h>

#include "core/random.h"
#include "math/dense.h"
#include "modal.h"

// A basis needs only the span of the modes, and that roughly.
enum { ITERATIONS = 6 };

// rows = mix rows, with the rows of `mix` taken from its last to its first.
static void mix_rows(sup_arena *scratch, size_t count, size_t width, const double *mix,
                     double *rows) {
    double *mixed = SUP_NEW(scratch, double, count *width);
    sup_gemm(SUP_AB, count, width, count, mix, count, rows, width, 0, mixed, width);
    for (size_t r = 0; r < count; r++)
        memcpy(rows + r * width, mixed + (count - 1 - r) * width, width * sizeof *rows);
}

size_t sup_modal_principal(const sup_modal *modal, sup_arena *arena, size_t axes, size_t count,
                           double *rows) {
    if (count == 0)
        return 0;
    sup_arena *scratch = sup_arena_create(arena);
    size_t width = axes * modal->nodes, rank = 0;
    double *gram = SUP_NEW(scratch, double, count *count),
           *squares = SUP_NEW(scratch, double, count);
    sup_gemm(SUP_A_BT, count, count, width, rows, width,
             sup_modal_weigh(modal, scratch, count * axes, rows), width, 0, gram, count);
    bool solved = sup_eigen_symmetric(count, gram, squares);
    for (size_t r = 0; r < count; r++) {
        bool counts = solved && squares[r] > 1e-14 * squares[count - 1];
        for (size_t k = 0; k < count; k++)
            gram[r * count + k] = counts ? gram[r * count + k] / sqrt(squares[r]) : 0;
        rank += counts;
    }
    mix_rows(scratch, count, width, gram, rows);
    sup_arena_destroy(scratch);
    return rank;
}

// The shape functions reproduce linear functions, whose coefficients are their values at the nodes.
static size_t write_known(const sup_modal *modal, size_t axes, size_t part, double *rows) {
    const sup_solid *solid = modal->space->solid;
    size_t n = modal->nodes, count = axes == 1 ? modal->axes + 1 : 3 * axes - 3;
    for (size_t a = 0; a < n; a++) {
        const sup_rkpm_node *node = &modal->space->nodes[a];
        for (size_t r = 0; r < count && node->part == part; r++) {
            double *at = rows + r * axes * n + a;
            if (axes == 1) {
                *at = sup_rkpm_term(solid, node->position, r);
            } else if (r < axes) {
                at[r * n] = 1;
            } else {
                size_t i = r - axes, k = (i + 1) % 3;
                at[i * n] = -sup_rkpm_term(solid, node->position, k + 1);
                at[k * n] = sup_rkpm_term(solid, node->position, i + 1);
            }
        }
    }
    return count;
}

void sup_modal_deflate(const sup_modal *modal, sup_arena *arena, size_t axes, bool loads,
                       size_t count, double *rows) {
    size_t width = axes * modal->nodes;
    for (size_t part = 0; part < modal->space->solid->part_count; part++) {
        if (!modal->basis->is_free[part])
            continue;
        sup_arena *scratch = sup_arena_create(arena);
        double *known = SUP_NEW(scratch, double, 6 * width),
               *shares = SUP_NEW(scratch, double, 6 * count);
        size_t rank =
            sup_modal_principal(modal, scratch, axes, write_known(modal, axes, part, known), known);
        const double *weighed = sup_modal_weigh(modal, scratch, rank * axes, known);
        sup_gemm(SUP_A_BT, count, rank, width, rows, width, loads ? known : weighed, width, 0,
                 shares, 6);
        for (size_t k = 0; k < 6 * count; k++)
            shares[k] = -shares[k];
        sup_gemm(SUP_AB, count, width, rank, shares, 6, loads ? weighed : known, width, 1, rows,
                 width);
        sup_arena_destroy(scratch);
    }
}

// Takes orthonormal fields X to Y = K^-1 M X, mixed by the eigenvectors of X^T M Y. The
// eigenvalues, ascending, tend to one over the squared frequencies.
static bool iterate(const sup_modal *modal, sup_arena *arena, size_t count, double *fields,
                    double *values) {
    sup_arena *scratch = sup_arena_create(arena);
    size_t size = modal->size;
    double *loads = sup_modal_weigh(modal, scratch, count * modal->axes, fields),
           *small = SUP_NEW(scratch, double, count *count);
    memcpy(fields, loads, count * size * sizeof *fields);
    sup_modal_solve(modal, scratch, count, fields);
    sup_gemm(SUP_A_BT, count, count, size, loads, size, fields, size, 0, small, count);
    bool solved = sup_eigen_symmetric(count, small, values);
    for (size_t k = 0; k < count * count && solved; k++)
        small[k] = values[k / count] > 1e-13 * values[count - 1] ? small[k] / values[k / count] : 0;
    mix_rows(scratch, count, size, small, fields);
    sup_arena_destroy(scratch);
    return solved;
}

sup_modal_fields sup_modal_vibrations(const sup_modal *modal, sup_arena *arena, size_t wanted) {
    size_t count = wanted + wanted / 2 + 8;
    sup_modal_fields modes = {0, SUP_NEW(arena, double, count * modal->size),
                              SUP_NEW(arena, double, wanted)};
    double *values = SUP_NEW(arena, double, count);
    sup_random random = sup_random_create(0, 3);
    for (size_t k = 0; k < count * modal->size; k++)
        modes.rows[k] = sup_random_normal(&random);
    for (int round = 0; round < ITERATIONS; round++) {
        count = sup_modal_principal(modal, arena, modal->axes, count, modes.rows);
        if (count == 0 || !iterate(modal, arena, count, modes.rows, values))
            return modes;
    }
    for (; modes.count < sup_size_min(wanted, count) && values[count - 1 - modes.count] > 0;
         modes.count++)
        modes.amplitudes[modes.count] = sqrt(values[count - 1 - modes.count] / values[count - 1]);
    return modes;
}
