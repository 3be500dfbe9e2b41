// The return map and the Kirchhoff stress of a batch of particles, in the precision `real`. Plugins
// always work in double precision.
#ifndef SUP_PARTICLES_STRESS_H
#define SUP_PARTICLES_STRESS_H

#include "matter/principal.h"
#include "particles/stretch.h"
#include "particles/transfer.h"

typedef struct stressed {
    _Alignas(64) column tau[9];
    double energy[SUP_BLOCK];
} stressed;

SUP_KERNEL void orthogonalise(bool is_plane, const sup_troop *troop, column *batches,
                              size_t count) {
    if (sup_troop_is_principal(troop))
        square_up(is_plane, batches + SUP_F, troop->columns, count);
}

// Sets each column's principal stress over its squared length.
SUP_KERNEL void stretch_elastic(const sup_law *law, const column *F, const column *squares,
                                column *restrict shares, double *restrict stored) {
    sup_vec3_block stretch;
    sup_energy_block energy;
    find_stretches(F, squares, stretch.e, 0);
    law->vtable->energy(law->self, (const double(*)[SUP_BLOCK])stretch.e, false, &energy);
    share_elastic(stretch.e, &energy, 0, shares);
    memcpy(stored, energy.value, sizeof energy.value);
}

// The same as stretch_elastic, after the return map.
SUP_KERNEL void stretch_plastic(const sup_troop *troop, double step, column *restrict F,
                                column *restrict history, const column *restrict squares,
                                column *restrict shares, double *restrict stored) {
    sup_trial_block trial;
    sup_relaxed relaxed;
    sup_flow_block flow;
    trial.step = sup_max(step, 1e-30);
    trial.lame = troop->substance->law.lame;
    find_trial(squares, history, &trial, 0);
    sup_teacher_relax(sup_substance_teacher(troop->substance, trial.step), &trial, &relaxed, &flow);
    take_return(&trial, &relaxed.strain, &relaxed.energy, &flow, 0, F, history, squares, shares,
                stored);
}

SUP_KERNEL void stress_principal(const sup_troop *troop, double step, column *restrict batch,
                                 stressed *restrict out) {
    column *F = batch + SUP_F;
    _Alignas(64) column squares[3], shares[3];
    find_squares(F, squares);
    if (troop->history)
        stretch_plastic(troop, step, F, batch + troop->history, squares, shares, out->energy);
    else
        stretch_elastic(&troop->substance->law, F, squares, shares, out->energy);
    compose(F, shares, out->tau);
}

// Takes what has flowed for good out of F.
SUP_KERNEL void remember(const sup_troop *troop, sup_mat3_block *restrict F,
                         sup_history *restrict next, column *restrict batch) {
    if (troop->history) {
        column *history = batch + troop->history;
        LANES(p) {
            sup_mat3 G = sup_block_get(&next->plastic_G, p);
            sup_block_set(F, p, sup_mat_mul(sup_block_get(F, p), G));
            sup_block_set(&next->viscous_G, p,
                          sup_mat_mul(sup_mat_inverse(G), sup_block_get(&next->viscous_G, p)));
            history[SUP_VALUE][p] = (real)next->value[p];
            history[SUP_STIFFENING][p] = (real)next->stiffening[p];
            history[SUP_PLASTIC_STRAIN][p] = (real)next->plastic_strain[p];
        }
        narrow(F, batch + SUP_F);
    }
    narrow(&next->viscous_G, batch + troop->viscous_G);
}

SUP_KERNEL void stress_general(const sup_troop *troop, double step, column *restrict batch,
                               stressed *restrict out) {
    const sup_substance *substance = troop->substance;
    column *own = batch + SUP_F;
    if (substance->is_fluid)
        forget_shape(own);
    sup_mat3_block F, P;
    sup_history now, next;
    sup_past past;
    past.now = &now;
    past.next = &next;
    widen(own, &F);
    if (troop->viscous_G)
        recall(troop, batch, &now);
    sup_substance_relax((sup_visit){substance, &past, step}, &F, out->energy, &P);
    push_forward(&P, 0, own, out->tau);
    if (troop->viscous_G)
        remember(troop, &F, &next, batch);
}

// Lets the batch flow for `step` seconds. It has been through `orthogonalise`.
SUP_KERNEL void find_stress(const sup_troop *troop, double step, column *restrict batch,
                            stressed *restrict out) {
    if (sup_troop_is_principal(troop))
        stress_principal(troop, step, batch, out);
    else
        stress_general(troop, step, batch, out);
}

#endif
