// What compares bases: the residual, and cases crossed with variants.
#include <string.h>

#include "core/npy.h"
#include "sim/span.h"
#include "study/falling.h"

enum { SIDE = 3, PROBES = SIDE * SIDE * SIDE, FRAMES = FALLING_STEPS + 1 };
#define LATTICE "bodies.cube.probes={lattice: 1}"
#define RECORDED "reference: {probes: {cube: true.npy}}\n"

// From the second frame on, the cube is sheared, shifted and bent by (x - 1)^2 along y. The best
// affine fit to that square at x = 0, 1, 2 is 2/3, which leaves a mean square of 2/9.
static void record_bend(void) {
    sup_vec3 points[FRAMES][PROBES];
    for (int frame = 0; frame < FRAMES; frame++)
        for (int p = 0; p < PROBES; p++) {
            int x = p / (SIDE * SIDE), y = p / SIDE % SIDE, z = p % SIDE;
            points[frame][p] =
                sup_vec(x + frame * z, y + (frame > 0) * (x - 1) * (x - 1), z - frame);
        }
    test_require(sup_npy_write(test_context(), test_path("true.npy"),
                               &(sup_array){3, {FRAMES, PROBES, 3}, (double *)points}));
}

Test(residual, it_is_what_no_affine_motion_can_follow_in_a_recording_and_from_the_cache) {
    record_bend();
    test_require(falling_run(RECORDED, OVERRIDES(LATTICE)) == SUP_OK);
    double error = result_number(0, "error");
    test_require(falling_run(RECORDED "table: {metrics: [residual, error]}", OVERRIDES(LATTICE)) ==
                 SUP_OK);
    test_contains(test_notes(), "1 of 1 runs came from the cache");
    EXPECT_NEAR(result_number(0, "residual"), 2.0 / 9 / 4 * (FRAMES - 1) / FRAMES, 1e-10);
    EXPECT_NEAR(result_number(0, "error"), error, 0);
}

Test(residual, a_solver_s_error_leaves_none_in_a_global_or_a_nodal_basis) {
    test_require(
        falling_run("sweep: {bodies.cube.basis: [affine, {type: fem, order: 1, cell: 2}]}\n"
                    "reference: {time: {step: 0.05, steps: 8}}\n"
                    "table: {metrics: [error, residual]}",
                    OVERRIDES("bodies.cube.probes={lattice: 0.5}")) == SUP_OK);
    for (size_t row = 0; row < 2; row++) {
        cr_assert_gt(result_number(row, "error"), 1e-4);
        EXPECT_NEAR(result_number(row, "residual"), 0, 1e-14);
    }
}

// The face x = 0 is held for two steps, while the reference moves by 0.1 m a step.
Test(residual, pins_keep_their_hold_until_they_let_go) {
    const char *wall = "bodies.cube.pins.wall={region: {type: box, min: [-1, -1, -1], max: [0, 3, "
                       "3]}, until: 0.2}";
    test_require(
        falling_run("reference: {bodies.cube.pins: null, bodies.cube.velocity: [1, 0, 0]}\n"
                    "table: {metrics: [residual]}",
                    OVERRIDES("bodies.cube.probes={lattice: 0.5}", "gravity=[0, 0, 0]",
                              "bodies.cube.basis={type: fem, order: 1, cell: 2}", wall)) == SUP_OK);
    // The best multiple of x leaves 1/3 of a constant's mean square. The free nodes can do a
    // little better, but not on the held face, which has a fifth of the probes.
    double held = (0.1 * 0.1 + 0.2 * 0.2) / 4 / FRAMES;
    cr_assert_leq(result_number(0, "residual"), held / 3);
    cr_assert_geq(result_number(0, "residual"), held / 5);
}

Test(residual, too_few_probes_are_refused_and_the_other_metrics_stand) {
    cr_assert_eq(falling_run("reference: {time: {step: 0.05, steps: 8}}\n"
                             "table: {metrics: [residual, error]}",
                             NULL),
                 SUP_FAILED);
    test_contains(test_read(test_path("out/table.md")), "too few to judge a fit with 4 shape");
    test_contains(result_text(0, "cause"), "give at least 20");
    cr_assert(isnan(result_number(0, "residual")));
    cr_assert_gt(result_number(0, "error"), 0);
}

