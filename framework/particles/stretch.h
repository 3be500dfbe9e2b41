// What comes before and after the plugins in finding stress, for the lanes of particles/lanes.h.
// `lane` is the place of the first of them in the plugins' blocks.
#ifndef SUP_PARTICLES_STRETCH_H
#define SUP_PARTICLES_STRETCH_H

#include <float.h>

#include "particles/lanes.h"
#include "supple/plasticity.h"

enum { MOST_SWEEPS = 8 };

// Columns of F at a smaller angle than this are orthogonal.
static const real SQUARE = IS_SINGLE ? 2 * FLT_EPSILON : 4 * DBL_EPSILON;
// No squared stretch is taken to be less.
static const real THINNEST = (real)1e-12;

SUP_KERNEL real column_dot(const column *F, int a, int b, int p) {
    return F[a][p] * F[b][p] + F[3 + a][p] * F[3 + b][p] + F[6 + a][p] * F[6 + b][p];
}

SUP_KERNEL int is_askew(const column *F, int a, int b, int p) {
    return MAGNITUDE(column_dot(F, a, b, p)) >
           SQUARE / 2 * (column_dot(F, a, a, p) + column_dot(F, b, b, p));
}

// Turns two columns until they are orthogonal. As a change to them (Rutishauser 1966), so that F
// gathers no bias from a rotation that round-off has scaled.
SUP_KERNEL void turn(column *F, int a, int b) {
    LANES(p) {
        real ab = column_dot(F, a, b, p),
             half = (column_dot(F, b, b, p) - column_dot(F, a, a, p)) / 2,
             size = MAGNITUDE(half) + ROOT(half * half + ab * ab) + (real)1e-18,
             along = is_askew(F, a, b, p) ? (half < 0 ? -ab : ab) : 0,
             length = ROOT(size * size + along * along), sine = along / length,
             tangent = along / (length + size); // of half the angle
#pragma GCC unroll 3
        for (int i = 0; i < 9; i += 3) {
            real first = F[i + a][p], second = F[i + b][p];
            F[i + a][p] = first - sine * (second + tangent * first);
            F[i + b][p] = second + sine * (first - tangent * second);
        }
    }
}

// Makes F = U diag(stretch) in `count` batches, by one-sided Jacobi rotations. An isotropic law
// needs no V, and F is nearly in this form from the step before. While one batch waits for its
// square roots, the next can work.
SUP_KERNEL void square_up(bool is_plane, column *first, size_t columns, size_t count) {
    column *end = first + count * columns;
    for (int sweep = 0, askew = 1; sweep < MOST_SWEEPS && askew; sweep++) {
        askew = 0;
        for (column *F = first; F < end; F += columns)
            turn(F, 0, 1);
        if (is_plane)
            break;
        for (column *F = first; F < end; F += columns)
            turn(F, 0, 2);
        for (column *F = first; F < end; F += columns)
            turn(F, 1, 2);
        for (column *F = first; F < end; F += columns)
            LANES(p) { askew += is_askew(F, 0, 1, p) | is_askew(F, 0, 2, p); }
    }
}

SUP_KERNEL void find_squares(const column *restrict F, column *restrict squares) {
    for (int i = 0; i < 3; i++)
        LANES(p) {
            real square = column_dot(F, i, i, p);
            squares[i][p] = square < THINNEST ? THINNEST : square;
        }
}

SUP_KERNEL void find_stretches(const column *F, const column *squares,
                               double (*restrict stretch)[SUP_BLOCK], int lane) {
    LANES(p) {
        real a = squares[0][p], b = squares[1][p], c = squares[2][p],
             sign = determinant(F, p) < 0 ? -1 : 1;
        bool first = (a <= b) & (a <= c), second = !first & (b <= c);
        stretch[0][lane + p] = ROOT(a) * (first ? sign : 1);
        stretch[1][lane + p] = ROOT(b) * (second ? sign : 1);
        stretch[2][lane + p] = ROOT(c) * ((first | second) ? 1 : sign);
    }
}

// Sets each column's principal stress over its squared length.
SUP_KERNEL void share_elastic(const double (*stretch)[SUP_BLOCK], const sup_energy_block *energy,
                              int lane, column *restrict shares) {
    for (int i = 0; i < 3; i++)
        LANES(p) { shares[i][p] = (real)energy->first[i][lane + p] / (real)stretch[i][lane + p]; }
}

