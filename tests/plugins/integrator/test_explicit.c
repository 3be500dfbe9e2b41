// The explicit integrator against analytic motions, conservation laws and the implicit schemes.
#include <stdlib.h>
#include <string.h>

#include "math/dense.h"
#include "support/scene.h"

#define EXPLICIT "\nintegrator: explicit"
#define WEIGHTLESS "\ngravity: [0, 0, 0]"
#define NO_FRAMES "\noutput: {formats: []}"
#define WALL "pins: {wall: {region: " LEFT "}}"
#define BLOCK                                                                                      \
    "bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [1, 0.25, 1]}, basis: affine, "       \
    "quadrature: {points: 8}, material: {young: 1e7}}}\n"

static const sup_vec3 tip = {{2, 0.25, 0.25}};

static size_t total_energy(double **energy) {
    double *elastic = NULL;
    size_t rows = test_history("out", "kinetic", energy);
    test_history("out", "elastic", &elastic);
    sup_axpy(rows, 1, elastic, *energy);
    return rows;
}

Test(explicit, a_free_damped_body_falls_at_g) {
    for (size_t k = 0; k < (size_t)2 * TEST_LAYOUTS; k++) {
        sup_system *system =
            test_system("dimensions: %zu\nbodies: {a: {geometry: " BAR
                        ", %s, velocity: [1, 0, 0], material: {young: 1e5}}}"
                        "\nintegrator: {type: explicit, damping: 0.005}\ntime: {step: 0.1}",
                        2 + k % 2, test_layouts[k / 2]);
        test_steps(system, 5);
        EXPECT_NEAR(sup_vec_distance(test_displacement(system, 0, tip), sup_vec(0.5, -9.8 / 8, 0)),
                    0, 1e-9);
    }
}

Test(explicit, a_spinning_body_keeps_its_momentum_and_energy_over_a_long_run) {
    test_skip_if_sanitized();
    for (size_t k = 0; k < TEST_LAYOUTS; k++) {
        test_require(test_run("out",
                              "bodies: {a: {geometry: " BAR
                              ", %s, material: {young: 1e6}, velocity: [0, 0, 0.1], "
                              "spin: {axis: [1, 2, 3], degrees_per_second: 360}}}\ntime: {step: "
                              "0.1, steps: 60}" EXPLICIT WEIGHTLESS NO_FRAMES,
                              test_layouts[k]) == SUP_OK);
        double *energy = NULL, *momentum = NULL;
        size_t rows = total_energy(&energy);
        test_history("out", "momentum_z", &momentum);
        for (size_t row = 1; row < rows; row++) {
            EXPECT_NEAR(energy[row] / energy[0], 1, 2e-3);
            EXPECT_NEAR(momentum[row], 50, 1e-6);
        }
    }
}

Test(explicit, a_bar_rings_at_a_quarter_of_its_wave_speed_over_its_length) {
    // Its own weight along its length, suddenly on, stretches it twice as far as at rest, in the
    // time that a wave takes to go there and back: 0.04 s at 100 m/s.
    sup_system *system = test_system("dimensions: 2\nbodies: {a: {geometry: " BAR
                                     ", basis: {type: fem, cell: 0.125}, material: {type: linear, "
                                     "young: 1e7, poisson: 0}, " WALL
                                     "}}\ngravity: [10, 0, 0]\ntime: {step: 0.02}" EXPLICIT);
    const double at_rest = 1000 * 10 * 4 / (2 * 1e7), expected[] = {1, 2, 1, 0};
    for (int quarter = 0; quarter < 12; quarter++) {
        test_steps(system, 1);
        EXPECT_NEAR(test_displacement(system, 0, tip).x / at_rest, expected[quarter % 4], 0.003);
    }
}

static sup_vec3 busy_tip(const char *layout, const char *integrator, int steps) {
    sup_system *system = test_system(
        "bodies: {a: {geometry: " BAR
        ", %s, material: {type: neo_hookean, young: 2e5}, pins: {hand: {region: " LEFT
        ", spin: {axis: [1, 0, 0], degrees_per_second: 90}, until: 0.1}, band: {region: " RIGHT
        ", axes: [y], stiffness: 1e4, velocity: [0, 0.5, 0]}}, loads: {wind: {force: [0, 0, 2000], "
        "from: 0.03}}}}"
        "\nintegrator: {%s, damping: 0.001}\ntime: {step: %.17g, steps: %d}",
        layout, integrator, 0.2 / steps, steps);
    test_steps(system, steps);
    return test_displacement(system, 0, sup_vec(2, 0, 0));
}

