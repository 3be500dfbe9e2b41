// History, probes and frames.
#include "sim/record.h"

#include <string.h>

#include "core/files.h"
#include "core/npy.h"
#include "math/dense.h"
#include "sim/depth.h"
#include "sim/film.h"
#include "sim/props.h"
#include "sim/scenery.h"
#include "sim/show/replay.h"
#include "sim/span.h"

typedef struct follower {
    sup_track *track;
    sup_map probes;
    sup_vec3 *positions; // [frames][probes]
    bool *is_free;       // [frames][functions][3], in a run that is sketched
} follower;

struct sup_record {
    sup_system *system;
    const char *out;
    sup_text history;
    follower *bodies;
    sup_track *tracks;
    sup_props *props;
    sup_recorder *recorder; // or NULL
    sup_reel *reels;        // NULL unless there will be sketches or pictures
    sup_summary summary;
    size_t frames;
    bool sketched;
};

static void start_history(sup_record *record) {
    const sup_model *model = record->system->model;
    record->history = sup_text_create(model->arena);
    sup_text_add(&record->history,
                 "time,kinetic,elastic,momentum_x,momentum_y,momentum_z,iterations,min_distance");
    for (const sup_object *object = model->objects; object < model->objects + model->object_count;
         object++)
        for (size_t k = 0; k < 3 * object->pin_count; k++) {
            sup_text_add(&record->history, ",");
            sup_text_csv(&record->history,
                         sup_format(model->arena, "%s.%s.force_%c", object->config->key,
                                    object->pins[k / 3].config->key, "xyz"[k % 3]));
        }
    for (size_t k = 0; k < 3 * model->obstacle_count; k++) {
        sup_text_add(&record->history, ",");
        sup_text_csv(&record->history,
                     sup_format(model->arena, "%s.force_%c",
                                sup_model_party(model, model->object_count + k / 3)->key,
                                "xyz"[k % 3]));
    }
    record->summary =
        (sup_summary){INFINITY, SUP_NEW(model->arena, sup_vec3, model->obstacle_count),
                      SUP_NEW(model->arena, sup_vec3, model->object_count),
                      SUP_NEW(model->arena, sup_vec3, model->object_count)};
    sup_text_add(&record->history, "\n");
}

static const sup_output_vtable *format_of(const sup_instance *output) {
    return output->plugin->vtable;
}

// A saved config spells the defaults out.
static bool has_picture_keys(const sup_model *model) {
    const sup_node *given = sup_node_get(sup_node_get(model->config, "output"), "picture");
    return !sup_node_equal(
        given, sup_check_group(model->context, model->arena,
                               sup_node_create(model->arena, SUP_NODE_MAP, given->position),
                               sup_picture_params, "a picture"));
}

static bool start_replay(sup_record *record) {
    const sup_model *model = record->system->model;
    const sup_node *given = sup_node_get(sup_node_get(model->config, "output"), "replay");
    double megabytes = given                          ? given->number
                       : record->sketched             ? 16
                       : model->objects->output_count ? 100
                                                      : 0;
    // That of an earlier run would pass for this one's.
    (void)remove(sup_path_join(model->arena, record->out, SUP_REPLAY_FILE));
    if (megabytes > 0)
        record->recorder = sup_recorder_create(record->tracks, record->out, 1e6 * megabytes);
    return megabytes == 0 || record->recorder;
}

sup_record *sup_record_create(sup_system *system, const char *out, bool sketched) {
    SUP_PHASE(system->model->context, OUTPUT);
    const sup_model *model = system->model;
    sup_record *record = SUP_NEW(model->arena, sup_record, 1);
    *record =
        (sup_record){system, out, .bodies = SUP_NEW(model->arena, follower, model->object_count),
                     SUP_NEW(model->arena, sup_track, model->object_count), .sketched = sketched};
    if (sketched || sup_film_wanted(model))
        record->reels = SUP_NEW(model->arena, sup_reel, model->object_count);
    else if (has_picture_keys(model))
        sup_note(model->context,
                 "no format of 'output.formats' takes pictures, so 'output.picture' "
                 "has nothing to act on; add '%s'",
                 sup_default_picture());
    start_history(record);
    for (size_t b = 0; b < model->object_count; b++) {
        const sup_object *object = &model->objects[b];
        follower *body = &record->bodies[b];
        body->track = &record->tracks[b];
        sup_track_start(body->track, system, b, out);
        body->probes =
            body->track->table->map(body->track->table, model->arena, object->probes, NULL);
        for (size_t k = 0; k < object->output_count; k++)
            if (format_of(&object->outputs[k])->write)
                sup_track_display(body->track);
        if (!sup_folder_create(model->context, body->track->frame.folder) ||
            (record->reels &&
             !sup_reel_open(&record->reels[b], model->context, model->arena,
                            body->track->frame.folder, body->track->table->functions,
                            model->steps / model->every + 1)))
            return NULL;
    }
    record->props = sup_props_create(model, out);
    return record->props && start_replay(record) ? record : NULL;
}

