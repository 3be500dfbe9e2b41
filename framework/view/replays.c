// Hands the packets of finished runs to the page, which asks for them by number.
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "core/files.h"
#include "sim/show/replay.h"
#include "study/study.h"
#include "view/view.h"

typedef struct replays {
    sup_context *context;
    sup_arena *arena;
    size_t count;
    const char **paths;
    sup_replay *open; // without frames until it is asked for
} replays;

static bool holds(sup_arena *arena, const char *folder, const char *name) {
    return sup_file_exists(sup_path_join(arena, folder, name));
}

bool sup_replays_recognise(sup_arena *arena, const char *path) {
    return sup_path_is_folder(path) &&
           (holds(arena, path, SUP_REPLAY_FILE) || holds(arena, path, "metrics.json") ||
            holds(arena, path, "results.csv") || holds(arena, path, SUP_STUDY_INDEX));
}

// A link could lead out of the results, as could a name in their index.
static void add(replays *self, const char *root, const char *folder, json_t *label,
                json_t *labels) {
    sup_arena *arena = self->arena;
    char path[PATH_MAX], within[PATH_MAX];
    if (!realpath(sup_path_join(arena, folder, SUP_REPLAY_FILE), path) || !realpath(root, within) ||
        strncmp(path, within, strlen(within)) != 0 || path[strlen(within)] != '/' ||
        !json_is_string(label))
        return;
    SUP_PUSH(arena, self->paths, self->count, sup_format(arena, "%s", path));
    json_array_append(labels, label);
}

static bool obey(void *data, sup_server *server, sup_arena *scratch, const sup_order *order) {
    const replays *self = data;
    bool is_scene = strcmp(order->type, "scene") == 0;
    json_int_t run = 0, index = 0;
    if ((!is_scene && strcmp(order->type, "frame") != 0) ||
        json_unpack(order->json, "{sI s?I}", "run", &run, "index", &index) != 0 ||
        (size_t)run >= self->count)
        return sup_order_fail(self->context);
    sup_replay *replay = &self->open[run], opened;
    if (!replay->frames) {
        sup_arena *own = sup_arena_create(self->arena);
        if (!sup_replay_open(self->context, own, self->paths[run], &opened)) {
            sup_arena_destroy(own);
            return false;
        }
        *replay = opened;
    }
    sup_bytes packet;
    if ((size_t)index >= replay->frames)
        return sup_order_fail(self->context);
    if (!sup_replay_read(self->context, scratch, replay, is_scene ? replay->frames : (size_t)index,
                         &packet))
        return false;
    sup_server_send(server, order->client, (uint32_t)run, packet);
    return true;
}

bool sup_replays_open(sup_context *context, sup_arena *arena, const char *folder,
                      sup_service *service) {
    replays *self = sup_copy(arena, &(replays){context, arena}, 1, sizeof *self);
    *service = (sup_service){self, sup_json_own(arena, json_array()), obey};
    const json_t *runs = json_object_get(
        sup_json_read(arena, sup_path_join(arena, folder, SUP_STUDY_INDEX)), "runs");
    for (size_t k = 0; k < json_array_size(runs); k++) {
        const char *name = json_string_value(json_object_get(json_array_get(runs, k), "name"));
        add(self, folder, sup_format(arena, "%s/runs/%s", folder, name ? name : ""),
            json_object_get(json_array_get(runs, k), "label"), service->runs);
    }
    if (self->count < json_array_size(runs) && self->count)
        sup_note(context, "%zu of %zu runs have no replay", json_array_size(runs) - self->count,
                 json_array_size(runs));
    if (!runs)
        add(self, folder, folder, sup_json_own(arena, json_string("")), service->runs);
    if (!self->count)
        return sup_fail(context, SUP_BAD_INPUT,
                        "%s: there is no " SUP_REPLAY_FILE " here; run it again to its end, with "
                        "--set output.replay=100",
                        folder);
    self->open = SUP_NEW(arena, sup_replay, self->count);
    return self->count > 1 || sup_replay_open(context, arena, *self->paths, self->open);
}
