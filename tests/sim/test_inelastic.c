// Bodies that yield and creep, against the closed forms for a bar on rollers.
#include "core/threads.h"
#include "support/scene.h"

#define ROLLERS                                                                                    \
    "left: {region: " LEFT                                                                         \
    ", axes: [x]}, below: {region: {type: box, min: [-1, -1, -1], max: [3, 0, 2]}, axes: [y]}, "   \
    "behind: {region: {type: box, min: [-1, -1, -1], max: [3, 2, 0]}, axes: [z]}"
#define FEM "basis: {type: fem, order: 1, cell: 0.5}"
#define RKPM "basis: {type: rkpm, modes: 4, nodes: 60}, quadrature: {points: 500}"
#define HENCKY "material: {type: hencky, young: 1e6, poisson: 0.3}"
#define METAL "type: von_mises, yield_stress: 1e4, hardening: 0.1"
#define STATIC "integrator: {scheme: static, tolerance: 1e-8}\ntime: {step: 0.1, steps: 12}"

static const double YOUNG = 1e6, AREA = 0.25, STRETCH = 0.9;

// The jaw takes a second to press the bar to STRETCH. `jaw` has its further keys.
static sup_system *press(const char *body, const char *jaw, const char *stepping) {
    return test_system("bodies: {a: {geometry: " BAR ", %s, pins: {jaw: {region: " RIGHT
                       ", axes: [x], keyframes: [{time: 1, translate: [-0.2, 0, 0]}], %s}, " ROLLERS
                       "}}}\ngravity: [0, 0, 0]\n%s",
                       body, jaw, stepping);
}

// The Kirchhoff stress that the jaw's force stands for, positive in compression.
static double pressure(const sup_system *system, double stretch) {
    return -system->members->pin_forces[0].x * stretch / AREA;
}

// With the plastic strain p, sqrt(2/3) tau = yield_stress + 2 mu hardening sqrt(3/2) p, and the
// strain is tau / E + p.
static double metal_pressure(void) {
    double slope = 3 * sup_lame_from(YOUNG, 0.3).mu * 0.1;
    return (sqrt(1.5) * 1e4 - slope * log(STRETCH)) / (1 + slope / YOUNG);
}

static void expect_force_and_set(const char *basis, const char *treatment, double tolerance) {
    sup_system *system =
        press(sup_format(test_arena(), "%s, " HENCKY ", plasticity: {" METAL ", treatment: %s}",
                         basis, treatment),
              "until: 1", STATIC);
    test_steps(system, 10);
    double tau = metal_pressure(), plastic = -log(STRETCH) - tau / YOUNG;
    EXPECT_NEAR(pressure(system, STRETCH), tau, tolerance * tau);
    test_steps(system, 2);
    sup_vec3 set = test_displacement(system, 0, sup_vec(2, 0.5, 0.5));
    EXPECT_NEAR(set.x, 2 * expm1(-plastic), tolerance * 2 * plastic);
    EXPECT_NEAR(set.y, 0.5 * expm1(plastic / 2), tolerance * plastic / 4);
    EXPECT_NEAR(sup_elastic_plastic_strain(system->members->elastic), sqrt(1.5) * plastic,
                tolerance * plastic);
    EXPECT_NEAR(system->state.stored, 0, tolerance * tau * tau / YOUNG);
}

Test(inelastic, a_bar_past_yield_has_the_analytic_force_and_set_on_fem) {
    expect_force_and_set(FEM, "eci", 1e-5);
    expect_force_and_set("basis: {type: fem, order: 2, cell: 0.5}", "eci", 1e-5);
}

Test(inelastic, a_bar_past_yield_has_the_analytic_force_and_set_on_rkpm) {
    test_skip_if_sanitized();
    expect_force_and_set(RKPM, "eci", 0.01);
}