Test(residual, a_stored_span_reads_back_and_is_refused_when_cut_off) {
    bool is_free[] = {1, 0, 1, 1, 1, 0};
    sup_probe_span span = {{2, 1, (double[]){0.5, 2}, (int32_t[]){1, 0}}, 2, 1, is_free},
                   read = {0};
    const char *folder = test_path(""), *path = test_path(".span");
    sup_bytes bytes = {0};
    test_require(sup_span_write(test_context(), test_arena(), folder, &span) &&
                 sup_span_read(test_context(), test_arena(), folder, &read) &&
                 sup_file_read(test_context(), test_arena(), path, &bytes));
    sup_vec3 positions[2] = {0};
    sup_span_fit(&read, test_arena(), 0, (sup_vec3[]){{{1, 2, 3}}, {{4, 5, 6}}}, positions);
    EXPECT_NEAR(sup_vec_distance(positions[0], sup_vec(1, 2, 0)), 0, 1e-12);
    EXPECT_NEAR(sup_vec_distance(positions[1], sup_vec(4, 0, 6)), 0, 1e-12);
    for (size_t size = 0; size < bytes.size; size++) {
        test_require(sup_file_write(test_context(), path, bytes.data, size));
        cr_assert_not(sup_span_read(test_context(), test_arena(), folder, &read));
    }
}

static const char CASES[] =
    "cases:\n"
    "  earth: {}\n"
    "  heavy: {gravity.1: -20, reference: {time: {step: 0.025, steps: 16}}}\n"
    "variants: {soft: {}, stiff: {bodies.cube.material.young: 1e7}}\n"
    "reference: {time: {step: 0.05, steps: 8}, bodies.cube.material.young: 1e6}\n"
    "table: {columns: case, metrics: [max_error]}";

// After 0.4 s, falls in steps of h and h' are g 0.4 (h - h') / 2 apart, and the cube's side is 2.
Test(cases, each_is_crossed_with_the_variants_and_has_its_own_reference_and_plots) {
    test_skip_if_sanitized();
    test_require(falling_run(CASES, NULL) == SUP_OK);
    for (size_t row = 0; row < 4; row++) {
        cr_assert_str_eq(result_text(row, "case"), row < 2 ? "earth" : "heavy");
        cr_assert_str_eq(result_text(row, "variant"), row % 2 ? "stiff" : "soft");
        EXPECT_NEAR(result_number(row, "max_error"), row < 2 ? 10 * 0.1 * 0.05 : 20 * 0.1 * 0.075,
                    1e-6);
    }
    const char *page = test_read(test_path("out/report.html"));
    test_contains(page, "Stepping: earth");
    test_contains(page, "Setting up: heavy");
    test_contains(page, "for heavy, {time: {step: 0.025, steps: 16}}");
    cr_assert_eq(count_of(page, "</svg>stiff</li>"), 6);
}

Test(cases, a_flag_can_change_one_or_its_reference) {
    test_require(falling_run(CASES, OVERRIDES("cases.earth.gravity.1=-5", "cases.heavy=null",
                                              "cases.earth.reference.time.step=0.1")) == SUP_OK);
    EXPECT_NEAR(result_number(0, "max_error"), 0, 1e-6);
    cr_assert_eq(count_of(test_read(test_path("out/results.csv")), "heavy"), 0);
    test_contains(test_read(test_path("out/runs/earth-soft/config.yaml")), "[0, -5, 0]");
}

Test(cases, overrides_that_would_have_no_effect_are_refused) {
    static const char *const faults[][3] = {
        {"cases: {a: {seed: 1}}\nvariants: {b: {seed: 2}}", "the case 'a' also sets 'seed'"},
        {"cases: {a: {seed: 1}}\nsweep: {seed: [2]}", "'seed' is also swept"},
        {"cases: {a: {reference: {seed: 1}}}", "there are none"},
        {"cases: {a: {reference: 1}}\nreference: {seed: 1}", "a map from paths to values"},
        {"cases: [a]", "a map from names to overrides"},
        {"cases: {a: {seed: 1}}", "every case replaces this", "seed=3"}};
    for (size_t k = 0; k < SUP_COUNT(faults); k++) {
        cr_assert_eq(falling_run(faults[k][0], OVERRIDES(faults[k][2])), SUP_BAD_INPUT);
        test_contains(test_context()->message, faults[k][1]);
    }
}
