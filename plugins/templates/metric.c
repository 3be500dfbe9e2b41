// A metric: how far the probes are from the reference's at the end. supple/metric.h has the
// contract.
#include "supple/metric.h"

static void *create(const sup_setup *setup) { return SUP_NEW(setup->arena, char, 1); }

static double measure(const void *self, size_t body_count, const sup_motion *bodies,
                      double *series) {
    for (size_t frame = 0; frame < bodies->frames; frame++) {
        double sum = 0, count = 0;
        for (const sup_motion *body = bodies; body < bodies + body_count; body++) {
            for (size_t i = frame * body->points; i < (frame + 1) * body->points; i++)
                sum += sup_vec_distance(body->positions[i], body->reference[i]) / body->size;
            count += (double)body->points;
        }
        series[frame] = sum / count;
    }
    return series[bodies->frames - 1];
}

static const sup_metric_vtable vtable = {measure};

static const sup_plugin plugin = {
    SUP_PLUGIN_HEAD,
    .kind = "metric",
    .name = "my_plugin",
    .summary = "the mean distance to the reference in the last frame, over the body's size",
    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&plugin)
