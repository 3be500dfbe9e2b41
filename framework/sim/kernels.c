// The loops over a block of points for global bases. Meson compiles this once for each instruction
// set, with LANES doubles to a vector, as the table KERNELS.
#include "sim/kernels.h"

#define QUOTE(name) #name
#define JOIN(prefix, name) prefix##name
#define DEFINE_KERNELS(name)                                                                       \
    const sup_kernels JOIN(sup_kernels_, name) = {                                                 \
        QUOTE(name), LANES, dense_forward, dense_backward, skinned_forward, skinned_backward}

typedef double vector __attribute__((vector_size(LANES * sizeof(double)), may_alias));

enum { GROUPS = SUP_BLOCK / LANES };

// Both a row and a component of a block of matrices are GROUPS vectors.
typedef vector row[GROUPS];

// A table is larger than a core's own cache. The backward loops find their block there already, and
// so have time to fetch the next. A fetch beyond the last block is harmless.
static inline void fetch(const row *rows, size_t ahead, int count) {
    for (int line = 0; line < count * (int)sizeof(row) / 64; line++)
        __builtin_prefetch((const char *)rows + ahead * sizeof(row) + (size_t)line * 64, 0, 2);
}

static void dense_forward(size_t functions, const sup_row *block, const sup_vec3 *q,
                          sup_mat3_block *H) {
    for (int v = 0; v < GROUPS; v++) {
        vector sum[3][3] = {0};
        const row *g = (const row *)block;
        for (size_t a = 0; a < functions; a++, g += 3)
            for (int i = 0; i < 3; i++)
                for (int j = 0; j < 3; j++)
                    sum[i][j] += q[a].e[i] * g[j][v];
        for (int k = 0; k < 9; k++)
            ((row *)H)[k][v] = sum[k / 3][k % 3];
    }
}

static void dense_backward(size_t functions, const sup_row *block, const sup_mat3_block *P,
                           double *sums) {
    const row *g = (const row *)block, (*stress)[3] = (const row(*)[3])P;
    vector *out = (vector *)sums;
    for (size_t a = 0; a < functions; a++, g += 3, out += 3) {
        vector sum[3] = {out[0], out[1], out[2]};
        fetch(g, 3 * functions, 3);
        for (int v = 0; v < GROUPS; v++)
            for (int i = 0; i < 3; i++)
                sum[i] += stress[i][0][v] * g[0][v] + stress[i][1][v] * g[1][v] +
                          stress[i][2][v] * g[2][v];
        for (int i = 0; i < 3; i++)
            out[i] = sum[i];
    }
}

// A weight W with the affine map u(X) adds u grad W^T + W grad u.
static void skinned_forward(size_t weights, const sup_row *block, const sup_vec3 *q,
                            sup_mat3_block *H) {
    const row *X = (const row *)block;
    for (int v = 0; v < GROUPS; v++) {
        vector sum[3][3] = {0};
        const row *g = X + 3;
        for (const sup_vec3 *A = q; A < q + 4 * weights; A += 4, g += 4)
            for (int i = 0; i < 3; i++) {
                vector u =
                    A[3].e[i] + A[0].e[i] * X[0][v] + A[1].e[i] * X[1][v] + A[2].e[i] * X[2][v];
                for (int j = 0; j < 3; j++)
                    sum[i][j] = sum[i][j] + A[j].e[i] * g[3][v] + u * g[j][v];
            }
        for (int k = 0; k < 9; k++)
            ((row *)H)[k][v] = sum[k / 3][k % 3];
    }
}

// With 32 registers the three axes go together, and share their loads.
static void skinned_backward(size_t weights, const sup_row *block, const sup_mat3_block *P,
                             double *sums) {
    enum { AXES = LANES == 8 ? 3 : 1 };
    const row *X = (const row *)block, *g = X + 3, (*stress)[3] = (const row(*)[3])P;
    vector(*out)[3] = (vector(*)[3])sums;
    for (size_t w = 0; w < weights; w++, g += 4, out += 4)
        for (int first = 0; first < 3; first += AXES) {
            vector sum[4][AXES];
#pragma GCC unroll 12
            for (int k = 0; k < 4 * AXES; k++)
                sum[k / AXES][k % AXES] = out[k / AXES][first + k % AXES];
#pragma GCC unroll 1
            for (int v = 0; v < GROUPS; v++) {
                if (first == 0 && v % (GROUPS / 4) == 0)
                    fetch(g + v / (GROUPS / 4), 3 + 4 * weights, 1);
#pragma GCC unroll 3
                for (int i = 0; i < AXES; i++) {
                    const row *own = stress[first + i];
                    vector traction =
                        own[0][v] * g[0][v] + own[1][v] * g[1][v] + own[2][v] * g[2][v];
                    for (int c = 0; c < 3; c++)
                        sum[c][i] = sum[c][i] + own[c][v] * g[3][v] + traction * X[c][v];
                    sum[3][i] += traction;
                }
            }
#pragma GCC unroll 12
            for (int k = 0; k < 4 * AXES; k++)
                out[k / AXES][first + k % AXES] = sum[k / AXES][k % AXES];
        }
}

DEFINE_KERNELS(KERNELS);