static void add_numbers(sup_text *row, size_t count, const double *numbers) {
    for (size_t k = 0; k < count; k++)
        sup_text_print(row, ",%s", sup_number_text(numbers[k] + 0.0).text);
}

double sup_record_motion(sup_system *system, sup_vec3 *momentum) {
    double kinetic = 0;
    *momentum = sup_vec(0, 0, 0);
    for (size_t b = 0; b < system->model->object_count; b++) {
        sup_vitals vitals = sup_system_vitals(system, b);
        kinetic += vitals.kinetic;
        *momentum = sup_vec_add(*momentum, vitals.momentum);
    }
    return kinetic;
}

sup_vec3 sup_record_mean(const sup_member *member, const sup_vec3 *x) {
    sup_vec3 sum = {0};
    for (size_t a = 0; a < member->count; a++)
        sum = sup_vec_step(sum, member->linear.mass.first[a].e[3], x[member->first + a]);
    return sup_vec_scale(1 / member->linear.mass.total.e[3], sum);
}

static void follow_centers(sup_record *record, size_t step) {
    const sup_system *system = record->system;
    sup_summary *summary = &record->summary;
    for (size_t b = 0; b < system->model->object_count; b++) {
        sup_vitals vitals = sup_system_vitals(system, b);
        sup_vec3 velocity = sup_vec_scale(vitals.mass > 0 ? 1 / vitals.mass : 0, vitals.momentum);
        if (step > 0)
            summary->acceleration[b] =
                sup_vec_scale(1 / system->model->step, sup_vec_sub(velocity, summary->velocity[b]));
        summary->velocity[b] = velocity;
    }
}

const sup_summary *sup_record_summary(const sup_record *record) { return &record->summary; }

static void follow_totals(sup_summary *summary, bool is_first, double energy, sup_vec3 momentum) {
    if (is_first) {
        summary->first_energy = energy;
        summary->first_momentum = momentum;
    }
    summary->energy = energy;
    summary->momentum_change =
        sup_max(summary->momentum_change, sup_vec_distance(momentum, summary->first_momentum));
}

static bool add_row(sup_record *record, int iterations) {
    sup_system *system = record->system;
    const sup_state *state = &system->state;
    sup_vec3 momentum;
    double kinetic = sup_record_motion(system, &momentum);
    if (!isfinite(kinetic))
        return sup_fail(system->model->context, SUP_FAILED,
                        "at %g s the kinetic energy is beyond what a number can hold; check the "
                        "velocities and forces",
                        state->time);
    follow_totals(&record->summary, state->time == 0, kinetic + state->stored, momentum);
    sup_text *row = &record->history;
    sup_text_add(row, sup_number_text(sup_number_round(state->time, 14)).text);
    add_numbers(row, 6,
                (double[]){kinetic, state->stored, momentum.x, momentum.y, momentum.z, iterations});
    double distance =
        system->touch ? sup_touch_distance(system->touch, sup_system_now(system)) : INFINITY;
    sup_model_note_depth(system->model, state->time, record->summary.min_distance, distance);
    record->summary.min_distance = sup_min(record->summary.min_distance, distance);
    sup_text_print(row, ",%s", isfinite(distance) ? sup_number_text(distance).text : "");
    for (size_t b = 0; b < system->model->object_count; b++)
        if (system->model->objects[b].pin_count)
            add_numbers(row, 3 * system->model->objects[b].pin_count,
                        (const double *)sup_system_vitals(system, b).pin_forces);
    if (system->medium && !system->touch)
        memcpy(record->summary.forces, sup_medium_obstacle_forces(system->medium),
               system->model->obstacle_count * sizeof(sup_vec3));
    if (system->touch)
        sup_touch_take_forces(system->touch, record->summary.forces);
    add_numbers(row, 3 * system->model->obstacle_count, (const double *)record->summary.forces);
    sup_text_add(row, "\n");
    return true;
}

