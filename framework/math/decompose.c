// A closed form guesses V, and Jacobi sweeps, usually one, take it to round-off. U holds F V until
// the end. Each stage is a short loop of its own, so that the roots of several points overlap.
#include "math/decompose.h"

#include "math/svd.h"

// F^T F, shifted and scaled so that its eigenvalues solve x^3 - 3 x = det.
SUP_KERNEL sup_mat3 standardise(sup_mat3 F) {
    sup_mat3 C = sup_mat_mul(sup_mat_transpose(F), F);
    double mean = sup_mat_trace(C) / 3;
    sup_mat3 B = sup_mat_mix(1, C, -mean, sup_mat_identity());
    return sup_mat_scale(1 / sqrt(sup_mat_dot(B, B) / 6 + 1e-28 * mean * mean + 1e-300), B);
}

// The root that stands furthest from the others, to ten digits. It has the sign of det and a size
// from root 3 to 2; a parabola through those ends starts Newton's method.
SUP_KERNEL double lone_root(double det) {
    double d = fabs(det), x = 1.7320508 + d * (1 / 6.0 - 0.016346 * d);
    x = (2 * x * x * x + d) / (3 * x * x - 3);
    return copysign((2 * x * x * x + d) / (3 * x * x - 3), det);
}

SUP_KERNEL sup_vec3 eigenvector(sup_mat3 B, double value) {
    sup_mat3 A = sup_mat_cofactor(sup_mat_mix(1, B, -value, sup_mat_identity()));
    sup_vec3 v = sup_vec_select(A.e[0][0] > A.e[1][1], sup_mat_column(A, 0), sup_mat_column(A, 1));
    return sup_vec_unit(
        sup_vec_select(A.e[2][2] > sup_max(A.e[0][0], A.e[1][1]), sup_mat_column(A, 2), v));
}

// A rotation whose first column is along a unit vector, after Duff et al. (2017).
SUP_KERNEL sup_mat3 frame_about(sup_vec3 along) {
    sup_vec3 n = sup_vec_scale(copysign(1, along.z), along);
    double k = -1 / (1 + n.z);
    return sup_mat_from_columns(n, sup_vec(1 + k * n.x * n.x, k * n.x * n.y, -n.x),
                                sup_vec(k * n.x * n.y, 1 + k * n.y * n.y, -n.y));
}

SUP_KERNEL sup_svd_column column_of(const sup_axes *axes, int p, int j) {
    return (sup_svd_column){sup_mat_column(sup_block_get(&axes->U, p), j),
                            sup_mat_column(sup_block_get(&axes->V, p), j)};
}

SUP_KERNEL void set_column(sup_axes *axes, int p, int j, sup_svd_column column) {
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        axes->U.e[3 * i + j][p] = column.b.e[i];
        axes->V.e[3 * i + j][p] = column.v.e[i];
    }
}

// Counts the points that were not done.
SUP_KERNEL long turn_columns(sup_axes *axes, int i, int j) {
    long unfinished = 0;
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_svd_column a = column_of(axes, p, i), b = column_of(axes, p, j);
        unfinished += sup_svd_turn(&a, &b) > 0;
        set_column(axes, p, i, a);
        set_column(axes, p, j, b);
    }
    return unfinished;
}

SUP_KERNEL sup_svd_column either(int first, sup_svd_column a, sup_svd_column b) {
    return (sup_svd_column){sup_vec_select(first, a.b, b.b), sup_vec_select(first, a.v, b.v)};
}

SUP_VECTORISED static void guess(const sup_mat3_block *restrict F, sup_axes *restrict axes) {
    double root[SUP_BLOCK];
    sup_mat3_block B;
    sup_vec3_block lone;
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&B, p, standardise(sup_block_get(F, p)));
    for (int p = 0; p < SUP_BLOCK; p++)
        root[p] = lone_root(sup_mat_det(sup_block_get(&B, p)));
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set_vector(&lone, p, eigenvector(sup_block_get(&B, p), root[p]));
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 V = frame_about(sup_block_vector(&lone, p));
        sup_block_set(&axes->U, p, sup_mat_mul(sup_block_get(F, p), V));
        sup_block_set(&axes->V, p, V);
    }
    turn_columns(axes, 1, 2);
    // The lone stretch goes last if it is the least.
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_svd_column a = column_of(axes, p, 0), b = column_of(axes, p, 1),
                       c = column_of(axes, p, 2);
        set_column(axes, p, 0, either(root[p] > 0, a, b));
        set_column(axes, p, 1, either(root[p] > 0, b, c));
        set_column(axes, p, 2, either(root[p] > 0, c, a));
    }
}

SUP_VECTORISED static void refine(sup_axes *restrict axes) {
    long unfinished = 1;
    for (int sweep = 0; sweep < SUP_SVD_SWEEPS && unfinished; sweep++) {
        unfinished = turn_columns(axes, 0, 1);
        unfinished += turn_columns(axes, 0, 2);
        unfinished += turn_columns(axes, 1, 2);
    }
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_svd svd =
            sup_svd_finish(column_of(axes, p, 0), column_of(axes, p, 1), column_of(axes, p, 2));
        sup_block_set(&axes->U, p, svd.U);
        sup_block_set(&axes->V, p, svd.V);
        sup_block_set_vector(&axes->stretch, p, svd.sigma);
    }
}

void sup_axes_decompose(const sup_mat3_block *F, sup_axes *axes) {
    guess(F, axes);
    refine(axes);
}
