// Steps a simulation by the clock, and sends its frames.
#include "view/live.h"

#include <stdio.h>

#include "sim/actor.h"
#include "view/knobs.h"

enum { MOST_PARTICLES = 500000 };
// Seconds: short steps are taken in bursts of this; with no page asking for so long, none are.
static const double BURST = 1.0 / 120, UNWATCHED = 3;

// The bodies, and where those that nothing holds would land.
static sup_points foresee(const sup_model *model) {
    sup_points seen = {0};
    sup_vec3 down = sup_vec_unit(model->gravity);
    for (const sup_object *o = model->objects; o < model->objects + model->object_count; o++) {
        sup_box box = sup_section_bounds(o->solid);
        sup_vec3 middle = sup_box_center(box), sides = sup_box_sides(box), normal;
        sup_points_add_box(model->arena, &seen, box);
        double size = o->solid->size, fall = INFINITY, half = 0;
        for (int i = 0; i < 3; i++)
            half += fabs(down.e[i]) * sides.e[i] / 2;
        for (size_t k = 0; k < model->obstacle_count; k++) {
            double distance = INFINITY;
            if (sup_shape_offers(model->obstacles[k], SUP_DISTANCE))
                sup_shape_distance(model->obstacles[k], 1, &middle, &distance, &normal);
            if (distance < 6 * size && sup_vec_dot(normal, down) < -0.5)
                fall = sup_min(fall, sup_max(distance - half, 0));
        }
        if (sup_node_count(o->config, "pins") || !isfinite(fall))
            fall = sup_min(fall, 0.4 * sup_max(size - 2 * half, 0));
        sup_points_add_box(
            model->arena, &seen,
            (sup_box){sup_vec_step(box.min, fall, down), sup_vec_step(box.max, fall, down)});
    }
    return seen;
}

static void refresh(sup_live *live) {
    size_t builds = 1 + sup_simulation_builds(live->simulation);
    if (live->builds == builds)
        return;
    const sup_system *system = sup_simulation_system(live->simulation);
    const sup_model *model = system->model;
    sup_track *tracks = SUP_NEW(model->arena, sup_track, model->object_count);
    for (size_t b = 0; b < model->object_count; b++)
        sup_track_start(&tracks[b], system, b, ".");
    sup_scenery scenery =
        sup_actors_scenery(model, model->step * (double)model->steps, foresee(model));
    live->show = sup_show_create(tracks, false, MOST_PARTICLES);
    live->stream = sup_stream_create(tracks, &scenery);
    sup_arena *scratch = sup_arena_create(model->arena);
    sup_packet scene = sup_show_scene(&live->show, scratch, &scenery);
    json_object_set_new(scene.head, "streamed", json_boolean(live->stream));
    json_object_set_new(scene.head, "knobs", sup_knobs_list(scratch, model->config));
    live->scene = sup_packet_bytes(&scene);
    live->scene.data = sup_copy(model->arena, live->scene.data, live->scene.size, 1);
    sup_arena_destroy(scratch);
    live->builds = builds;
}

// A mean over the last half second or so.
static void smooth(sup_pace *pace, double step_seconds, double interval) {
    double kept = exp(-2 * sup_max(interval, step_seconds));
    *pace = (sup_pace){kept * pace->steps + 1, kept * pace->stepping + step_seconds,
                       kept * pace->passed + interval};
}

static void step(sup_live *live) {
    double start = sup_seconds();
    live->changes++;
    *live->failure = '\0';
    if (!sup_holds_move(&live->holds) || sup_simulation_step(live->simulation) != SUP_OK) {
        (void)snprintf(live->failure, sizeof live->failure, "%s", live->context->message);
        live->is_paused = true;
        live->owed = 0;
        return;
    }
    double end = sup_seconds();
    smooth(&live->pace, end - start,
           live->stepped > 0
               ? end - live->stepped
               : sup_max(end - start, sup_simulation_system(live->simulation)->model->step));
    live->stepped = end;
}

