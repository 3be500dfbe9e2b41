// The stiffness matrix of a global basis as six products K_ik = G^T (C_ik G), one for each pair of
// axes i <= k, where G holds the functions' gradients. It is a quarter of the work of going through
// dF/dq, and all of it is in BLAS.
#include "sim/assembly.h"

#include <string.h>

#include "core/threads.h"
#include "math/dense.h"
#include "sim/global.h"

// Each pair of axes is summed over HALVES of the points apart, to give threads more tasks.
enum {
    HALVES = 2,
    TASKS = SUP_AXIS_PAIRS * HALVES,
    BLOCKS_AT_ONCE = 4,
    ROW = BLOCKS_AT_ONCE * 3 * SUP_BLOCK
};

struct sup_assembly {
    size_t functions, blocks, threads, axes;
    const sup_row *gradients;
    double *sums;   // [TASKS][functions][functions]; floats when rough
    double *panels; // for each thread, G and C G: [2][functions][ROW]; floats when rough
};

sup_assembly *sup_assembly_create(sup_arena *arena, const sup_table *table,
                                  const sup_row *gradients) {
    sup_assembly *assembly = SUP_NEW(arena, sup_assembly, 1);
    size_t n = table->functions, threads = sup_size_min(sup_thread_count(), TASKS);
    *assembly = (sup_assembly){n,
                               table->blocks,
                               threads,
                               (size_t)table->object->solid->dimensions,
                               gradients,
                               SUP_NEW(arena, double, TASKS *n *n),
                               SUP_NEW(arena, double, threads * 2 * n * ROW)};
    return assembly;
}

// Writes one block's columns of G and of C_ik G, in either precision.
#define DEFINE_WEIGH(name, real)                                                                   \
    SUP_VECTORISED static void name(size_t n, const sup_row *restrict g,                           \
                                    const sup_mat3_block *restrict C, size_t i, size_t k,          \
                                    __typeof__(real) *restrict G, __typeof__(real) *restrict CG) { \
        for (size_t a = 0; a < n; a++, g += 3, G += ROW, CG += ROW)                                \
            for (size_t j = 0; j < 3; j++)                                                         \
                for (size_t p = 0; p < SUP_BLOCK; p++) {                                           \
                    G[j * SUP_BLOCK + p] = (real)g[j].e[p];                                        \
                    CG[j * SUP_BLOCK + p] = (real)sup_tangent_apply(                               \
                        C, p, i, k, j, sup_vec(g[0].e[p], g[1].e[p], g[2].e[p]));                  \
                }                                                                                  \
    }
DEFINE_WEIGH(weigh_double, double)
DEFINE_WEIGH(weigh_float, float)

static void run_task(const sup_assembly *self, const sup_mat3_block *tangents, bool rough,
                     size_t task) {
    size_t n = self->functions, i = sup_first_axis(task / HALVES),
           k = sup_second_axis(task / HALVES);
    size_t end = sup_piece_start(self->blocks, HALVES, task % HALVES + 1);
    void *sum = self->sums + task * n * n, *G = self->panels + sup_thread_index() * 2 * n * ROW,
         *CG = (double *)G + n * ROW;
    if (k >= self->axes)
        return; // its sums stay zero
    memset(sum, 0, n * n * sizeof(double));
    for (size_t start = sup_piece_start(self->blocks, HALVES, task % HALVES); start < end;
         start += BLOCKS_AT_ONCE) {
        size_t width = 0;
        for (size_t block = start; block < sup_size_min(start + BLOCKS_AT_ONCE, end);
             block++, width += (size_t)3 * SUP_BLOCK) {
            const sup_row *g = self->gradients + block * 3 * n;
            if (rough)
                weigh_float(n, g, tangents + 9 * block, i, k, (float *)G + width,
                            (float *)CG + width);
            else
                weigh_double(n, g, tangents + 9 * block, i, k, (double *)G + width,
                             (double *)CG + width);
        }
        if (rough)
            sup_gemm_float(SUP_A_BT, n, n, width, G, ROW, CG, ROW, 1, sum, n);
        else
            sup_gemm(SUP_A_BT, n, n, width, G, ROW, CG, ROW, 1, sum, n);
    }
}

static double sum_at(const sup_assembly *self, bool rough, size_t pair, size_t a, size_t b) {
    size_t n = self->functions;
    double total = 0;
    for (size_t half = 0; half < HALVES; half++) {
        const void *sum = self->sums + (pair * HALVES + half) * n * n;
        total += rough ? ((const float *)sum)[a * n + b] : ((const double *)sum)[a * n + b];
    }
    return total;
}

void sup_assembly_run(const sup_assembly *assembly, const sup_mat3_block *tangents, bool rough,
                      sup_mat3 *matrix) {
#pragma omp parallel for schedule(dynamic) num_threads(assembly->threads)
    for (size_t task = 0; task < TASKS; task++)
        run_task(assembly, tangents, rough, task);
    for (size_t a = 0; a < assembly->functions; a++)
        for (size_t b = a; b < assembly->functions; b++, matrix++)
            for (size_t pair = 0; pair < SUP_AXIS_PAIRS; pair++) {
                matrix->e[sup_second_axis(pair)][sup_first_axis(pair)] =
                    sum_at(assembly, rough, pair, b, a);
                matrix->e[sup_first_axis(pair)][sup_second_axis(pair)] =
                    sum_at(assembly, rough, pair, a, b);
            }
}
