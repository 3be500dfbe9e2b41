// Lanczos's method with no reorthogonalisation, which the extreme eigenvalue does not need, and
// bisection on its tridiagonal matrix.
#include "math/spectrum.h"

#include <string.h>

#include "math/dense.h"

enum { ITERATIONS = 32 };

// By Sylvester's law, x is above every eigenvalue if the pivots of x I - T are all positive.
static bool is_above(size_t count, const double *diagonal, const double *beside, double x) {
    double pivot = 1;
    for (size_t k = 0; k < count && pivot > 0; k++)
        pivot = x - diagonal[k] - beside[k] / pivot * beside[k];
    return pivot > 0;
}

static double tridiagonal_top(size_t count, const double *diagonal, const double *beside) {
    double low = 0, high = 0;
    for (size_t k = 0; k < count; k++)
        high += fabs(diagonal[k]) + 2 * beside[k];
    for (int halving = 0; halving < 60; halving++) {
        double middle = (low + high) / 2;
        *(is_above(count, diagonal, beside, middle) ? &high : &low) = middle;
    }
    return isfinite(high) ? high : INFINITY;
}

double sup_spectrum_top(sup_operator K, sup_operator inverse, double *work) {
    size_t n = K.size, count = 0;
    // x is the newest vector of an M-orthonormal basis. Mx and last are M times it and the one
    // before.
    double *next = work, *x = work + n, *Mx = work + 2 * n, *last = work + 3 * n;
    double diagonal[ITERATIONS], beside[ITERATIONS], scale = 0;
    memset(Mx, 0, n * sizeof *Mx);
    for (; count < ITERATIONS; count++) {
        inverse.apply(inverse.data, next, x);
        double norm = sqrt(fabs(sup_dot(n, next, x)));
        if (!isfinite(norm))
            return INFINITY;
        if (norm <= 1e-10 * scale)
            break;
        for (size_t i = 0; i < n; i++) {
            x[i] /= norm;
            last[i] = Mx[i];
            Mx[i] = next[i] / norm;
        }
        K.apply(K.data, x, next);
        diagonal[count] = sup_dot(n, x, next);
        beside[count] = count > 0 ? norm : 0;
        scale = sup_max(scale, fabs(diagonal[count]));
        sup_axpy(n, -diagonal[count], Mx, next);
        sup_axpy(n, -beside[count], last, next);
    }
    return tridiagonal_top(count, diagonal, beside);
}
