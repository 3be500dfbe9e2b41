// Measures finished runs, summarises repeats, and writes results.csv.
#include "study/results.h"

#include <stdlib.h>
#include <string.h>

#include "core/files.h"
#include "core/json.h"
#include "core/npy.h"
#include "math/sort.h"
#include "sim/span.h"
#include "study/escape.h"
#include "study/pairing.h"
#include "study/pictures.h"

// A fit with n functions at m probes follows the probes and not the body, and so comes out too low
// by about n / m.
enum { PROBES_A_FUNCTION = 5 };

// Reads a body's motion, and keeps `count` frames, `stride` apart.
static const sup_vec3 *read_frames(sup_context *context, sup_arena *arena, const char *path,
                                   size_t count, size_t stride, size_t *points) {
    sup_array motion;
    if (!sup_npy_read(context, arena, path, &motion))
        return NULL;
    if (motion.rank != 3 || motion.shape[2] != 3 || motion.shape[0] <= (count - 1) * stride) {
        sup_fail(context, SUP_FAILED, "%s: it has fewer frames than were planned", path);
        return NULL;
    }
    sup_vec3 *frames = (sup_vec3 *)motion.data;
    *points = motion.shape[1];
    for (size_t f = 1; f < count; f++)
        memmove(frames + f * *points, frames + f * stride * *points, *points * sizeof *frames);
    return frames;
}

static const char *probes_path(sup_arena *arena, const char *runs, const sup_case *trial,
                               const char *body) {
    return sup_format(arena, "%s/%s/%s/probes.npy", runs, trial->name, body);
}

// `body` is a body of the run's scene, or the path of its recording under the body's name.
static bool read_motion(sup_context *context, sup_arena *arena, const char *runs,
                        const sup_case *trial, const sup_node *body, sup_motion *motion) {
    sup_sampling sampling = trial->sampling;
    const char *reference =
        trial->reference ? probes_path(arena, runs, trial->reference, body->key) : body->text;
    size_t reference_points = 0;
    motion->frames = sampling.count;
    motion->positions = read_frames(context, arena, probes_path(arena, runs, trial, body->key),
                                    sampling.count, sampling.stride, &motion->points);
    motion->reference = read_frames(context, arena, reference, sampling.count,
                                    sampling.reference_stride, &reference_points);
    if (!motion->positions || !motion->reference)
        return false;
    return (motion->points == reference_points &&
            sup_pairing_same_points(motion->points, motion->positions, motion->reference)) ||
           sup_fail(context, SUP_FAILED, "the reference recorded other points of '%s'", body->key);
}

// Replaces the motion's positions by the best that the run's basis allows.
static bool fit_motion(sup_context *context, sup_arena *arena, const char *runs,
                       const sup_case *trial, const char *body, sup_motion *motion) {
    sup_probe_span span;
    size_t functions = 0, probes = 0, stride = trial->sampling.stride;
    if (!sup_span_read(context, arena, sup_format(arena, "%s/%s/%s", runs, trial->name, body),
                       &span))
        return false;
    if (span.map.count != motion->points || span.frames <= (motion->frames - 1) * stride)
        return sup_fail(context, SUP_FAILED, "the stored basis of '%s' is another run's", body);
    sup_span_count(&span, &functions, &probes);
    if (probes < PROBES_A_FUNCTION * functions)
        return sup_fail(
            context, SUP_FAILED,
            "'%s' has %zu probes that can move, too few to judge a fit with %zu shape "
            "functions; give at least %zu, as with bodies.%s.probes: {lattice: SPACING}",
            body, probes, functions, PROBES_A_FUNCTION * functions, body);
    sup_vec3 *fit =
        sup_copy(arena, motion->positions, motion->frames * motion->points, sizeof *fit);
    for (size_t f = 0; f < motion->frames; f++)
        sup_span_fit(&span, arena, f * stride, motion->reference + f * motion->points,
                     fit + f * motion->points);
    motion->positions = fit;
    return true;
}

