// The metrics, on motions whose figures can be worked out by hand.
#include "core/random.h"
#include "supple/metric.h"
#include "support/support.h"

static double measure(const char *name, size_t count, const sup_motion *bodies, double *series) {
    sup_instance metric = test_instance("metric", name, NULL);
    for (size_t frame = 0; frame < bodies->frames; frame++)
        series[frame] = NAN;
    return ((const sup_metric_vtable *)metric.plugin->vtable)
        ->measure(metric.self, count, bodies, series);
}

// In the second frame, one of the large body's two points is off by half its size, and the small
// body's one point by all of its size.
static const sup_vec3 still[4], large[4] = {[3] = {{3, 4, 0}}}, small[2] = {[1] = {{0, 0, 2}}};
static const sup_motion pair[] = {{2, 2, 10, large, still}, {2, 1, 2, small, still}};

Test(metric, error_is_the_mean_over_frames_and_all_points) {
    double series[2];
    EXPECT_NEAR(measure("error", 2, pair, series), (0.25 + 1) / 6, 1e-15);
    EXPECT_NEAR(series[0], 0, 0);
    EXPECT_NEAR(series[1], (0.25 + 1) / 3, 1e-15);
}

Test(metric, max_error_is_the_worst_point_for_its_body_s_size) {
    double series[2];
    EXPECT_NEAR(measure("max_error", 1, pair, series), 0.5, 1e-15);
    EXPECT_NEAR(measure("max_error", 2, pair, series), 1, 1e-15);
    EXPECT_NEAR(series[0], 0, 0);
    EXPECT_NEAR(series[1], 1, 1e-15);
}

Test(metric, none_depends_on_the_unit_or_the_frame_of_reference) {
    enum { FRAMES = 3, POINTS = 7, COUNT = FRAMES * POINTS };
    sup_random random = sup_random_create(4, 0);
    sup_box box = {sup_vec(-1, -1, -1), sup_vec(1, 1, 1)};
    sup_mat3 turn = sup_mat_rotation(sup_random_point(&random, box));
    sup_vec3 shift = sup_random_point(&random, box), points[2 * COUNT], moved[2 * COUNT];
    for (size_t i = 0; i < SUP_COUNT(points); i++) {
        points[i] = sup_random_point(&random, box);
        moved[i] = sup_vec_step(shift, 1000, sup_mat_apply(turn, points[i]));
    }
    const sup_registry *registry = test_context()->registry;
    for (size_t i = 0; i < registry->count; i++) {
        const char *name = registry->plugins[i]->name;
        double series[FRAMES];
        if (!sup_string_equal(registry->plugins[i]->kind, "metric"))
            continue;
        double plain =
            measure(name, 1, &(sup_motion){FRAMES, POINTS, 2, points, points + COUNT}, series);
        cr_assert_gt(plain, 0);
        EXPECT_NEAR(
            measure(name, 1, &(sup_motion){FRAMES, POINTS, 2000, moved, moved + COUNT}, series),
            plain, 1e-12);
        EXPECT_NEAR(measure(name, 1, &(sup_motion){FRAMES, POINTS, 2, points, points}, series), 0,
                    0);
    }
}
