// Pins, springs, loads and regions, against statics and Newton's laws.
#include "support/scene.h"

#define STATIC "\nintegrator: {scheme: static, tolerance: 1e-9}"
#define WEIGHTLESS "\ngravity: [0, 0, 0]"

static const sup_vec3 tip = {{2, 0.25, 0.25}};

Test(pins, exact_pins_and_springs_carry_the_weight) {
    for (size_t k = 0; k < (size_t)2 * TEST_LAYOUTS; k++) {
        sup_system *system =
            test_system("bodies: {a: {geometry: " BAR
                        ", %s, material: {young: 1e8}, pins: {wall: {region: " LEFT "%s}}}}" STATIC,
                        test_layouts[k / 2], k % 2 ? ", stiffness: 1e9" : "");
        test_steps(system, 1);
        EXPECT_NEAR(sup_vec_distance(system->members->pin_forces[0], sup_vec(0, 4900, 0)), 0, 1e-3);
    }
}

Test(pins, a_spring_gives_by_the_force_over_its_stiffness) {
    sup_system *system =
        test_system("bodies: {a: {geometry: " BAR ", %s, pins: {all: {region: " BAR
                    ", stiffness: 1e5, velocity: [1, 0, 0]}}}}\ntime: {step: 0.5}" STATIC,
                    test_layouts[2]);
    test_steps(system, 1);
    EXPECT_NEAR(sup_vec_distance(test_displacement(system, 0, tip), sup_vec(0.5, -0.049, 0)), 0,
                1e-4);
}

Test(pins, rollers_let_a_stretched_bar_contract_by_poissons_ratio) {
    for (size_t k = 0; k < TEST_LAYOUTS; k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: " BAR
            ", %s, material: {type: linear, young: 1e6, poisson: 0.3}, pins: {left: {region: " LEFT
            ", axes: x}, right: {region: " RIGHT
            ", axes: x, velocity: [0.02, 0, 0]}}}}\ntime: {step: 1}" STATIC WEIGHTLESS,
            test_layouts[k]);
        test_steps(system, 1);
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(1, 0.5, 0)).y -
                        test_displacement(system, 0, sup_vec(1, 0, 0)).y,
                    -0.3 * 0.01 * 0.5, 1e-5);
        EXPECT_NEAR(system->members->pin_forces[1].x, 1e6 * 0.01 * 0.25, 1);
        EXPECT_NEAR(system->members->pin_forces[0].x, -1e6 * 0.01 * 0.25, 1);
    }
}

Test(pins, keyframes_are_passed_linearly_and_the_last_is_kept) {
    sup_system *system = test_system("bodies: {a: {geometry: " BAR ", %s, pins: {all: {region: " BAR
                                     ", center: [0, 0, 0], keyframes: [{time: 1, translate: [0, 0, "
                                     "2]}, {time: 3, rotate: [0, 0, 180]}]}}}}\ntime: {step: 0.5}",
                                     test_layouts[1]);
    const sup_vec3 expected[] = {{{0, 0, 1}}, {{0, 0, 2}},  {{NAN}},     {{-2, 2, 1}},
                                 {{NAN}},     {{-4, 0, 0}}, {{-4, 0, 0}}};
    for (size_t step = 0; step < SUP_COUNT(expected); step++) {
        test_steps(system, 1);
        if (!isnan(expected[step].x))
            EXPECT_NEAR(
                sup_vec_distance(test_displacement(system, 0, sup_vec(2, 0, 0)), expected[step]), 0,
                1e-12);
    }
}

Test(pins, the_forces_of_a_pin_account_for_the_momentum_and_end_when_it_lets_go) {
    for (size_t k = 0; k < (size_t)2 * TEST_LAYOUTS; k++) {
        test_require(
            test_run("out",
                     "bodies: {a: {geometry: " BAR ", %s, pins: {hand: {region: " LEFT
                     ", velocity: [0, 1, 0], until: 0.1}}}}\ntime: {step: 0.02, steps: "
                     "10}\nintegrator: {scheme: %s, tolerance: 1e-8}\noutput: {formats: []}",
                     test_layouts[k / 2], k % 2 ? "newmark" : "backward_euler") == SUP_OK);
        double *momentum = NULL, *force = NULL;
        test_history("out", "momentum_y", &momentum);
        cr_assert_eq(test_history("out", "a.hand.force_y", &force), 11);
        for (size_t row = 1; row <= 10; row++) {
            EXPECT_NEAR((momentum[row] - momentum[row - 1]) / 0.02, force[row] - 4900, 0.01);
            cr_assert_eq(force[row] == 0, row > 5);
        }
    }
}

Test(loads, a_load_gives_its_impulse_even_between_steps) {
    for (size_t k = 0; k < TEST_LAYOUTS; k++) {
        test_require(test_run("out",
                              "bodies: {a: {geometry: " BAR ", %s, loads: {kick: {region: " RIGHT
                              ", force: [0, 0, 100], from: 0.013, until: 0.047}, wind: {force: [0, "
                              "0, 10]}}}}\ntime: {step: 0.01, steps: 6}\noutput: {formats: []}",
                              test_layouts[k]) == SUP_OK);
        double *momentum = NULL;
        test_history("out", "momentum_z", &momentum);
        EXPECT_NEAR(momentum[1], 0.1, 1e-6);
        EXPECT_NEAR(momentum[6], 100 * 0.034 + 10 * 0.06, 1e-6);
    }
}

Test(regions, two_materials_stretch_as_springs_in_series_and_weigh_their_sum) {
    // The region takes the body's type and Poisson's ratio.
    sup_system *system = test_system(
        "bodies: {a: {geometry: " BAR
        ", basis: {type: fem, cell: 0.5}, material: {type: linear, young: 1e6, poisson: 0},"
        "regions: {end: {region: {type: box, min: [1.3, -1, -1], max: [3, 1, 1]}, material: "
        "{young: 4e6, density: 3000}}}, pins: {wall: {region: " LEFT
        "}}, loads: {pull: {region: " RIGHT ", force: [2500, 0, 0]}}}}" STATIC WEIGHTLESS);
    test_steps(system, 1);
    EXPECT_NEAR(test_displacement(system, 0, tip).x, 1e4 * (1.3 / 1e6 + 0.7 / 4e6), 1e-5);
    EXPECT_NEAR(system->members->linear.mass.total.e[3], 0.25 * (1300 + 2100), 1e-9);
}

Test(bodies, each_of_several_moves_as_it_would_alone) {
    test_skip_if_sanitized();
    const char *format = "bodies: {%s b: {geometry: " BAR ", %s, pins: {wall: {region: " LEFT
                         "}}}}\nintegrator: {tolerance: 1e-9}\ntime: {step: 0.05}";
    for (size_t k = 0; k < TEST_LAYOUTS; k++) {
        sup_system *alone = test_system(format, "", test_layouts[k]);
        sup_system *together = test_system(
            format,
            sup_format(test_arena(), "a: {geometry: {type: sphere, center: [0, 0, 2]}, %s},",
                       test_layouts[(k + 1) % TEST_LAYOUTS]),
            test_layouts[k]);
        test_steps(alone, 4);
        test_steps(together, 4);
        EXPECT_NEAR(
            sup_vec_distance(test_displacement(together, 1, tip), test_displacement(alone, 0, tip)),
            0, 1e-8);
        EXPECT_NEAR(test_displacement(together, 0, sup_vec(0, 0, 2)).y, -9.8 * 10 * 0.0025, 1e-8);
    }
}
