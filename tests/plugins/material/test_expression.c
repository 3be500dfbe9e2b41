// Energies typed as formulas, against the built-in materials and against what no solid does.
#include <string.h>

#include "core/context.h"
#include "support/scene.h"

#define MODULI "young: 2e5, poisson: 0.3"
#define VOLUME " + K/4*(J^2 - 1 - 2*ln(J))"
#define STABLE "mu/2*(I1 - 3) - mu*(J - 1) + (lambda + mu)/2*(J - 1)^2"
#define MOONEY                                                                                     \
    "energy: 'c1*(I1bar - 3) + c2*(I2bar - 3) + (J - 1)^2/d', constants: {c1: 4e4, c2: 1e4, d: "   \
    "4e-6}"

static sup_vec3 swing(const char *layout, const char *material, const char *more) {
    sup_system *system = test_system(
        "bodies: {a: {geometry: " BAR ", %s, material: {%s}, %s pins: {left: {region: " LEFT
        "}}}}\ntime: {step: 0.05}\nintegrator: {type: newton, tolerance: 1e-9}",
        layout, material, more);
    test_steps(system, 5);
    return test_displacement(system, 0, sup_vec(2, 0.5, 0.5));
}

static sup_vec3 expect_same(const char *layout, const char *built_in, const char *typed,
                            const char *more) {
    sup_vec3 expected = swing(layout, built_in, more);
    cr_assert_gt(sup_vec_norm(expected), 0.05);
    EXPECT_NEAR(sup_vec_distance(swing(layout, typed, more), expected), 0, 1e-7);
    return expected;
}

Test(expression, the_default_moves_as_neo_hookean_on_every_layout_and_under_plasticity) {
    test_skip_if_sanitized();
    for (int k = 0; k < TEST_LAYOUTS; k++) {
        sup_vec3 elastic = expect_same(test_layouts[k], "type: neo_hookean, " MODULI,
                                       "type: expression, " MODULI, ""),
                 plastic = expect_same(test_layouts[k], "type: neo_hookean, " MODULI,
                                       "type: expression, " MODULI,
                                       "plasticity: {type: von_mises, yield_stress: 8e3, "
                                       "hardening: 0.2},");
        cr_assert_gt(sup_vec_distance(elastic, plastic), 1e-4);
    }
    cr_assert_null(strstr(test_notes(), "small strains"));
}

Test(expression, typed_energies_move_as_the_built_in_ones) {
    const char *const cases[][2] = {
        {"type: ogden, exponents: [2.5, -2], weights: [2, -0.5], " MODULI,
         "energy: 'm*(2/α*(J^(-α/3)*(s1^α + s2^α + λ₃^α) - 3) + (I2bar - 3)/4)" VOLUME
         "', constants: {alpha: 2.5, m: mu/3}, " MODULI},
        {"type: holzapfel, fibre: [2, 1, 0], k2: 3, " MODULI,
         "energy: 'μ/2·(I1bar − 3) + E/(2*k₂)*(exp(k2*max(I₄ − 1, 0)²) − 1)" VOLUME
         "', constants: {k₂: 3}, fibre: [2, 1, 0], " MODULI},
        {"type: stvk, " MODULI,
         "energy: 'mu/4*(I1^2 - 2*I2 - 2*I1) + lambda/8*(I1 - 3)^2', " MODULI}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++)
        expect_same(test_layouts[2], cases[k][0],
                    sup_format(test_arena(), "type: expression, %s", cases[k][1]), "");
    cr_assert_null(strstr(test_notes(), "small strains"));
}

static const sup_substance *substance(const char *keys) {
    return test_model("bodies: {a: {geometry: " BAR ", basis: affine, material: {type: expression, "
                      "%s}}}",
                      keys)
        ->objects->materials;
}

Test(expression, an_energy_in_constants_gives_the_moduli) {
    // For Mooney and Rivlin, mu = 2 (c1 + c2) and K = 2 / d.
    const char *const forms[] = {MOONEY, "young: 281250, " MOONEY};
    for (size_t k = 0; k < SUP_COUNT(forms); k++) {
        const sup_substance *rubber = substance(forms[k]);
        EXPECT_NEAR(rubber->law.lame.mu, 1e5, 1);
        EXPECT_NEAR(sup_bulk_modulus(rubber->law.lame), 5e5, 5);
        EXPECT_NEAR(rubber->young, 281250, 0);
    }
    cr_assert_str_empty(test_notes());
}

