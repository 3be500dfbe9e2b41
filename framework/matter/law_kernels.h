// The kernels that take a material's own to its stress and tangent, with a thread for each point.
#ifndef SUP_MATTER_LAW_KERNELS_H
#define SUP_MATTER_LAW_KERNELS_H

#define SUP_JACOBI_LANES 1

#include "device/kernel.h"
#include "device/plugins.h"
#include "matter/formulas.h"
#include "matter/jacobi.h"

// Around the kernel of an energy. A thread finds its invariants or its axes anew in each of these,
// which on a GPU costs less than keeping them.
typedef struct sup_chain_job {
    const sup_mat3_block *F;
    sup_variable_block *variables;
    const sup_energy_block *psi;
    double *energy;
    sup_mat3_block *out; // the stress, or tangents [blocks][9]
    sup_vec3 fibre;
    sup_variables kind;
    bool project;
} sup_chain_job;
typedef sup_chain_job sup_law_measure_job, sup_law_chain_job, sup_invariants_chain_job,
    sup_stretches_chain_job;

SUP_KERNEL int sup_invariant_count(const sup_chain_job *job) {
    return job->kind == SUP_FIBRE ? 5 : 3;
}

SUP_KERNEL void sup_law_measure(const sup_chain_job *job, size_t thread) {
    size_t block = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    sup_mat3 F = sup_block_get(job->F + block, p);
    if (job->kind == SUP_STRETCHES) {
        sup_vec3 stretch = sup_mat_svd(F).sigma;
        for (int i = 0; i < 3; i++)
            job->variables[block].x[i][p] = stretch.e[i];
        return;
    }
    for (int a = 0; a < sup_invariant_count(job); a++)
        job->variables[block].x[a][p] = sup_invariant(a, F, job->fibre).value;
}

SUP_KERNEL void sup_law_chain(const sup_chain_job *job, size_t thread) {
    size_t block = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    const sup_energy_block *psi = job->psi + block;
    sup_mat3 F = sup_block_get(job->F + block, p), P = {0};
    if (job->kind == SUP_STRETCHES) {
        sup_svd svd = sup_mat_svd(F);
        P = sup_mat_compose(svd.U, sup_energy_first(psi, p), svd.V);
    } else {
        for (int a = 0; a < sup_invariant_count(job); a++)
            P = sup_mat_mix(1, P, psi->first[a][p], sup_invariant(a, F, job->fibre).G);
    }
    job->energy[thread] = psi->value[p];
    sup_block_set(job->out + block, p, P);
}

SUP_KERNEL void sup_invariants_chain(const sup_chain_job *job, size_t thread) {
    size_t block = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK), count = sup_invariant_count(job);
    const sup_energy_block *psi = job->psi + block;
    sup_mat3 F = sup_block_get(job->F + block, p), G[SUP_MOST_VARIABLES];
    for (int a = 0; a < SUP_MOST_VARIABLES; a++)
        G[a] = sup_invariant(a, F, job->fibre).G;
    for (int k = 0; k < 9; k++) {
        sup_mat3 dP = {0}, dF = sup_mat_unit(k);
        for (int a = 0; a < count; a++) {
            double change = 0;
            for (int b = 0; b < count; b++)
                change += psi->second[a][b][p] * G[b].e[k / 3][k % 3];
            dP = sup_mat_mix(1, dP, change, G[a]);
        }
        dP = sup_add_curvature(dP, F, dF, sup_energy_first(psi, p));
        if (job->kind == SUP_FIBRE)
            dP = sup_add_fibre_curvature(dP, F, dF, job->fibre, psi->first[3][p], psi->first[4][p]);
        sup_block_set(job->out + 9 * block + k, p, dP);
    }
}

SUP_KERNEL void sup_stretches_chain(const sup_chain_job *job, size_t thread) {
    size_t block = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    const sup_energy_block *psi = job->psi + block;
    sup_svd svd = sup_mat_svd(sup_block_get(job->F + block, p));
    sup_axial_moduli m = {sup_energy_second(psi, p)};
    double least = job->project ? 0 : -INFINITY;
    for (int k = 0; k < 3; k++) {
        int i = (k + 1) % 3, j = (k + 2) % 3;
        double a = svd.sigma.e[i], b = svd.sigma.e[j];
        m.shear.e[k] = sup_max(least, sup_shear_modulus(psi, p, i, j, a, b));
        m.twist.e[k] = sup_max(least, sup_twist_modulus(psi, p, i, j, a, b));
    }
    if (job->project)
        m.stretching = sup_mat_nonnegative(m.stretching);
    for (int k = 0; k < 9; k++) {
        sup_mat3 M = sup_mat_outer(sup_mat_column(sup_mat_transpose(svd.U), k / 3),
                                   sup_mat_column(sup_mat_transpose(svd.V), k % 3));
        sup_block_set(job->out + 9 * block + k, p, sup_moduli_respond(m, svd.U, svd.V, M));
    }
}

typedef struct sup_law_project_job {
    sup_mat3_block *tangents;
} sup_law_project_job;

SUP_KERNEL void sup_law_project(const sup_law_project_job *job, size_t thread) {
    sup_jacobi_project(job->tangents + 9 * (thread / SUP_BLOCK), (int)(thread % SUP_BLOCK));
}

typedef struct sup_damping_job {
    sup_lame lame;
    const sup_mat3_block *before, *F;
    sup_mat3_block *out; // the stress or the tangents, which are added to
    double *potential;
    bool project;
} sup_damping_job;
typedef sup_damping_job sup_damping_stress_job, sup_damping_tangent_job;

SUP_KERNEL void sup_damping_stress(const sup_damping_job *job, size_t thread) {
    size_t block = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    sup_viscous_response r = sup_viscous_at(job->lame, sup_block_get(job->before + block, p),
                                            sup_block_get(job->F + block, p));
    job->potential[thread] = r.potential;
    sup_block_set(job->out + block, p, sup_mat_add(sup_block_get(job->out + block, p), r.P));
}

SUP_KERNEL void sup_damping_tangent(const sup_damping_job *job, size_t thread) {
    size_t block = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    sup_mat3 before = sup_block_get(job->before + block, p), F = sup_block_get(job->F + block, p);
    for (int k = 0; k < 9; k++) {
        sup_mat3_block *dP = job->out + 9 * block + k;
        sup_block_set(dP, p,
                      sup_mat_add(sup_block_get(dP, p),
                                  sup_viscous_change(job->lame, before, F, sup_mat_unit(k),
                                                     job->project ? 0 : 1)));
    }
}

#endif
