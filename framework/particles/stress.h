// The return map and the Kirchhoff stress of a batch of particles, in the precision `real`. Plugins
// always work in double precision.
#ifndef SUP_PARTICLES_STRESS_H
#define SUP_PARTICLES_STRESS_H

#include <float.h>

#include "matter/principal.h"
#include "particles/transfer.h"

#define ROOT(x) BY_PRECISION(x, sqrtf, sqrt)(x)
#define MAGNITUDE(x) BY_PRECISION(x, fabsf, fabs)(x)

typedef struct stressed {
    _Alignas(64) column tau[9];
    double energy[SUP_BLOCK];
} stressed;

enum { MOST_SWEEPS = 8 };

// Columns of F at a smaller angle than this are orthogonal.
static const real SQUARE = BY_PRECISION((real)0, 2 * FLT_EPSILON, 4 * DBL_EPSILON);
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

// Whether the stress is found from the principal stretches.
SUP_KERNEL bool is_principal(const sup_troop *troop) {
    const sup_law *law = &troop->substance->law;
    bool of_stretches = law->isotropic && law->vtable->energy && law->variables == SUP_STRETCHES;
    return !troop->viscous_G && !troop->substance->is_fluid && (troop->history || of_stretches);
}

// Makes F = U diag(stretch) in `count` batches, by one-sided Jacobi rotations. An isotropic law
// needs no V, and F is nearly in this form from the step before. While one batch waits for its
// square roots, the next can work.
SUP_KERNEL void orthogonalise(bool is_plane, const sup_troop *troop, column *batches,
                              size_t count) {
    column *first = batches + SUP_F, *end = first + count * troop->columns;
    for (int sweep = 0, askew = is_principal(troop); sweep < MOST_SWEEPS && askew; sweep++) {
        askew = 0;
        for (column *F = first; F < end; F += troop->columns)
            turn(F, 0, 1);
        if (is_plane)
            break;
        for (column *F = first; F < end; F += troop->columns)
            turn(F, 0, 2);
        for (column *F = first; F < end; F += troop->columns)
            turn(F, 1, 2);
        for (column *F = first; F < end; F += troop->columns)
            LANES(p) { askew += is_askew(F, 0, 1, p) | is_askew(F, 0, 2, p); }
    }
}

SUP_KERNEL real determinant(const column *F, int p) {
    return F[0][p] * (F[4][p] * F[8][p] - F[5][p] * F[7][p]) -
           F[1][p] * (F[3][p] * F[8][p] - F[5][p] * F[6][p]) +
           F[2][p] * (F[3][p] * F[7][p] - F[4][p] * F[6][p]);
}

