// Runs a checked scene, and leaves its files.
#include <stdio.h>
#include <string.h>

#include "config/yaml.h"
#include "core/files.h"
#include "device/device.h"
#include "sim/metrics.h"
#include "sim/record.h"
#include "sim/scene.h"

typedef struct run {
    const sup_model *model;
    const char *out;
    sup_system *system;
    sup_record *record;
    sup_tally tally;
    double start;
    bool sketched;
} run;

static bool write_config(const run *r) {
    const sup_model *model = r->model;
    // Checking again puts the computed defaults in their places.
    const sup_node *ordered = sup_scene_check(model->context, model->arena, model->config);
    const char *text = sup_yaml_text(model->arena, ordered ? ordered : model->config);
    // The metrics of an earlier run must not vouch for the files of this one.
    (void)remove(sup_path_join(model->arena, r->out, "metrics.json"));
    return sup_file_write(model->context, sup_path_join(model->arena, r->out, "config.yaml"), text,
                          strlen(text));
}

static void warn_of_overlap(const run *r) {
    double distance =
        r->system->touch ? sup_touch_distance(r->system->touch, sup_system_now(r->system)) : 0;
    if (distance < -1e-3 * r->model->scales.size)
        sup_note(r->model->context,
                 "a body starts %.3g m inside an obstacle, and will be thrown out of it",
                 -distance);
}

static bool set_up(run *r) {
    r->system = sup_system_create(r->model);
    if (!r->system || !write_config(r))
        return false;
    r->record = sup_record_create(r->system, r->out, r->sketched);
    r->tally.setup_seconds = sup_seconds() - r->start;
    for (size_t b = 0; b < r->model->object_count; b++) {
        sup_figures figures = sup_system_figures(r->system, b);
        r->tally.setup_seconds += figures.basis.spared + figures.training.spared;
        r->tally.dofs += figures.dofs;
    }
    warn_of_overlap(r);
    r->tally.summary = r->record ? sup_record_summary(r->record) : NULL;
    return r->record != NULL;
}

static void count(sup_effort *effort, size_t in_step) {
    *effort = (sup_effort){effort->total + in_step, sup_size_max(effort->most, in_step)};
}

static bool take_step(run *r) {
    sup_step_report report;
    bool retried = false;
    size_t step = r->tally.steps + 1;
    double start = sup_seconds();
    bool done = sup_system_step(r->system, &report, &retried);
    r->tally.retried_steps += retried;
    if (!done)
        return sup_fail(r->model->context, SUP_FAILED,
                        "step %zu, at %g s, %s: %s; the frames before it are kept", step,
                        r->model->step * (double)step,
                        report.is_final ? "failed" : "did not converge, nor did shorter steps",
                        report.cause);
    r->tally.step_seconds += sup_seconds() - start;
    count(&r->tally.iterations, (size_t)report.iterations);
    count(&r->tally.backtracks, (size_t)report.backtracks);
    count(&r->tally.solves, r->system->solves - r->tally.solves.total);
    r->tally.steps = step;
    sup_progress(r->model->context, "simulating", step, r->model->steps);
    return sup_record_step(r->record, step, report.iterations);
}

static bool simulate(sup_context *context, sup_arena *scratch, void *data) {
    run *r = data;
    if (!set_up(r))
        return false;
    double start = sup_seconds();
    bool going = sup_record_step(r->record, 0, 0);
    while (going && r->tally.steps < r->model->steps)
        going = take_step(r);
    r->tally.simulate_seconds = sup_seconds() - start;
    if (going && r->tally.retried_steps > 0)
        sup_note(context, "%zu of %zu steps converged only as shorter steps",
                 r->tally.retried_steps, r->tally.steps);
    if (going && r->system->unsettled_steps > 0)
        sup_note(context,
                 "in %zu steps the stress did not come within the plasticity's tolerance of its "
                 "return map; raise its max_iterations, or shorten the step",
                 r->system->unsettled_steps);
    // The last frame may have used the device too.
    return going && sup_device_check(context);
}

static bool draw(sup_context *context, sup_arena *scratch, void *data) {
    return sup_record_draw(((run *)data)->record, scratch);
}

// The guard lets a run that is out of memory keep its frames too.
static bool run_model(run *r) {
    const sup_model *model = r->model;
    sup_context *context = model->context;
    if (!sup_folder_create(context, r->out))
        return false;
    sup_status status = sup_guard(context, simulate, r);
    if (status == SUP_BAD_INPUT && !r->record)
        return false;
    const char *cause = status == SUP_OK ? NULL : sup_format(model->arena, "%s", context->message);
    if (!(r->record ? sup_record_finish(r->record) : write_config(r)))
        return cause ? sup_fail(context, status, "%s", cause) : false;
    sup_status drawn = r->record ? sup_guard(context, draw, r) : SUP_OK;
    if (!cause && drawn != SUP_OK) {
        status = drawn;
        cause = sup_format(model->arena, "%s", context->message);
    }
    bool written = sup_metrics_write(model, r->system, &r->tally, cause,
                                     sup_path_join(model->arena, r->out, "metrics.json"));
    return cause ? sup_fail(context, status, "%s", cause) : written;
}

static bool run_scene(sup_context *context, sup_node *scene, const char *out, bool sketched) {
    sup_arena *arena = sup_arena_create(scene->arena);
    sup_phases_restart(context);
    run r = {.out = out, .start = sup_seconds(), .sketched = sketched};
    r.model = sup_model_create(context, arena, scene);
    bool done = r.model && run_model(&r);
    sup_arena_destroy(arena);
    return done;
}

bool sup_scene_run(sup_context *context, sup_node *scene, const char *out) {
    return run_scene(context, scene, out, false);
}

bool sup_scene_run_sketched(sup_context *context, sup_node *scene, const char *out) {
    return run_scene(context, scene, out, true);
}