Test(explicit, implicit_schemes_converge_to_it_with_pins_springs_loads_and_damping) {
    test_skip_if_sanitized();
    for (size_t k = 0; k < TEST_LAYOUTS; k++) {
        sup_vec3 truth = busy_tip(test_layouts[k], "type: explicit, substep: 1e-4", 4);
        const char *scheme =
            k % 2 ? "scheme: bdf2, tolerance: 1e-7" : "scheme: newmark, tolerance: 1e-7";
        double coarse = sup_vec_distance(busy_tip(test_layouts[k], scheme, 50), truth),
               fine = sup_vec_distance(busy_tip(test_layouts[k], scheme, 400), truth);
        // Damping, and for BDF2 a sudden load, are of first order.
        cr_assert(fine < coarse / 4 && fine < 0.01 * sup_vec_norm(truth), "%g then %g of %g",
                  coarse, fine, sup_vec_norm(truth));
    }
}

// With no contraction, an affine bar on a spring is a mass on a spring: omega is 10 a second.
static double spring_error(double substep) {
    sup_system *system = test_system(
        "bodies: {a: {geometry: " BAR
        ", basis: affine, quadrature: {points: 8}, velocity: [0, 1, 0], pins: {all: {region: " BAR
        ", stiffness: 5e4}}}}\nintegrator: {type: explicit, substep: %g}\ntime: {step: 0.1}",
        substep);
    cr_assert_eq(test_steps(system, 5), (int)round(0.5 / substep));
    return test_displacement(system, 0, sup_vec(1, 0, 0)).y - (0.1 * sin(5) - 0.098 * (1 - cos(5)));
}

Test(explicit, it_is_of_second_order_in_a_capped_substep) {
    EXPECT_NEAR(log2(spring_error(1e-3) / spring_error(5e-4)), 2, 0.05);
}

Test(explicit, the_forces_of_pins_account_for_the_momentum_and_end_when_they_let_go) {
    const char *const pins[] = {"keyframes: [{time: 0.05, translate: [0, 0.05, 0]}]",
                                "velocity: [0, 1, 0], axes: [y]",
                                "velocity: [0, 1, 0], stiffness: 1e8"};
    for (size_t k = 0; k < SUP_COUNT(pins) * TEST_LAYOUTS; k++) {
        test_require(
            test_run("out",
                     "bodies: {a: {geometry: " BAR ", %s, pins: {hand: {region: " LEFT
                     ", %s, until: 0.1}}}}\ntime: {step: 0.02, steps: 8}" EXPLICIT NO_FRAMES,
                     test_layouts[k / 3], pins[k % 3]) == SUP_OK);
        double *momentum = NULL, *force = NULL;
        test_history("out", "momentum_y", &momentum);
        cr_assert_eq(test_history("out", "a.hand.force_y", &force), 9);
        for (size_t row = 1; row <= 8; row++) {
            EXPECT_NEAR((momentum[row] - momentum[row - 1]) / 0.02, force[row] - 4900, 0.01);
            cr_assert_eq(force[row] == 0, row > 5);
        }
    }
}

// The largest eigenvalue of M^-1 K by LAPACK, as that of U^-T K U^-1 where M = U^T U.
static double dense_top(const sup_system *system) {
    const sup_member *member = system->members;
    const sup_pattern *pattern = &member->table->pattern;
    size_t n = 3 * member->count;
    double *K = SUP_NEW(test_arena(), double, n *n), *M = SUP_NEW(test_arena(), double, n *n),
           *turned = SUP_NEW(test_arena(), double, n *n),
           *values = SUP_NEW(test_arena(), double, n);
    for (size_t i = 0; i < n; i++)
        for (size_t j = i; j < n; j++) {
            ptrdiff_t entry = sup_pattern_find(pattern, i / 3, j / 3);
            bool acts = entry >= 0 && system->is_free[i] && system->is_free[j];
            K[i * n + j] = K[j * n + i] = acts ? member->matrix[entry].e[i % 3][j % 3] : 0;
            M[i * n + j] = !acts ? i == j : i % 3 == j % 3 ? member->linear.mass.gram[entry] : 0;
        }
    cr_assert(sup_cholesky(n, M));
    for (size_t i = 0; i < n; i++)
        sup_triangular_solve(n, M, true, K + i * n);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++)
            turned[i * n + j] = K[j * n + i];
        sup_triangular_solve(n, M, true, turned + i * n);
    }
    cr_assert(sup_eigen_symmetric(n, turned, values));
    return values[n - 1];
}

