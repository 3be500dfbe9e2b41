// A plugin library as a user would write one, for the tests to load.
#include <signal.h>

#include "supple/metric.h"
#include "supple/output.h"

// Other builds of it are faulty.
#ifdef SAMPLE_ABI
#undef SUP_ABI_VERSION
#define SUP_ABI_VERSION SAMPLE_ABI
#endif
#ifndef SAMPLE_NAME
#define SAMPLE_NAME "probe_count"
#endif

static void *create_probe_count(const sup_setup *setup) {
    double *factor = SUP_NEW(setup->arena, double, 1);
    *factor = sup_param_number(setup, "factor");
    return factor;
}

static double count_probes(const void *self, size_t body_count, const sup_motion *bodies,
                           double *series) {
    for (size_t frame = 0; frame < bodies->frames; frame++)
        series[frame] = *(const double *)self * (double)bodies->points;
    return series[0] * (double)bodies->frames;
}

static const sup_metric_vtable probe_count_vtable = {count_probes};

static const sup_param probe_count_params[] = {
    {"factor", SUP_NUMBER, "1", "(0, inf)", NULL, "multiplies the count"}, {0}};

const sup_plugin sample_probe_count = {
    SUP_PLUGIN_HEAD,
    .kind = "metric",
    .name = SAMPLE_NAME,
    .summary = "how many positions of the first body are compared",
    .citation = "A. Sample, On <Counting> & Such",
    .params = probe_count_params,
    .create = create_probe_count,
    SUP_VTABLE(probe_count_vtable),
};

static void *create_faulty(const sup_setup *setup) {
    bool *dies = SUP_NEW(setup->arena, bool, 1);
    *dies = sup_param_boolean(setup, "dies");
    return dies;
}

static bool write_faulty(void *self, sup_context *context, sup_arena *scratch,
                         const sup_frame *frame) {
    if (frame->index == 0)
        return true;
    if (*(const bool *)self)
        (void)raise(SIGKILL);
    return sup_fail(context, SUP_FAILED, "%s/frame: the <disk> is 100%% full", frame->folder);
}

static const sup_output_vtable faulty_vtable = {write_faulty};

static const sup_param faulty_params[] = {
    {"dies", SUP_BOOLEAN, "false", NULL, NULL, "ends the process, as a want of memory does"}, {0}};

const sup_plugin sample_faulty = {
    SUP_PLUGIN_HEAD,           .kind = "output",
    .name = "faulty",          .summary = "fails at its second frame",
    .params = faulty_params,   .create = create_faulty,
    SUP_VTABLE(faulty_vtable),
};

SUP_EXPORT(&sample_probe_count, &sample_faulty)