Test(inelastic, a_bar_past_yield_has_the_analytic_force_and_set_on_modal) {
    test_skip_if_sanitized();
    expect_force_and_set(
        "basis: {type: modal, functions: 10, nodes: 40}, quadrature: {points: 300}", "eci", 0.01);
}

Test(inelastic, a_briefly_trained_plasticity_net_reaches_the_same_answer) {
    expect_force_and_set(
        FEM, "learned, tolerance: 1e-4, max_iterations: 200, network: {steps: 200, width: 16}",
        1e-3);
}

// The last step is elastic from the state before it, so the force is too high by its stiffness.
Test(inelastic, semi_implicit_overshoots_by_one_elastic_step) {
    sup_system *system =
        press(FEM ", " HENCKY ", plasticity: {" METAL ", treatment: semi_implicit}", "",
              "integrator: {scheme: static}\ntime: {step: 0.001, steps: 1000}");
    test_steps(system, 1000);
    double overshoot = pressure(system, STRETCH) - metal_pressure(),
           elastic = YOUNG * 0.0001 / STRETCH;
    cr_assert(overshoot > 0.5 * elastic && overshoot < 2 * elastic, "%g, %g", overshoot, elastic);
}

Test(inelastic, every_scheme_and_explicit_steps_give_a_light_bar_the_same_force) {
    const char *const integrators[] = {"{scheme: backward_euler}", "{scheme: bdf2}",
                                       "{scheme: newmark, damping: 0.001}", "{type: newton}",
                                       "{type: explicit, damping: 1e-4}"};
    for (size_t k = 0; k < SUP_COUNT(integrators); k++) {
        sup_system *system = press(
            FEM
            ", material: {type: hencky, young: 1e6, poisson: 0.3, density: 20}, plasticity: {" METAL
            "}",
            "", sup_format(test_arena(), "integrator: %s\ntime: {step: 0.005}", integrators[k]));
        test_steps(system, 200);
        EXPECT_NEAR(pressure(system, STRETCH), metal_pressure(), 0.01 * metal_pressure());
    }
}

// Without hardening the flow stress is sqrt(3/2) of the yield stress, whatever the elasticity.
Test(inelastic, the_flow_stress_is_the_same_under_every_isotropic_material) {
    const char *const types[] = {
        "neo_hookean", "stable_neo_hookean", "corotated", "fixed_corotated", "arap",
        "stvk",        "mooney_rivlin",      "ogden"};
    for (size_t k = 0; k < SUP_COUNT(types); k++) {
        sup_system *system =
            press(sup_format(test_arena(),
                             FEM ", material: {type: %s, young: 1e6, poisson: 0.3}, plasticity: "
                                 "{type: von_mises, yield_stress: 3e4}",
                             types[k]),
                  "", STATIC);
        test_steps(system, 10);
        EXPECT_NEAR(pressure(system, STRETCH), sqrt(1.5) * 3e4, 3);
    }
}

// Each has no energy of its own, so the stress iteration must find the answer.
Test(inelastic, soil_paste_and_softening_metal_reach_their_analytic_stresses) {
    sup_lame m = sup_lame_from(YOUNG, 0.3);
    double alpha = sqrt(2.0 / 3) * 2 * 0.5 / 2.5, softening = -3 * m.mu * 0.005,
           rate = sqrt(1.5) * log(0.91 / STRETCH) / 0.1;
    const struct {
        const char *keys;
        double pressure;
    } cases[] = {{"type: drucker_prager, cohesion: 0.002",
                  alpha * 9 * sup_bulk_modulus(m) * 0.002 / (sqrt(2.0 / 3) - alpha)},
                 {"type: herschel_bulkley, yield_stress: 1e4, viscosity: 1e4, exponent: 0.5",
                  sqrt(1.5) * 1e4 * (1 + sqrt(rate))},
                 {"type: von_mises, yield_stress: 1e4, hardening: -0.005",
                  (sqrt(1.5) * 1e4 - softening * log(STRETCH)) / (1 + softening / YOUNG)}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        // One cell, so that the strain cannot gather in a band.
        sup_system *system =
            press(sup_format(test_arena(),
                             "basis: {type: fem, order: 1, cell: 2}, " HENCKY
                             ", plasticity: {%s, tolerance: 1e-5, max_iterations: 100}",
                             cases[k].keys),
                  "", STATIC);
        test_steps(system, 10);
        EXPECT_NEAR(pressure(system, STRETCH), cases[k].pressure, 0.003 * cases[k].pressure);
        cr_assert_eq(system->unsettled_steps, 0);
    }
}