Test(explicit, the_stable_substep_is_that_of_the_dense_eigenproblem) {
    sup_random random = sup_random_create(1, 0);
    for (size_t k = 0; k < (size_t)3 * TEST_LAYOUTS; k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: " BAR ", %s, material: {type: neo_hookean, young: 1e6, "
            "poisson: %g}, pins: {wall: {region: " LEFT "}, roller: {region: " RIGHT
            ", axes: [z]}}}}\nintegrator: {type: explicit, damping: %g}\ntime: {step: 0.02}",
            test_layouts[k / 3], 0.49 * sup_random_uniform(&random),
            k % 3 ? 0.003 * sup_random_uniform(&random) : 0);
        test_steps(system, 2);
        double substep = sup_system_stable_substep(system);
        EXPECT_NEAR(substep * sqrt(dense_top(system)) / 2, 1, 0.01);
    }
}

Test(explicit, a_stiff_body_with_a_long_step_is_stable_and_its_cost_is_told) {
    test_require(test_run("out", "bodies: {a: {geometry: " BAR
                                 ", basis: {type: fem, cell: 1}, material: {young: 2e9}, " WALL
                                 "}}\ntime: {step: 0.01, steps: 10}" EXPLICIT NO_FRAMES) == SUP_OK);
    double *elastic = NULL, *substeps = NULL, total = 0;
    size_t rows = test_history("out", "elastic", &elastic);
    test_history("out", "iterations", &substeps);
    // A sudden load stores at most four times its energy at rest, w^2 L^5 / 40 E I with shear
    // aside.
    for (size_t row = 1; row < rows; row++) {
        cr_assert(elastic[row] > 0 &&
                  elastic[row] < 4 * 1.15 * 2450 * 2450 * 32 / (40 * 2e9 / 192));
        total += substeps[row];
    }
    const char *figure = strstr(test_read(test_path("out/metrics.json")), "\"substep\":");
    EXPECT_NEAR(strtod(figure + strlen("\"substep\":"), NULL), 0.1 / total, 1e-15);
    cr_assert_str_empty(test_notes());

    test_steps(test_system("bodies: {a: {geometry: " BAR
                           ", %s}}\nintegrator: {type: explicit, substep: 1e-4}\n"
                           "time: {step: 0.01, steps: 5000}",
                           test_layouts[0]),
               1);
    test_contains(test_notes(), "substeps are 0.0001 s long: 100 in a step and 5e+05 to the end");
}

Test(explicit, substeps_shorten_as_a_material_stiffens) {
    for (size_t k = 0; k < 2; k++) {
        test_require(test_run("out",
                              "bodies: {a: {geometry: " BAR
                              ", %s, material: {type: neo_hookean, young: 1e6, poisson: 0}, pins: "
                              "{wall: {region: " LEFT "}, guide: {region: " BAR
                              ", axes: [y, z]}, ram: {region: " RIGHT
                              ", axes: [x], velocity: [-1.6, 0, 0]}}}}"
                              "\ntime: {step: 0.1, steps: 10}" EXPLICIT WEIGHTLESS NO_FRAMES,
                              k ? "basis: {type: fem, cell: 0.5}"
                                : "basis: {type: fem, order: 1, cell: 0.25}") == SUP_OK);
        double *substeps = NULL, *elastic = NULL;
        test_history("out", "iterations", &substeps);
        test_history("out", "elastic", &elastic);
        // At a stretch s of 0.2, the energy density is mu (s^2 - 1) / 2 - mu log s.
        EXPECT_NEAR(elastic[10] / (0.5 * 5e5 * (-0.48 - log(0.2))), 1, 0.01);
        cr_assert_gt(substeps[10], 1.5 * substeps[1]);
    }
}

