// The transfers at every width of vector that this processor has, beside the plain sums.
#define SUP_REAL float
#include "particles/transfer.h"
#include "support/scene.h"

typedef void gatherer(bool, const quad *, const stencil *, stint, moments *);
typedef void scatterer(bool, quad *, quad *, const stencil *, stint, const moments *);

static void randomise(sup_random *random, real *numbers, size_t count) {
    for (size_t k = 0; k < count; k++)
        numbers[k] = (real)sup_random_uniform(random);
}

static double bell(double x) {
    return fabs(x) < 0.5 ? 0.75 - x * x : pow(sup_max(1.5 - fabs(x), 0), 2) / 2;
}

static void try_width(bool is_plane, gatherer *take, scatterer *give) {
    sup_random random = sup_random_create(3, is_plane);
    size_t axes = is_plane ? 2 : 3, knots = is_plane ? 64 : 512;
    static _Alignas(64) column x[2][3];
    _Alignas(64) quad field[TILE + 1] = {0}, sums[TILE] = {0}, aside[TILE] = {0};
    moments given, taken, expected = {0};
    randomise(&random, (real *)field, 4 * knots);
    randomise(&random, (real *)given.e, sizeof given / sizeof(real));
    // The first two are in the tile's far corners.
    for (size_t i = 0; i < 3; i++)
        LANES(p) { x[0][i][p] = (real)(0.5 + 6 * (p < 2 ? p : sup_random_uniform(&random))); }
    stencil s;
    find_stencil(is_plane, &(sup_troop){.data = x, .columns = 3}, 0, &s);
    take(is_plane, field, &s, (stint){0, SUP_BLOCK, field}, &taken);
    give(is_plane, sums, aside, &s, (stint){0, SUP_BLOCK, field}, &given);
    close_tile(is_plane, (real *)aside, (real *)sums);
    for (size_t n = 0; n < 4 * knots; n++) {
        double sum = 0;
        LANES(p) {
            double weight = 1, arms[4] = {1};
            for (size_t i = 0; i < axes; i++) {
                double place = (double)(n / 4 >> 3 * (axes - 1 - i) & 7U);
                weight *= bell(x[0][i][p] - place);
                arms[1 + i] = place - sup_min(floor(x[0][i][p] + 0.5), 6);
            }
            for (size_t k = 0; k <= axes; k++) {
                sum += weight * arms[k] * given.e[k][p][n % 4];
                expected.e[k][p][n % 4] += (real)(weight * arms[k] * field[n / 4][n % 4]);
            }
        }
        EXPECT_NEAR(sums[n / 4][n % 4], sum, 2e-6);
    }
    for (size_t n = 0; n < 4 * (1 + axes); n++)
        LANES(p) { EXPECT_NEAR(taken.e[n / 4][p][n % 4], expected.e[n / 4][p][n % 4], 1e-6); }
}

Test(particles_rows, every_width_gathers_and_scatters_by_quadratic_splines) {
    for (int is_plane = 0; is_plane < 2; is_plane++) {
        try_width(is_plane, gather_run_ONE_KNOT, scatter_run_ONE_KNOT);
        try_width(is_plane, WIDEST(gather_run), WIDEST(scatter_run));
#ifdef __x86_64__
        if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
            try_width(is_plane, gather_run_256, scatter_run_256);
#endif
    }
}
