// A product, by tiles of C that stay in registers while the sum runs. Meson compiles this once for
// each instruction set and each type REAL, as the function PRODUCT.
#include "core/memory.h"
#include "math/small.h"

typedef REAL vector __attribute__((vector_size(LANES * sizeof(double)), may_alias, aligned(4)));

enum {
    ACROSS = sizeof(vector) / sizeof(REAL),
    // The largest tile, in rows and vectors. AVX-512 has 32 registers, and the others 16.
    TALL = 6,
    WIDE = LANES == 8 ? 4 : 2,
    // A sum goes in stretches, over which a panel of B takes 32 KB.
    STRETCH = 32768 / (WIDE * sizeof(vector))
};

typedef struct product {
    size_t m, k;
    const REAL *A, *B;
    REAL *C;
    size_t down, along, ldb, ldc; // the first two are the strides of A
    bool adds;
} product;

SUP_KERNEL void tile(const product *p, size_t row, size_t column, size_t tall, size_t wide) {
    const REAL *a = p->A + row * p->down, *b = p->B + column;
    REAL *c = p->C + row * p->ldc + column;
    size_t ldc = p->ldc;
    vector sum[TALL][WIDE] = {0};
    for (size_t left = p->k; left > 0; left--, a += p->along, b += p->ldb)
#pragma GCC unroll 8
        for (size_t i = 0; i < tall; i++)
#pragma GCC unroll 8
            for (size_t j = 0; j < wide; j++)
                sum[i][j] += a[i * p->down] * ((const vector *)b)[j];
    if (p->adds) {
#pragma GCC unroll 8
        for (size_t i = 0; i < tall; i++)
#pragma GCC unroll 8
            for (size_t j = 0; j < wide; j++)
                sum[i][j] += ((vector *)(c + i * ldc))[j];
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < tall; i++)
#pragma GCC unroll 8
        for (size_t j = 0; j < wide; j++)
            ((vector *)(c + i * ldc))[j] = sum[i][j];
}

// Four rows still keep the multipliers busy, so eight that are left go as two fours.
SUP_KERNEL void panel(const product *p, size_t column, size_t wide) {
    size_t row = 0;
    for (; row + TALL <= p->m && row + 8 != p->m; row += TALL)
        tile(p, row, column, TALL, wide);
    for (; row + 4 <= p->m; row += 4)
        tile(p, row, column, 4, wide);
    for (; row + 3 <= p->m; row += 3)
        tile(p, row, column, 3, wide);
    for (; row < p->m; row++)
        tile(p, row, column, 1, wide);
}

static void panels(product p, size_t vectors) {
    size_t v = 0;
    for (; v + WIDE <= vectors; v += WIDE)
        panel(&p, v * ACROSS, WIDE);
    for (; WIDE > 2 && v + 2 <= vectors; v += 2)
        panel(&p, v * ACROSS, 2);
    if (v < vectors)
        panel(&p, v * ACROSS, 1);
}

void PRODUCT(sup_transpose form, size_t m, size_t n, size_t k, const REAL *A, size_t lda,
             const REAL *B, size_t ldb, REAL beta, REAL *C, size_t ldc) {
    bool suits = !(form & SUP_A_BT) && (beta == 0 || beta == 1) && k > 0;
    size_t vectors = suits ? n / ACROSS : 0, done = vectors * ACROSS;
    size_t down = form & SUP_AT_B ? 1 : lda, along = form & SUP_AT_B ? lda : 1;
    for (size_t first = 0; first < k && vectors > 0; first += STRETCH)
        panels((product){m, sup_size_min(STRETCH, k - first), A + first * along, B + first * ldb, C,
                         down, along, ldb, ldc, beta == 1 || first > 0},
               vectors);
    if (done < n)
        _Generic(beta, float
                 : sup_gemm_float, double
                 : sup_gemm)(form, m, n - done, k, A, lda, B + done, ldb, beta, C + done, ldc);
}