// At a Poisson's ratio of 1/8 the bulk and shear moduli are equal, so there is one rate of decay.
// Backward Euler takes the stress down by 1 + step / time in a step.
static void expect_relaxation(const char *basis, double tolerance) {
    sup_system *system =
        test_system("bodies: {a: {geometry: " BAR
                    ", %s, material: {type: viscoelastic, young: 1e6, poisson: 0.125, "
                    "transient_young: 3e6, relaxation_time: 0.5}, pins: {jaw: {region: " RIGHT
                    ", axes: [x], keyframes: [{time: 0.001, translate: [-0.2, 0, 0]}]}, " ROLLERS
                    "}}}\ngravity: [0, 0, 0]\nintegrator: {scheme: static}\ntime: {step: 0.002}",
                    basis);
    for (int k = 1; k <= 5; k++) {
        test_steps(system, 100);
        double tau = pressure(system, STRETCH), strain = -log(STRETCH);
        EXPECT_NEAR(tau, strain * (1e6 + 3e6 * pow(1 + 0.002 / 0.5, -100 * k)), tolerance * tau);
        EXPECT_NEAR(tau, strain * (1e6 + 3e6 * exp(-0.2 * k / 0.5)), 0.01 * tau);
    }
}

Test(inelastic, a_viscoelastic_bar_relaxes_at_the_analytic_rate_on_fem) {
    expect_relaxation(FEM, 1e-6);
}

Test(inelastic, a_viscoelastic_bar_relaxes_at_the_analytic_rate_on_rkpm) {
    test_skip_if_sanitized();
    expect_relaxation(RKPM, 1e-3);
}

#define DROP                                                                                       \
    "bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [0.5, 0.5, 0.5]}, %s, velocity: [0, " \
    "-3, 0], " HENCKY ", %s}}\n" FLOOR "\ntime: {step: 0.005, steps: 40}\noutput: {formats: []}"

Test(inelastic, a_dropped_body_stays_squashed_on_every_basis) {
    const char *const bases[] = {
        "basis: affine, quadrature: {points: 64}",
        "basis: {type: rkpm, modes: 3, nodes: 40}, quadrature: {points: 300}",
        ("basis: {type: simplicits, modes: 3, steps: 20, width: 16, depth: 2}, "
         "quadrature: {points: 300}"),
        FEM};
    for (size_t k = 0; k < SUP_COUNT(bases); k++) {
        sup_system *system =
            test_system(DROP, bases[k], "plasticity: {type: von_mises, yield_stress: 2e4}");
        test_steps(system, 40);
        // The flow stress of 24.5 kPa takes up 4.5 kJ/m^3 of motion, less what is damped.
        // The strain at yield is 0.025.
        double squash = -log(1 + (test_displacement(system, 0, sup_vec(0.25, 0.5, 0.25)).y -
                                  test_displacement(system, 0, sup_vec(0.25, 0, 0.25)).y) /
                                     0.5);
        cr_assert(squash > 0.05 && squash < 0.25, "%s: %g", bases[k], squash);
    }
}

Test(inelastic, a_plastic_run_gives_the_same_bytes_at_any_thread_count) {
    test_skip_if_sanitized();
    for (int threads = 1; threads <= 3; threads += 2) {
        omp_set_num_threads(threads);
        cr_assert_eq(test_run(threads == 1 ? "one" : "three", DROP,
                              "basis: affine, quadrature: {points: 600}",
                              "plasticity: drucker_prager"),
                     SUP_OK);
    }
    cr_assert_str_eq(test_read(test_path("one/history.csv")),
                     test_read(test_path("three/history.csv")));
}

