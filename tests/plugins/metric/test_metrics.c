// The metrics, on motions whose figures can be worked out by hand.
#include "supple/metric.h"
#include "support/checks.h"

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

// Each point reaches 27 nodes. One cell apart, two share 18; three apart, none.
Test(metric, overlap_is_the_share_of_nodes_that_both_reach) {
    static const sup_vec3 drifting[3] = {{{0.2, 0, 0}}, {{0, -2, 0}}, {{6, 0, 0}}};
    double series[3];
    EXPECT_NEAR(
        measure("{type: overlap, cell: 2}", 1, &(sup_motion){3, 1, 1, drifting, still}, series),
        0.5, 1e-15);
    EXPECT_NEAR(series[0], 1, 0);
    EXPECT_NEAR(series[1], 18.0 / 36, 0);
    EXPECT_NEAR(series[2], 0, 0);
}

Test(metric, every_metric_conforms) { test_all_conform("metric"); }
