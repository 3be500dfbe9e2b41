// The error of FreeForm's tables: the mean squared distance to the reference, over the squared
// size. The residual is the error of the best fit that a run's basis allows.
#include "supple/metric.h"

static void *create(const sup_setup *setup) { return sup_alloc(setup->arena, 1, 1); }

static double measure(const void *self, size_t body_count, const sup_motion *bodies,
                      double *series) {
    double total = 0;
    for (size_t frame = 0; frame < bodies->frames; frame++) {
        double sum = 0, count = 0;
        for (const sup_motion *body = bodies; body < bodies + body_count; body++) {
            for (size_t i = frame * body->points; i < (frame + 1) * body->points; i++) {
                sup_vec3 offset = sup_vec_sub(body->positions[i], body->reference[i]);
                sum += sup_vec_dot(offset, offset) / (body->size * body->size);
            }
            count += (double)body->points;
        }
        series[frame] = sum / count;
        total += series[frame];
    }
    return total / (double)bodies->frames;
}

static const sup_metric_vtable vtable = {measure};

const sup_plugin sup_metric_error = {
    SUP_PLUGIN_HEAD,
    .kind = "metric",
    .name = "error",
    .summary = "the mean, over frames and probes, of the squared distance to the reference, over "
               "the body's squared size",
    .create = create,
    SUP_VTABLE(vtable),
};

static const sup_metric_vtable fitted = {measure, .of_best_fit = true};

const sup_plugin sup_metric_residual = {
    SUP_PLUGIN_HEAD,
    .kind = "metric",
    .name = "residual",
    .summary = "the least error that the run's basis and pins allow, whatever the solver: that of "
               "the least-squares fit to the reference at the probes",
    .create = create,
    SUP_VTABLE(fitted),
};

SUP_EXPORT(&sup_metric_error, &sup_metric_residual)
