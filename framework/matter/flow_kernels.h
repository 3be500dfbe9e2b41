// The kernels between a material's and a return map's own, with a thread for each point.
#ifndef SUP_MATTER_FLOW_KERNELS_H
#define SUP_MATTER_FLOW_KERNELS_H

#include "device/kernel.h"
#include "device/plugins.h"
#include "matter/flow_point.h"

// Where the strain comes from at which the law is asked.
typedef enum sup_strain_source { SUP_OF_TRIAL, SUP_OF_FLOW, SUP_OF_ITERATE } sup_strain_source;

typedef struct sup_flow_job {
    size_t blocks;
    sup_lame lame;
    sup_strain_source source;
    bool is_hencky, second;
    int round;
    const sup_trial_block *trial;
    const sup_flow_block *flow; // the answers to the trials or the probes
    sup_vec3_block *strain;
    sup_energy_block *energy;
    sup_variable_block *stretches;
    // A law that is not of the stretches is asked at a diagonal F. NULL for one that is.
    sup_mat3_block *F;
    const sup_mat3_block *P, *tangents;
    const double *stored;
    // Newton's method: [4][blocks] trials for the map, and a count of the points that want more.
    sup_trial_block *probes;
    sup_iterate *iterates;
    unsigned *count;
} sup_flow_job;
typedef sup_flow_job sup_flow_stretch_job, sup_flow_energy_job, sup_flow_ask_job,
    sup_flow_start_job, sup_flow_aim_job, sup_flow_advance_job;

SUP_KERNEL void sup_flow_stretch(const sup_flow_job *job, size_t thread) {
    size_t b = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    sup_vec3 e = sup_block_vector(job->source == SUP_OF_TRIAL  ? &job->trial[b].strain
                                  : job->source == SUP_OF_FLOW ? &job->flow[b].strain
                                                               : &job->strain[b],
                                  p);
    sup_block_set_vector(job->strain + b, p, e);
    if (job->is_hencky)
        sup_hencky_at(job->lame, e, job->energy + b, p);
    else if (job->F)
        sup_block_set(job->F + b, p, sup_mat_diagonal(exp(e.x), exp(e.y), exp(e.z)));
    else
        for (int i = 0; i < 3; i++)
            job->stretches[b].x[i][p] = exp(e.e[i]);
}

// Leaves the law's derivatives by the strain.
SUP_KERNEL void sup_flow_energy(const sup_flow_job *job, size_t thread) {
    size_t b = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    sup_energy_block *energy = job->energy + b;
    double s[3];
    for (size_t i = 0; i < 3; i++)
        s[i] = job->F ? job->F[b].e[4 * i][p] : job->stretches[b].x[i][p];
    if (job->F)
        energy->value[p] = job->stored[thread];
    for (size_t i = 0; i < 3; i++) {
        energy->first[i][p] = s[i] * (job->F ? job->P[b].e[4 * i][p] : energy->first[i][p]);
        for (size_t j = 0; j < 3 && job->second; j++) {
            if (job->F)
                energy->second[i][j][p] = job->tangents[9 * b + 4 * i].e[4 * j][p];
            sup_second_to_strain(s[i], s[j], (int)i, (int)j, energy, p);
        }
    }
}

SUP_KERNEL void sup_probe_set(const sup_flow_job *job, size_t which, size_t b, int p,
                              sup_vec3 strain) {
    sup_trial_block *probe = job->probes + which * job->blocks + b;
    sup_block_set_vector(&probe->strain, p, strain);
    probe->history[p] = job->trial[b].history[p];
    probe->stiffening[p] = job->trial[b].stiffening[p];
    if (p == 0) {
        probe->step = job->trial[b].step;
        probe->lame = job->trial[b].lame;
    }
}

// Two probes: whether the point yields, and Hencky's return.
SUP_KERNEL void sup_flow_ask(const sup_flow_job *job, size_t thread) {
    size_t b = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    sup_probe_set(job, 0, b, p, sup_hencky_strain(job->lame, sup_energy_first(job->energy + b, p)));
    sup_probe_set(job, 1, b, p, sup_block_vector(&job->trial[b].strain, p));
}

SUP_KERNEL void sup_flow_start(const sup_flow_job *job, size_t thread) {
    size_t b = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    sup_iterate *it = job->iterates + b;
    if (sup_has_returned(&job->probes[b].strain, &job->flow[b].strain, p)) {
        sup_block_set_vector(job->strain + b, p,
                             sup_block_vector(&job->flow[job->blocks + b].strain, p));
        if (isfinite(job->energy[b].value[p]))
            SUP_ATOMIC_ADD(job->count, 1U);
    }
    it->least[p] = INFINITY;
    sup_block_set_vector(&it->best, p, sup_block_vector(job->strain + b, p));
    sup_block_set_vector(&it->step, p, sup_vec(0, 0, 0));
}

// Four probes: what R is given, and that nudged along each axis.
SUP_KERNEL void sup_flow_aim(const sup_flow_job *job, size_t thread) {
    size_t b = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    sup_vec3 equivalent = sup_hencky_strain(job->lame, sup_energy_first(job->energy + b, p)),
             given = sup_vec_add(equivalent, sup_vec_sub(sup_block_vector(&job->trial[b].strain, p),
                                                         sup_block_vector(job->strain + b, p)));
    sup_block_set_vector(&job->iterates[b].equivalent, p, equivalent);
    for (size_t k = 0; k < 4; k++)
        sup_probe_set(job, k, b, p,
                      sup_vec_step(given, SUP_FLOW_NUDGE, sup_vec(k == 1, k == 2, k == 3)));
}

SUP_KERNEL void sup_flow_advance(const sup_flow_job *job, size_t thread) {
    size_t b = thread / SUP_BLOCK;
    int p = (int)(thread % SUP_BLOCK);
    sup_iterate *it = job->iterates + b;
    bool substitutes = sup_round_substitutes(job->round);
    sup_block_set_vector(&it->returned, p, sup_block_vector(&job->flow[b].strain, p));
    for (size_t k = 0; k < 9; k++) {
        double change =
            job->flow[(1 + k % 3) * job->blocks + b].strain.e[k / 3][p] - it->returned.e[k / 3][p];
        it->slope.e[k][p] = substitutes ? 0 : change * (1 / SUP_FLOW_NUDGE);
    }
    if (substitutes)
        it->least[p] = INFINITY;
    if (sup_iterate_advance(job->lame, sup_round_tolerance(job->lame, job->round), it,
                            job->energy + b, &job->probes[b].strain, job->strain + b, p))
        return;
    SUP_ATOMIC_ADD(job->count, 1U);
    if (job->round + 1 == SUP_FLOW_ROUNDS)
        job->energy[b].value[p] = NAN;
}

#endif
