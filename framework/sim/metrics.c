// Writes metrics.json.
#include "sim/metrics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/files.h"
#include "core/json.h"
#include "core/threads.h"
#include "device/device.h"
#include "math/dense.h"
#include "sim/embedding.h"
#include "sim/kernels.h"
#include "sim/medium/spacing.h"
#include "sim/spikes.h"
#include "sim/split.h"

enum { FORMAT_VERSION = 1 };

// From a file of /proc, whose lines are "KEY: VALUE".
static const char *fact_of(sup_arena *arena, const char *path, const char *key) {
    const char *value = "unknown";
    FILE *file = fopen(path, "r");
    for (char line[256]; file && fgets(line, sizeof line, file);)
        if (strncmp(line, key, strlen(key)) == 0 && strchr(line, ':')) {
            const char *start = strchr(line, ':') + 1;
            start += strspn(start, " \t");
            value = sup_format(arena, "%.*s", (int)strcspn(start, "\n"), start);
            break;
        }
    if (file)
        (void)fclose(file);
    return value;
}

static void add_spacing(json_t *body, sup_spacing spacing) {
    json_object_set_new(body, "spacing", json_real(spacing.mean));
    json_object_set_new(body, "spacing_deviation", json_real(spacing.deviation));
}

static void add_spikes(json_t *body, sup_spikes spikes) {
    json_object_set_new(body, "median_stretch", json_real(spikes.median));
    json_object_set_new(body, "high_stretch", json_real(spikes.high));
    json_object_set_new(body, "most_stretch", json_real(spikes.most));
    json_object_set_new(body, "most_growth", json_real(spikes.longest));
    json_object_set_new(body, "outside_at_rest", json_real(spikes.outside_at_rest));
    json_object_set_new(body, "outside", json_real(spikes.outside));
}

static json_t *bodies_of(const sup_system *system) {
    json_t *bodies = json_object();
    for (size_t b = 0; system && b < system->model->object_count; b++) {
        const sup_object *object = &system->model->objects[b];
        sup_figures f = sup_system_figures(system, b);
        json_object_set_new(
            bodies, object->config->key,
            json_pack("{sf sf sf sI sI sf sf so* so* so*}", "volume", f.volume, "mass", f.mass,
                      "size", object->solid->size, "dofs", (json_int_t)f.dofs, "points",
                      (json_int_t)f.points, "basis_seconds", f.basis.seconds, "training_seconds",
                      f.training.seconds, "plastic_strain", json_real(f.plastic_strain),
                      "displacement", json_real(f.displacement), "present_volume",
                      json_real(f.present_volume)));
        if (sup_model_measures_splats(system->model) && sup_object_embeds_splats(object))
            add_spikes(json_object_get(bodies, object->config->key), sup_spikes_measure(system, b));
        if (b >= system->member_count)
            json_object_set_new(json_object_get(bodies, object->config->key), "pieces",
                                json_integer((json_int_t)sup_medium_pieces(
                                    system->medium, b - system->member_count)));
        if (b >= system->member_count)
            add_spacing(
                json_object_get(bodies, object->config->key),
                sup_medium_spacing(system->medium, system->model->arena, b - system->member_count));
    }
    return bodies;
}

// How far the center of all the mass has gone along gravity.
static double drop_of(const sup_system *system) {
    double mass = 0, moment = 0;
    for (size_t b = 0; b < system->model->object_count; b++) {
        sup_figures f = sup_system_figures(system, b);
        mass += f.mass;
        moment += f.mass * sup_vec_dot(f.shift, sup_vec_unit(system->model->gravity));
    }
    return mass > 0 ? moment / mass : 0;
}

static void add_summary(json_t *root, const sup_model *model, const sup_summary *summary) {
    json_object_set_new(root, "momentum_change", json_real(summary->momentum_change));
    if (summary->first_energy > 0)
        json_object_set_new(root, "energy_lost",
                            json_real(1 - summary->energy / summary->first_energy));
    if (isfinite(summary->min_distance))
        json_object_set_new(root, "min_distance", json_real(summary->min_distance));
    for (size_t b = 0; b < model->object_count; b++) {
        json_t *body =
            json_object_get(json_object_get(root, "bodies"), model->objects[b].config->key);
        json_object_set_new(body, "speed", json_real(sup_vec_norm(summary->velocity[b])));
        json_object_set_new(body, "acceleration",
                            json_real(sup_vec_norm(summary->acceleration[b])));
    }
    if (model->obstacle_count == 0)
        return;
    json_t *obstacles = json_object();
    for (size_t k = 0; k < model->obstacle_count; k++)
        json_object_set_new(
            obstacles, sup_model_party(model, model->object_count + k)->key,
            json_pack("{so*}", "force", json_real(sup_vec_norm(summary->forces[k]))));
    json_object_set_new(root, "obstacles", obstacles);
}

