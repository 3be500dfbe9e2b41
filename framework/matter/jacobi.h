// Projects tangents by Jacobi's method, which serves any material, isotropic or not. It works on
// SUP_JACOBI_LANES points at once: a block on the CPU, and one in a thread of a GPU.
#ifndef SUP_MATTER_JACOBI_H
#define SUP_MATTER_JACOBI_H

#include "math/svd.h"
#include "supple/block.h"

#ifndef SUP_JACOBI_LANES
#define SUP_JACOBI_LANES SUP_BLOCK
#endif

// A 9 x 9 matrix for each point: [row][column][point].
typedef double sup_jacobi_matrices[9][9][SUP_JACOBI_LANES];

SUP_KERNEL void sup_jacobi_turn(const double *restrict c, const double *restrict s,
                                double *restrict x, double *restrict y) {
    for (int p = 0; p < SUP_JACOBI_LANES; p++) {
        double first = c[p] * x[p] - s[p] * y[p];
        y[p] = s[p] * x[p] + c[p] * y[p];
        x[p] = first;
    }
}

// One Jacobi rotation of the upper triangle of A, and of the eigenvectors, which are V's rows.
SUP_KERNEL void sup_jacobi_rotate(sup_jacobi_matrices A, sup_jacobi_matrices V, int i, int j) {
    _Alignas(64) double c[SUP_JACOBI_LANES], s[SUP_JACOBI_LANES];
#ifdef _OPENMP
#pragma omp simd
#endif
    for (int p = 0; p < SUP_JACOBI_LANES; p++) {
        double t = sup_jacobi_tangent(A[i][i][p], A[i][j][p], A[j][j][p]);
        c[p] = 1 / sqrt(1 + t * t);
        s[p] = t * c[p];
        A[i][i][p] -= t * A[i][j][p];
        A[j][j][p] += t * A[i][j][p];
        A[i][j][p] = 0;
    }
    for (int k = 0; k < 9; k++) {
        if (k != i && k != j)
            sup_jacobi_turn(c, s, k < i ? A[k][i] : A[i][k], k < j ? A[k][j] : A[j][k]);
        sup_jacobi_turn(c, s, V[i][k], V[j][k]);
    }
}

SUP_KERNEL bool sup_jacobi_is_diagonal(sup_jacobi_matrices A) {
    double excess[SUP_JACOBI_LANES] = {0};
    for (int i = 0; i < 9; i++)
        for (int j = i; j < 9; j++)
            for (int p = 0; p < SUP_JACOBI_LANES; p++)
                excess[p] += A[i][j][p] * A[i][j][p] * (i == j ? -1e-18 : 1);
    bool done = true;
    for (int p = 0; p < SUP_JACOBI_LANES; p++)
        done = done && !(excess[p] > 0);
    return done;
}

// Sets the negative eigenvalues of tangent[9] to zero, at the lanes' points from `first`.
SUP_KERNEL void sup_jacobi_project(sup_mat3_block *restrict tangent, int first) {
    _Alignas(64) sup_jacobi_matrices A, V;
    for (int i = 0; i < 9; i++)
        for (int j = 0; j < 9; j++)
            for (int p = 0; p < SUP_JACOBI_LANES; p++) {
                A[i][j][p] = tangent[i].e[j][first + p];
                V[i][j][p] = i == j;
            }
    for (int sweep = 0; sweep < 12 && !sup_jacobi_is_diagonal(A); sweep++)
        for (int i = 0; i < 9; i++)
            for (int j = i + 1; j < 9; j++)
                sup_jacobi_rotate(A, V, i, j);
    for (int m = 0; m < 9; m++)
        for (int i = 0; i < 9; i++)
            for (int j = 0; j < 9; j++)
                for (int p = 0; p < SUP_JACOBI_LANES; p++)
                    tangent[i].e[j][first + p] -= sup_min(A[m][m][p], 0) * V[m][i][p] * V[m][j][p];
}

#endif
