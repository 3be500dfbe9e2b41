// Energy, stress and tangent of a substance, with what it remembers.
#include "matter/substance.h"

#include <string.h>

#include "matter/maxwell.h"

sup_past *sup_past_create(sup_arena *arena, const sup_substance *substance) {
    if (!substance->plasticity.plugin && !substance->viscous)
        return NULL;
    sup_past *past = SUP_NEW(arena, sup_past, 1);
    past->now = SUP_NEW(arena, sup_history, 1);
    past->next = SUP_NEW(arena, sup_history, 1);
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_block_set(&past->now->plastic_G, p, sup_mat_identity());
        sup_block_set(&past->now->viscous_G, p, sup_mat_identity());
    }
    *past->next = *past->now;
    return past;
}

static sup_trial_block trial_of(sup_visit visit, const sup_vec3_block *strain) {
    sup_trial_block trial = {*strain, .step = sup_max(visit.step, 1e-30),
                             .lame = visit.substance->law.lame};
    memcpy(trial.history, visit.past->now->value, sizeof trial.history);
    memcpy(trial.stiffening, visit.past->now->stiffening, sizeof trial.stiffening);
    return trial;
}

SUP_VECTORISED static void stiffen(const double *restrict stiffening, bool second,
                                   sup_energy_block *restrict energy) {
    for (int p = 0; p < SUP_BLOCK; p++)
        energy->value[p] *= 1 + stiffening[p];
    for (int i = 0; i < 3; i++) {
        for (int p = 0; p < SUP_BLOCK; p++)
            energy->first[i][p] *= 1 + stiffening[p];
        for (int j = 0; j < 3 && second; j++)
            for (int p = 0; p < SUP_BLOCK; p++)
                energy->second[i][j][p] *= 1 + stiffening[p];
    }
}

// The treatment's energy without the tether, and its derivatives by the trial strain.
static void stand_in(sup_visit visit, const sup_vec3_block *strain, bool second,
                     sup_energy_block *energy) {
    const sup_substance *substance = visit.substance;
    if (substance->treatment == SUP_ECI)
        sup_cylinder_energy(&visit.past->cylinder, &substance->law, strain, second, energy);
    else if (substance->treatment == SUP_LEARNED)
        sup_energy_net_evaluate(substance->energy_net, substance->law.lame, &visit.past->anchor,
                                strain, second, energy);
    else
        sup_law_principal(&substance->law, strain, second, energy);
    stiffen(visit.past->now->stiffening, second, energy);
}

static void return_map(sup_visit visit, const sup_vec3_block *strain, sup_relaxed *relaxed,
                       sup_flow_block *flow) {
    sup_trial_block trial = trial_of(visit, strain);
    sup_teacher_relax(sup_substance_teacher(visit.substance, trial.step), &trial, relaxed, flow);
    stiffen(trial.stiffening, false, &relaxed->energy);
}

void sup_substance_fit(sup_visit visit, const sup_mat3_block *F) {
    const sup_substance *substance = visit.substance;
    if (!sup_substance_iterates(substance))
        return;
    sup_past *past = visit.past;
    sup_axes axes;
    sup_relaxed relaxed;
    sup_flow_block flow;
    sup_axes_find(F, &past->now->plastic_G, &axes);
    return_map(visit, &axes.strain, &relaxed, &flow);
    if (substance->treatment == SUP_ECI) {
        sup_trial_block equivalent = trial_of(visit, &relaxed.trial);
        sup_cylinder_fit(&substance->plasticity, &equivalent, &past->cylinder);
    } else {
        sup_trial_block trial = trial_of(visit, &axes.strain);
        sup_energy_net_anchor(substance->energy_net, &trial, &past->anchor);
    }

    sup_energy_block fitted;
    sup_vec3_block lack;
    stand_in(visit, &axes.strain, false, &fitted);
    double round_off = 1e-12 * (substance->law.lame.mu + fabs(substance->law.lame.lambda));
    past->tethered = substance->regulariser > 0;
    for (int i = 0; i < 3; i++)
        for (int p = 0; p < SUP_BLOCK; p++) {
            lack.e[i][p] =
                substance->corrects ? relaxed.energy.first[i][p] - fitted.first[i][p] : 0;
            past->tethered = past->tethered || fabs(lack.e[i][p]) > round_off;
        }
    if (past->tethered)
        sup_tether_tie(&axes, &lack, substance->regulariser * substance->law.lame.mu,
                       &past->tether);
}

