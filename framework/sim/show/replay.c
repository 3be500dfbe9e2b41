// Writes and reads replays.
#include "sim/show/replay.h"

#include <errno.h>
#include <string.h>

#include "core/files.h"
#include "math/golden.h"
#include "sim/actor.h"
#include "sim/show/show.h"

static const char MAGIC[8] = "SUPRPLY1";
// Particles are thinned, down to so many, before fewer frames than this are kept.
static const double FEWEST_PARTICLES = 20000, ENOUGH_FRAMES = 40, PARTICLE_BYTES = 16;
enum { SCOUTS = 256 };

struct sup_recorder {
    const sup_model *model;
    sup_show show;
    const char *path, *partial;
    FILE *file;
    double room;
    size_t planned, offered, stride; // frames
    json_t *times;
    sup_points *scouts; // of each body: points whose motion tells where it goes
    sup_map *maps;
    sup_points seen;
};

static bool fail(const sup_recorder *self) {
    return sup_fail(self->model->context, SUP_FAILED,
                    "%s: cannot write it: %s; make room, or lower 'output.replay'", self->path,
                    strerror(errno));
}

static void discard(void *data) {
    const sup_recorder *self = data;
    if (self->file)
        (void)fclose(self->file);
    (void)remove(self->partial);
}

sup_recorder *sup_recorder_create(sup_track *tracks, const char *out, double room) {
    const sup_model *model = tracks->system->model;
    sup_arena *arena = model->arena;
    size_t planned = model->steps / model->every + 1, bodies = model->object_count;
    double most =
        room / (PARTICLE_BYTES * (double)bodies * sup_min((double)planned, ENOUGH_FRAMES));
    sup_recorder *self = SUP_NEW(arena, sup_recorder, 1);
    *self = (sup_recorder){model,
                           sup_show_create(tracks, true, (size_t)sup_max(most, FEWEST_PARTICLES)),
                           sup_path_join(arena, out, SUP_REPLAY_FILE),
                           sup_path_join(arena, out, "." SUP_REPLAY_FILE ".part"),
                           .room = room,
                           planned,
                           .stride = 1,
                           sup_json_own(arena, json_array()),
                           SUP_NEW(arena, sup_points, bodies),
                           SUP_NEW(arena, sup_map, bodies)};
    for (size_t b = 0; b < bodies; b++) {
        const sup_solid *solid = model->objects[b].solid;
        sup_points *scouts = &self->scouts[b];
        for (size_t k = 0; k < SCOUTS; k++)
            SUP_PUSH(arena, scouts->points, scouts->count,
                     solid->points[(size_t)(sup_golden(k) * (double)solid->count)]);
        self->maps[b] = tracks[b].table->map(tracks[b].table, arena, *scouts, NULL);
        sup_points_add_box(arena, &self->seen, sup_section_bounds(solid));
    }
    self->file = fopen(self->partial, "wb");
    if (self->file)
        sup_arena_defer(arena, discard, self);
    return (self->file && fwrite(MAGIC, sizeof MAGIC, 1, self->file) == 1) || fail(self) ? self
                                                                                         : NULL;
}

static bool append(const sup_recorder *self, sup_bytes packet) {
    return (fwrite(&(uint64_t){packet.size}, 8, 1, self->file) == 1 &&
            fwrite(packet.data, packet.size, 1, self->file) == 1) ||
           fail(self);
}

static void scout(sup_recorder *self) {
    for (size_t b = 0; b < self->model->object_count; b++) {
        sup_vec3 moves[SCOUTS];
        sup_map_apply(&self->maps[b], sup_system_subject(self->show.system, b).q, moves);
        sup_box box = sup_box_empty();
        for (size_t k = 0; k < SCOUTS; k++)
            box = sup_box_include(box, sup_vec_add(self->scouts[b].points[k], moves[k]));
        sup_points_add_box(self->model->arena, &self->seen, box);
    }
}