Test(explicit, substeps_that_are_too_long_are_noticed) {
    for (size_t k = 0; k < TEST_LAYOUTS; k++) {
        sup_system *system =
            test_system("bodies: {a: {geometry: " BAR ", %s, material: linear, " WALL "}}" EXPLICIT,
                        test_layouts[k]);
        sup_system_open(system);
        double stable = sup_system_stable_substep(system);
        for (int substep = 0; substep < 300; substep++)
            cr_assert_neq(sup_system_substep(system, 0.9 * stable), SUP_SUBSTEP_REFUSED);
        cr_assert_lt(sup_system_close(system), 0.01);

        sup_system_open(system);
        for (int substep = 0, swings = 0; swings < 4; substep++) {
            cr_assert_lt(substep, 200);
            sup_substep outcome = sup_system_substep(system, 1.02 * stable);
            swings = outcome == SUP_SUBSTEP_TAKEN ? 0 : swings + 1;
        }
        cr_assert_lt(sup_system_close(system), 0.01);
    }
}

Test(explicit, a_run_that_cannot_go_on_fails_with_the_cause_and_records_only_finite_steps) {
    const char *const cases[][2] = {{"material: neo_hookean, pins: {wall: {region: " LEFT
                                     "}, ram: {region: " RIGHT ", velocity: [-30, 0, 0]}}",
                                     "failed: "},
                                    {"material: {young: 1e30}", "over 1e9 substeps"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(
            test_run("out",
                     "bodies: {a: {geometry: " BAR
                     ", basis: {type: fem, order: 1, cell: 2}, %s}}\ntime: {step: 0.01}" EXPLICIT
                         NO_FRAMES,
                     cases[k][0]),
            SUP_FAILED);
        test_contains(test_context()->message, cases[k][1]);
        double *energy = NULL;
        size_t rows = total_energy(&energy);
        cr_assert(rows == (k ? 1 : 7) && isfinite(energy[rows - 1]), "%zu rows", rows);
    }
}

Test(explicit, a_body_dropped_on_a_floor_bounces_with_its_energy) {
    for (size_t k = 0; k < TEST_LAYOUTS; k++) {
        test_require(
            test_run("out",
                     "bodies: {a: {geometry: {type: box, min: [0, 0.05, 0], max: [2, 0.55, 0.5]}, "
                     "%s, material: {young: 1e6}, velocity: [0, -2, 0]}}\n" FLOOR
                     "\ncontact: {friction: 0}\ntime: {step: 0.01, steps: 10}" EXPLICIT WEIGHTLESS
                         NO_FRAMES,
                     test_layouts[k]) == SUP_OK);
        double *energy = NULL, *momentum = NULL, *distance = NULL;
        total_energy(&energy);
        test_history("out", "momentum_y", &momentum);
        for (size_t row = test_history("out", "min_distance", &distance); row-- > 0;)
            cr_assert_gt(distance[row], -0.01);
        cr_assert(momentum[10] > 500 && distance[10] > 0);
        EXPECT_NEAR(energy[10], 1000, 20);
    }
}

Test(explicit, a_block_on_a_slope_follows_coulombs_law_and_creeps_as_in_implicit_steps) {
    test_skip_if_sanitized();
    const double frictions[] = {0, 0.1, 0.3};
    for (size_t k = 0; k < SUP_COUNT(frictions); k++) {
        sup_system *system =
            test_system(BLOCK FLOOR "\ncontact: {friction: %g}\ngravity: [2, -10, 0]\nintegrator: "
                                    "{type: explicit, damping: 2e-4}\ntime: {step: 0.05}",
                        frictions[k]);
        double x[3];
        for (int third = 0; third < 3; third++) {
            test_steps(system, third ? 1 : 2);
            x[third] = test_displacement(system, 0, sup_vec(0.5, 0.125, 0.5)).x;
        }
        EXPECT_NEAR((x[2] - 2 * x[1] + x[0]) / (0.05 * 0.05), sup_max(2 - 10 * frictions[k], 0),
                    0.01);
        // At the share s of slip_speed, friction is s (2 - s) of its limit.
        if (frictions[k] > 0.2)
            EXPECT_NEAR((x[2] - x[1]) / 0.05, 1e-3 * (1 - sqrt(1 - 2.0 / 3)), 2e-5);
    }
}
