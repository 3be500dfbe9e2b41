// The correction and regulariser of a stand-in energy.
#include "matter/tether.h"

#include "matter/pointwise.h"

SUP_VECTORISED static void tie(const sup_axes *restrict axes, const sup_vec3_block *restrict lack,
                               double least, sup_tether *restrict tether) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 s = sup_block_vector(&axes->stretch, p), tau = sup_block_vector(lack, p);
        sup_vec3 S = sup_vec(tau.x / (s.x * s.x), tau.y / (s.y * s.y), tau.z / (s.z * s.z));
        sup_mat3 V = sup_block_get(&axes->V, p);
        sup_block_set(&tether->S, p, sup_mat_compose(V, S, V));
        sup_block_set(&tether->E0, p, sup_mat_green(sup_mat_compose(sup_mat_identity(), s, V)));
        tether->stiffness[p] = sup_max(least, 4 * sup_vec_norm(S));
    }
}

void sup_tether_tie(const sup_axes *axes, const sup_vec3_block *lack, double least,
                    sup_tether *tether) {
    tie(axes, lack, least, tether);
}

SUP_VECTORISED static void stress(const sup_tether *restrict t, const sup_mat3_block *restrict F,
                                  const sup_mat3_block *restrict inverse, double *restrict energy,
                                  sup_mat3_block *restrict P) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 G = sup_block_get(inverse, p), trial = sup_mat_mul(sup_block_get(F, p), G);
        sup_mat3 D = sup_mat_sub(sup_mat_green(trial), sup_block_get(&t->E0, p)),
                 S = sup_block_get(&t->S, p);
        energy[p] += sup_mat_dot(sup_mat_mix(1, S, t->stiffness[p] / 2, D), D);
        sup_block_set(
            P, p,
            sup_mat_add(sup_block_get(P, p),
                        sup_mat_mul(sup_mat_mul(trial, sup_mat_mix(1, S, t->stiffness[p], D)),
                                    sup_mat_transpose(G))));
    }
}

void sup_tether_stress(const sup_tether *tether, const sup_mat3_block *F, const sup_mat3_block *G,
                       double *energy, sup_mat3_block *P) {
    stress(tether, F, G, energy, P);
}

SUP_VECTORISED static void stress_change(const sup_tether *restrict t,
                                         const sup_mat3_block *restrict F,
                                         const sup_mat3_block *restrict inverse, sup_mat3 dF,
                                         double geometric, sup_mat3_block *restrict dP) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_mat3 G = sup_block_get(inverse, p), trial = sup_mat_mul(sup_block_get(F, p), G),
                 change = sup_mat_mul(dF, G);
        sup_mat3 S = sup_mat_mix(1, sup_block_get(&t->S, p), t->stiffness[p],
                                 sup_mat_sub(sup_mat_green(trial), sup_block_get(&t->E0, p)));
        sup_mat3 dE = sup_mat_symmetric(sup_mat_mul(sup_mat_transpose(trial), change));
        sup_block_set(dP, p,
                      sup_mat_add(sup_block_get(dP, p),
                                  sup_mat_mul(sup_mat_mix(t->stiffness[p], sup_mat_mul(trial, dE),
                                                          geometric, sup_mat_mul(change, S)),
                                              sup_mat_transpose(G))));
    }
}

void sup_tether_tangent(const sup_tether *tether, const sup_mat3_block *F, const sup_mat3_block *G,
                        bool project, sup_mat3_block *tangent) {
    for (int k = 0; k < 9; k++)
        stress_change(tether, F, G, sup_mat_unit(k), project ? 0 : 1, &tangent[k]);
}