// Sets each column's principal stress over its squared length.
SUP_KERNEL void stretch_elastic(const sup_law *law, const column *F, const column *squares,
                                column *restrict shares, double *restrict stored) {
    sup_vec3_block stretch;
    sup_energy_block energy;
    LANES(p) {
        real a = squares[0][p], b = squares[1][p], c = squares[2][p],
             sign = determinant(F, p) < 0 ? -1 : 1;
        bool first = (a <= b) & (a <= c), second = !first & (b <= c);
        stretch.e[0][p] = ROOT(a) * (first ? sign : 1);
        stretch.e[1][p] = ROOT(b) * (second ? sign : 1);
        stretch.e[2][p] = ROOT(c) * ((first | second) ? 1 : sign);
    }
    law->vtable->energy(law->self, (const double(*)[SUP_BLOCK])stretch.e, false, &energy);
    for (int i = 0; i < 3; i++)
        LANES(p) { shares[i][p] = (real)energy.first[i][p] / (real)stretch.e[i][p]; }
    memcpy(stored, energy.value, sizeof energy.value);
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
    int large = sizeof(real) == sizeof(double);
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

// The same as stretch_elastic, after the return map. A gap stays in F, so that it can close.
SUP_KERNEL void stretch_plastic(const sup_troop *troop, double step, column *restrict F,
                                column *restrict history, const column *restrict squares,
                                column *restrict shares, double *restrict stored) {
    sup_trial_block trial;
    sup_relaxed relaxed;
    sup_flow_block flow;
    trial.step = sup_max(step, 1e-30);
    trial.lame = troop->substance->law.lame;
    for (int i = 0; i < 3; i++)
        LANES(p) {
            trial.strain.e[i][p] = BY_PRECISION(**squares, quick_log, log)(squares[i][p]) / 2;
        }
    LANES(p) {
        trial.history[p] = history[SUP_VALUE][p];
        trial.stiffening[p] = history[SUP_STIFFENING][p];
    }
    sup_teacher_relax(sup_substance_teacher(troop->substance, trial.step), &trial, &relaxed, &flow);
    _Alignas(64) column change[3], grown[3];
    for (int i = 0; i < 3; i++)
        LANES(p) {
            change[i][p] =
                (real)(relaxed.strain.e[i][p] + flow.gap[p] * (1.0 / 3) - trial.strain.e[i][p]);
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
            shares[i][p] = (real)relaxed.energy.first[i][p] * factor /
                           (squares[i][p] * (1 + grown[i][p]) * (1 + grown[i][p]));
        }
        stored[p] = relaxed.energy.value[p] * (1 + trial.stiffening[p]);
        history[SUP_VALUE][p] = (real)flow.history[p];
        history[SUP_STIFFENING][p] = (real)flow.stiffening[p];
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

SUP_KERNEL void stress_principal(const sup_troop *troop, double step, column *restrict batch,
                                 stressed *restrict out) {
    column *F = batch + SUP_F;
    _Alignas(64) column squares[3], shares[3];
    for (int i = 0; i < 3; i++)
        LANES(p) {
            real square = column_dot(F, i, i, p);
            squares[i][p] = square < THINNEST ? THINNEST : square;
        }
    if (troop->history)
        stretch_plastic(troop, step, F, batch + troop->history, squares, shares, out->energy);
    else
        stretch_elastic(&troop->substance->law, F, squares, shares, out->energy);
    compose(F, shares, out->tau);
}

// Takes what has flowed for good out of F.
SUP_KERNEL void remember(const sup_troop *troop, sup_mat3_block *restrict F,
                         sup_history *restrict next, column *restrict batch) {
    if (troop->history) {
        column *history = batch + troop->history;
        LANES(p) {
            sup_mat3 G = sup_block_get(&next->plastic_G, p);
            sup_block_set(F, p, sup_mat_mul(sup_block_get(F, p), G));
            sup_block_set(&next->viscous_G, p,
                          sup_mat_mul(sup_mat_inverse(G), sup_block_get(&next->viscous_G, p)));
            history[SUP_VALUE][p] = (real)next->value[p];
            history[SUP_STIFFENING][p] = (real)next->stiffening[p];
            history[SUP_PLASTIC_STRAIN][p] = (real)next->plastic_strain[p];
        }
        narrow(F, batch + SUP_F);
    }
    narrow(&next->viscous_G, batch + troop->viscous_G);
}

SUP_KERNEL void stress_general(const sup_troop *troop, double step, column *restrict batch,
                               stressed *restrict out) {
    const sup_substance *substance = troop->substance;
    column *own = batch + SUP_F;
    // A fluid has no shape to go back to.
    if (substance->is_fluid)
        LANES(p) {
            real J = determinant(own, p);
#pragma GCC unroll 9
            for (int k = 0; k < 9; k++)
                own[k][p] = k == 0 ? J : (real)(k % 4 == 0);
        }
    sup_mat3_block F, P;
    sup_history now, next;
    sup_past past;
    past.now = &now;
    past.next = &next;
    widen(own, &F);
    if (troop->viscous_G)
        recall(troop, batch, &now);
    sup_substance_relax((sup_visit){substance, &past, step}, &F, out->energy, &P);
    LANES(p) {
#pragma GCC unroll 9
        for (size_t k = 0; k < 9; k++) {
            size_t a = k / 3 * 3, b = k % 3 * 3;
            out->tau[k][p] = (real)P.e[a][p] * own[b][p] + (real)P.e[a + 1][p] * own[b + 1][p] +
                             (real)P.e[a + 2][p] * own[b + 2][p];
        }
    }
    if (troop->viscous_G)
        remember(troop, &F, &next, batch);
}

// Lets the batch flow for `step` seconds. It has been through `orthogonalise`.
SUP_KERNEL void find_stress(const sup_troop *troop, double step, column *restrict batch,
                            stressed *restrict out) {
    if (is_principal(troop))
        stress_principal(troop, step, batch, out);
    else
        stress_general(troop, step, batch, out);
}

#endif
