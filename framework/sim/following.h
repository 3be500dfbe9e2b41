// How one point follows a body's coefficients, for the CPU's loops and a device's kernels alike.
#ifndef SUP_SIM_FOLLOWING_H
#define SUP_SIM_FOLLOWING_H

#include <stddef.h>
#include <stdint.h>

#include "supple/block.h"

// Frames that move with a body. Frame f has its origin at origins[f] + sum of weights[k][0]
// q[node[k]], and F = I + sum of q[node[k]] (weights[k][1], weights[k][2], weights[k][3])^T, for k
// from start[f] to start[f + 1].
typedef struct sup_embedding {
    size_t count;
    sup_vec3 *origins;
    uint32_t *start, *node;
    float (*weights)[4];
} sup_embedding;

// Where a frame's origin is now.
SUP_KERNEL sup_vec3 sup_embedding_move(const sup_embedding *embedding, size_t frame,
                                       const sup_vec3 *q, sup_mat3 *F) {
    sup_vec3 x = embedding->origins[frame];
    sup_mat3 sum = sup_mat_identity();
    for (uint32_t k = embedding->start[frame]; k < embedding->start[frame + 1]; k++) {
        const float *w = embedding->weights[k];
        x = sup_vec_step(x, w[0], q[embedding->node[k]]);
        sum = sup_mat_add(sum, sup_mat_outer(q[embedding->node[k]], sup_vec(w[1], w[2], w[3])));
    }
    *F = sum;
    return x;
}

// Where X goes, with a sample of a carrier that was at `rest`.
SUP_KERNEL sup_vec3 sup_sample_carry(sup_vec3 rest, sup_vec3 displacement, sup_mat3 F, sup_vec3 X) {
    return sup_vec_add(sup_vec_add(rest, displacement), sup_mat_apply(F, sup_vec_sub(X, rest)));
}

// Sets column j of a sample's F, from its displacement and that of a point a nudge along axis j.
SUP_KERNEL void sup_sample_differ(sup_vec3 displacement, sup_vec3 nudged, double nudge, int j,
                                  sup_mat3 *F) {
    for (int i = 0; i < 3; i++)
        F->e[i][j] = (i == j) + (nudged.e[i] - displacement.e[i]) / nudge;
}

// From the coefficients of `count` particles, as sim/medium/cargo.h lays them out.
SUP_KERNEL sup_mat3 sup_cargo_deformation(const sup_vec3 *q, size_t count, size_t particle) {
    const sup_vec3 *H = q + count + 3 * particle;
    return sup_mat_add(sup_mat_identity(), sup_mat_from_columns(H[0], H[1], H[2]));
}

// In units of its splat's greatest variance at rest.
SUP_KERNEL sup_mat3 sup_cargo_covariance(const sup_vec3 *q, size_t count, size_t particle) {
    sup_vec3 d = q[4 * count + 2 * particle], o = q[4 * count + 2 * particle + 1];
    return (sup_mat3){{{d.x, o.x, o.z}, {o.x, d.y, o.y}, {o.z, o.y, d.z}}};
}

#endif
