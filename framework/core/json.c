// Jansson's values, kept in arenas.
#include "core/json.h"

#include <string.h>

#include "core/files.h"

static void release(void *value) { json_decref(value); }

json_t *sup_json_own(sup_arena *arena, json_t *value) {
    sup_arena_defer(arena, release, value);
    return value;
}

static int append(const char *bytes, size_t size, void *text) {
    sup_text_append(text, bytes, size);
    return 0;
}

json_t *sup_json_words(sup_arena *arena, const char *text) {
    return json_string(sup_bytes_decode(arena, (sup_bytes){text, strlen(text)}).data);
}

json_t *sup_json_numbers(size_t count, const double *numbers) {
    json_t *list = json_array();
    for (size_t k = 0; k < count; k++)
        json_array_append_new(list, isfinite(numbers[k]) ? json_real(numbers[k]) : json_null());
    return list;
}

const char *sup_json_text(sup_arena *arena, const json_t *value) {
    sup_text text = sup_text_create(arena);
    json_dump_callback(value, append, &text, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    sup_text_add(&text, "\n");
    return text.data;
}

json_t *sup_json_read(sup_arena *arena, const char *path) {
    return sup_json_own(arena, json_load_file(path, 0, NULL));
}

json_t *sup_json_find(json_t *value, const char *path) {
    json_t *found = json_object_get(value, path);
    for (const char *dot = strchr(path, '.'); value && dot && !found; dot = strchr(dot + 1, '.'))
        found = sup_json_find(json_object_getn(value, path, (size_t)(dot - path)), dot + 1);
    return found;
}
