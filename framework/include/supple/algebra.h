// 3-vectors, 3 x 3 matrices and boxes, by value. Nothing here branches on data, so a loop over
// points that calls these functions vectorises.
#ifndef SUPPLE_ALGEBRA_H
#define SUPPLE_ALGEBRA_H

#include <math.h>

// Marks a pointwise function: it is inlined into the loop that calls it.
#ifdef __CUDACC__
#define SUP_KERNEL static __host__ __device__ __forceinline__
#else
#define SUP_KERNEL static inline __attribute__((always_inline))
#endif

// Marks a loop over points: it is compiled for AVX-512, AVX2 and any x86-64, and the processor
// picks one when the program starts. The prototypes let GCC call glibc's vector functions.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 &&          \
    !defined(__SANITIZE_ADDRESS__) && !defined(__CUDACC__)
#define SUP_VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
__attribute__((simd("notinbranch"))) double log(double);
__attribute__((simd("notinbranch"))) double exp(double);
__attribute__((simd("notinbranch"))) double pow(double, double);
#else
#define SUP_VECTORISED
#endif

#define SUP_PI 3.14159265358979323846

typedef union sup_vec3 {
    struct {
        double x, y, z;
    };
    double e[3];
} sup_vec3;

typedef struct sup_mat3 {
    double e[3][3]; // [row][column]
} sup_mat3;

typedef struct sup_box {
    sup_vec3 min, max;
} sup_box;

SUP_KERNEL double sup_min(double a, double b) { return a < b ? a : b; }
SUP_KERNEL double sup_max(double a, double b) { return a > b ? a : b; }
SUP_KERNEL double sup_clamp(double a, double low, double high) {
    return sup_min(sup_max(a, low), high);
}

