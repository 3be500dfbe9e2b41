// The figures of whole experiments, against the formula of a free fall.
#include <string.h>

#include "core/npy.h"
#include "registry/sample_library.h"
#include "study/falling.h"

// With steps of h, the cube has dropped g t (t + h) / 2 at time t. So it is g t (h - h') / 2 from a
// fall with steps of h'. This is that squared, over the squared side, and its mean over frames.
static double error_between(double gravity, double step, double other_step, double spacing,
                            int frames) {
    double sum = 0;
    for (int frame = 0; frame < frames; frame++)
        sum += pow(gravity * frame * spacing * (step - other_step) / 2, 2) / 4;
    return sum / frames;
}

static void expect_error(size_t row, double expected) {
    EXPECT_NEAR(result_number(row, "error"), expected, 1e-5 * expected);
}

Test(errors, each_cell_is_compared_with_a_reference_of_its_own_problem) {
    test_require(falling_run("sweep: {gravity.1: [-10, -20]}\n"
                             "reference: {time: {step: 0.05, steps: 8}}\n"
                             "table: {metrics: [error, max_error, bodies.cube.mass]}",
                             NULL) == SUP_OK);
    expect_error(0, error_between(10, 0.1, 0.05, 0.1, 5));
    expect_error(1, error_between(20, 0.1, 0.05, 0.1, 5));
    EXPECT_NEAR(result_number(0, "max_error"), 10 * 0.4 * 0.05 / 2 / 2, 1e-7);
    EXPECT_NEAR(result_number(1, "bodies.cube.mass"), 8000, 1e-6);
    cr_assert_str_eq(result_text(1, "gravity.1"), "-20");
    cr_assert_str_eq(result_text(1, "status"), "ok");
}

Test(errors, runs_with_different_steps_are_measured_at_the_times_that_all_share) {
    test_require(falling_run("sweep: {time: [{step: 0.1, steps: 6}, {step: 0.15, steps: 5}]}\n"
                             "reference: {time: {step: 0.05, steps: 20}}",
                             NULL) == SUP_OK);
    expect_error(0, error_between(10, 0.1, 0.05, 0.3, 3));
    expect_error(1, error_between(10, 0.15, 0.05, 0.3, 3));
    test_contains(test_notes(), "every 0.3 s, to 0.6 s");
}

// The true fall, g t^2 / 2, of the scene's probes, or of points `shift` beside them.
static void record(size_t frames, double spacing, double shift) {
    sup_vec3 *points = SUP_NEW(test_arena(), sup_vec3, 2 * frames);
    for (size_t frame = 0; frame < frames; frame++) {
        double drop = 5 * pow((double)frame * spacing, 2);
        points[2 * frame] = sup_vec(0.5 + shift, 0.5 - drop, 0.5);
        points[2 * frame + 1] = sup_vec(1.5, 1 - drop, 1);
    }
    test_require(sup_npy_write(test_context(), test_path("true.npy"),
                               &(sup_array){3, {frames, 2, 3}, (double *)points}));
}

static const char RECORDED[] = "reference: {probes: {cube: true.npy}}";

Test(errors, recorded_motion_serves_as_the_reference) {
    record(FALLING_STEPS + 1, 0.1, 0);
    test_require(falling_run(RECORDED, NULL) == SUP_OK);
    expect_error(0, error_between(10, 0.1, 0, 0.1, 5));
    record(30, 0.04, 0);
    test_require(falling_run(RECORDED, OVERRIDES("reference.frame_seconds=0.04")) == SUP_OK);
    expect_error(0, error_between(10, 0.1, 0, 0.2, 3));
}

Test(errors, a_recording_that_does_not_fit_is_refused_before_any_run) {
    const struct {
        size_t frames;
        double spacing, shift;
        const char *override, *message;
    } cases[] = {{4, 0.1, 0, NULL, "the recording has 4 frames"},
                 {5, 0.1, 0, "sweep.time.step=[0.1, 0.2]", "give reference.frame_seconds"},
                 {5, 0.1, 0.01, NULL, "are not the 2 probes of 'cube'"},
                 {5, 0.1, 0, "bodies.cube.probes=null", "set bodies.cube.probes"},
                 {5, NAN, 0, NULL, "holds NaN"},
                 {1, 0.1, 0, NULL, "at least two frames"},
                 {5, 0.1, 0, "reference.time.step=1", "unknown key 'time.step'"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        record(cases[i].frames, cases[i].spacing, cases[i].shift);
        cr_assert_eq(falling_run(RECORDED, OVERRIDES(cases[i].override)), SUP_BAD_INPUT);
        test_contains(sup_context_error(test_context()), cases[i].message);
        cr_assert_not(sup_file_exists(test_path("out")));
    }
}

Test(errors, a_loaded_metric_takes_parameters_and_is_cited) {
    cr_assert_eq(sup_context_load(test_context(), SAMPLE_LIBRARY), SUP_OK);
    record(FALLING_STEPS + 1, 0.1, 0);
    test_require(falling_run(RECORDED, OVERRIDES("table.metrics={type: probe_count, factor: 3}")) ==
                 SUP_OK);
    cr_assert_eq(result_number(0, "probe_count"), 3 * 2 * (FALLING_STEPS + 1));
    test_contains(test_read(test_path("out/report.html")), "On &lt;Counting&gt; &amp; Such");
}