Test(expression, moduli_that_the_energy_uses_but_does_not_show_get_a_note) {
    // It has lambda - mu in place of lambda: 1 and 0.5 in place of 1 and 1.5.
    substance(
        "young: 2.6, poisson: 0.3, energy: 'mu/2*(I1 - 3) - mu*(J - 1) + lambda/2*(J - 1)^2'");
    test_contains(test_notes(), "has young: 2.333333, poisson: 0.166667");
}

Test(expression, the_energy_is_measured_from_rest) {
    const sup_substance *offset = substance(MODULI ", energy: 'mu/2*I1bar + K/2*(J - 1)^2'");
    sup_energy_block psi;
    sup_law_principal(&offset->law, &(sup_vec3_block){0}, false, &psi);
    EXPECT_NEAR(psi.value[0], 0, 1e-9);
}

Test(expression, invertible_lets_a_body_be_pushed_through_itself) {
    cr_assert_not(substance("energy: " STABLE)->invertible);
    sup_system *system = test_system(
        "bodies: {a: {geometry: " BAR ", basis: {type: fem, cell: 2, order: 1}, material: {type: "
        "expression, invertible: true, young: 1000, poisson: 0, energy: '" STABLE
        "'}, pins: {left: {region: " LEFT "}, right: {region: " RIGHT ", velocity: [-3, 0, 0]}}}}\n"
        "time: {step: 1}\nintegrator: {scheme: static}\ngravity: [0, 0, 0]");
    test_steps(system, 1);
    // With lambda = 0 and the sides held, the stress at a stretch s is 2 mu (s - 1).
    EXPECT_NEAR(system->members->pin_forces[1].x, 0.25 * 1000 * -1.5, 1e-3);
}

Test(expression, refusals_give_the_position_and_a_remedy) {
    const char *const cases[][2] = {
        {"energy: 2 mu", "test.yaml:2:9: in the energy, at character 3, near 'mu': an operator"},
        {"energy: |\n  mu/2*(I1bar - 3)\n  + K*(j - 1)^2", "line 2, character 6"},
        {"energy: mu*(Ī₁ - 3)", "did you mean 'I1bar'?"},
        {"energy: a\nconstants: {a: 2*b, b: (1}", "test.yaml:3:24: in the constant 'b', at"},
        {"energy: a\nconstants: {a: b, b: a}", "'a' is defined by itself"},
        {"constants: {c: 1}", "test.yaml:2:13: the constant 'c' is never used"},
        {"constants: {J: 1}", "would hide a variable"},
        {"constants: {μ: 1}", "comes from young and poisson; rename it, as 'mu_0'"},
        {"constants: {exp: 1}", "every formula knows"},
        {"constants: {α: 1, alpha: 2}", "spelled the same"},
        {"constants: {c: [1, 2]}", "give a number or a formula"},
        {"constants: {c-1: 1}", "cannot name a constant"},
        {"fibre: [0, 1, 0]", "test.yaml:2:8: the energy has no I4 or I5"},
        {"energy: s1*I4", "both stretches and a fibre"},
        {"energy: 1/(J - 1)", "the energy is not finite"},
        {"energy: sqrt(I1 - 3)", "derivatives are not finite"},
        {"energy: 5*(I1 - 3)", "stress of 10 Pa at rest"},
        {"energy: 5*(s1 + s2 + s3)", "add -5*(J - 1)"},
        {"energy: " STABLE " + 3*I5", "stress of 12 Pa along the fibre"},
        {"energy: " STABLE " + max(J - 1, 0)", "kink"},
        {"energy: " STABLE " + (s1 - 1)^4", "s1 and s2 are swapped"},
        {"energy: " STABLE " + (s1 - 1)^2 + (s2 - 1)^2", "s2 and s3 are swapped"},
        {"energy: K*(J - 1)^2", "no positive shear modulus"},
        {"energy: 1", "no positive shear modulus"},
        {"energy: mu/2*(I1bar - 3)", "no positive bulk modulus"},
        {"energy: (I1bar - 3)/2 + 2.5*(J - 1)^2", "write young: 2.8125, poisson: 0.40625"},
        {"invertible: true", "test.yaml:2:13: the energy is not finite at the stretches"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        sup_node *config = test_config(
            "material", sup_format(test_arena(), "type: expression\n%s\nyoung: 2", cases[k][0]));
        sup_instance instance;
        cr_assert_not(
            sup_instance_create(&instance, (sup_setup){test_context(), test_arena(), config}), "%s",
            cases[k][0]);
        test_contains(test_context()->message, cases[k][1]);
    }
}
