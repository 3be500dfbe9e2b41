// The kernels between the products of a reduced step. Those see a field of matrices as
// [row][column][point], and the laws see it as blocks.
#ifndef SUP_SIM_REDUCED_KERNELS_H
#define SUP_SIM_REDUCED_KERNELS_H

#include "device/kernel.h"
#include "matter/formulas.h"
#include "sim/assembly.h"

// These have a thread for each point.
typedef struct sup_field_job {
    size_t points;
    double *field;
    sup_mat3_block *blocks;
    const double *weights;
} sup_field_job;
typedef sup_field_job sup_reduced_deform_job, sup_reduced_weigh_job, sup_reduced_swell_job;

SUP_KERNEL sup_mat3 sup_field_get(const double *field, size_t points, size_t point) {
    sup_mat3 A;
    for (size_t k = 0; k < 9; k++)
        A.e[k / 3][k % 3] = field[k * points + point];
    return A;
}

// From the field of displacement gradients to blocks of F.
SUP_KERNEL void sup_reduced_deform(const sup_field_job *job, size_t thread) {
    sup_block_set(job->blocks + thread / SUP_BLOCK, (int)(thread % SUP_BLOCK),
                  sup_mat_add(sup_field_get(job->field, job->points, thread), sup_mat_identity()));
}

// From blocks of stress to the field, weighted.
SUP_KERNEL void sup_reduced_weigh(const sup_field_job *job, size_t thread) {
    for (size_t k = 0; k < 9; k++)
        job->field[k * job->points + thread] =
            job->weights[thread] * job->blocks[thread / SUP_BLOCK].e[k][thread % SUP_BLOCK];
}

// From blocks of F to one number for each point.
SUP_KERNEL void sup_reduced_swell(const sup_field_job *job, size_t thread) {
    job->field[thread] =
        sup_mat_det(sup_block_get(job->blocks + thread / SUP_BLOCK, (int)(thread % SUP_BLOCK))) - 1;
}

typedef struct sup_reduced_commit_job {
    const sup_mat3_block *F;
    sup_mat3_block *strain;
} sup_reduced_commit_job;

SUP_KERNEL void sup_reduced_commit(const sup_reduced_commit_job *job, size_t thread) {
    size_t block = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    sup_block_set(job->strain + block, p, sup_mat_green(sup_block_get(job->F + block, p)));
}

// More cuts than take a step down to SUP_LEAST_STEP.
enum { SUP_MOST_CUTS = 80 };

typedef struct sup_reduced_cut_job {
    size_t points;
    const sup_mat3_block *F;
    const double *change; // a field
    float *refusals;      // [SUP_MOST_CUTS]: how many points are safe only after each cut
} sup_reduced_cut_job;

SUP_KERNEL void sup_reduced_cut(const sup_reduced_cut_job *job, size_t thread) {
    sup_mat3 F = sup_block_get(job->F + thread / SUP_BLOCK, (int)(thread % SUP_BLOCK)),
             dF = sup_field_get(job->change, job->points, thread);
    int cuts = 0;
    double limit = 1;
    for (; limit > SUP_LEAST_STEP && !sup_stays_uninverted(F, sup_mat_scale(limit, dF)); cuts++)
        limit *= SUP_STEP_CUT;
    if (cuts > 0)
        SUP_ATOMIC_ADD(job->refusals + cuts, 1.0F);
}

// C_ik G for one pair of axes, with a thread for each function and point.
typedef struct sup_reduced_panel_job {
    size_t points, pair;
    const double *G, *weights; // G is [functions][3][points]
    const sup_mat3_block *tangents;
    void *CG; // as G; floats when rough
    bool rough;
} sup_reduced_panel_job;

SUP_KERNEL void sup_reduced_panel(const sup_reduced_panel_job *job, size_t thread) {
    size_t points = job->points, point = thread % points, at = 3 * (thread - point) + point;
    sup_vec3 g = sup_vec_scale(job->weights[point],
                               sup_vec(job->G[at], job->G[at + points], job->G[at + 2 * points]));
    for (size_t j = 0; j < 3; j++, at += points) {
        double entry = sup_vec_dot(g, sup_tangent_row(job->tangents + 9 * (point / SUP_BLOCK),
                                                      point % SUP_BLOCK, sup_first_axis(job->pair),
                                                      sup_second_axis(job->pair), j));
        if (job->rough)
            ((float *)job->CG)[at] = (float)entry;
        else
            ((double *)job->CG)[at] = entry;
    }
}

// Puts a pair's product in the blocks of a dense pattern, with a thread for each of its entries.
typedef struct sup_reduced_pack_job {
    size_t functions, pair;
    const void *product; // floats when rough
    sup_mat3 *matrix;
    bool rough;
} sup_reduced_pack_job;

SUP_KERNEL double sup_product_at(const sup_reduced_pack_job *job, size_t a, size_t b) {
    size_t at = a * job->functions + b;
    return job->rough ? ((const float *)job->product)[at] : ((const double *)job->product)[at];
}

SUP_KERNEL void sup_reduced_pack(const sup_reduced_pack_job *job, size_t thread) {
    size_t a = thread / job->functions, b = thread % job->functions, i = sup_first_axis(job->pair),
           k = sup_second_axis(job->pair);
    if (b < a)
        return;
    sup_mat3 *block = job->matrix + a * job->functions - a * (a + 1) / 2 + b;
    block->e[k][i] = sup_product_at(job, b, a);
    block->e[i][k] = sup_product_at(job, a, b);
}

#endif