static bool add_frame(sup_record *record, follower *t) {
    const sup_model *model = record->system->model;
    sup_subject now = sup_system_subject(record->system, t->track->body);
    const sup_object *object = now.table->object;
    size_t count = object->probes.count, n = now.table->functions;
    t->positions =
        sup_reserve(model->arena, t->positions, (record->frames + 1) * count, sizeof(sup_vec3));
    sup_vec3 *positions = t->positions + record->frames * count;
    sup_map_apply(&t->probes, now.q, positions);
    sup_axpy(3 * count, 1, (const double *)object->probes.points, (double *)positions);
    if (record->reels && !sup_reel_add(&record->reels[t - record->bodies], now.q, now.waiting))
        return false;
    if (record->sketched && now.is_free) {
        size_t rows = 3 * n;
        t->is_free = sup_reserve(model->arena, t->is_free, (record->frames + 1) * rows, 1);
        memcpy(t->is_free + record->frames * rows, now.is_free, rows);
    }
    if (t->track->displacement)
        sup_track_update(t->track, record->frames);
    bool written = true;
    sup_arena *scratch = sup_arena_create(model->arena);
    for (const sup_instance *output = object->outputs;
         output < object->outputs + object->output_count && written; output++)
        written = !format_of(output)->write ||
                  format_of(output)->write(output->self, model->context, scratch, &t->track->frame);
    sup_arena_destroy(scratch);
    return written;
}

bool sup_record_step(sup_record *record, size_t step, int iterations) {
    SUP_PHASE(record->system->model->context, OUTPUT);
    if (!add_row(record, iterations))
        return false;
    follow_centers(record, step);
    if (step % record->system->model->every != 0)
        return true;
    for (size_t b = 0; b < record->system->model->object_count; b++)
        if (!add_frame(record, &record->bodies[b]))
            return false;
    return sup_props_write(record->props, record->frames++, record->system->state.time) &&
           (!record->recorder || sup_recorder_add(record->recorder));
}

bool sup_record_finish(sup_record *record) {
    SUP_PHASE(record->system->model->context, OUTPUT);
    const sup_model *model = record->system->model;
    for (const follower *t = record->bodies;
         t < record->bodies + model->object_count && record->frames > 0; t++)
        if (!sup_npy_write(
                model->context, sup_path_join(model->arena, t->track->frame.folder, "probes.npy"),
                &(sup_array){3, {record->frames, t->probes.count, 3}, (double *)t->positions}))
            return false;
    return sup_file_write(model->context, sup_path_join(model->arena, record->out, "history.csv"),
                          record->history.data, record->history.size);
}

bool sup_record_draw(sup_record *record, sup_arena *scratch) {
    SUP_PHASE(record->system->model->context, OUTPUT);
    const sup_model *model = record->system->model;
    if (record->recorder && record->frames > 0 && !sup_recorder_finish(record->recorder))
        return false;
    if (!record->reels || record->frames == 0)
        return true;
    sup_sketch *sketches = SUP_NEW(scratch, sup_sketch, model->object_count);
    for (size_t b = 0; b < model->object_count; b++) {
        const sup_track *track = &record->tracks[b];
        record->reels[b].frames = record->frames;
        if (!sup_sketch_create(&sketches[b], track->table, scratch, &record->reels[b]))
            return false;
        if (!record->sketched)
            continue;
        sup_sketch_add_weights(&sketches[b], track->table, scratch);
        sup_probe_span span = {record->bodies[b].probes, track->table->functions, record->frames,
                               record->bodies[b].is_free};
        if (!sup_sketch_write(model->context, scratch, track->frame.folder, &sketches[b]) ||
            (span.is_free && !sup_span_write(model->context, scratch, track->frame.folder, &span)))
            return false;
    }
    return !sup_film_wanted(model) ||
           sup_film_shoot(model, record->out, record->tracks, record->reels, sketches);
}
