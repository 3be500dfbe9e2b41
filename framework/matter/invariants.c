// With G_a the derivative of invariant a by F, the stress is the sum of psi_a G_a, and its change
// the sum of psi_ab (G_b : dF) G_a + psi_a dG_a.
#include "matter/invariants.h"

#include "matter/formulas.h"

typedef struct measures {
    _Alignas(64) double x[SUP_MOST_VARIABLES][SUP_BLOCK];
    sup_mat3_block G[SUP_MOST_VARIABLES];
} measures;

SUP_KERNEL void store(measures *m, int which, int p, sup_mat3 F, sup_vec3 a) {
    sup_measure invariant = sup_invariant(which, F, a);
    m->x[which][p] = invariant.value;
    sup_block_set(&m->G[which], p, invariant.G);
}

SUP_VECTORISED static void measure(const sup_mat3_block *restrict block, measures *restrict m) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 F = sup_block_get(block, p);
        store(m, 0, p, F, sup_vec(0, 0, 0));
        store(m, 1, p, F, sup_vec(0, 0, 0));
        store(m, 2, p, F, sup_vec(0, 0, 0));
    }
}

SUP_VECTORISED static void measure_fibre(const sup_mat3_block *restrict block, sup_vec3 a,
                                         measures *restrict m) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 F = sup_block_get(block, p);
        store(m, 3, p, F, a);
        store(m, 4, p, F, a);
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
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(dP, p,
                      sup_add_curvature(sup_block_get(dP, p), sup_block_get(block, p), dF,
                                        sup_energy_first(energy, p)));
}

SUP_VECTORISED static void add_fibre_curvature(const sup_mat3_block *restrict block, sup_vec3 a,
                                               const sup_energy_block *restrict energy, sup_mat3 dF,
                                               sup_mat3_block *restrict dP) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(dP, p,
                      sup_add_fibre_curvature(sup_block_get(dP, p), sup_block_get(block, p), dF, a,
                                              energy->first[3][p], energy->first[4][p]));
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
