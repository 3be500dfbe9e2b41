// Real spherical harmonics up to degree 3, in the order and signs of 3DGS, and their rotation.
#ifndef SUP_MATH_HARMONICS_H
#define SUP_MATH_HARMONICS_H

#include "supple/plugin.h"

enum { SUP_MOST_HARMONICS = 16, SUP_FIT_DIRECTIONS = 8 };

SUP_KERNEL size_t sup_harmonics_count(int degree) {
    return (size_t)(degree + 1) * (size_t)(degree + 1);
}

// The first harmonic's coefficient for a colour from 0 to 1.
static inline float sup_harmonics_base(double colour) {
    return (float)((colour - 0.5) * sqrt(4 * SUP_PI));
}

// The way back: the mean colour over all directions.
static inline float sup_harmonics_colour(float base) {
    return (float)sup_clamp(0.5 + base / sqrt(4 * SUP_PI), 0, 1);
}

// All sixteen at a unit direction. Each is a polynomial scaled to a unit norm over the sphere.
SUP_KERNEL void sup_harmonics_at(sup_vec3 d, double *Y) {
    double x = d.x, y = d.y, z = d.z, xx = x * x, yy = y * y, zz = z * z,
           unit = 1 / sqrt(4 * SUP_PI);
    double first = unit * sqrt(3.0), second = unit * sqrt(15.0), outer = unit * sqrt(35.0 / 8),
           middle = unit * sqrt(105.0), inner = unit * sqrt(21.0 / 8);
    Y[0] = unit;
    Y[1] = -first * y;
    Y[2] = first * z;
    Y[3] = -first * x;
    Y[4] = second * x * y;
    Y[5] = -second * y * z;
    Y[6] = unit * sqrt(1.25) * (3 * zz - 1);
    Y[7] = -second * x * z;
    Y[SUP_FIT_DIRECTIONS] = second / 2 * (xx - yy);
    Y[9] = -outer * y * (3 * xx - yy);
    Y[10] = middle * x * y * z;
    Y[11] = -inner * y * (5 * zz - 1);
    Y[12] = unit * sqrt(1.75) * z * (5 * zz - 3);
    Y[13] = -inner * x * (5 * zz - 1);
    Y[14] = middle / 2 * z * (xx - yy);
    Y[15] = -outer * x * (xx - 3 * yy);
}

// A band is fixed by its values in a few directions. This holds those, and the way back from them.
typedef struct sup_harmonic_fit {
    sup_vec3 directions[SUP_FIT_DIRECTIONS];
    double weights[SUP_MOST_HARMONICS][SUP_FIT_DIRECTIONS];
} sup_harmonic_fit;

sup_harmonic_fit sup_harmonic_fit_create(void);
// Writes the coefficients [harmonic][3] that show along R d what `from` shows along d.
SUP_KERNEL void sup_harmonics_rotate(const sup_harmonic_fit *fit, int degree, sup_mat3 R,
                                     const float *from, float *to) {
    double sums[SUP_MOST_HARMONICS][3] = {{from[0], from[1], from[2]}};
    for (int k = 0; k < SUP_FIT_DIRECTIONS && degree > 0; k++) {
        double Y[SUP_MOST_HARMONICS];
        sup_harmonics_at(sup_mat_apply(sup_mat_transpose(R), fit->directions[k]), Y);
#pragma GCC unroll 3 // so that the bounds within are constants
        for (int band = 1; band <= 3; band++)
            for (size_t c = 0; c < 3 && band <= degree; c++) {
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

#endif
