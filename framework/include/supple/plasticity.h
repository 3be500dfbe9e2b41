// The plasticity kind: a return map, which takes a trial strain back to the yield surface.
// Strains are the logarithms of the principal elastic stretches, in any order. A plugin is written
// for Hencky elasticity, whose Kirchhoff stress is 2 mu dev(strain) + K tr(strain). The host
// carries it to any isotropic material, keeps its history, and derives its ECI energy.
#ifndef SUPPLE_PLASTICITY_H
#define SUPPLE_PLASTICITY_H

#include "supple/material.h"

// A point before the return.
typedef struct sup_trial {
    sup_vec3 strain; // if nothing had flowed in this step
    double history;  // the plugin's own number; 0 at the start
    double step;     // s
    sup_lame lame;
} sup_trial;

// The same point after it.
typedef struct sup_flow {
    sup_vec3 strain; // that carries the stress; exactly the trial's where nothing flows
    double history;
    // Optional.
    double gap;        // volumetric strain that lost its stress but is not permanent: it can close
    double stiffening; // from the next step, the material's energy is multiplied by 1 + this
} sup_flow;

SUP_KERNEL double sup_vec_sum(sup_vec3 v) { return v.x + v.y + v.z; }
SUP_KERNEL sup_vec3 sup_deviator(sup_vec3 v) {
    return sup_vec_step(v, -sup_vec_sum(v) / 3, sup_vec(1, 1, 1));
}
// The norm of the deviator.
SUP_KERNEL double sup_shear(sup_vec3 strain) { return sup_vec_norm(sup_deviator(strain)); }
// The strain with its shear less by `shear` and its trace less by `volume`.
SUP_KERNEL sup_vec3 sup_strain_less(sup_vec3 strain, double shear, double volume) {
    return sup_vec_step(sup_vec_step(strain, -shear, sup_vec_unit(sup_deviator(strain))),
                        -volume / 3, sup_vec(1, 1, 1));
}

typedef struct sup_flow_block {
    sup_vec3_block strain;
    double history[SUP_BLOCK], gap[SUP_BLOCK], stiffening[SUP_BLOCK];
} sup_flow_block;

typedef struct sup_trial_block {
    sup_vec3_block strain;
    double history[SUP_BLOCK], stiffening[SUP_BLOCK];
    double step;
    sup_lame lame; // before stiffening
} sup_trial_block;

// Called from several threads.
typedef struct sup_plasticity_vtable {
    void (*project)(const void *self, const sup_trial_block *trial, sup_flow_block *flow);
    // In Pa, about how far the stress of `flow` is outside the yield surface: 0 after a return,
    // and negative for an elastic state, which is given as a flow equal to its trial.
    void (*yield)(const void *self, const sup_trial_block *trial, const sup_flow_block *flow,
                  double *excess);
} sup_plasticity_vtable;

SUP_KERNEL sup_trial sup_trial_get(const sup_trial_block *block, int p) {
    double factor = 1 + block->stiffening[p];
    return (sup_trial){sup_block_vector(&block->strain, p),
                       block->history[p],
                       block->step,
                       {factor * block->lame.mu, factor * block->lame.lambda}};
}

SUP_KERNEL void sup_flow_set(sup_flow_block *block, int p, sup_flow flow) {
    sup_block_set_vector(&block->strain, p, flow.strain);
    block->history[p] = flow.history;
    block->gap[p] = flow.gap;
    block->stiffening[p] = flow.stiffening;
}

// Defines the vtable `name` from two SUP_KERNEL functions of one point, where `state` is the type
// of what `create` returns a pointer to:
//   sup_flow project(state m, sup_trial trial);
//   double yield(state m, sup_trial trial, sup_flow flow);
#define SUP_RETURN_MAP(name, state, project, yield)                                                \
    SUP_VECTORISED static void name##_project(                                                     \
        const void *self, const sup_trial_block *restrict trial, sup_flow_block *restrict flow) {  \
        const state m = *(const state *)self;                                                      \
        for (int p = 0; p < SUP_BLOCK; p++)                                                        \
            sup_flow_set(flow, p, project(m, sup_trial_get(trial, p)));                            \
    }                                                                                              \
    SUP_VECTORISED static void name##_yield(                                                       \
        const void *self, const sup_trial_block *restrict trial,                                   \
        const sup_flow_block *restrict flow, double *restrict excess) {                            \
        const state m = *(const state *)self;                                                      \
        for (int p = 0; p < SUP_BLOCK; p++)                                                        \
            excess[p] = yield(m, sup_trial_get(trial, p),                                          \
                              (sup_flow){sup_block_vector(&flow->strain, p), flow->history[p],     \
                                         flow->gap[p], flow->stiffening[p]});                      \
    }                                                                                              \
    static const sup_plasticity_vtable name = {name##_project, name##_yield}

#endif
