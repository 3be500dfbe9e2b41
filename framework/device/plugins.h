// The jobs of materials' and return maps' kernels. Each is the function of that name in the
// plugin's vtable, over arrays of blocks, with a thread for each point.
#ifndef SUP_DEVICE_PLUGINS_H
#define SUP_DEVICE_PLUGINS_H

#include "supple/plasticity.h"

typedef struct sup_stress_job {
    const sup_mat3_block *F;
    double *energy;
    sup_mat3_block *P;
} sup_stress_job;

typedef struct sup_hessian_job {
    const sup_mat3_block *F;
    sup_mat3_block *hessian; // [blocks][9]
} sup_hessian_job;

typedef struct sup_variable_block {
    double x[SUP_MOST_VARIABLES][SUP_BLOCK];
} sup_variable_block;

typedef struct sup_energy_job {
    const sup_variable_block *variables;
    sup_energy_block *energy;
    bool second;
} sup_energy_job;

typedef struct sup_project_job {
    const sup_trial_block *trial;
    sup_flow_block *flow;
} sup_project_job;

#endif