static void finish_stress(const sup_axes *axes, sup_energy_block *psi, double *energy,
                          sup_mat3_block *P) {
    sup_principal_to_stretch(&axes->stretch, false, psi);
    sup_principal_stress(axes, psi, P);
    memcpy(energy, psi->value, sizeof psi->value);
}

void sup_substance_stress(sup_visit visit, const sup_mat3_block *F, double *energy,
                          sup_mat3_block *P) {
    const sup_substance *substance = visit.substance;
    const sup_past *past = visit.past;
    if (substance->plasticity.plugin) {
        sup_axes axes;
        sup_energy_block psi;
        sup_axes_find(F, &past->now->plastic_G, &axes);
        stand_in(visit, &axes.strain, false, &psi);
        finish_stress(&axes, &psi, energy, P);
        if (past->tethered)
            sup_tether_stress(&past->tether, F, &past->now->plastic_G, energy, P);
    } else {
        sup_law_stress(&substance->law, F, energy, P);
    }
    if (substance->viscous)
        sup_maxwell_stress(substance->branch, visit.step, F, &past->now->viscous_G, energy, P);
}

void sup_substance_tangent(sup_visit visit, const sup_mat3_block *F, bool project,
                           sup_mat3_block *tangent) {
    const sup_substance *substance = visit.substance;
    const sup_past *past = visit.past;
    if (substance->plasticity.plugin) {
        sup_axes axes;
        sup_energy_block psi;
        sup_axes_find(F, &past->now->plastic_G, &axes);
        stand_in(visit, &axes.strain, true, &psi);
        sup_principal_to_stretch(&axes.stretch, true, &psi);
        sup_principal_tangent(&axes, &psi, project, tangent);
        if (past->tethered)
            sup_tether_tangent(&past->tether, F, &past->now->plastic_G, project, tangent);
    } else {
        sup_law_tangent(&substance->law, F, project, tangent);
    }
    if (substance->viscous)
        sup_maxwell_tangent(substance->branch, visit.step, F, &past->now->viscous_G, project,
                            tangent);
}

// A gap stays in the elastic strain, so that it can close.
SUP_VECTORISED static void remember(const sup_vec3_block *restrict trial,
                                    const sup_flow_block *restrict flow,
                                    const sup_history *restrict now,
                                    sup_vec3_block *restrict strain, sup_history *restrict next) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 kept =
            sup_vec_step(sup_block_vector(strain, p), flow->gap[p] / 3, sup_vec(1, 1, 1));
        sup_block_set_vector(strain, p, kept);
        next->value[p] = flow->history[p];
        next->stiffening[p] = flow->stiffening[p];
        next->plastic_strain[p] =
            now->plastic_strain[p] + sup_vec_distance(sup_block_vector(trial, p), kept);
    }
}

void sup_substance_relax(sup_visit visit, const sup_mat3_block *F, double *stored,
                         sup_mat3_block *P) {
    const sup_substance *substance = visit.substance;
    sup_past *past = visit.past;
    if (substance->plasticity.plugin) {
        sup_axes axes;
        sup_relaxed relaxed;
        sup_flow_block flow;
        sup_axes_find(F, &past->now->plastic_G, &axes);
        return_map(visit, &axes.strain, &relaxed, &flow);
        finish_stress(&axes, &relaxed.energy, stored, P);
        remember(&axes.strain, &flow, past->now, &relaxed.strain, past->next);
        sup_axes_flow(&axes, &past->now->plastic_G, &relaxed.strain, &past->next->plastic_G);
    } else {
        sup_law_stress(&substance->law, F, stored, P);
    }
    if (substance->viscous)
        sup_maxwell_relax(substance->branch, visit.step, F, &past->now->viscous_G, stored, P,
                          &past->next->viscous_G);
}
