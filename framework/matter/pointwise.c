// Viscosity, projection and safe steps, for a block of points.
#include "matter/pointwise.h"

#include "matter/formulas.h"
#include "matter/jacobi.h"

SUP_VECTORISED static void green_strain(const sup_mat3_block *restrict F,
                                        sup_mat3_block *restrict strain) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(strain, p, sup_mat_green(sup_block_get(F, p)));
}

void sup_green_strain(const sup_mat3_block *F, sup_mat3_block *strain) { green_strain(F, strain); }

SUP_VECTORISED static void viscous_stress(sup_lame lame, const sup_mat3_block *restrict before,
                                          const sup_mat3_block *restrict F,
                                          double *restrict potential, sup_mat3_block *restrict P) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_viscous_response r =
            sup_viscous_at(lame, sup_block_get(before, p), sup_block_get(F, p));
        potential[p] = r.potential;
        sup_block_set(P, p, sup_mat_add(sup_block_get(P, p), r.P));
    }
}

void sup_viscous_stress(sup_viscosity viscosity, const sup_mat3_block *F, double *potential,
                        sup_mat3_block *P) {
    viscous_stress(viscosity.lame, viscosity.strain, F, potential, P);
}

SUP_VECTORISED static void viscous_change(sup_lame lame, const sup_mat3_block *restrict before,
                                          const sup_mat3_block *restrict block, sup_mat3 dF,
                                          double geometric, sup_mat3_block *restrict dP) {
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(dP, p,
                      sup_mat_add(sup_block_get(dP, p),
                                  sup_viscous_change(lame, sup_block_get(before, p),
                                                     sup_block_get(block, p), dF, geometric)));
}

void sup_viscous_tangent(sup_viscosity viscosity, const sup_mat3_block *F, bool project,
                         sup_mat3_block *tangent) {
    for (int k = 0; k < 9; k++)
        viscous_change(viscosity.lame, viscosity.strain, F, sup_mat_unit(k), project ? 0 : 1,
                       &tangent[k]);
}

SUP_VECTORISED static void project(sup_mat3_block *restrict tangent) {
    sup_jacobi_project(tangent, 0);
}

void sup_tangent_project(sup_mat3_block *tangent) { project(tangent); }

SUP_VECTORISED static bool stays_uninverted(const sup_mat3_block *restrict start,
                                            const sup_mat3_block *restrict change, double t) {
    long failures = 0;
    for (int p = 0; p < SUP_BLOCK; p++)
        failures += !sup_stays_uninverted(sup_block_get(start, p),
                                          sup_mat_scale(t, sup_block_get(change, p)));
    return failures == 0;
}

double sup_uninverted_step(const sup_mat3_block *F, const sup_mat3_block *dF) {
    double limit = 1;
    while (limit > SUP_LEAST_STEP && !stays_uninverted(F, dF, limit))
        limit *= SUP_STEP_CUT;
    return limit;
}