// NULL after a failure.
static const sup_motion *best_fits(sup_context *context, sup_arena *arena, const char *runs,
                                   const sup_case *trial, const sup_node *bodies,
                                   const sup_motion *motions) {
    sup_motion *fits = sup_copy(arena, motions, bodies->count, sizeof *motions);
    for (size_t b = 0; b < bodies->count; b++)
        if (!fit_motion(context, arena, runs, trial, bodies->items[b]->key, &fits[b]))
            return NULL;
    return fits;
}

static bool compare(sup_context *context, sup_arena *arena, const sup_experiment *experiment,
                    const char *runs, sup_case *trial, json_t *figures) {
    const sup_node *bodies = experiment->recording ? sup_node_get(experiment->recording, "probes")
                                                   : sup_node_get(trial->scene, "bodies");
    if (trial->reference && trial->reference->cause)
        return sup_fail(context, SUP_FAILED, "the run '%s' failed: %s", trial->reference->label,
                        trial->reference->cause);
    sup_motion *motions = SUP_NEW(arena, sup_motion, bodies->count);
    for (size_t b = 0; b < bodies->count; b++) {
        const char *size = sup_format(arena, "bodies.%s.size", bodies->items[b]->key);
        motions[b].size = json_number_value(sup_json_find(figures, size));
        if (!read_motion(context, arena, runs, trial, bodies->items[b], &motions[b]))
            return false;
    }
    bool whole = true;
    for (size_t m = 0; m < experiment->measures.count; m++) {
        const sup_instance *metric = &experiment->measures.items[m].metric;
        if (!metric->plugin)
            continue;
        const sup_metric_vtable *vtable = metric->plugin->vtable;
        const sup_motion *seen = vtable->measure && vtable->of_best_fit
                                     ? best_fits(context, arena, runs, trial, bodies, motions)
                                     : motions;
        whole = whole && seen;
        if (!seen)
            continue; // the other metrics still stand
        double *series = SUP_NEW(trial->scene->arena, double, trial->sampling.count);
        double figure = NAN;
        if (vtable->measure)
            figure = vtable->measure(metric->self, bodies->count, seen, series);
        else if (!sup_pictures_compare(context, arena, runs, trial, metric, series, &figure))
            return false;
        trial->values[m] = figure;
        if (m == experiment->measures.accuracy)
            trial->series = series;
        if (!isfinite(trial->values[m]))
            return sup_fail(context, SUP_FAILED, "the metric '%s' is not finite",
                            metric->plugin->name);
    }
    return whole;
}

static const char *hardware_of(sup_arena *arena, json_t *figures) {
    const char *processor = NULL, *simd = NULL, *blas = NULL;
    double threads = 0;
    if (json_unpack(figures, "{s{ss sF ss ss}}", "hardware", "processor", &processor, "threads",
                    &threads, "simd", &simd, "blas", &blas) != 0)
        return NULL;
    return sup_format(arena, "%s, %.0f thread%s, %s kernels, BLAS for %s", processor, threads,
                      threads == 1 ? "" : "s", simd, blas);
}

void sup_results_measure(sup_context *context, const sup_plan *plan, const char *runs) {
    const sup_measures *measures = &plan->experiment->measures;
    sup_arena *arena = plan->experiment->config->arena;
    for (size_t i = 0; i < plan->count; i++) {
        sup_case *trial = plan->trials[i];
        sup_arena *scratch = sup_arena_create(arena);
        json_t *figures =
            sup_json_read(scratch, sup_format(scratch, "%s/%s/metrics.json", runs, trial->name));
        trial->hardware = hardware_of(arena, figures);
        trial->values = SUP_NEW(arena, double, measures->count);
        for (size_t m = 0; m < measures->count; m++) {
            const json_t *figure = sup_json_find(figures, measures->items[m].name);
            bool usable = !trial->cause && !measures->items[m].metric.plugin;
            trial->values[m] = usable && json_is_number(figure) ? json_number_value(figure) : NAN;
        }
        if (!trial->cause && trial->sampling.count &&
            !compare(context, scratch, plan->experiment, runs, trial, figures))
            trial->gap = sup_without_folders(arena, context->message);
        sup_arena_destroy(scratch);
    }
}

