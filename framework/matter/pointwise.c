// Viscosity, projection and safe steps, for a block of points.
#include "matter/pointwise.h"

#include <string.h>

#include "math/svd.h"

SUP_KERNEL sup_mat3 hooke(sup_lame lame, sup_mat3 strain) {
    return sup_mat_mix(2 * lame.mu, strain, lame.lambda * sup_mat_trace(strain),
                       sup_mat_identity());
}

SUP_VECTORISED static void green_strain(const sup_mat3_block *restrict F,
                                        sup_mat3_block *restrict strain) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(strain, p, sup_mat_green(sup_block_get(F, p)));
}

void sup_green_strain(const sup_mat3_block *F, sup_mat3_block *strain) { green_strain(F, strain); }

SUP_VECTORISED static void viscous_stress(sup_lame lame, const sup_mat3_block *restrict before,
                                          const sup_mat3_block *restrict F,
                                          double *restrict potential, sup_mat3_block *restrict P) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 D = sup_mat_sub(sup_mat_green(sup_block_get(F, p)), sup_block_get(before, p)),
                 S = hooke(lame, D);
        potential[p] = 0.5 * sup_mat_dot(S, D);
        sup_block_set(P, p, sup_mat_add(sup_block_get(P, p), sup_mat_mul(sup_block_get(F, p), S)));
    }
}

void sup_viscous_stress(sup_viscosity viscosity, const sup_mat3_block *F, double *potential,
                        sup_mat3_block *P) {
    viscous_stress(viscosity.lame, viscosity.strain, F, potential, P);
}

SUP_VECTORISED static void viscous_change(sup_lame lame, const sup_mat3_block *restrict before,
                                          const sup_mat3_block *restrict block, sup_mat3 dF,
                                          double geometric, sup_mat3_block *restrict dP) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 F = sup_block_get(block, p),
                 S = hooke(lame, sup_mat_sub(sup_mat_green(F), sup_block_get(before, p)));
        sup_mat3 dS = hooke(lame, sup_mat_symmetric(sup_mat_mul(sup_mat_transpose(F), dF)));
        sup_block_set(
            dP, p,
            sup_mat_add(sup_block_get(dP, p),
                        sup_mat_mix(1, sup_mat_mul(F, dS), geometric, sup_mat_mul(dF, S))));
    }
}

void sup_viscous_tangent(sup_viscosity viscosity, const sup_mat3_block *F, bool project,
                         sup_mat3_block *tangent) {
    for (int k = 0; k < 9; k++)
        viscous_change(viscosity.lame, viscosity.strain, F, sup_mat_unit(k), project ? 0 : 1,
                       &tangent[k]);
}

// A 9 x 9 matrix for each point: [row][column][point].
typedef double matrices[9][9][SUP_BLOCK];

SUP_KERNEL void turn(const double *restrict c, const double *restrict s, double *restrict x,
                     double *restrict y) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        double first = c[p] * x[p] - s[p] * y[p];
        y[p] = s[p] * x[p] + c[p] * y[p];
        x[p] = first;
    }
}

// One Jacobi rotation of the upper triangle of A, and of the eigenvectors, which are V's rows.
SUP_KERNEL void rotate(matrices A, matrices V, int i, int j) {
    _Alignas(64) double c[SUP_BLOCK], s[SUP_BLOCK];
#pragma omp simd
    for (int p = 0; p < SUP_BLOCK; p++) {
        double t = sup_jacobi_tangent(A[i][i][p], A[i][j][p], A[j][j][p]);
        c[p] = 1 / sqrt(1 + t * t);
        s[p] = t * c[p];
        A[i][i][p] -= t * A[i][j][p];
        A[j][j][p] += t * A[i][j][p];
        A[i][j][p] = 0;
    }
    for (int k = 0; k < 9; k++) {
        if (k != i && k != j)
            turn(c, s, k < i ? A[k][i] : A[i][k], k < j ? A[k][j] : A[j][k]);
        turn(c, s, V[i][k], V[j][k]);
    }
}

SUP_KERNEL bool is_diagonal(matrices A) {
    double excess[SUP_BLOCK] = {0};
    for (int i = 0; i < 9; i++)
        for (int j = i; j < 9; j++)
            for (int p = 0; p < SUP_BLOCK; p++)
                excess[p] += A[i][j][p] * A[i][j][p] * (i == j ? -1e-18 : 1);
    bool done = true;
    for (int p = 0; p < SUP_BLOCK; p++)
        done = done && !(excess[p] > 0);
    return done;
}

// Jacobi's method on all the points at once. It serves any material, isotropic or not.
SUP_VECTORISED static void project(sup_mat3_block *restrict tangent) {
    _Alignas(64) matrices A, V;
    memcpy(A, tangent, sizeof A);
    memset(V, 0, sizeof V);
    for (int i = 0; i < 9; i++)
        for (int p = 0; p < SUP_BLOCK; p++)
            V[i][i][p] = 1;
    for (int sweep = 0; sweep < 12 && !is_diagonal(A); sweep++)
        for (int i = 0; i < 9; i++)
            for (int j = i + 1; j < 9; j++)
                rotate(A, V, i, j);
    for (int m = 0; m < 9; m++)
        for (int i = 0; i < 9; i++)
            for (int j = 0; j < 9; j++)
                for (int p = 0; p < SUP_BLOCK; p++)
                    tangent[i].e[j][p] -= sup_min(A[m][m][p], 0) * V[m][i][p] * V[m][j][p];
}

void sup_tangent_project(sup_mat3_block *tangent) { project(tangent); }

// A cubic is positive on [0, t] if its Bernstein coefficients there are.
SUP_VECTORISED static bool stays_uninverted(const sup_mat3_block *restrict start,
                                            const sup_mat3_block *restrict change, double t) {
    long failures = 0;
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 F = sup_block_get(start, p), dF = sup_mat_scale(t, sup_block_get(change, p));
        double c0 = 0.9 * sup_mat_det(F), c1 = sup_mat_dot(sup_mat_cofactor(F), dF),
               c2 = sup_mat_dot(sup_mat_cofactor(dF), F), c3 = sup_mat_det(dF);
        failures += !(sup_min(sup_min(3 * c0 + c1, 3 * c0 + 2 * c1 + c2), c0 + c1 + c2 + c3) > 0);
    }
    return failures == 0;
}

double sup_uninverted_step(const sup_mat3_block *F, const sup_mat3_block *dF) {
    double limit = 1;
    while (limit > 1e-12 && !stays_uninverted(F, dF, limit))
        limit *= 0.7;
    return limit;
}
