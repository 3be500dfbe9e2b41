// Rotation keeps each band apart, so a turned band is a least-squares fit that leaves no residual.
#include "math/harmonics.h"

#include <string.h>

#include "math/dense.h"

sup_harmonic_fit sup_harmonic_fit_create(void) {
    sup_harmonic_fit fit = {0};
    double Y[SUP_FIT_DIRECTIONS][SUP_MOST_HARMONICS];
    // A spiral over one hemisphere; opposite directions would say the same.
    for (int k = 0; k < SUP_FIT_DIRECTIONS; k++) {
        double z = (k + 0.5) / SUP_FIT_DIRECTIONS, turn = k * SUP_PI * (3 - sqrt(5));
        fit.directions[k] = sup_vec(sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z);
        sup_harmonics_at(fit.directions[k], Y[k]);
    }
    for (size_t band = 1; band <= 3; band++) {
        size_t first = band * band, size = 2 * band + 1;
        double gram[7 * 7], column[7];
        sup_syrk(size, SUP_FIT_DIRECTIONS, &Y[0][first], SUP_MOST_HARMONICS, 0, gram, size);
        sup_cholesky(size, gram);
        for (int k = 0; k < SUP_FIT_DIRECTIONS; k++) {
            sup_cholesky_solve(size, gram, memcpy(column, &Y[k][first], size * sizeof(double)));
            for (size_t m = 0; m < size; m++)
                fit.weights[first + m][k] = column[m];
        }
    }
    return fit;
}
