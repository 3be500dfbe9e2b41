// Gaussian splats under a deformation (Xie et al. 2024; Li 2025, 6.2.3).
#ifndef SUP_MATH_SPLATS_H
#define SUP_MATH_SPLATS_H

#include "supple/geometry.h"

// From and to a unit quaternion, w first.
SUP_KERNEL sup_mat3 sup_quaternion_matrix(const float *q) {
    sup_vec3 v = sup_vec(q[1], q[2], q[3]);
    sup_mat3 K = sup_mat_skew(v);
    double w = q[0], twice = 2 / (w * w + sup_vec_dot(v, v));
    return sup_mat_add(sup_mat_identity(), sup_mat_mix(twice * w, K, twice, sup_mat_mul(K, K)));
}

// Every column of 4 q q^T is a multiple of q. The one with the largest diagonal is the most exact.
SUP_KERNEL void sup_matrix_quaternion(sup_mat3 R, float *q) {
    double trace = sup_mat_trace(R), outer[4][4] = {{1 + trace}};
    for (int i = 0; i < 3; i++) {
        outer[0][i + 1] = outer[i + 1][0] =
            R.e[(i + 2) % 3][(i + 1) % 3] - R.e[(i + 1) % 3][(i + 2) % 3];
        for (int j = 0; j < 3; j++)
            outer[i + 1][j + 1] = R.e[i][j] + R.e[j][i] + (i == j ? 1 - trace : 0);
    }
    // By arithmetic, since no branch on this can be predicted.
    double low = sup_max(outer[0][0], outer[1][1]), high = sup_max(outer[2][2], outer[3][3]);
    int is_high = high > low,
        best = is_high * (2 + (outer[3][3] > outer[2][2])) + !is_high * (outer[1][1] > outer[0][0]);
    double scale = 0.5 / sqrt(sup_max(low, high));
    for (int k = 0; k < 4; k++)
        q[k] = (float)(scale * outer[best][k]);
}

// R diag(scale), whose product with its transpose is the covariance.
SUP_KERNEL sup_mat3 sup_splat_axes(const sup_splats *splats, size_t index) {
    const float *scale = splats->scales + 3 * index;
    return sup_mat_mul(sup_quaternion_matrix(splats->rotations + 4 * index),
                       sup_mat_diagonal(scale[0], scale[1], scale[2]));
}

// The same, with its greatest scale as the unit.
sup_mat3 sup_splat_unit_axes(const sup_splats *splats, size_t index);

// What a splat takes from F. The first of each is right; the others are ablations.
typedef enum sup_covariance {
    SUP_COVARIANCE_FULL,
    SUP_COVARIANCE_RIGID,
    SUP_COVARIANCE_FIXED
} sup_covariance;

typedef struct sup_splat_motion {
    // Places all the splats, before the moving ones deform: X -> scale rotation X + translation.
    double scale;
    sup_mat3 rotation;
    sup_vec3 translation;
    // Gives where the moving splat `index`, placed at X, is now, and F there. May be NULL.
    sup_vec3 (*move)(const void *data, size_t index, sup_vec3 X, sup_mat3 *F);
    const void *data;
    sup_covariance covariance;
    bool fixed_harmonics;
    double stretch; // the most; 0 stands for SUP_MOST_SPLAT_STRETCH
    // Optional: whether a moving splat has a covariance of its own, in units of its greatest
    // variance at rest, in place of that from F.
    bool (*spread)(const void *data, size_t index, sup_mat3 *covariance);
} sup_splat_motion;

enum { SUP_MOST_SPLAT_STRETCH = 10 };

// F, with its principal stretches held between these in size.
sup_mat3 sup_stretch_limit(sup_mat3 F, double least, double most);

// The same for particles. Far beyond its limit, a stretch means that they have left their
// neighbours and are grains, so it falls back to 1 by the square of the limit.
sup_mat3 sup_stretch_fold(sup_mat3 F, double most);

// Covariances become F A F^T, with F's stretches held to their limit, and harmonics turn with the
// rotation of F. Opacities are shared, and so are harmonics of degree 0.
sup_splats sup_splats_move(sup_arena *arena, const sup_splats *splats,
                           const sup_splat_motion *motion);

#endif
