// The singular value decomposition of a 3 x 3 matrix by one-sided Jacobi rotations (Hestenes
// 1958), without branches, so that a loop over points that calls it vectorises.
#ifndef SUP_MATH_SVD_H
#define SUP_MATH_SVD_H

#include "supple/algebra.h"

// F = U diag(sigma) V^T with rotations U and V. Sigma falls in size; only the last can be negative.
typedef struct sup_svd {
    sup_mat3 U, V;
    sup_vec3 sigma;
} sup_svd;

// The tangent of the smaller rotation that makes the symmetric [a b; b d] diagonal.
SUP_KERNEL double sup_jacobi_tangent(double a, double b, double d) {
    double half = 0.5 * (d - a);
    return b / (half + copysign(sqrt(half * half + b * b) + 1e-300, half));
}

SUP_KERNEL sup_vec3 sup_vec_select(int first, sup_vec3 a, sup_vec3 b) {
    return sup_vec(first ? a.x : b.x, first ? a.y : b.y, first ? a.z : b.z);
}

// A column of F V, and that column of V.
typedef struct sup_svd_column {
    sup_vec3 b, v;
} sup_svd_column;

// Turns two columns until they are orthogonal, with the longer first. Returns a number that is
// positive unless they were within an angle whose square is round-off.
SUP_KERNEL double sup_svd_turn(sup_svd_column *p, sup_svd_column *q) {
    double pp = sup_vec_dot(p->b, p->b), qq = sup_vec_dot(q->b, q->b), pq = sup_vec_dot(p->b, q->b);
    double half = 0.5 * (pp - qq), along = fabs(half) + sqrt(half * half + pq * pq) + 1e-150,
           scale = 1 / sqrt(along * along + pq * pq);
    double c = scale * (half >= 0 ? along : pq), s = -scale * (half >= 0 ? pq : along);
    sup_svd_column first = {sup_vec_step(sup_vec_scale(c, p->b), -s, q->b),
                            sup_vec_step(sup_vec_scale(c, p->v), -s, q->v)};
    *q = (sup_svd_column){sup_vec_step(sup_vec_scale(c, q->b), s, p->b),
                          sup_vec_step(sup_vec_scale(c, q->v), s, p->v)};
    *p = first;
    return sup_min(pq * pq - 1e-16 * half * half, pq * pq - 1e-31 * pp * qq) +
           (half < -1e-15 * pp ? qq * qq : 0);
}

enum { SUP_SVD_SWEEPS = 5 };

SUP_KERNEL sup_svd sup_svd_finish(sup_svd_column a, sup_svd_column b, sup_svd_column c) {
    // Where F has crushed a direction, any unit vector that completes the frame will do.
    double longest = sup_vec_norm(a.b);
    sup_vec3 u = sup_vec_select(longest > 0, sup_vec_unit(a.b), sup_vec(1, 0, 0));
    sup_vec3 across = sup_vec_select(fabs(u.x) < 0.5, sup_vec(1, 0, 0), sup_vec(0, 1, 0));
    across = sup_vec_select(sup_vec_norm(b.b) > 1e-12 * longest, b.b, across);
    sup_vec3 w = sup_vec_unit(sup_vec_cross(u, across)), v = sup_vec_cross(w, u);
    return (sup_svd){sup_mat_from_columns(u, v, w), sup_mat_from_columns(a.v, b.v, c.v),
                     sup_vec(longest, fabs(sup_vec_dot(v, b.b)), sup_vec_dot(w, c.b))};
}

SUP_KERNEL sup_svd sup_mat_svd(sup_mat3 F) {
    sup_svd_column a = {sup_mat_column(F, 0), {{1, 0, 0}}}, b = {sup_mat_column(F, 1), {{0, 1, 0}}},
                   c = {sup_mat_column(F, 2), {{0, 0, 1}}};
#pragma GCC unroll 5
    for (int sweep = 0; sweep < SUP_SVD_SWEEPS; sweep++) {
        sup_svd_turn(&a, &b);
        sup_svd_turn(&a, &c);
        sup_svd_turn(&b, &c);
    }
    return sup_svd_finish(a, b, c);
}

#endif