static json_t *describe_status(const sup_live *live, sup_arena *scratch) {
    const sup_model *model = live->show.system->model;
    json_t *values = json_array(),
           *knobs = sup_json_own(scratch, sup_knobs_list(scratch, model->config));
    for (size_t k = 0; k < json_array_size(knobs); k++)
        json_array_append(values, json_object_get(json_array_get(knobs, k), "value"));
    return json_pack("{sb sf sf so so so so}", "paused", live->is_paused, "step_ms",
                     1e3 * live->pace.stepping / sup_max(live->pace.steps, 1), "pace",
                     model->step * live->pace.steps / sup_max(live->pace.passed, 1e-9), "failure",
                     sup_json_words(scratch, live->failure), "knobs", values, "holds",
                     sup_holds_describe(&live->holds), "pins",
                     sup_pins_describe(scratch, live->show.system));
}

static void show(sup_live *live, sup_server *server, sup_arena *scratch, sup_watcher *watcher) {
    if (watcher->builds != live->builds)
        sup_server_send(server, watcher->client, 0, live->scene);
    double start = sup_seconds();
    sup_packet frame = sup_show_frame(&live->show, scratch, watcher->is_tinted);
    json_object_set_new(frame.head, "status", describe_status(live, scratch));
    if (live->stream && watcher->camera.width)
        sup_stream_add(live->stream, &watcher->camera, &frame);
    sup_server_send(server, watcher->client, 0, sup_packet_bytes(&frame));
    live->show_seconds = sup_seconds() - start;
    *watcher = (sup_watcher){watcher->client,    live->builds,  live->changes,  false,
                             watcher->is_tinted, sup_seconds(), watcher->camera};
}

// Steps get as long as the last frames took. Time that is lost beyond that is not made up.
static void keep_time(sup_live *live) {
    double length = sup_simulation_system(live->simulation)->model->step, start = sup_seconds();
    double burst = sup_max(BURST, live->show_seconds);
    live->due = sup_max(live->due, start - 4 * burst);
    while (live->due <= sup_seconds() && sup_seconds() < start + burst && !live->is_paused) {
        step(live);
        live->due += length;
    }
}

static double work(void *data, sup_server *server, sup_arena *scratch) {
    sup_live *live = data;
    live->changes += sup_holds_prune(&live->holds, server);
    bool is_watched = false;
    for (sup_watcher *w = live->watchers; w < live->watchers + SUP_MOST_CLIENTS; w++) {
        if (!sup_server_has(server, w->client))
            *w = (sup_watcher){0};
        is_watched =
            is_watched || (w->builds && (w->is_waiting || sup_seconds() < w->asked + UNWATCHED));
    }
    bool is_running = is_watched && !live->is_paused;
    live->stepped = is_running ? live->stepped : 0;
    if (is_running) {
        keep_time(live);
    } else if (live->owed > 0) {
        live->owed--;
        step(live);
    }
    refresh(live);
    for (sup_watcher *w = live->watchers; w < live->watchers + SUP_MOST_CLIENTS; w++)
        if (w->is_waiting && w->changes != live->changes)
            show(live, server, scratch, w);
    return live->owed > 0 ? 0 : is_running ? live->due - sup_seconds() : INFINITY;
}

static void destroy(void *simulation) { sup_simulation_destroy(simulation); }

bool sup_live_open(sup_context *context, sup_arena *arena, const char *file,
                   const sup_run_options *options, sup_service *service) {
    sup_simulation *simulation = sup_simulation_load(context, file, options->overrides);
    if (!simulation)
        return false;
    sup_arena_defer(arena, destroy, simulation);
    sup_live *live = SUP_NEW(arena, sup_live, 1);
    *live = (sup_live){context,     simulation, file, options->out, .holds = {context, simulation},
                       .changes = 1};
    refresh(live);
    *service = (sup_service){live, NULL, sup_live_obey, work};
    return true;
}