SUP_KERNEL sup_vec3 sup_vec(double x, double y, double z) { return (sup_vec3){{x, y, z}}; }
SUP_KERNEL sup_vec3 sup_vec_add(sup_vec3 a, sup_vec3 b) {
    return sup_vec(a.x + b.x, a.y + b.y, a.z + b.z);
}
SUP_KERNEL sup_vec3 sup_vec_sub(sup_vec3 a, sup_vec3 b) {
    return sup_vec(a.x - b.x, a.y - b.y, a.z - b.z);
}
SUP_KERNEL sup_vec3 sup_vec_scale(double s, sup_vec3 a) {
    return sup_vec(s * a.x, s * a.y, s * a.z);
}
// a + s b
SUP_KERNEL sup_vec3 sup_vec_step(sup_vec3 a, double s, sup_vec3 b) {
    return sup_vec_add(a, sup_vec_scale(s, b));
}
SUP_KERNEL double sup_vec_dot(sup_vec3 a, sup_vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
SUP_KERNEL double sup_vec_norm(sup_vec3 a) { return sqrt(sup_vec_dot(a, a)); }
SUP_KERNEL double sup_vec_distance(sup_vec3 a, sup_vec3 b) {
    return sup_vec_norm(sup_vec_sub(a, b));
}
SUP_KERNEL sup_vec3 sup_vec_cross(sup_vec3 a, sup_vec3 b) {
    return sup_vec(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}
// The zero vector stays zero.
SUP_KERNEL sup_vec3 sup_vec_unit(sup_vec3 a) {
    return sup_vec_scale(1 / sup_max(sup_vec_norm(a), 1e-300), a);
}

SUP_KERNEL sup_mat3 sup_mat_diagonal(double x, double y, double z) {
    return (sup_mat3){{{x, 0, 0}, {0, y, 0}, {0, 0, z}}};
}
SUP_KERNEL sup_mat3 sup_mat_identity(void) { return sup_mat_diagonal(1, 1, 1); }
SUP_KERNEL sup_vec3 sup_mat_column(sup_mat3 A, int j) {
    return sup_vec(A.e[0][j], A.e[1][j], A.e[2][j]);
}
SUP_KERNEL sup_mat3 sup_mat_from_columns(sup_vec3 a, sup_vec3 b, sup_vec3 c) {
    return (sup_mat3){{{a.x, b.x, c.x}, {a.y, b.y, c.y}, {a.z, b.z, c.z}}};
}
SUP_KERNEL sup_mat3 sup_mat_transpose(sup_mat3 A) {
    return (sup_mat3){{{A.e[0][0], A.e[1][0], A.e[2][0]},
                       {A.e[0][1], A.e[1][1], A.e[2][1]},
                       {A.e[0][2], A.e[1][2], A.e[2][2]}}};
}
// a b^T
SUP_KERNEL sup_mat3 sup_mat_outer(sup_vec3 a, sup_vec3 b) {
    return sup_mat_from_columns(sup_vec_scale(b.x, a), sup_vec_scale(b.y, a),
                                sup_vec_scale(b.z, a));
}
// The matrix of v -> a x v.
SUP_KERNEL sup_mat3 sup_mat_skew(sup_vec3 a) {
    return (sup_mat3){{{0, -a.z, a.y}, {a.z, 0, -a.x}, {-a.y, a.x, 0}}};
}
SUP_KERNEL sup_mat3 sup_mat_scale(double s, sup_mat3 A) {
    return sup_mat_from_columns(sup_vec_scale(s, sup_mat_column(A, 0)),
                                sup_vec_scale(s, sup_mat_column(A, 1)),
                                sup_vec_scale(s, sup_mat_column(A, 2)));
}
SUP_KERNEL sup_mat3 sup_mat_add(sup_mat3 A, sup_mat3 B) {
    return sup_mat_from_columns(sup_vec_add(sup_mat_column(A, 0), sup_mat_column(B, 0)),
                                sup_vec_add(sup_mat_column(A, 1), sup_mat_column(B, 1)),
                                sup_vec_add(sup_mat_column(A, 2), sup_mat_column(B, 2)));
}
// a A + b B
SUP_KERNEL sup_mat3 sup_mat_mix(double a, sup_mat3 A, double b, sup_mat3 B) {
    return sup_mat_add(sup_mat_scale(a, A), sup_mat_scale(b, B));
}
SUP_KERNEL sup_mat3 sup_mat_sub(sup_mat3 A, sup_mat3 B) { return sup_mat_mix(1, A, -1, B); }
SUP_KERNEL sup_mat3 sup_mat_symmetric(sup_mat3 A) {
    return sup_mat_mix(0.5, A, 0.5, sup_mat_transpose(A));
}
SUP_KERNEL sup_vec3 sup_mat_apply(sup_mat3 A, sup_vec3 v) {
    return sup_vec_step(
        sup_vec_step(sup_vec_scale(v.x, sup_mat_column(A, 0)), v.y, sup_mat_column(A, 1)), v.z,
        sup_mat_column(A, 2));
}
SUP_KERNEL sup_mat3 sup_mat_mul(sup_mat3 A, sup_mat3 B) {
    return sup_mat_from_columns(sup_mat_apply(A, sup_mat_column(B, 0)),
                                sup_mat_apply(A, sup_mat_column(B, 1)),
                                sup_mat_apply(A, sup_mat_column(B, 2)));
}
SUP_KERNEL double sup_mat_trace(sup_mat3 A) { return A.e[0][0] + A.e[1][1] + A.e[2][2]; }
// A : B, the sum of the products of their entries.
SUP_KERNEL double sup_mat_dot(sup_mat3 A, sup_mat3 B) {
    return sup_vec_dot(sup_mat_column(A, 0), sup_mat_column(B, 0)) +
           sup_vec_dot(sup_mat_column(A, 1), sup_mat_column(B, 1)) +
           sup_vec_dot(sup_mat_column(A, 2), sup_mat_column(B, 2));
}
SUP_KERNEL double sup_mat_det(sup_mat3 A) {
    return sup_vec_dot(sup_mat_column(A, 0),
                       sup_vec_cross(sup_mat_column(A, 1), sup_mat_column(A, 2)));
}

// Bilinear in A and B: the cofactor matrix is cross(A, A), its change cross(A, dA) + cross(dA, A).
SUP_KERNEL sup_mat3 sup_mat_cross(sup_mat3 A, sup_mat3 B) {
    return sup_mat_from_columns(sup_vec_cross(sup_mat_column(A, 1), sup_mat_column(B, 2)),
                                sup_vec_cross(sup_mat_column(A, 2), sup_mat_column(B, 0)),
                                sup_vec_cross(sup_mat_column(A, 0), sup_mat_column(B, 1)));
}
// det(A) A^-T, the derivative of the determinant.
SUP_KERNEL sup_mat3 sup_mat_cofactor(sup_mat3 A) { return sup_mat_cross(A, A); }
SUP_KERNEL sup_mat3 sup_mat_cofactor_change(sup_mat3 A, sup_mat3 dA) {
    return sup_mat_add(sup_mat_cross(A, dA), sup_mat_cross(dA, A));
}
SUP_KERNEL sup_mat3 sup_mat_inverse(sup_mat3 A) {
    return sup_mat_scale(1 / sup_mat_det(A), sup_mat_transpose(sup_mat_cofactor(A)));
}

// The right-handed rotation about `turn` by |turn| radians.
SUP_KERNEL sup_mat3 sup_mat_rotation(sup_vec3 turn) {
    double angle = sup_vec_norm(turn);
    sup_mat3 K = sup_mat_skew(sup_vec_unit(turn));
    return sup_mat_add(sup_mat_identity(),
                       sup_mat_mix(sin(angle), K, 1 - cos(angle), sup_mat_mul(K, K)));
}

SUP_KERNEL sup_box sup_box_empty(void) {
    return (sup_box){{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}};
}
SUP_KERNEL sup_box sup_box_include(sup_box box, sup_vec3 p) {
    for (int i = 0; i < 3; i++) {
        box.min.e[i] = sup_min(box.min.e[i], p.e[i]);
        box.max.e[i] = sup_max(box.max.e[i], p.e[i]);
    }
    return box;
}
SUP_KERNEL sup_vec3 sup_box_sides(sup_box box) { return sup_vec_sub(box.max, box.min); }
SUP_KERNEL sup_vec3 sup_box_center(sup_box box) {
    return sup_vec_scale(0.5, sup_vec_add(box.min, box.max));
}
// 0 inside the box.
SUP_KERNEL double sup_box_distance(sup_box box, sup_vec3 p) {
    sup_vec3 nearest =
        sup_vec(sup_clamp(p.x, box.min.x, box.max.x), sup_clamp(p.y, box.min.y, box.max.y),
                sup_clamp(p.z, box.min.z, box.max.z));
    return sup_vec_distance(p, nearest);
}
// The longest side.
SUP_KERNEL double sup_box_size(sup_box box) {
    sup_vec3 sides = sup_box_sides(box);
    return sup_max(sides.x, sup_max(sides.y, sides.z));
}

#endif
