// What a substep does to particles, in the precision `real`, for so many lanes side by side. The
// CPU takes a batch at once, and a device's thread has one lane.
#ifndef SUP_PARTICLES_LANES_H
#define SUP_PARTICLES_LANES_H

#include "particles/columns.h"
#include "supple/basis.h"
#include "supple/material.h"

#ifndef SUP_REAL
#define SUP_REAL double
#endif
#ifndef SUP_LANES
#define SUP_LANES SUP_BLOCK
#endif

typedef SUP_REAL real;
typedef real column[SUP_LANES];

#define LANES(p) for (int p = 0; (p) < SUP_LANES; (p)++) // NOLINT(bugprone-macro-parentheses)
#define IS_SINGLE (sizeof(real) == sizeof(float))
#define ROOT(x) ((real)(IS_SINGLE ? sqrtf((float)(x)) : sqrt((double)(x))))
#define MAGNITUDE(x) ((real)(IS_SINGLE ? fabsf((float)(x)) : fabs((double)(x))))

// A field at each particle, and its gradient in a cell's length. To scatter, the same are what a
// knot gets for its weight and for that weight's slopes, and `number` is for its fourth place.
typedef struct sample {
    _Alignas(64) column v[3];
    column C[9], number;
} sample;

// Along an axis of its tile, the first of a particle's three knots.
SUP_KERNEL int32_t least_knot(real x) {
    int32_t base = (int32_t)(x - (real)0.5);
    return base < 0 ? 0 : base > 5 ? 5 : base;
}

// That of the k-th, if the particle is `offset` cells from the middle one.
SUP_KERNEL real knot_weight(int k, real offset) {
    real away = offset - (real)(1 - k) / 2;
    return k == 1 ? (real)0.75 - away * away : (real)0.5 * away * away;
}

SUP_KERNEL real determinant(const column *F, int p) {
    return F[0][p] * (F[4][p] * F[8][p] - F[5][p] * F[7][p]) -
           F[1][p] * (F[3][p] * F[8][p] - F[5][p] * F[6][p]) +
           F[2][p] * (F[3][p] * F[7][p] - F[4][p] * F[6][p]);
}

SUP_KERNEL void displace(bool is_plane, real rate, const column *restrict v,
                         const column *restrict C, column *restrict L, column *restrict batch) {
    int axes = is_plane ? 2 : 3;
    LANES(p) {
#pragma GCC unroll 3
        for (int i = 0; i < axes; i++)
            batch[SUP_X + i][p] += rate * v[i][p];
#pragma GCC unroll 9
        for (int k = 0; k < 9; k++)
            L[k][p] = rate * C[k][p];
        real second = L[0][p] * L[4][p] - L[1][p] * L[3][p] + L[0][p] * L[8][p] -
                      L[2][p] * L[6][p] + L[4][p] * L[8][p] - L[5][p] * L[7][p];
        batch[SUP_J][p] +=
            batch[SUP_J][p] * (L[0][p] + L[4][p] + L[8][p] + second + determinant(L, p));
    }
}

// FLIP: keeps a share of what the particles had beyond the grid's `old` velocity.
SUP_KERNEL void keep_own(real share, const column *had, const column *old, column *v) {
    for (int i = 0; i < 3; i++)
        LANES(p) { v[i][p] += share * (had[i][p] - old[i][p]); }
}

SUP_KERNEL void slow_down(real kept, sample *own) {
    for (int k = 0; k < 12; k++)
        LANES(p) { (k < 3 ? own->v[k] : own->C[k - 3])[p] *= kept; }
}

// How stiff the particles are likely to be, over one at rest. `history` may be NULL.
SUP_KERNEL void find_alarm(real scale, const column *tau, const column *history,
                           real *restrict alarm) {
    LANES(p) {
        alarm[p] = 1 + scale * (MAGNITUDE(tau[0][p]) + MAGNITUDE(tau[4][p]) + MAGNITUDE(tau[8][p]) +
                                MAGNITUDE(tau[1][p]) + MAGNITUDE(tau[2][p]) + MAGNITUDE(tau[5][p]));
    }
    if (history)
        LANES(p) { alarm[p] += history[SUP_STIFFENING][p]; }
}

// A census in the making, for each lane, with volumes in cubic cells.
typedef struct lane_sums {
    double flux[3][SUP_LANES], volume[SUP_LANES], squares[SUP_LANES], stored[SUP_LANES],
        present_volume[SUP_LANES], plastic_strain[SUP_LANES], fastest[SUP_LANES];
} lane_sums;

SUP_KERNEL void tally(const column *restrict batch, const real *restrict flowed, bool flows,
                      const sample *restrict own, const double *restrict energy,
                      lane_sums *restrict sums) {
    LANES(p) {
        double volume = batch[SUP_VOLUME][p];
        sup_vec3 v = sup_vec(own->v[0][p], own->v[1][p], own->v[2][p]);
        sums->volume[p] += volume;
        sums->squares[p] += volume * sup_vec_dot(v, v);
        sums->stored[p] += volume * energy[p];
        sums->present_volume[p] += volume * batch[SUP_J][p];
        sums->plastic_strain[p] += (flows ? volume : 0) * flowed[p];
        sums->flux[0][p] += volume * v.x;
        sums->flux[1][p] += volume * v.y;
        sums->flux[2][p] += volume * v.z;
        sums->fastest[p] = sup_max(sums->fastest[p], sup_vec_dot(v, v));
    }
}

static inline sup_census census_of(const lane_sums *sums, double cell, double density) {
    double cube = pow(cell, 3), mass = cube * density;
    sup_census sum = {0};
    LANES(p) {
        sum.volume += cube * sums->volume[p];
        sum.mass += mass * sums->volume[p];
        sum.kinetic += mass / 2 * sums->squares[p];
        sum.stored += cube * sums->stored[p];
        sum.present_volume += cube * sums->present_volume[p];
        sum.plastic_strain += cube * sums->plastic_strain[p];
        sum.momentum = sup_vec_step(sum.momentum, mass,
                                    sup_vec(sums->flux[0][p], sums->flux[1][p], sums->flux[2][p]));
        sum.speed = sup_max(sum.speed, sqrt(sums->fastest[p]));
    }
    return sum;
}

SUP_KERNEL void add_viscosity(sup_lame viscosity, double cell, const column *restrict C,
                              column *restrict tau) {
    real mu = (real)(viscosity.mu / cell), lambda = (real)(viscosity.lambda / cell);
    for (int k = 0; k < 9; k++)
        LANES(p) {
            tau[k][p] += mu * (C[k][p] + C[k % 3 * 3 + k / 3][p]) +
                         (k % 4 ? 0 : lambda) * (C[0][p] + C[4][p] + C[8][p]);
        }
}

// Momentum, after a `gain` of velocity, and the stress for `pull` seconds over the cell.
SUP_KERNEL void pack(const sup_transfer *transfer, double density, sup_vec3 gain, real pull,
                     const real *volume, const sample *in, const column *tau,
                     sample *restrict out) {
    const column *C = in->C;
    double affine = transfer->affine * density / 4;
    real own = (real)(affine * (1 - transfer->rigid / 2)),
         mirrored = (real)(-affine * transfer->rigid / 2);
    LANES(p) {
        real mass = out->number[p] = (real)density * volume[p];
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++)
            out->v[i][p] = mass * (in->v[i][p] + (real)gain.e[i]);
#pragma GCC unroll 9
        for (int k = 0; k < 9; k++)
            out->C[k][p] =
                volume[p] * (own * C[k][p] + mirrored * C[k % 3 * 3 + k / 3][p] - pull * tau[k][p]);
    }
}

#endif