Test(inelastic, a_step_that_is_tried_again_shorter_flows_only_once) {
    sup_system *system =
        press(FEM ", " HENCKY ", plasticity: {" METAL "}", "",
              "integrator: {type: newton, scheme: static, max_iterations: 4}\ntime: {step: 1}");
    sup_step_report report;
    bool retried = false;
    cr_assert(sup_system_step(system, &report, &retried) && retried);
    EXPECT_NEAR(pressure(system, STRETCH), metal_pressure(), 1e-4 * metal_pressure());
}

Test(inelastic, a_step_that_does_not_settle_stands_and_is_reported) {
    cr_assert_eq(test_run("out", DROP, "basis: affine, quadrature: {points: 8}",
                          "plasticity: {type: drucker_prager, max_iterations: 1, tolerance: 1e-9}"),
                 SUP_OK);
    test_contains(test_notes(), "raise its max_iterations");
    cr_assert_null(strstr(test_read(test_path("out/metrics.json")), "\"unsettled_steps\": 0"));
}

#define HALF "regions: {tip: {region: {type: box, min: [1, -1, -1], max: [3, 2, 2]}, %s}}"

static const sup_substance *tip_of(const char *body, const char *region) {
    return &test_model("bodies: {a: {geometry: " BAR ", basis: affine, %s, " HALF "}}", body,
                       region)
                ->objects->materials[1];
}

Test(inelastic, a_region_takes_the_plasticity_of_its_body_unless_it_says_otherwise) {
    const char *metal = "plasticity: {" METAL ", treatment: semi_implicit}";
    const sup_substance *tip = tip_of(metal, "material: {young: 5}");
    cr_assert_eq(sup_param_number(&tip->plasticity.setup, "hardening"), 0.1);
    tip = tip_of(metal, "plasticity: {hardening: 0.3}");
    cr_assert_eq(sup_param_number(&tip->plasticity.setup, "hardening"), 0.3);
    cr_assert_eq(sup_param_number(&tip->plasticity.setup, "yield_stress"), 1e4);
    tip = tip_of(metal, "plasticity: snow");
    cr_assert(sup_string_equal(tip->plasticity.plugin->name, "snow") &&
              tip->treatment == SUP_SEMI_IMPLICIT);
    cr_assert_null(tip_of(metal, "elastic: true")->plasticity.plugin);
    cr_assert_not_null(tip_of(HENCKY, "plasticity: snow")->plasticity.plugin);
}

Test(inelastic, an_elastic_half_springs_back_and_the_other_keeps_the_set) {
    sup_system *system = press(sup_format(test_arena(),
                                          "basis: {type: fem, order: 1, cell: 0.25}, " HENCKY
                                          ", plasticity: {" METAL "}, " HALF,
                                          "elastic: true"),
                               "until: 1", STATIC);
    test_steps(system, 12);
    double middle = test_displacement(system, 0, sup_vec(1.5, 0.25, 0.25)).x;
    cr_assert_lt(middle, -0.1);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, 0.25, 0.25)).x, middle, 0.01 * -middle);
}

Test(inelastic, pairings_that_mean_nothing_are_refused) {
    const char *const cases[][2] = {
        {"material: linear, plasticity: von_mises", "isotropic and ignores rotations"},
        {"material: holzapfel, plasticity: von_mises", "with its fibre"},
        {"plasticity: {yield_stress: 1}", "type"},
        {"regions: {tip: {region: box}}", "differs from its body in nothing"},
        {"regions: {tip: {region: box, elastic: true, plasticity: snow}}", "keep one"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(test_run("out", "bodies: {a: {geometry: box, %s}}", cases[k][0]),
                     SUP_BAD_INPUT);
        test_contains(test_context()->message, cases[k][1]);
    }
}
