// The modal basis, against the theory of beams and bars, Newton's laws and finite elements.
#include "core/context.h"
#include "support/scene.h"

#define STATIC "\nintegrator: {scheme: static, tolerance: 1e-8}"
#define WEIGHTLESS "\ngravity: [0, 0, 0]"
#define SMALL "{type: modal, nodes: 200}, quadrature: {points: 1500}"
#define FEM "{type: fem, cell: 0.25}"

// The displacement of a point of the bar after some steps. `rest` ends the body and the scene.
static sup_vec3 moved(const char *basis, const char *rest, int steps, sup_vec3 point) {
    sup_system *system = test_system("bodies: {a: {geometry: " BAR ", basis: %s, %s", basis, rest);
    test_steps(system, steps);
    return test_displacement(system, 0, point);
}

static void expect_as_elements(const char *rest, int steps, sup_vec3 point, double tolerance) {
    test_skip_if_sanitized();
    sup_vec3 expected = moved(FEM, rest, steps, point);
    EXPECT_NEAR(sup_vec_distance(moved(SMALL, rest, steps, point), expected), 0,
                tolerance * sup_vec_norm(expected));
}

Test(modal, a_slender_cantilever_in_a_plane_sags_as_timoshenkos) {
    sup_system *system = test_system(
        "bodies: {a: {geometry: {type: box, max: [2, 0.125, 0.01]}, basis: {type: modal, "
        "functions: 24, nodes: 200}, material: {type: linear, young: 1e9, poisson: 0.3}, pins: "
        "{wall: {region: " LEFT "}}}}\ndimensions: 2" STATIC);
    test_steps(system, 1);
    double modulus = 1e9 / (1 - 0.3 * 0.3), shear = 5.0 / 6 * 1e9 / 2.6,
           sag = 9800 * (16 * 12 / (8 * modulus * 0.125 * 0.125) + 4 / (2 * shear));
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, 0.0625, 0)).y, -sag, 0.02 * sag);
    cr_assert_eq(system->members->dofs, (size_t)2 * 24);
}

// Linear modes alone would lock: they cannot shorten the beam as it curves.
Test(modal, a_cantilever_that_droops_by_half_its_length_follows_elements) {
    expect_as_elements("material: {young: 8e5, poisson: 0.3}, pins: {wall: {region: " LEFT
                       "}}}}" STATIC,
                       1, sup_vec(2, 0.25, 0.25), 0.02);
}

Test(modal, a_bar_that_a_pin_twists_and_bends_follows_elements) {
    expect_as_elements(
        "material: {young: 1e6, poisson: 0.3}, pins: {wall: {region: " LEFT
        "}, grip: {region: " RIGHT ", velocity: [0, 0.15, 0], spin: {axis: [1, 0, "
        "0], center: [2, 0.25, 0.25], degrees_per_second: 45}}}}}\ntime: {step: 1}" STATIC
            WEIGHTLESS,
        2, sup_vec(0.7, 0.5, 0.5), 0.03);
}

Test(modal, a_cantilever_of_two_materials_follows_elements) {
    expect_as_elements("material: {young: 2e7, poisson: 0.2}, regions: {tip: {region: {type: box, "
                       "min: [1, -1, -1], max: [3, 2, 2]}, material: {young: 1e6, poisson: 0.4, "
                       "density: 2000}}}, pins: {wall: {region: " LEFT "}}}}\ndimensions: 2" STATIC,
                       1, sup_vec(2, 0.25, 0.25), 0.06);
}

Test(modal, a_free_bar_that_is_pushed_at_one_end_rings_as_elements_do) {
    expect_as_elements("material: {young: 1e5, poisson: 0.3}, loads: {push: {region: {type: box, "
                       "min: [1.75, -1, -1], max: [3, 2, 2]}, force: [0, 2000, 0]}}}}\ntime: "
                       "{step: 0.03}" WEIGHTLESS,
                       10, sup_vec(2, 0.25, 0.25), 0.02);
}

Test(modal, a_separate_part_falls_freely_beside_a_pinned_one) {
    const sup_box boxes[] = {{{{0, 0, 0}}, {{1, 0.5, 0.5}}}, {{{1.2, 0, 0}}, {{2, 0.5, 0.5}}}};
    sup_system *system = test_system(
        "bodies: {a: {geometry: %s, basis: {type: modal, functions: 16, nodes: 60}, quadrature: "
        "{points: 600}, material: {young: 1e8}, pins: {wall: {region: " LEFT
        "}}}}\ngravity: [0, -10, 0]\ntime: {step: 0.1}",
        test_boxes(2, boxes));
    test_steps(system, 3);
    sup_vec3 fall = sup_vec(0, -10 * 0.01 * (1 + 2 + 3), 0);
    EXPECT_NEAR(sup_vec_distance(test_displacement(system, 0, sup_vec(1.3, 0.1, 0.4)), fall), 0,
                1e-6);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(1, 0.25, 0.25)).y, -1e-3, 5e-4);
}

Test(modal, a_body_that_is_pinned_all_over_follows_its_pin) {
    sup_vec3 at = moved("{type: modal, functions: 6, nodes: 20}, quadrature: {points: 100}",
                        "pins: {all: {region: {type: sphere, radius: 9}, velocity: [1, 0, 0]}}}}\n"
                        "time: {step: 0.5}",
                        1, sup_vec(1, 0.2, 0.2));
    EXPECT_NEAR(sup_vec_distance(at, sup_vec(0.5, 0, 0)), 0, 1e-12);
}

Test(modal, too_few_nodes_are_bad_input) {
    cr_assert_eq(
        test_run("out", "bodies: {a: {geometry: " BAR ", basis: {type: modal, nodes: 50}}}"),
        SUP_BAD_INPUT);
    test_contains(test_context()->message, "50 nodes are too few for 68 functions");
}
