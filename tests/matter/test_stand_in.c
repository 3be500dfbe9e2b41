// The energies that implicit steps minimise in place of a return map.
#include "point.h"

#define MODULI "young: 1, poisson: 0.3"

static const char *const materials[] = {"type: hencky, " MODULI, "type: neo_hookean, " MODULI,
                                        "type: fixed_corotated, " MODULI,
                                        "type: viscoelastic, " MODULI};
static const char *const maps[] = {"type: von_mises, hardening: 0.2",
                                   "type: von_mises, hardening: -0.05",
                                   "type: drucker_prager, cohesion: 0.002",
                                   "type: nacc",
                                   "type: snow",
                                   "type: herschel_bulkley, exponent: 0.5, viscosity: 0.005"};
static const char *const treatments[] = {"eci", "learned, network: {steps: 3, width: 8}",
                                         "semi_implicit"};

// A substance that has flowed before, and its next deformation.
static sup_visit worn(size_t k, size_t treatment, sup_random *random, sup_mat3_block *F) {
    sup_visit visit = test_visit(materials[k % SUP_COUNT(materials)],
                                 sup_format(test_arena(), "%s, treatment: %s",
                                            maps[k / SUP_COUNT(materials)], treatments[treatment]));
    sup_mat3_block P;
    double stored[SUP_BLOCK];
    *F = test_deformations(random, 0.03);
    sup_substance_relax(visit, F, stored, &P);
    sup_past_commit(visit.past);
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(F, p, sup_mat_add(sup_block_get(F, p), test_random_matrix(random, 0.01)));
    return visit;
}

enum { PAIRINGS = SUP_COUNT(materials) * SUP_COUNT(maps) };

// Equations 3.22 to 3.24 of Li 2025, written out for F = U diag(exp e) V^T. The fit is made at
// rest.
Test(stand_in, the_eci_energy_is_equation_3_23_and_its_gradient_is_equation_3_24) {
    const double yield_stress = 0.02;
    sup_lame m = sup_lame_from(1, 0.3);
    sup_visit visit = test_visit(materials[0], "type: von_mises, yield_stress: 0.02");
    sup_mat3_block F, P, expected;
    double energy[SUP_BLOCK], psi[SUP_BLOCK];
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set(&F, p, sup_mat_identity());
    sup_substance_fit(visit, &F);
    sup_random random = sup_random_create(1, 0);
    for (int round = 0; round < 12; round++) {
        for (int p = 0; p < SUP_BLOCK; p++) {
            sup_mat3 draw = test_random_matrix(&random, 1),
                     U = sup_mat_rotation(sup_mat_column(draw, 0)),
                     V = sup_mat_rotation(sup_mat_column(draw, 1));
            sup_vec3 e = sup_vec_scale(0.005 * (1 + round * round), sup_mat_column(draw, 2));
            double gamma = sup_max(sup_shear(e) - yield_stress / (2 * m.mu), 0),
                   trace = sup_vec_sum(e);
            sup_vec3 Z = sup_vec_step(e, -gamma / sup_shear(e), sup_deviator(e)),
                     tau = sup_vec_step(sup_vec_scale(2 * m.mu, Z), m.lambda * trace,
                                        sup_vec(1, 1, 1));
            sup_mat3 trial = sup_mat_compose(U, sup_vec(exp(e.x), exp(e.y), exp(e.z)), V);
            sup_block_set(&F, p, trial);
            sup_block_set(
                &expected, p,
                sup_mat_mul(sup_mat_compose(U, tau, U), sup_mat_transpose(sup_mat_inverse(trial))));
            psi[p] = m.mu * sup_vec_dot(Z, Z) + m.lambda / 2 * trace * trace + yield_stress * gamma;
        }
        sup_substance_stress(visit, &F, energy, &P);
        EXPECT_NEAR(test_block_distance(&P, &expected), 0, 1e-9 * test_block_size(&expected));
        for (int p = 0; p < SUP_BLOCK; p++)
            EXPECT_NEAR(energy[p], psi[p], 1e-9 * psi[p]);
    }
}

Test(stand_in, where_it_was_fitted_it_has_the_stress_of_the_return_map) {
    sup_random random = sup_random_create(2, 0);
    for (size_t k = 0; k < (size_t)2 * PAIRINGS; k++) {
        sup_mat3_block F, P, returned;
        double energy[SUP_BLOCK];
        sup_visit visit = worn(k / 2, k % 2, &random, &F);
        sup_substance_fit(visit, &F);
        sup_substance_stress(visit, &F, energy, &P);
        sup_substance_relax(visit, &F, energy, &returned);
        EXPECT_NEAR(test_block_distance(&P, &returned), 0, 1e-11);
    }
}

static void expect_derivatives(sup_visit visit, const sup_mat3_block *F, const sup_mat3_block *dF) {
    const double h = 1e-7;
    sup_mat3_block ahead = test_block_step(F, h, dF), behind = test_block_step(F, -h, dF), P[3],
                   tangent[9];
    double energy[3][SUP_BLOCK];
    sup_substance_stress(visit, &behind, energy[0], &P[0]);
    sup_substance_stress(visit, F, energy[1], &P[1]);
    sup_substance_stress(visit, &ahead, energy[2], &P[2]);
    sup_substance_tangent(visit, F, false, tangent);
    for (int p = 0; p < SUP_BLOCK; p++) {
        EXPECT_NEAR((energy[2][p] - energy[0][p]) / (2 * h),
                    sup_mat_dot(sup_block_get(&P[1], p), sup_block_get(dF, p)), 1e-7);
        for (int i = 0; i < 9; i++) {
            double change = 0;
            for (int k = 0; k < 9; k++)
                change += tangent[k].e[i][p] * dF->e[k][p];
            EXPECT_NEAR((P[2].e[i][p] - P[0].e[i][p]) / (2 * h), change, 1e-6);
        }
    }
}

Test(stand_in, away_from_the_fit_its_stress_and_tangent_match_finite_differences) {
    sup_random random = sup_random_create(3, 0);
    for (size_t k = 0; k < (size_t)3 * PAIRINGS; k++) {
        sup_mat3_block F, dF = test_deformations(&random, 0);
        sup_visit visit = worn(k / 3, k % 3, &random, &F);
        sup_substance_fit(visit, &F);
        F = test_block_step(&F, 0.005, &dF);
        dF = test_deformations(&random, 0);
        expect_derivatives(visit, &F, &dF);
    }
}

Test(stand_in, it_does_not_resist_rotation) {
    sup_random random = sup_random_create(4, 0);
    for (size_t k = 0; k < (size_t)2 * PAIRINGS; k++) {
        sup_mat3_block F, P, turns = test_deformations(&random, 0);
        double before[SUP_BLOCK], after[SUP_BLOCK];
        sup_visit visit = worn(k / 2, k % 2, &random, &F);
        sup_substance_fit(visit, &F);
        sup_substance_stress(visit, &F, before, &P);
        for (int p = 0; p < SUP_BLOCK; p++)
            sup_block_set(&F, p, sup_mat_mul(sup_block_get(&turns, p), sup_block_get(&F, p)));
        sup_substance_stress(visit, &F, after, &P);
        for (int p = 0; p < SUP_BLOCK; p++)
            EXPECT_NEAR(after[p], before[p], 1e-13);
    }
}
