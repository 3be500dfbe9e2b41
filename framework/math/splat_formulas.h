// The stages of moving one splat, which the CPU's loops and a device's kernel both go through.
#ifndef SUP_MATH_SPLAT_FORMULAS_H
#define SUP_MATH_SPLAT_FORMULAS_H

#include "math/harmonics.h"
#include "math/splats.h"
#include "math/svd.h"

SUP_KERNEL double sup_folded(double stretch, double least, double most) {
    return stretch > most    ? sup_max(most * most / stretch, 1)
           : stretch < least ? least * least / sup_max(stretch, least * least)
                             : stretch;
}

// F with its stretches folded, or else clamped.
SUP_KERNEL sup_mat3 sup_restretch(sup_mat3 F, double least, double most, bool folds) {
    // The least stretch is at least twice the determinant over the sum of their squares.
    double squares = sup_mat_dot(F, F);
    if (squares <= most * most && 2 * fabs(sup_mat_det(F)) >= least * squares)
        return F;
    sup_svd svd = sup_mat_svd(F);
    sup_mat3 S = {0};
    for (int i = 0; i < 3; i++) {
        double size = fabs(svd.sigma.e[i]);
        S.e[i][i] = copysign(folds ? sup_folded(size, least, most) : sup_clamp(size, least, most),
                             svd.sigma.e[i]);
    }
    return sup_mat_mul(sup_mat_mul(svd.U, S), sup_mat_transpose(svd.V));
}

// The rate form takes a thin variance below zero as it turns, and a wide one as far as material
// flows. So each deviation is taken as a stretch of that of the same rank at rest, and folded.
SUP_KERNEL sup_svd sup_splat_shape(sup_mat3 covariance, sup_mat3 rest_axes, double most) {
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
            size > 0 ? size * sup_folded(rest.x * sqrt(variances.e[i]) / size, 1 / most, most) : 0;
    }
    return shape;
}

typedef struct sup_splat_mover {
    sup_splats rest;
    sup_splat_motion motion;
    double most; // stretch
    const sup_harmonic_fit *fit;
    sup_vec3 *centers;
    float *scales, *rotations, *harmonics; // the last is NULL at degree 0
} sup_splat_mover;

// With room for the results, but no `fit`.
sup_splat_mover sup_splat_mover_create(sup_arena *arena, const sup_splats *splats,
                                       const sup_splat_motion *motion);
sup_splats sup_splats_moved(const sup_splat_mover *m);

SUP_KERNEL bool sup_splats_turn_colours(const sup_splat_mover *m) {
    return m->rest.degree > 0 && !m->motion.fixed_harmonics;
}

// Whether the functions below read R, the rotation of F.
SUP_KERNEL bool sup_splats_need_rotation(const sup_splat_mover *m) {
    return sup_splats_turn_colours(m) || m->motion.covariance == SUP_COVARIANCE_RIGID;
}

SUP_KERNEL sup_vec3 sup_splat_place(const sup_splat_mover *m, size_t s) {
    return sup_vec_step(m->motion.translation, m->motion.scale,
                        sup_mat_apply(m->motion.rotation, m->rest.centers[s]));
}

// What a covariance takes from F.
SUP_KERNEL sup_mat3 sup_splat_deformation(const sup_splat_mover *m, sup_mat3 F, sup_mat3 R) {
    if (m->motion.covariance != SUP_COVARIANCE_FULL)
        return m->motion.covariance == SUP_COVARIANCE_RIGID ? R : sup_mat_identity();
    return sup_mat_dot(F, F) > m->most * m->most ? sup_restretch(F, 0, m->most, false) : F;
}

SUP_KERNEL sup_mat3 sup_splat_carry_axes(const sup_splat_mover *m, sup_mat3 deformation,
                                         sup_mat3 axes) {
    return sup_mat_mul(deformation,
                       sup_mat_mul(sup_mat_scale(m->motion.scale, m->motion.rotation), axes));
}

// Its axes are now the columns of U diag(sigma).
SUP_KERNEL void sup_splat_store(const sup_splat_mover *m, size_t s, sup_mat3 U, sup_vec3 sigma,
                                sup_mat3 R) {
    size_t width = 3 * sup_harmonics_count(m->rest.degree);
    sup_matrix_quaternion(U, m->rotations + 4 * s);
    for (size_t i = 0; i < 3; i++)
        m->scales[3 * s + i] = (float)fabs(sigma.e[i]);
    if (m->rest.degree > 0)
        sup_harmonics_rotate(m->fit, m->rest.degree,
                             sup_splats_turn_colours(m) ? sup_mat_mul(R, m->motion.rotation)
                                                        : m->motion.rotation,
                             m->rest.harmonics + width * s, m->harmonics + width * s);
}

#endif
