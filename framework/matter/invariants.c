// With G_a the derivative of invariant a by F, the stress is the sum of psi_a G_a, and its change
// the sum of psi_ab (G_b : dF) G_a + psi_a dG_a.
#include "matter/invariants.h"

typedef struct measures {
    _Alignas(64) double x[SUP_MOST_VARIABLES][SUP_BLOCK];
    sup_mat3_block G[SUP_MOST_VARIABLES];
} measures;

// I2 is |cof F|^2, whose derivative is twice the change of the cofactor along itself.
SUP_VECTORISED static void measure(const sup_mat3_block *restrict block, measures *restrict m) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 F = sup_block_get(block, p), cofactor = sup_mat_cofactor(F);
        m->x[0][p] = sup_mat_dot(F, F);
        m->x[1][p] = sup_mat_dot(cofactor, cofactor);
        m->x[2][p] = sup_mat_det(F);
        sup_block_set(&m->G[0], p, sup_mat_scale(2, F));
        sup_block_set(&m->G[1], p, sup_mat_scale(2, sup_mat_cofactor_change(F, cofactor)));
        sup_block_set(&m->G[2], p, cofactor);
    }
}

SUP_VECTORISED static void measure_fibre(const sup_mat3_block *restrict block, sup_vec3 a,
                                         measures *restrict m) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 F = sup_block_get(block, p);
        sup_vec3 Fa = sup_mat_apply(F, a), Ca = sup_mat_apply(sup_mat_transpose(F), Fa);
        m->x[3][p] = sup_vec_dot(Fa, Fa);
        m->x[4][p] = sup_vec_dot(Ca, Ca);
        sup_block_set(&m->G[3], p, sup_mat_scale(2, sup_mat_outer(Fa, a)));
        sup_block_set(
            &m->G[4], p,
            sup_mat_mix(2, sup_mat_outer(Fa, Ca), 2, sup_mat_outer(sup_mat_apply(F, Ca), a)));
    }
}

// Returns the number of invariants.
static int evaluate(const sup_law *law, const sup_mat3_block *F, bool second, measures *m,
                    sup_energy_block *energy) {
    measure(F, m);
    if (law->variables == SUP_FIBRE)
        measure_fibre(F, law->fibre, m);
    law->vtable->energy(law->self, m->x, second, energy);
    return law->variables == SUP_FIBRE ? 5 : 3;
}

// The sum of weights[a] G_a.
SUP_VECTORISED static void combine(int count, const double (*restrict weights)[SUP_BLOCK],
                                   const sup_mat3_block *restrict G, sup_mat3_block *restrict sum) {
    for (int k = 0; k < 9; k++) {
        for (int p = 0; p < SUP_BLOCK; p++)
            sum->e[k][p] = weights[0][p] * G[0].e[k][p] + weights[1][p] * G[1].e[k][p] +
                           weights[2][p] * G[2].e[k][p];
        for (int a = 3; a < count; a++)
            for (int p = 0; p < SUP_BLOCK; p++)
                sum->e[k][p] += weights[a][p] * G[a].e[k][p];
    }
}

void sup_invariants_stress(const sup_law *law, const sup_mat3_block *F, sup_energy_block *energy,
                           sup_mat3_block *P) {
    measures m;
    int count = evaluate(law, F, false, &m, energy);
    combine(count, energy->first, m.G, P);
}

// change[a] = sum_b psi_ab dx_b/dF_k
SUP_VECTORISED static void change_weights(int count, const sup_energy_block *restrict energy,
                                          const sup_mat3_block *restrict G, int k,
                                          double (*restrict change)[SUP_BLOCK]) {
    for (int a = 0; a < count; a++) {
        for (int p = 0; p < SUP_BLOCK; p++)
            change[a][p] = energy->second[a][0][p] * G[0].e[k][p];
        for (int b = 1; b < count; b++)
            for (int p = 0; p < SUP_BLOCK; p++)
                change[a][p] += energy->second[a][b][p] * G[b].e[k][p];
    }
}

SUP_VECTORISED static void add_curvature(const sup_mat3_block *restrict block,
                                         const sup_energy_block *restrict energy, sup_mat3 dF,
                                         sup_mat3_block *restrict dP) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 F = sup_block_get(block, p), d_cofactor = sup_mat_cofactor_change(F, dF);
        sup_mat3 d_second = sup_mat_add(sup_mat_cofactor_change(dF, sup_mat_cofactor(F)),
                                        sup_mat_cofactor_change(F, d_cofactor));
        sup_block_set(dP, p,
                      sup_mat_add(sup_mat_mix(1, sup_block_get(dP, p), 2 * energy->first[0][p], dF),
                                  sup_mat_mix(2 * energy->first[1][p], d_second,
                                              energy->first[2][p], d_cofactor)));
    }
}

SUP_VECTORISED static void add_fibre_curvature(const sup_mat3_block *restrict block, sup_vec3 a,
                                               const sup_energy_block *restrict energy, sup_mat3 dF,
                                               sup_mat3_block *restrict dP) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 F = sup_block_get(block, p);
        sup_vec3 Fa = sup_mat_apply(F, a), Ca = sup_mat_apply(sup_mat_transpose(F), Fa),
                 dFa = sup_mat_apply(dF, a);
        sup_vec3 dCa = sup_vec_add(sup_mat_apply(sup_mat_transpose(dF), Fa),
                                   sup_mat_apply(sup_mat_transpose(F), dFa));
        sup_mat3 d_fifth = sup_mat_add(
            sup_mat_add(sup_mat_outer(dFa, Ca), sup_mat_outer(Fa, dCa)),
            sup_mat_outer(sup_vec_add(sup_mat_apply(dF, Ca), sup_mat_apply(F, dCa)), a));
        sup_block_set(dP, p,
                      sup_mat_add(sup_block_get(dP, p),
                                  sup_mat_mix(2 * energy->first[3][p], sup_mat_outer(dFa, a),
                                              2 * energy->first[4][p], d_fifth)));
    }
}

void sup_invariants_tangent(const sup_law *law, const sup_mat3_block *F, sup_mat3_block *tangent) {
    measures m;
    sup_energy_block energy;
    int count = evaluate(law, F, true, &m, &energy);
    for (int k = 0; k < 9; k++) {
        _Alignas(64) double change[SUP_MOST_VARIABLES][SUP_BLOCK];
        change_weights(count, &energy, m.G, k, change);
        combine(count, change, m.G, &tangent[k]);
        add_curvature(F, &energy, sup_mat_unit(k), &tangent[k]);
        if (law->variables == SUP_FIBRE)
            add_fibre_curvature(F, law->fibre, &energy, sup_mat_unit(k), &tangent[k]);
    }
}
