// Moves on what a batch of particles carries for drawing, in the precision `real`: F, or a splat's
// covariance and rotation (Li 2025, 6.2.3.6). L is the velocity's gradient times the substep.
#ifndef SUP_PARTICLES_CARGO_H
#define SUP_PARTICLES_CARGO_H

#include "math/splat_formulas.h"
#include "particles/lanes.h"

// Where material flows, stretches grow without end, and would swamp the small ones and overflow.
// One that runs away is cut back to a stretch at which a splat is drawn as a grain all the same.
#define REINED (SUP_MOST_SPLAT_STRETCH * SUP_MOST_SPLAT_STRETCH)
#define RUNAWAY (3 * REINED)

// F += L F
SUP_KERNEL void strain(const column *restrict L, column *restrict F) {
    for (int j = 0; j < 3; j++)
        LANES(p) {
            real a = F[j][p], b = F[3 + j][p], c = F[6 + j][p];
            F[j][p] = a + (L[0][p] * a + L[1][p] * b + L[2][p] * c);
            F[3 + j][p] = b + (L[3][p] * a + L[4][p] * b + L[5][p] * c);
            F[6 + j][p] = c + (L[6][p] * a + L[7][p] * b + L[8][p] * c);
        }
}

SUP_KERNEL void rein_in(column *F) {
    _Alignas(64) column squares = {0};
    for (int k = 0; k < 9; k++)
        LANES(p) { squares[p] += F[k][p] * F[k][p]; }
    int wild = 0;
    LANES(p) { wild += squares[p] > RUNAWAY * RUNAWAY; }
    for (int p = 0; p < SUP_LANES && wild; p++) {
        if (!(squares[p] > RUNAWAY * RUNAWAY))
            continue;
        sup_mat3 own;
        for (int k = 0; k < 9; k++)
            own.e[k / 3][k % 3] = F[k][p];
#ifdef SUP_DEVICE_MODULE_LAUNCH_H
        own = sup_restretch(own, 1.0 / REINED, REINED, false);
#else // the same by a call, which keeps this rare case out of the CPU's pass
        own = sup_stretch_limit(own, 1.0 / REINED, REINED);
#endif
        for (int k = 0; k < 9; k++)
            F[k][p] = (real)own.e[k / 3][k % 3];
    }
}

// Takes R to its polar rotation by R (3 - R^T R) / 2 (Bjorck and Bowie 1971). A substep strains it
// by a few percent at most, and each round squares the error.
SUP_KERNEL void straighten(column *R) {
    for (int round = 0; round < 2; round++) {
        _Alignas(64) column L[9];
        for (int i = 0; i < 9; i += 3)
            for (int j = 0; j < 9; j += 3)
                LANES(p) {
                    L[i + j / 3][p] = ((real)(i == j) - R[i][p] * R[j][p] -
                                       R[i + 1][p] * R[j + 1][p] - R[i + 2][p] * R[j + 2][p]) /
                                      2;
                }
        strain(L, R);
    }
}

// a += L a + a L^T, which is equation 6.17. Its unit is its greatest variance at rest.
SUP_KERNEL void spread(const column *restrict L, column *restrict a) {
    const int at[3][3] = {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}};
    _Alignas(64) column La[9], kept;
    for (int i = 0; i < 9; i += 3)
        for (int j = 0; j < 3; j++)
            LANES(p) {
                La[i + j][p] = L[i][p] * a[at[0][j]][p] + L[i + 1][p] * a[at[1][j]][p] +
                               L[i + 2][p] * a[at[2][j]][p];
            }
    LANES(p) {
        real squares = a[0][p] * a[0][p] + a[1][p] * a[1][p] + a[2][p] * a[2][p];
        kept[p] = squares > (real)RUNAWAY * RUNAWAY * RUNAWAY * RUNAWAY
                      ? (real)(REINED * REINED) / (RUNAWAY * RUNAWAY)
                      : 1;
    }
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3; j++)
            LANES(p) {
                a[at[i][j]][p] = kept[p] * (a[at[i][j]][p] + (La[3 * i + j][p] + La[3 * j + i][p]));
            }
}

SUP_KERNEL void carry(sup_cargo cargo, const column *restrict L, column *restrict columns) {
    strain(L, columns);
    if (cargo == SUP_CARGO_F) {
        rein_in(columns);
    } else {
        straighten(columns);
        spread(L, columns + 9);
    }
}

#endif