bool sup_recorder_add(sup_recorder *self) {
    size_t index = self->offered++;
    if (index % self->stride != 0 && index + 1 < self->planned)
        return true;
    sup_arena *scratch = sup_arena_create(self->model->arena);
    sup_packet frame = sup_show_frame(&self->show, scratch, true);
    sup_bytes bytes = sup_packet_bytes(&frame);
    if (index == 0) {
        // Emitted particles are not there yet.
        double size = (double)bytes.size;
        for (size_t b = 0; b < self->model->object_count; b++)
            size += self->model->objects[b].emitter.copies > 1
                        ? (double)(sizeof(float[3]) * self->show.exhibits[b].points.count)
                        : 0;
        double gaps = sup_max(floor(self->room / size) - 1, 1);
        self->stride = (size_t)sup_max(ceil((double)(self->planned - 1) / gaps), 1);
    }
    json_array_append(self->times, json_object_get(frame.head, "time"));
    scout(self);
    bool written = append(self, bytes);
    sup_arena_destroy(scratch);
    return written;
}

bool sup_recorder_finish(sup_recorder *self) {
    sup_arena *scratch = sup_arena_create(self->model->arena);
    sup_scenery scenery =
        sup_actors_scenery(self->model, self->show.system->state.time, self->seen);
    sup_packet scene = sup_show_scene(&self->show, scratch, &scenery);
    json_object_set(scene.head, "times", self->times);
    if (self->show.system->state.time < self->model->step * ((double)self->model->steps - 1e-6))
        json_object_set_new(scene.head, "failed", json_real(self->show.system->state.time));
    json_object_set_new(scene.head, "stride", json_integer((json_int_t)self->stride));
    bool written = append(self, sup_packet_bytes(&scene));
    sup_arena_destroy(scratch);
    FILE *file = self->file;
    self->file = NULL;
    bool closed = fclose(file) == 0;
    return written && ((closed && rename(self->partial, self->path) == 0) || fail(self));
}

static void close_file(void *file) { (void)fclose(file); }

static bool fail_damaged(sup_context *context, const sup_replay *replay) {
    return sup_fail(context, SUP_BAD_INPUT, "%s: it is cut off or damaged; run the scene again",
                    replay->path);
}

// The type of a packet, which its head starts with.
static bool read_start(FILE *file, uint64_t at, uint64_t *size, bool *is_scene) {
    static const char scene[] = "{\"type\":\"scene\"", frame[] = "{\"type\":\"frame\"";
    char start[12 + sizeof scene - 1];
    if (fseeko(file, (off_t)at, SEEK_SET) != 0 || fread(start, sizeof start, 1, file) != 1)
        return false;
    memcpy(size, start, sizeof *size);
    *is_scene = memcmp(start + 12, scene, sizeof scene - 1) == 0;
    return *size >= sizeof start && (*is_scene || memcmp(start + 12, frame, sizeof frame - 1) == 0);
}

bool sup_replay_open(sup_context *context, sup_arena *arena, const char *path, sup_replay *replay) {
    sup_bytes head;
    size_t end = 0, count = 0;
    if (!sup_file_read_head(context, arena, path, sizeof MAGIC, &head, &end))
        return false;
    *replay = (sup_replay){path};
    if (head.size < sizeof MAGIC || memcmp(head.data, MAGIC, sizeof MAGIC - 1) != 0)
        return fail_damaged(context, replay);
    if (memcmp(head.data, MAGIC, sizeof MAGIC) != 0)
        return sup_fail(context, SUP_BAD_INPUT,
                        "%s: a later Supple wrote it; view it with that one", path);
    replay->file = fopen(path, "rb");
    if (!replay->file)
        return sup_fail(context, SUP_BAD_INPUT, "%s: cannot read it: %s", path, strerror(errno));
    sup_arena_defer(arena, close_file, replay->file);
    uint64_t at = sizeof MAGIC, size = 0;
    for (bool is_scene = false; !is_scene; at += 8 + size) {
        if (!read_start(replay->file, at, &size, &is_scene) || size > end - at - 8)
            return fail_damaged(context, replay);
        SUP_PUSH(arena, replay->starts, count, at);
    }
    replay->frames = count - 1;
    SUP_PUSH(arena, replay->starts, count, at);
    return (at == end && replay->frames > 0) || fail_damaged(context, replay);
}

bool sup_replay_read(sup_context *context, sup_arena *arena, const sup_replay *replay, size_t index,
                     sup_bytes *packet) {
    uint64_t start = replay->starts[index] + 8, size = replay->starts[index + 1] - start;
    void *data = sup_alloc(arena, size, 1);
    *packet = (sup_bytes){data, size};
    return (fseeko(replay->file, (off_t)start, SEEK_SET) == 0 &&
            fread(data, size, 1, replay->file) == 1) ||
           fail_damaged(context, replay);
}
