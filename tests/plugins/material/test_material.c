// Every material under the suite of `supple check`, and each built-in one against its formula.
#include "conformance/specimen.h"
#include "matter/pointwise.h"
#include "support/checks.h"

static const double YOUNG = 3, POISSON = 0.3;

static const sup_plugin *named(const char *name) {
    return sup_registry_find(test_context(), "material", name);
}

Test(material, every_material_conforms) {
    test_all_conform("material");
    test_conforms(named("holzapfel"), KEYS("fibre=[1, 2, 3]", "k2=5"));
    test_conforms(named("ogden"), KEYS("exponents=[-4]", "weights=[-1]", "poisson=0.499"));
    test_conforms(named("mooney_rivlin"), KEYS("share=1", "young=2e11", "poisson=0"));
    test_conforms(named("arap"), KEYS("poisson=0"));
}

Test(material, a_formula_is_checked_by_its_own_moduli_and_its_key_for_inversion) {
    sup_findings found =
        test_conforms(named("expression"),
                      KEYS("energy=3e4*(I1 - 3) - 6e4*(J - 1) + 1e5*(J - 1)^2", "invertible=true"));
    cr_assert_eq(test_finding(found, "is defined past inversion").verdict, SUP_PASSES);
}

static double energy_of(const char *keys, sup_mat3 F) {
    sup_instance material = test_instance(
        "material",
        sup_format(test_arena(), "{type: %s, young: %g, poisson: %g}", keys, YOUNG, POISSON), NULL);
    sup_law law;
    cr_assert(sup_law_create(&material, &law));
    sup_mat3_block block = sup_block_of(F), P;
    double energy[SUP_BLOCK];
    sup_law_stress(&law, &block, energy, &P);
    return energy[0];
}

static double squares(double x, double y, double z) { return x * x + y * y + z * z; }

static double hooke(sup_lame m, double x, double y, double z) {
    return m.mu * squares(x, y, z) + m.lambda / 2 * pow(x + y + z, 2);
}

Test(material, energies_follow_their_formulas_at_large_stretches) {
    const sup_lame m = sup_lame_from(YOUNG, POISSON);
    const double a = 1.5, b = 1.2, c = 0.7, J = a * b * c, I1 = squares(a, b, c),
                 I2 = squares(a * b, b * c, c * a), K = YOUNG / (3 - 6 * POISSON),
                 volume = K / 4 * (J * J - 1 - 2 * log(J)), r = cbrt(J),
                 distance = squares(a - 1, b - 1, c - 1),
                 matrix = m.mu / 2 * (I1 / (r * r) - 3) + volume, I4 = squares(0.6 * a, 0.8 * b, 0);
    // Ogden's fit to rubber, whose shear modulus is the sum of mu alpha / 2, or 4.225.
    const double mu[] = {6.3, 0.012, -0.1}, alpha[] = {1.3, 5, -2};
    double ogden = volume;
    for (int p = 0; p < 3; p++)
        ogden += m.mu / 4.225 * mu[p] / alpha[p] *
                 (pow(a / r, alpha[p]) + pow(b / r, alpha[p]) + pow(c / r, alpha[p]) - 3);
    const struct {
        const char *keys;
        double energy;
    } cases[] = {
        {"linear", hooke(m, a - 1, b - 1, c - 1)},
        {"corotated", hooke(m, a - 1, b - 1, c - 1)},
        {"fixed_corotated", m.mu * distance + m.lambda / 2 * pow(J - 1, 2)},
        {"arap", m.mu * distance + 1.5 * m.lambda * pow(J - 1, 2) / I2},
        {"stvk", hooke(m, (a * a - 1) / 2, (b * b - 1) / 2, (c * c - 1) / 2)},
        {"hencky", hooke(m, log(a), log(b), log(c))},
        {"viscoelastic", hooke(m, log(a), log(b), log(c))},
        {"neo_hookean", m.mu / 2 * (I1 - 3) - m.mu * log(J) + m.lambda / 2 * pow(log(J), 2)},
        {"stable_neo_hookean",
         m.mu / 2 * (I1 - 3) - m.mu * (J - 1) + (m.lambda + m.mu) / 2 * pow(J - 1, 2)},
        {"mooney_rivlin, share: 0.25",
         0.375 * m.mu * (I1 / pow(r, 2) - 3) + 0.125 * m.mu * (I2 / pow(r, 4) - 3) + volume},
        {"ogden", ogden},
        {"ogden, exponents: [2], weights: [7]", matrix},
        {"holzapfel, fibre: [3, 4, 0], k1: 5, k2: 2",
         matrix + 5.0 / (2 * 2) * expm1(2 * pow(I4 - 1, 2))},
        {"holzapfel, fibre: [0, 0, 1]", matrix}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++)
        test_near(energy_of(cases[k].keys, sup_mat_diagonal(a, b, c)), cases[k].energy, 1e-13,
                  cases[k].keys, __FILE__, __LINE__);
}

Test(material, the_plotted_curves_are_those_of_hencky_s_solid) {
    const sup_plot *plots = test_conforms(named("hencky"), KEYS("poisson=0.25")).plots;
    const sup_curve *pulled = plots[0].curves, *sheared = plots[1].curves;
    cr_assert(pulled->x[0] == -0.5 && pulled->x[pulled->count - 1] == 1 && sheared->count > 50);
    for (size_t i = 0; i < pulled->count; i++)
        EXPECT_NEAR(pulled->y[i], log1p(pulled->x[i]) / (1 + pulled->x[i]), 1e-9);
    for (size_t i = 0; i < sheared->count; i++)
        EXPECT_NEAR(sheared->y[i], 0.4 * 4 * asinh(sheared->x[i] / 2) / hypot(2, sheared->x[i]),
                    1e-9);
}

static double first_slope(const sup_curve *curve) { return curve->y[1] / curve->x[1]; }

// The first point of the load is at a strain of 0.005.
Test(material, fibres_and_the_viscous_branch_add_the_moduli_that_their_keys_promise) {
    const sup_curve *fibre =
        test_conforms(named("holzapfel"), KEYS("fibre=[0, 1, 1]", "k1=5e5")).plots[2].curves;
    EXPECT_NEAR(first_slope(&fibre[0]), 1 + 4 * 0.5, 0.02);
    EXPECT_NEAR(first_slope(&fibre[1]), 1, 0.02);
    const sup_curve *fast =
        test_conforms(named("viscoelastic"), KEYS("transient_young=3e6")).plots[2].curves;
    EXPECT_NEAR(first_slope(fast), 1 + 3, 0.04);
    cr_assert_lt(fast->y[fast->count - 1], -0.01); // back at its length, it must be pushed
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
