// Moves splats, with a thread for each.
#ifndef SUP_SIM_SPLAT_KERNEL_H
#define SUP_SIM_SPLAT_KERNEL_H

#include "device/kernel.h"
#include "math/splat_formulas.h"
#include "sim/following.h"

typedef struct sup_splats_pose_job {
    sup_splat_mover mover; // without the motion's functions
    const sup_vec3 *q;
    sup_embedding embedding; // or else a carrier's:
    size_t samples;
    const uint32_t *sample;
    const sup_vec3 *rest;
    const sup_vec3 *mapped; // [4][samples], from its maps; NULL for particles
    double nudge;
    const uint32_t *particle; // an outfit's, where particles carry covariances; or NULL
} sup_splats_pose_job;

SUP_KERNEL sup_vec3 sup_splat_follow(const sup_splats_pose_job *job, size_t splat, sup_vec3 X,
                                     sup_mat3 *F) {
    if (job->embedding.start)
        return sup_embedding_move(&job->embedding, splat, job->q, F);
    size_t s = job->sample[splat];
    sup_vec3 displacement = (job->mapped ? job->mapped : job->q)[s];
    if (!job->mapped)
        *F = sup_cargo_deformation(job->q, job->samples, s);
    for (int j = 0; j < 3 && job->mapped; j++)
        sup_sample_differ(displacement, job->mapped[(size_t)(1 + j) * job->samples + s], job->nudge,
                          j, F);
    return sup_sample_carry(job->rest[s], displacement, *F, X);
}

SUP_KERNEL void sup_splats_pose(const sup_splats_pose_job *job, size_t thread) {
    const sup_splat_mover *m = &job->mover;
    bool moves = thread < m->rest.moving;
    sup_mat3 F = sup_mat_identity(), R = F;
    sup_vec3 X = sup_splat_place(m, thread);
    m->centers[thread] = moves ? sup_splat_follow(job, thread, X, &F) : X;
    if (sup_splats_need_rotation(m)) {
        sup_svd polar = sup_mat_svd(F);
        R = sup_mat_mul(polar.U, sup_mat_transpose(polar.V));
    }
    sup_mat3 axes =
        sup_splat_carry_axes(m, sup_splat_deformation(m, F, R), sup_splat_axes(&m->rest, thread));
    bool spreads = moves && job->particle && job->particle[thread] != UINT32_MAX;
    sup_svd shape =
        spreads ? sup_splat_shape(sup_cargo_covariance(job->q, job->samples, job->particle[thread]),
                                  axes, m->most)
                : sup_mat_svd(axes);
    sup_splat_store(m, thread, shape.U, shape.sigma, R);
}

#endif