sup_summary sup_summarise(double *values, size_t count, bool median) {
    size_t n = 0;
    for (size_t i = 0; i < count; i++)
        if (isfinite(values[i]))
            values[n++] = values[i];
    if (n == 0)
        return (sup_summary){0, NAN, NAN, NAN, NAN};
    sup_numbers_sort(n, values);
    // Summed from the least, so that equal values have exactly that mean and no spread.
    double excess = 0, squares = 0;
    for (size_t i = 0; i < n; i++)
        excess += values[i] - values[0];
    double mean = values[0] + excess / (double)n;
    for (size_t i = 0; i < n; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    return (sup_summary){n, median ? (values[(n - 1) / 2] + values[n / 2]) / 2 : mean,
                         n > 1 ? sqrt(squares / (double)(n - 1)) : NAN, values[0], values[n - 1]};
}

sup_summary sup_results_summary(sup_arena *arena, const sup_plan *plan, size_t cell,
                                size_t measure) {
    size_t repeats = plan->experiment->repeats;
    double *values = SUP_NEW(arena, double, repeats);
    for (size_t r = 0; r < repeats; r++)
        values[r] = sup_plan_trial(plan, cell, r)->values[measure];
    return sup_summarise(values, repeats, plan->experiment->median);
}

static void add_field(sup_text *text, const char *field) {
    sup_text_add(text, ",");
    sup_text_csv(text, field);
}

// They have a column even where there are none.
static bool is_variants(const sup_sweep *sweep, const sup_axis *axis) {
    return axis->is_named && axis != sweep->cases;
}

static void add_row(sup_text *text, const sup_experiment *experiment, size_t cell,
                    const sup_case *trial, bool with_seed) {
    const sup_sweep *sweep = &experiment->sweep;
    sup_text_csv(text, trial->name);
    add_field(text, trial->cause ? "failed" : "ok");
    const char *variant = "";
    for (const sup_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++)
        variant = is_variants(sweep, axis) ? axis->texts[sup_axis_place(axis, cell)] : variant;
    add_field(text, variant);
    for (const sup_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++)
        if (!is_variants(sweep, axis))
            add_field(text, axis->texts[sup_axis_place(axis, cell)]);
    for (size_t m = 0; m < experiment->measures.shown; m++) {
        sup_digits digits = sup_number_text(trial->values[m]);
        add_field(text, isfinite(trial->values[m]) ? digits.text : "");
    }
    if (with_seed)
        add_field(text, sup_node_text(trial->scene, "seed"));
    const char *cause = trial->cause ? trial->cause : trial->gap;
    add_field(text, cause ? cause : "");
    sup_text_add(text, "\n");
}

const char *sup_results_csv(sup_arena *arena, const sup_plan *plan) {
    const sup_experiment *experiment = plan->experiment;
    bool with_seed = !sup_node_get(sup_node_get(experiment->config, "sweep"), "seed");
    sup_text text = sup_text_create(arena);
    sup_text_add(&text, "run,status,variant");
    for (size_t a = 0; a < experiment->sweep.axis_count; a++)
        if (!is_variants(&experiment->sweep, &experiment->sweep.axes[a]))
            add_field(&text, experiment->sweep.axes[a].path);
    for (size_t m = 0; m < experiment->measures.shown; m++)
        add_field(&text, experiment->measures.items[m].name);
    sup_text_add(&text, with_seed ? ",seed,cause\n" : ",cause\n");
    for (size_t cell = 0; cell < experiment->sweep.cell_count; cell++)
        for (size_t r = 0; r < experiment->repeats; r++)
            add_row(&text, experiment, cell, sup_plan_trial(plan, cell, r), with_seed);
    return text.data;
}