// The logarithm of a normal number, to round-off, by the series of 2 atanh((m - 1) / (m + 1)) for a
// mantissa m within a factor of sqrt(2) of 1.
SUP_KERNEL float quick_log(float x) {
    union {
        float value;
        int32_t bits;
    } m = {x};
    int32_t exponent = ((m.bits & INT32_MAX) - 0x3f3504f3) >> 23;
    m.bits -= exponent * (1 << 23);
    float s = (m.value - 1) / (m.value + 1), z = s * s;
    return (float)exponent * 0.69314718F +
           s * (2 + z * (2.0F / 3 + z * (2.0F / 5 + z * (2.0F / 7 + z * (2.0F / 9)))));
}

// Sets `grown` to exp(change) - 1. In single precision a short series is enough for nearly all.
SUP_KERNEL void find_growth(const column *restrict change, column *restrict grown) {
    int large = !IS_SINGLE;
    LANES(p) {
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++) {
            real x = change[i][p];
            large |= MAGNITUDE(x) > 0.1F;
            grown[i][p] = x + x * x * (0.5F + x * (1.0F / 6 + x * (1.0F / 24 + x * (1.0F / 120))));
        }
    }
    for (int i = 0; i < 3 && large; i++)
        LANES(p) { grown[i][p] = (real)(exp(change[i][p]) - 1); }
}

SUP_KERNEL void find_trial(const column *restrict squares, const column *restrict history,
                           sup_trial_block *restrict trial, int lane) {
    for (int i = 0; i < 3; i++)
        LANES(p) {
            trial->strain.e[i][lane + p] =
                (real)(IS_SINGLE ? quick_log((float)squares[i][p]) : log((double)squares[i][p])) /
                2;
        }
    LANES(p) {
        trial->history[lane + p] = history[SUP_VALUE][p];
        trial->stiffening[lane + p] = history[SUP_STIFFENING][p];
    }
}

// The same as share_elastic, at the `strain` that a return has left. A gap stays in F, so that it
// can close.
SUP_KERNEL void take_return(const sup_trial_block *trial, const sup_vec3_block *strain,
                            const sup_energy_block *energy, const sup_flow_block *flow, int lane,
                            column *restrict F, column *restrict history,
                            const column *restrict squares, column *restrict shares,
                            double *restrict stored) {
    _Alignas(64) column change[3], grown[3];
    for (int i = 0; i < 3; i++)
        LANES(p) {
            change[i][p] = (real)(strain->e[i][lane + p] + flow->gap[lane + p] * (1.0 / 3) -
                                  trial->strain.e[i][lane + p]);
        }
    find_growth(change, grown);
    LANES(p) {
        real factor = 1 + history[SUP_STIFFENING][p], flowed = 0;
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++) {
            F[i][p] += grown[i][p] * F[i][p];
            F[3 + i][p] += grown[i][p] * F[3 + i][p];
            F[6 + i][p] += grown[i][p] * F[6 + i][p];
            flowed += change[i][p] * change[i][p];
            shares[i][p] = (real)energy->first[i][lane + p] * factor /
                           (squares[i][p] * (1 + grown[i][p]) * (1 + grown[i][p]));
        }
        stored[p] = energy->value[lane + p] * (1 + trial->stiffening[lane + p]);
        history[SUP_VALUE][p] = (real)flow->history[lane + p];
        history[SUP_STIFFENING][p] = (real)flow->stiffening[lane + p];
        history[SUP_PLASTIC_STRAIN][p] += ROOT(flowed);
    }
}

// F diag(shares) F^T
SUP_KERNEL void compose(const column *restrict F, const column *restrict shares,
                        column *restrict tau) {
    LANES(p) {
#pragma GCC unroll 9
        for (size_t k = 0; k < 9; k++) {
            const column *a = F + k / 3 * 3, *b = F + k % 3 * 3;
            if (k / 3 <= k % 3)
                tau[k][p] = tau[k % 3 * 3 + k / 3][p] = shares[0][p] * a[0][p] * b[0][p] +
                                                        shares[1][p] * a[1][p] * b[1][p] +
                                                        shares[2][p] * a[2][p] * b[2][p];
        }
    }
}

// A fluid has no shape to go back to.
SUP_KERNEL void forget_shape(column *F) {
    LANES(p) {
        real J = determinant(F, p);
#pragma GCC unroll 9
        for (int k = 0; k < 9; k++)
            F[k][p] = k == 0 ? J : (real)(k % 4 == 0);
    }
}

// P F^T
SUP_KERNEL void push_forward(const sup_mat3_block *restrict P, int lane, const column *restrict F,
                             column *restrict tau) {
    LANES(p) {
#pragma GCC unroll 9
        for (size_t k = 0; k < 9; k++) {
            size_t a = k / 3 * 3, b = k % 3 * 3;
            tau[k][p] = (real)P->e[a][lane + p] * F[b][p] +
                        (real)P->e[a + 1][lane + p] * F[b + 1][p] +
                        (real)P->e[a + 2][lane + p] * F[b + 2][p];
        }
    }
}

#endif