static void add_effort(json_t *root, const char *mean, const char *most, sup_effort effort,
                       double steps) {
    json_object_set_new(root, mean, json_real((double)effort.total / steps));
    json_object_set_new(root, most, json_integer((json_int_t)effort.most));
}

static json_t *phases_of(sup_context *context) {
    SUP_PHASE(context, OUTPUT); // which brings the present one up to date
    json_t *phases = json_object();
    for (size_t k = 0; k < SUP_PHASE_COUNT; k++)
        json_object_set_new(phases, sup_phase_names[k], json_real(context->phases.seconds[k]));
    return phases;
}

static json_t *hardware_of(const sup_model *model) {
    const sup_device *device = model->context->device;
    return json_pack(
        "{so sI ss ss so*}", "processor",
        sup_json_words(model->arena, fact_of(model->arena, "/proc/cpuinfo", "model name")),
        "threads", (json_int_t)sup_thread_count(), "simd", sup_kernels_choose()->name, "blas",
        sup_blas_kernel(), "device",
        device && device->name ? sup_json_words(model->arena, device->name) : NULL);
}

bool sup_metrics_write(const sup_model *model, const sup_system *system, const sup_tally *tally,
                       const char *cause, const char *path) {
    // The figure of getrusage would be at least that of whatever started the program.
    double kilobytes = strtod(fact_of(model->arena, "/proc/self/status", "VmHWM"), NULL);
    double steps = sup_max((double)tally->steps, 1);
    json_t *root = json_pack(
        "{si ss ss so* sI sI sf sf sf sf sI sf sf so so}", "format", FORMAT_VERSION, "version",
        sup_version(), "status", cause ? "failed" : "ok", "cause",
        cause ? sup_json_words(model->arena, cause) : NULL, "steps", (json_int_t)tally->steps,
        "dofs", (json_int_t)tally->dofs, "setup_seconds", tally->setup_seconds, "simulate_seconds",
        tally->simulate_seconds, "step_ms", 1e3 * tally->step_seconds / steps, "frame_ms",
        1e3 * tally->step_seconds / steps * (double)model->every, "unconverged_steps",
        (json_int_t)tally->retried_steps, "frame_seconds", model->step * (double)model->every,
        "peak_memory_mb", kilobytes / 1024, "bodies", bodies_of(system), "hardware",
        hardware_of(model));
    json_object_set_new(root, "phase_seconds", phases_of(model->context));
    add_effort(root, "iterations", "most_iterations", tally->iterations, steps);
    if (model->stepping.scheme == SUP_EXPLICIT && tally->iterations.total > 0)
        json_object_set_new(root, "substep",
                            json_real(model->step * steps / (double)tally->iterations.total));
    if (system && model->stepping.scheme != SUP_EXPLICIT) {
        add_effort(root, "stress_iterations", "most_stress_iterations", tally->solves, steps);
        add_effort(root, "backtracks", "most_backtracks", tally->backtracks, steps);
        json_object_set_new(root, "unsettled_steps",
                            json_integer((json_int_t)system->unsettled_steps));
    }
    if (system && system->split)
        json_object_set_new(root, "penetration", json_real(sup_split_penetration(system->split)));
    if (system && sup_model_integrator(model)->elasticity) {
        double worst = 0;
        for (size_t b = 0; b < system->member_count; b++)
            worst = sup_max(worst, system->members[b].fit_error);
        json_object_set_new(root, "fit_error", json_real(worst));
    }
    if (system)
        json_object_set_new(root, "drop", json_real(drop_of(system)));
    if (tally->summary)
        add_summary(root, model, tally->summary);
    char *json = json_dumps(root, JSON_INDENT(2) | JSON_REAL_PRECISION(14));
    json_decref(root);
    if (!json)
        return sup_fail(model->context, SUP_FAILED, "%s: out of memory", path);
    sup_arena_defer(model->arena, free, json);
    const char *text = sup_format(model->arena, "%s\n", json);
    return sup_file_write(model->context, path, text, strlen(text));
}
