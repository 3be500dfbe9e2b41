// Moves, stretches and turns splats.
#include "math/splats.h"

#include "math/harmonics.h"
#include "math/svd.h"

sup_mat3 sup_quaternion_matrix(const float *q) {
    sup_vec3 v = sup_vec(q[1], q[2], q[3]);
    sup_mat3 K = sup_mat_skew(v);
    double w = q[0], twice = 2 / (w * w + sup_vec_dot(v, v));
    return sup_mat_add(sup_mat_identity(), sup_mat_mix(twice * w, K, twice, sup_mat_mul(K, K)));
}

// Every column of 4 q q^T is a multiple of q. The one with the largest diagonal is the most exact.
void sup_matrix_quaternion(sup_mat3 R, float *q) {
    double trace = sup_mat_trace(R), outer[4][4] = {{1 + trace}};
    for (int i = 0; i < 3; i++) {
        outer[0][i + 1] = outer[i + 1][0] =
            R.e[(i + 2) % 3][(i + 1) % 3] - R.e[(i + 1) % 3][(i + 2) % 3];
        for (int j = 0; j < 3; j++)
            outer[i + 1][j + 1] = R.e[i][j] + R.e[j][i] + (i == j ? 1 - trace : 0);
    }
    int best = 0;
    for (int k = 1; k < 4; k++)
        best = outer[k][k] > outer[best][best] ? k : best;
    for (int k = 0; k < 4; k++)
        q[k] = (float)(outer[best][k] / (2 * sqrt(outer[best][best])));
}

sup_mat3 sup_splat_axes(const sup_splats *splats, size_t index) {
    const float *scale = splats->scales + 3 * index;
    return sup_mat_mul(sup_quaternion_matrix(splats->rotations + 4 * index),
                       sup_mat_diagonal(scale[0], scale[1], scale[2]));
}

static double greatest_scale(const sup_splats *splats, size_t index) {
    const float *scale = splats->scales + 3 * index;
    return sup_max(scale[0], sup_max(scale[1], scale[2]));
}

sup_mat3 sup_splat_unit_axes(const sup_splats *splats, size_t index) {
    double unit = greatest_scale(splats, index);
    return sup_mat_scale(unit > 0 ? 1 / unit : 0, sup_splat_axes(splats, index));
}

static sup_mat3 rotation_of(sup_mat3 F) {
    sup_svd svd = sup_mat_svd(F);
    return sup_mat_mul(svd.U, sup_mat_transpose(svd.V));
}

static double clamped(double stretch, double least, double most) {
    return sup_clamp(stretch, least, most);
}

static double folded(double stretch, double least, double most) {
    return stretch > most    ? sup_max(most * most / stretch, 1)
           : stretch < least ? least * least / sup_max(stretch, least * least)
                             : stretch;
}

static sup_mat3 restretch(sup_mat3 F, double least, double most,
                          double (*change)(double stretch, double least, double most)) {
    // The least stretch is at least twice the determinant over the sum of their squares.
    double squares = sup_mat_dot(F, F);
    if (squares <= most * most && 2 * fabs(sup_mat_det(F)) >= least * squares)
        return F;
    sup_svd svd = sup_mat_svd(F);
    sup_mat3 S = {0};
    for (int i = 0; i < 3; i++)
        S.e[i][i] = copysign(change(fabs(svd.sigma.e[i]), least, most), svd.sigma.e[i]);
    return sup_mat_mul(sup_mat_mul(svd.U, S), sup_mat_transpose(svd.V));
}

sup_mat3 sup_stretch_limit(sup_mat3 F, double least, double most) {
    return restretch(F, least, most, clamped);
}

sup_mat3 sup_stretch_fold(sup_mat3 F, double most) { return restretch(F, 1 / most, most, folded); }

// The rate form takes a thin variance below zero as it turns, and a wide one as far as material
// flows. So each deviation is taken as a stretch of that of the same rank at rest, and folded.
static sup_svd shape_from(sup_mat3 covariance, sup_mat3 rest_axes, double most) {
    sup_svd shape = sup_mat_svd(covariance);
    sup_vec3 rest = sup_mat_svd(rest_axes).sigma;
    sup_vec3 variances;
    for (int i = 0; i < 3; i++) {
        sup_vec3 axis = sup_mat_column(shape.U, i);
        variances.e[i] = sup_max(sup_vec_dot(axis, sup_mat_apply(covariance, axis)), 0);
    }
    for (int i = 0; i < 3; i++) {
        int rank = 0;
        for (int j = 0; j < 3; j++)
            rank += variances.e[j] > variances.e[i] || (variances.e[j] == variances.e[i] && j < i);
        double size = fabs(rest.e[rank]);
        shape.sigma.e[i] =
            size > 0 ? size * folded(rest.x * sqrt(variances.e[i]) / size, 1 / most, most) : 0;
    }
    return shape;
}

sup_splats sup_splats_move(sup_arena *arena, const sup_splats *splats,
                           const sup_splat_motion *motion) {
    size_t count = splats->count, width = 3 * sup_harmonics_count(splats->degree);
    sup_vec3 *centers = SUP_NEW(arena, sup_vec3, count);
    float *scales = SUP_NEW(arena, float, 3 * count), *rotations = SUP_NEW(arena, float, 4 * count),
          *harmonics = SUP_NEW(arena, float, (width * count));
    sup_harmonic_fit fit = sup_harmonic_fit_create();
    double most = motion->stretch > 0 ? motion->stretch : SUP_MOST_SPLAT_STRETCH;
#pragma omp parallel for schedule(static)
    for (size_t s = 0; s < count; s++) {
        sup_mat3 F = sup_mat_identity(), R = F;
        centers[s] = sup_vec_step(motion->translation, motion->scale,
                                  sup_mat_apply(motion->rotation, splats->centers[s]));
        if (motion->move && s < splats->moving) {
            centers[s] = motion->move(motion->data, s, centers[s], &F);
            R = splats->degree > 0 || motion->covariance == SUP_COVARIANCE_RIGID ? rotation_of(F)
                                                                                 : R;
        }
        sup_mat3 axes =
            sup_mat_scale(motion->scale, sup_mat_mul(motion->rotation, sup_splat_axes(splats, s)));
        if (motion->covariance != SUP_COVARIANCE_FIXED)
            axes = sup_mat_mul(
                motion->covariance == SUP_COVARIANCE_FULL ? sup_stretch_limit(F, 0, most) : R,
                axes);
        sup_mat3 own;
        sup_svd svd = motion->spread && s < splats->moving && motion->spread(motion->data, s, &own)
                          ? shape_from(own, axes, most)
                          : sup_mat_svd(axes);
        sup_matrix_quaternion(svd.U, rotations + 4 * s);
        for (size_t i = 0; i < 3; i++)
            scales[3 * s + i] = (float)fabs(svd.sigma.e[i]);
        sup_harmonics_rotate(&fit, splats->degree,
                             motion->fixed_harmonics ? motion->rotation
                                                     : sup_mat_mul(R, motion->rotation),
                             splats->harmonics + width * s, harmonics + width * s);
    }
    return (sup_splats){count,  splats->moving, splats->degree,    centers,
                        scales, rotations,      splats->opacities, harmonics};
}
