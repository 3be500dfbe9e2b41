// Linear blend skinning, a block of points at a time.
#include "sim/blend.h"

#include "core/memory.h"
#include "math/dense.h"

SUP_VECTORISED static void place_block(const sup_blend *blend, size_t block, const sup_vec3 *rest,
                                       sup_vec3 *positions) {
    double(*rows)[SUP_BLOCK] = blend->rows + block * (3 + blend->weights);
    double moves[3][SUP_BLOCK] = {0};
    for (size_t c = 0; c < blend->weights; c++) {
        const sup_vec3 *T = blend->raw + 4 * c;
        for (int i = 0; i < 3; i++)
#pragma omp simd
            for (int p = 0; p < SUP_BLOCK; p++)
                moves[i][p] += rows[3 + c][p] * (T[3].e[i] + T[0].e[i] * rows[0][p] +
                                                 T[1].e[i] * rows[1][p] + T[2].e[i] * rows[2][p]);
    }
    size_t start = block * SUP_BLOCK, count = sup_size_min(SUP_BLOCK, blend->count - start);
    for (size_t p = 0; p < count; p++)
        positions[start + p] =
            sup_vec_add(rest[start + p], sup_vec(moves[0][p], moves[1][p], moves[2][p]));
}

void sup_blend_place(const sup_blend *blend, const sup_vec3 *q, const sup_vec3 *rest,
                     sup_vec3 *positions) {
    size_t n = blend->functions, blocks = (blend->count + SUP_BLOCK - 1) / SUP_BLOCK;
    sup_gemm(SUP_AB, 4 * blend->weights, 3, n, blend->transform, n, q->e, 3, 0, blend->raw->e, 3);
#pragma omp parallel for schedule(static) if (blend->count * blend->weights > 50000)
    for (size_t block = 0; block < blocks; block++)
        place_block(blend, block, rest, positions);
}
