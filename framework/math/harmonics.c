// Rotation keeps each band apart, so a turned band is a least-squares fit that leaves no residual.
#include "math/harmonics.h"

#include <string.h>

#include "math/dense.h"

enum { DIRECTIONS = 8 };

sup_harmonic_fit sup_harmonic_fit_create(void) {
    sup_harmonic_fit fit = {0};
    double Y[DIRECTIONS][SUP_MOST_HARMONICS];
    // A spiral over one hemisphere; opposite directions would say the same.
    for (int k = 0; k < DIRECTIONS; k++) {
        double z = (k + 0.5) / DIRECTIONS, turn = k * SUP_PI * (3 - sqrt(5));
        fit.directions[k] = sup_vec(sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z);
        sup_harmonics_at(fit.directions[k], Y[k]);
    }
    for (size_t band = 1; band <= 3; band++) {
        size_t first = band * band, size = 2 * band + 1;
        double gram[7 * 7], column[7];
        sup_syrk(size, DIRECTIONS, &Y[0][first], SUP_MOST_HARMONICS, 0, gram, size);
        sup_cholesky(size, gram);
        for (int k = 0; k < DIRECTIONS; k++) {
            sup_cholesky_solve(size, gram, memcpy(column, &Y[k][first], size * sizeof(double)));
            for (size_t m = 0; m < size; m++)
                fit.weights[first + m][k] = column[m];
        }
    }
    return fit;
}

void sup_harmonics_rotate(const sup_harmonic_fit *fit, int degree, sup_mat3 R, const float *from,
                          float *to) {
    double sums[SUP_MOST_HARMONICS][3] = {{from[0], from[1], from[2]}};
    for (int k = 0; k < DIRECTIONS && degree > 0; k++) {
        double Y[SUP_MOST_HARMONICS];
        sup_harmonics_at(sup_mat_apply(sup_mat_transpose(R), fit->directions[k]), Y);
        for (int band = 1; band <= degree; band++)
            for (size_t c = 0; c < 3; c++) {
                double seen = 0;
                for (size_t m = sup_harmonics_count(band - 1); m < sup_harmonics_count(band); m++)
                    seen += Y[m] * from[3 * m + c];
                for (size_t m = sup_harmonics_count(band - 1); m < sup_harmonics_count(band); m++)
                    sums[m][c] += fit->weights[m][k] * seen;
            }
    }
    for (size_t m = 0; m < 3 * sup_harmonics_count(degree); m++)
        to[m] = (float)sums[m / 3][m % 3];
}
