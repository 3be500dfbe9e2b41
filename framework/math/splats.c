// Moves, stretches and turns splats.
#include "math/splats.h"

#include "core/memory.h"
#include "math/decompose.h"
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
    // By arithmetic, since no branch on this can be predicted.
    double low = sup_max(outer[0][0], outer[1][1]), high = sup_max(outer[2][2], outer[3][3]);
    int is_high = high > low,
        best = is_high * (2 + (outer[3][3] > outer[2][2])) + !is_high * (outer[1][1] > outer[0][0]);
    double scale = 0.5 / sqrt(sup_max(low, high));
    for (int k = 0; k < 4; k++)
        q[k] = (float)(scale * outer[best][k]);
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

typedef struct mover {
    const sup_splats *rest;
    const sup_splat_motion *motion;
    double most; // stretch
    sup_harmonic_fit fit;
    sup_vec3 *centers;
    float *scales, *rotations, *harmonics;
} mover;

// Sets the centres of a block of splats, and F at them; it is I in the lanes past the last.
static void move_centers(const mover *m, size_t first, int count, sup_mat3_block *F) {
    const sup_splat_motion *motion = m->motion;
    for (int p = 0; p < SUP_BLOCK; p++) {
        size_t s = first + (size_t)p;
        sup_mat3 own = sup_mat_identity();
        if (p < count) {
            sup_vec3 X = sup_vec_step(motion->translation, motion->scale,
                                      sup_mat_apply(motion->rotation, m->rest->centers[s]));
            m->centers[s] =
                motion->move && s < m->rest->moving ? motion->move(motion->data, s, X, &own) : X;
        }
        sup_block_set(F, p, own);
    }
}

static sup_mat3 rotation_of(const sup_axes *polar, int p) {
    return sup_mat_mul(sup_block_get(&polar->U, p), sup_mat_transpose(sup_block_get(&polar->V, p)));
}

// The decompositions are most of the work, and are several times faster by the block.
SUP_VECTORISED static void move_block(const mover *m, size_t first, int count) {
    const sup_splat_motion *motion = m->motion;
    const sup_splats *rest = m->rest;
    size_t width = 3 * sup_harmonics_count(rest->degree);
    bool turns = rest->degree > 0 && !motion->fixed_harmonics;
    sup_mat3_block F, axes;
    sup_axes polar, shape;
    move_centers(m, first, count, &F);
    if (turns || motion->covariance == SUP_COVARIANCE_RIGID)
        sup_axes_decompose(&F, &polar);
    for (int p = 0; p < count; p++) { // F becomes what a covariance takes from it
        sup_mat3 own = sup_block_get(&F, p);
        if (motion->covariance != SUP_COVARIANCE_FULL)
            sup_block_set(&F, p,
                          motion->covariance == SUP_COVARIANCE_RIGID ? rotation_of(&polar, p)
                                                                     : sup_mat_identity());
        else if (sup_mat_dot(own, own) > m->most * m->most)
            sup_block_set(&F, p, sup_stretch_limit(own, 0, m->most));
    }
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&axes, p, sup_splat_axes(rest, first + (size_t)(p < count ? p : 0)));
    sup_mat3 placing = sup_mat_scale(motion->scale, motion->rotation);
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(
            &axes, p,
            sup_mat_mul(sup_block_get(&F, p), sup_mat_mul(placing, sup_block_get(&axes, p))));
    sup_axes_decompose(&axes, &shape);
    for (int p = 0; p < count; p++) {
        size_t s = first + (size_t)p;
        sup_mat3 own, U = sup_block_get(&shape.U, p);
        sup_vec3 sigma = sup_block_vector(&shape.stretch, p);
        if (motion->spread && s < rest->moving && motion->spread(motion->data, s, &own)) {
            sup_svd svd = shape_from(own, sup_block_get(&axes, p), m->most);
            U = svd.U;
            sigma = svd.sigma;
        }
        sup_matrix_quaternion(U, m->rotations + 4 * s);
        for (size_t i = 0; i < 3; i++)
            m->scales[3 * s + i] = (float)fabs(sigma.e[i]);
        if (rest->degree > 0)
            sup_harmonics_rotate(&m->fit, rest->degree,
                                 turns ? sup_mat_mul(rotation_of(&polar, p), motion->rotation)
                                       : motion->rotation,
                                 rest->harmonics + width * s, m->harmonics + width * s);
    }
}

sup_splats sup_splats_move(sup_arena *arena, const sup_splats *splats,
                           const sup_splat_motion *motion) {
    size_t count = splats->count, width = 3 * sup_harmonics_count(splats->degree);
    mover m = {splats,
               motion,
               motion->stretch > 0 ? motion->stretch : SUP_MOST_SPLAT_STRETCH,
               sup_harmonic_fit_create(),
               SUP_NEW(arena, sup_vec3, count),
               SUP_NEW(arena, float, 3 * count),
               SUP_NEW(arena, float, 4 * count),
               splats->degree > 0 ? SUP_NEW(arena, float, (width * count)) : NULL};
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t first = 0; first < count; first += SUP_BLOCK)
        move_block(&m, first, (int)sup_size_min(SUP_BLOCK, count - first));
    return (sup_splats){
        count,    splats->moving, splats->degree,    m.centers,
        m.scales, m.rotations,    splats->opacities, m.harmonics ? m.harmonics : splats->harmonics};
}
