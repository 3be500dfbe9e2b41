// The loops of assembly.c in one precision, REAL. They take their names from NAMED, and their
// product is the field PRODUCT of sup_small.

// Row 3 p + j of G has every function's derivative along j at point p.
SUP_VECTORISED static void NAMED(lay_out)(size_t n, size_t width, const sup_row *restrict g,
                                          REAL *restrict G) {
    for (size_t p = 0; p < SUP_BLOCK; p++)
        for (size_t j = 0; j < 3; j++, G += width) {
            for (size_t a = 0; a < n; a++)
                G[a] = (REAL)g[3 * a + j].e[p];
            for (size_t a = n; a < width; a++)
                G[a] = 0;
        }
}

SUP_VECTORISED static void NAMED(weigh)(size_t width, const sup_mat3_block *restrict C, size_t i,
                                        size_t k, const REAL *restrict G, REAL *restrict CG) {
    for (size_t p = 0; p < SUP_BLOCK; p++, G += 3 * width)
        for (size_t j = 0; j < 3; j++, CG += width) {
            sup_vec3 row = sup_tangent_row(C, p, i, k, j);
            REAL x = (REAL)row.x, y = (REAL)row.y, z = (REAL)row.z;
            for (size_t first = 0; first < width; first += PADDING)
#pragma omp simd
                for (size_t a = first; a < first + PADDING; a++)
                    CG[a] = x * G[a] + y * G[width + a] + z * G[2 * width + a];
        }
}

static void NAMED(sum_piece)(const sup_assembly *self, const sup_mat3_block *tangents,
                             size_t piece) {
    size_t n = self->functions, width = self->width, each = n * width;
    REAL *sums = (REAL *)self->sums + piece * SUP_AXIS_PAIRS * each,
         *G = (REAL *)self->panels + sup_thread_index() * 2 * ROWS * width, *CG = G + ROWS * width;
    memset(sums, 0, SUP_AXIS_PAIRS * each * sizeof *sums);
    for (size_t block = sup_piece_start(self->blocks, self->pieces, piece);
         block < sup_piece_start(self->blocks, self->pieces, piece + 1); block++) {
        NAMED(lay_out)(n, width, self->gradients + block * 3 * n, G);
        for (size_t pair = 0; pair < SUP_AXIS_PAIRS; pair++) {
            size_t i = sup_first_axis(pair), k = sup_second_axis(pair), band = i == k ? BAND : n;
            if (k >= self->axes)
                continue;
            NAMED(weigh)(width, tangents + 9 * block, i, k, G, CG);
            for (size_t a = 0; a < n; a += band)
                self->products.PRODUCT(SUP_AT_B, sup_size_min(band, n - a), width - a, ROWS, G + a,
                                       width, CG + a, width, 1, sums + pair * each + a * width + a,
                                       width);
        }
    }
}

static void NAMED(gather)(const sup_assembly *self, sup_mat3 *matrix) {
    size_t n = self->functions, width = self->width, each = n * width;
    REAL *sums = (REAL *)self->sums;
    for (size_t piece = 1; piece < self->pieces; piece++)
        for (size_t k = 0; k < SUP_AXIS_PAIRS * each; k++)
            sums[k] += sums[piece * SUP_AXIS_PAIRS * each + k];
    for (size_t a = 0; a < n; a++)
        for (size_t b = a; b < n; b++, matrix++)
            for (size_t pair = 0; pair < SUP_AXIS_PAIRS; pair++) {
                size_t i = sup_first_axis(pair), k = sup_second_axis(pair);
                matrix->e[k][i] = sums[pair * each + b * width + a];
                matrix->e[i][k] = sums[pair * each + a * width + b];
            }
}

#undef REAL
#undef NAMED
#undef PRODUCT
