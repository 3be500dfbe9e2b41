// What every material must do, on seeded random deformations.
#include "math/dense.h"
#include "matter/pointwise.h"
#include "support/scene.h"

static const double YOUNG = 3, POISSON = 0.3;

typedef struct response {
    double energy;
    sup_mat3 stress;
    sup_mat3_block tangent[9];
} response;

static response respond(const sup_plugin *plugin, sup_mat3 F) {
    sup_instance material =
        test_instance("material",
                      sup_format(test_arena(), "{type: %s, young: %g, poisson: %g}", plugin->name,
                                 YOUNG, POISSON),
                      NULL);
    sup_law law;
    cr_assert(sup_law_create(&material, &law));
    sup_mat3_block block, P;
    double energy[SUP_BLOCK];
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_block_set(&block, p, F);
        sup_block_set(&P, p, sup_mat_diagonal(NAN, NAN, NAN));
        energy[p] = NAN;
    }
    sup_law_stress(&law, &block, energy, &P);
    response r = {energy[SUP_BLOCK - 1], sup_block_get(&P, SUP_BLOCK - 1)};
    sup_law_tangent(&law, &block, false, r.tangent);
    return r;
}

static sup_mat3 stress_change(const response *r, sup_mat3 dF) {
    sup_mat3 dP = {0};
    for (int k = 0; k < 9; k++)
        dP = sup_mat_mix(1, dP, dF.e[k / 3][k % 3], sup_block_get(&r->tangent[k], 0));
    return dP;
}

static double size_of(sup_mat3 A) { return sqrt(sup_mat_dot(A, A)); }

// Near a rotation, and every other time inverted if the material allows it.
static sup_mat3 deformation(const sup_plugin *plugin, sup_random *random, int trial) {
    sup_mat3 stretch =
        sup_mat_diagonal(1.1, 1.1, trial % 2 && (plugin->offers & SUP_INVERTIBLE) ? -0.3 : 1.1);
    return sup_mat_mul(sup_mat_rotation(sup_mat_column(test_random_matrix(random, 2), 0)),
                       sup_mat_add(stretch, test_random_matrix(random, trial < 2 ? 0 : 0.15)));
}

Test(material, stress_and_hessian_match_finite_differences) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("material", &place));) {
        sup_random random = sup_random_create(6, 0);
        for (int trial = 0; trial < 40; trial++) {
            sup_mat3 F = deformation(plugin, &random, trial),
                     dF = test_random_matrix(&random, 1e-5);
            response at = respond(plugin, F), ahead = respond(plugin, sup_mat_add(F, dF)),
                     behind = respond(plugin, sup_mat_sub(F, dF));
            EXPECT_NEAR((ahead.energy - behind.energy) / 2, sup_mat_dot(at.stress, dF), 1e-11);
            EXPECT_NEAR(size_of(sup_mat_sub(sup_mat_mix(0.5, ahead.stress, -0.5, behind.stress),
                                            stress_change(&at, dF))),
                        0, 1e-10);
        }
    }
}

Test(material, small_strains_show_the_stated_modulus_and_ratio) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("material", &place));) {
        response rest = respond(plugin, sup_mat_identity());
        EXPECT_NEAR(fabs(rest.energy) + size_of(rest.stress), 0, 1e-14);
        sup_mat3 tension = stress_change(&rest, sup_mat_diagonal(1, -POISSON, -POISSON));
        EXPECT_NEAR(size_of(sup_mat_sub(tension, sup_mat_diagonal(YOUNG, 0, 0))), 0, 1e-13);
        EXPECT_NEAR(stress_change(&rest, (sup_mat3){{{0, 1, 0}}}).e[1][0],
                    YOUNG / (2 + 2 * POISSON), 1e-13);
    }
}

Test(material, all_but_the_linear_one_ignore_rotations) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("material", &place));) {
        sup_random random = sup_random_create(7, 0);
        for (int trial = 0; trial < 20 && !sup_string_equal(plugin->name, "linear"); trial++) {
            sup_mat3 F = deformation(plugin, &random, trial),
                     R = sup_mat_rotation(sup_mat_column(test_random_matrix(&random, 2), 0));
            EXPECT_NEAR(respond(plugin, sup_mat_mul(R, F)).energy, respond(plugin, F).energy,
                        1e-12);
        }
    }
}

Test(material, inverted_energy_is_finite_just_where_that_is_offered) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("material", &place));)
        for (int k = 0; k < 2; k++)
            cr_assert_eq((bool)isfinite(respond(plugin, sup_mat_diagonal(1, 1, -0.5 * k)).energy),
                         (bool)(plugin->offers & SUP_INVERTIBLE), "%s", plugin->name);
}

Test(material, energies_follow_their_formulas_at_a_large_stretch) {
    sup_lame m = sup_lame_from(YOUNG, POISSON);
    const struct {
        const char *name;
        double energy;
    } cases[] = {{"linear", m.mu + m.lambda / 2},
                 {"corotated", m.mu + m.lambda / 2},
                 {"neo_hookean", m.mu * (1.5 - log(2)) + m.lambda / 2 * log(2) * log(2)},
                 {"stable_neo_hookean", m.mu / 2 + (m.lambda + m.mu) / 2}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++)
        EXPECT_NEAR(respond(sup_registry_find(test_context(), "material", cases[k].name),
                            sup_mat_diagonal(2, 1, 1))
                        .energy,
                    cases[k].energy, 1e-14);
}

static void eigenvalues_of(const sup_mat3_block *tangent, double *values) {
    double A[81];
    for (int k = 0; k < 81; k++)
        A[k] = tangent[k / 9].e[k % 9][3];
    cr_assert(sup_eigen_symmetric(9, A, values));
}

Test(material, projection_clamps_the_eigenvalues_that_lapack_finds) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("material", &place));) {
        sup_random random = sup_random_create(8, 0);
        for (int trial = 0; trial < 20; trial++) {
            response r = respond(plugin, deformation(plugin, &random, trial));
            double before[9], after[9];
            eigenvalues_of(r.tangent, before);
            sup_tangent_project(r.tangent);
            eigenvalues_of(r.tangent, after);
            for (int k = 0; k < 9; k++)
                EXPECT_NEAR(after[k], sup_max(before[k], 0), 1e-7 * before[8]);
        }
    }
}

Test(material, the_safe_step_never_passes_through_inversion) {
    sup_random random = sup_random_create(9, 0);
    for (int trial = 0; trial < 50; trial++) {
        sup_mat3_block F, dF;
        for (int p = 0; p < SUP_BLOCK; p++) {
            sup_block_set(&F, p, sup_mat_identity());
            // The first is a half turn: sound at both ends, and flat in the middle.
            sup_block_set(&dF, p,
                          trial ? test_random_matrix(&random, 0.02 * trial)
                                : sup_mat_diagonal(-2, -2, 0));
        }
        double safe = sup_uninverted_step(&F, &dF);
        cr_assert(trial == 1 ? safe == 1 : safe > 0.01);
        for (int k = 0; k < 20 * SUP_BLOCK; k++)
            cr_assert_gt(sup_mat_det(sup_mat_mix(1, sup_mat_identity(), safe * (k % 20) / 19,
                                                 sup_block_get(&dF, k / 20))),
                         0.0999);
    }
}
