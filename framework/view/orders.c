// What a page can ask of a live scene. It names no file, and changes no key but the listed ones.
#include <string.h>

#include "core/files.h"
#include "view/knobs.h"
#include "view/live.h"

enum { MOST_OWED = 1000 };

typedef struct errand {
    sup_live *live;
    sup_server *server;
    sup_arena *scratch;
    sup_client client;
    json_t *json;
} errand;

static sup_watcher *watcher_of(const errand *e) {
    sup_watcher *watchers = e->live->watchers, *spare = NULL;
    for (sup_watcher *w = watchers; w < watchers + SUP_MOST_CLIENTS; w++) {
        if (w->client == e->client)
            return w;
        spare = sup_server_has(e->server, w->client) ? spare : w;
    }
    if (spare)
        *spare = (sup_watcher){e->client};
    return spare;
}

static bool ask_next(const errand *e) {
    sup_watcher *watcher = watcher_of(e);
    int is_tinted = 0, is_urgent = 0;
    json_t *keys = NULL;
    sup_camera camera = {0};
    if (!watcher ||
        json_unpack(e->json, "{s?b s?b s?o}", "tinted", &is_tinted, "now", &is_urgent, "camera",
                    &keys) != 0 ||
        (keys && !sup_stream_camera(keys, &camera)))
        return sup_order_fail(e->live->context);
    *watcher = (sup_watcher){e->client, watcher->builds, is_urgent ? 0 : watcher->changes,
                             true,      is_tinted,       sup_seconds(),
                             camera};
    return true;
}

static bool pause_or_play(const errand *e) {
    int is_paused = 0;
    if (json_unpack(e->json, "{sb}", "paused", &is_paused) != 0)
        return sup_order_fail(e->live->context);
    e->live->is_paused = is_paused;
    e->live->owed = 0;
    return true;
}

static bool step_once(const errand *e) {
    e->live->is_paused = true;
    e->live->owed += e->live->owed < MOST_OWED;
    return true;
}

static bool reset(const errand *e) {
    *e->live->failure = '\0';
    e->live->owed = 0;
    return sup_simulation_reset(e->live->simulation) == SUP_OK &&
           sup_holds_restart(&e->live->holds);
}

static bool take_hold(const errand *e) {
    return sup_holds_take(&e->live->holds, e->client, e->json);
}

static bool let_go(const errand *e) { return sup_holds_drop(&e->live->holds, e->client, e->json); }

static const sup_node *config_of(const errand *e) {
    return sup_simulation_system(e->live->simulation)->model->config;
}

static bool free_pin(const errand *e) {
    const char *body = NULL, *pin = NULL;
    if (json_unpack(e->json, "{ss ss}", "body", &body, "pin", &pin) != 0 ||
        !sup_node_get(
            sup_node_get(sup_node_get(sup_node_get(config_of(e), "bodies"), body), "pins"), pin))
        return sup_order_fail(e->live->context);
    return sup_simulation_set(e->live->simulation, sup_format(e->scratch, "bodies.%s.pins.%s=null",
                                                              body, pin)) == SUP_OK;
}

static bool turn_knob(const errand *e) {
    json_t *knobs = sup_json_own(e->scratch, sup_knobs_list(e->scratch, config_of(e))),
           *path = NULL;
    double value = 0;
    if (json_unpack(e->json, "{so sF}", "path", &path, "value", &value) != 0)
        return sup_order_fail(e->live->context);
    size_t k = 0;
    while (k < json_array_size(knobs) &&
           !json_equal(json_object_get(json_array_get(knobs, k), "path"), path))
        k++;
    if (k == json_array_size(knobs))
        return sup_order_fail(e->live->context);
    const char *assignment =
        sup_format(e->scratch, "%s=%s", json_string_value(path), sup_number_text(value).text);
    if (sup_simulation_set(e->live->simulation, assignment) == SUP_OK)
        return sup_holds_refit(&e->live->holds);
    // The message starts as if the value had come from the command line.
    const char *cause = e->live->context->message,
               *origin = sup_format(e->scratch, "--set %s: ", assignment);
    return sup_fail(e->live->context, SUP_BAD_INPUT, "%s",
                    cause + (strncmp(cause, origin, strlen(origin)) == 0 ? strlen(origin) : 0));
}

// It never takes the place of a file.
static bool save(const errand *e) {
    sup_arena *scratch = e->scratch;
    const char *out = e->live->out,
               *stem = out ? sup_path_join(scratch, sup_path_folder(scratch, out),
                                           sup_path_stem(scratch, out))
                           : sup_format(scratch, "%s-saved", sup_path_stem(scratch, e->live->file)),
               *path = out ? out : sup_format(scratch, "%s.yaml", stem);
    for (size_t number = 2; sup_file_exists(path); number++)
        path = sup_format(scratch, "%s-%zu.yaml", stem, number);
    if (!sup_folder_create(e->live->context, sup_path_folder(scratch, path)) ||
        !sup_holds_save(&e->live->holds, scratch, path))
        return false;
    sup_packet packet = sup_packet_create(scratch, "saved");
    json_object_set_new(packet.head, "path",
                        sup_json_words(scratch, sup_path_absolute(scratch, path)));
    sup_server_send(e->server, e->client, 0, sup_packet_bytes(&packet));
    sup_note(e->live->context, "saved the scene as %s", path);
    return true;
}

bool sup_live_obey(void *data, sup_server *server, sup_arena *scratch, const sup_order *order) {
    static const struct {
        const char *type;
        bool (*act)(const errand *e);
    } errands[] = {{"next", ask_next}, {"pause", pause_or_play}, {"step", step_once},
                   {"reset", reset},   {"hold", take_hold},      {"release", let_go},
                   {"free", free_pin}, {"set", turn_knob},       {"save", save}};
    sup_live *live = data;
    for (size_t k = 0; k < SUP_COUNT(errands); k++)
        if (strcmp(errands[k].type, order->type) == 0) {
            live->changes += errands[k].act != ask_next;
            return errands[k].act(&(errand){live, server, scratch, order->client, order->json});
        }
    return sup_order_fail(live->context);
}
