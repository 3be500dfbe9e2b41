// The worst case, which a mean hides: the largest distance to the reference, over the size.
#include "supple/metric.h"

static void *create(const sup_setup *setup) { return sup_alloc(setup->arena, 1, 1); }

static double measure(const void *self, size_t body_count, const sup_motion *bodies,
                      double *series) {
    double worst = 0;
    for (size_t frame = 0; frame < bodies->frames; frame++) {
        series[frame] = 0;
        for (const sup_motion *body = bodies; body < bodies + body_count; body++)
            for (size_t i = frame * body->points; i < (frame + 1) * body->points; i++) {
                double distance = sup_vec_distance(body->positions[i], body->reference[i]);
                series[frame] = sup_max(series[frame], distance / body->size);
            }
        worst = sup_max(worst, series[frame]);
    }
    return worst;
}

static const sup_metric_vtable vtable = {measure};

const sup_plugin sup_metric_max_error = {
    SUP_PLUGIN_HEAD,
    .kind = "metric",
    .name = "max_error",
    .summary = "the largest distance of any probe to the reference, over the body's size",
    .create = create,
    SUP_VTABLE(vtable),
};

SUP_EXPORT(&sup_metric_max_error)
