// Building, reading and hashing the config tree.
#include "config/node.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/context.h"
#include "core/files.h"
#include "supple/geometry.h"

sup_node *sup_node_create(sup_arena *arena, sup_node_kind kind, sup_position position) {
    sup_node *node = SUP_NEW(arena, sup_node, 1);
    *node =
        (sup_node){.arena = arena, .kind = kind, .position = position, .key_position = position};
    return node;
}

sup_node *sup_node_scalar(sup_arena *arena, const char *text, sup_position position) {
    sup_node *node = sup_node_create(arena, SUP_NODE_SCALAR, position);
    node->text = sup_copy(arena, text, strlen(text) + 1, 1);
    return node;
}

sup_node *sup_node_from_number(sup_arena *arena, double number, sup_position position) {
    sup_digits digits = sup_number_text(number);
    sup_node *node = sup_node_scalar(arena, digits.text, position);
    node->type = SUP_NUMBER;
    node->number = number;
    return node;
}

sup_node *sup_node_from_vector(sup_arena *arena, sup_vec3 vector, sup_position position) {
    sup_node *node = sup_node_create(arena, SUP_NODE_LIST, position);
    node->type = SUP_VECTOR;
    for (int i = 0; i < 3; i++)
        sup_node_append(node, sup_node_from_number(arena, vector.e[i], position));
    return node;
}

// Strings never change, so a copy shares them: it must not outlive the original's arena.
sup_node *sup_node_copy(sup_arena *arena, const sup_node *node) {
    sup_node *copy = sup_copy(arena, node, 1, sizeof *node);
    copy->arena = arena;
    copy->items = node->count ? SUP_NEW(arena, sup_node *, node->count) : NULL;
    for (size_t i = 0; i < node->count; i++)
        copy->items[i] = sup_node_copy(arena, node->items[i]);
    return copy;
}

static size_t index_of(const sup_node *map, const char *key) {
    size_t i = 0;
    while (i < map->count && !sup_string_equal(map->items[i]->key, key))
        i++;
    return i;
}

sup_node *sup_node_get(const sup_node *map, const char *key) {
    if (!map || map->kind != SUP_NODE_MAP)
        return NULL;
    size_t i = index_of(map, key);
    return i < map->count ? map->items[i] : NULL;
}

void sup_node_append(sup_node *list, sup_node *item) {
    SUP_PUSH(list->arena, list->items, list->count, item);
}

sup_node *sup_node_put(sup_node *map, const char *key, sup_node *value) {
    size_t i = index_of(map, key);
    value->key = sup_copy(map->arena, key, strlen(key) + 1, 1);
    if (i < map->count)
        map->items[i] = value;
    else
        sup_node_append(map, value);
    return value;
}

void sup_node_remove(sup_node *map, const char *key) {
    size_t i = index_of(map, key);
    if (i == map->count)
        return;
    for (map->count--; i < map->count; i++)
        map->items[i] = map->items[i + 1];
}

double sup_node_number(const sup_node *map, const char *key) {
    const sup_node *node = sup_node_get(map, key);
    return node ? node->number : 0;
}

const char *sup_node_text(const sup_node *map, const char *key) {
    const sup_node *node = sup_node_get(map, key);
    return node ? node->text : NULL;
}

size_t sup_node_count(const sup_node *map, const char *key) {
    const sup_node *node = sup_node_get(map, key);
    return node ? node->count : 0;
}

sup_vec3 sup_node_as_vector(const sup_node *node) {
    if (!node || node->count != 3)
        return sup_vec(0, 0, 0);
    return sup_vec(node->items[0]->number, node->items[1]->number, node->items[2]->number);
}

sup_vec3 sup_node_vector(const sup_node *map, const char *key) {
    return sup_node_as_vector(sup_node_get(map, key));
}

double sup_node_number_or(sup_node *map, const char *key, double computed) {
    if (!sup_node_get(map, key))
        sup_node_put(map, key, sup_node_from_number(map->arena, computed, map->position))
            ->is_default = true;
    return sup_node_number(map, key);
}

bool sup_node_parse_number(const sup_node *node, double *number) {
    char digits[128];
    size_t n = 0;
    if (node->kind != SUP_NODE_SCALAR)
        return false;
    for (const char *c = node->text; *c; c++) {
        if (n + 1 == sizeof digits)
            return false;
        if (strncmp(c, "\u2212", 3) == 0) { // the minus sign of a paper or a word processor
            digits[n++] = '-';
            c += 2;
        } else if (strchr("0123456789+-.eE", *c)) {
            digits[n++] = *c;
        } else if (*c != '_' || n == 0) { // YAML allows 10_000
            return false;
        }
    }
    digits[n] = '\0';
    char *end = NULL;
    *number = strtod(digits, &end);
    return n > 0 && *end == '\0' && isfinite(*number);
}

bool sup_node_equal(const sup_node *a, const sup_node *b) {
    double x = 0, y = 0;
    if (sup_node_parse_number(a, &x) && sup_node_parse_number(b, &y))
        return x == y;
    if (a->kind != b->kind || a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++) {
        const sup_node *other =
            a->kind == SUP_NODE_MAP ? sup_node_get(b, a->items[i]->key) : b->items[i];
        if (!other || !sup_node_equal(a->items[i], other))
            return false;
    }
    return a->kind != SUP_NODE_SCALAR || strcmp(a->text, b->text) == 0;
}

const char *sup_node_suggest(const sup_node *map, const char *key) {
    sup_suggestions suggestions = sup_suggestions_create(map->arena, key);
    for (size_t i = 0; i < map->count; i++)
        sup_suggestions_add(&suggestions, map->items[i]->key);
    return sup_suggestions_text(&suggestions);
}

const char *sup_position_text(sup_arena *arena, sup_position position) {
    return position.line
               ? sup_format(arena, "%s:%d:%d", position.file, position.line, position.column)
               : position.file;
}

// A bare geometry file is its own config, and its reader's message has named it already.
static bool begins_with_file(sup_context *context, const char *message, const char *file) {
    sup_arena *scratch = sup_arena_create(context->arena);
    const char *prefix = sup_format(scratch, "%s:", sup_path_absolute(scratch, file));
    bool begins = strncmp(message, prefix, strlen(prefix)) == 0;
    sup_arena_destroy(scratch);
    return begins;
}

bool sup_fail_at(sup_context *context, sup_position position, const char *format, ...) {
    char message[SUP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (position.line)
        return sup_fail(context, SUP_BAD_INPUT, "%s:%d:%d: %s", position.file, position.line,
                        position.column, message);
    if (begins_with_file(context, message, position.file))
        return sup_fail(context, SUP_BAD_INPUT, "%s", message);
    return sup_fail(context, SUP_BAD_INPUT, "%s: %s", position.file, message);
}

static bool expand_variables(sup_context *context, const sup_node *scalar, sup_text *path) {
    const char *c = scalar->text;
    if (strncmp(c, "~/", 2) == 0 && getenv("HOME")) {
        sup_text_print(path, "%s", getenv("HOME"));
        c++;
    }
    while (*c) {
        const char *end = strncmp(c, "${", 2) == 0 ? strchr(c, '}') : NULL;
        if (!end) {
            sup_text_append(path, c++, 1);
            continue;
        }
        const char *name = sup_format(path->arena, "%.*s", (int)(end - c - 2), c + 2);
        const char *value = getenv(name);
        if (!value)
            return sup_fail_at(
                context, scalar->position,
                "the environment variable %s is not set; set it, or write the path in full", name);
        sup_text_add(path, value);
        c = end + 1;
    }
    return true;
}

const char *sup_node_path(sup_context *context, const sup_node *scalar) {
    sup_arena *arena = scalar->arena;
    sup_text written = sup_text_create(arena);
    if (scalar->kind != SUP_NODE_SCALAR) {
        sup_fail_at(context, scalar->position, "this is not a path; name a file");
        return NULL;
    }
    if (!expand_variables(context, scalar, &written))
        return NULL;
    // A relative path in a variable was typed in a shell, so it starts from the working folder.
    bool from_shell = strncmp(scalar->text, "${", 2) == 0 || !scalar->position.folder;
    return sup_path_join(arena, from_shell ? "." : scalar->position.folder, written.data);
}

// A geometry's path stands for the files that it draws on too, and a folder for those alone.
static bool hash_item(sup_context *context, const sup_node *parent, const sup_node *item,
                      sup_hash *hash) {
    bool is_geometry = parent->plugin && sup_string_equal(parent->plugin->kind, "geometry");
    const sup_geometry_vtable *vtable = is_geometry ? parent->plugin->vtable : NULL;
    if (!vtable || !vtable->companions || item->kind != SUP_NODE_SCALAR || item->type != SUP_PATH)
        return sup_node_hash(context, item, hash);
    if (!sup_path_is_folder(item->text) && !sup_node_hash(context, item, hash))
        return false;
    sup_arena *scratch = sup_arena_create(context->arena);
    const char **files = vtable->companions(context, scratch, item->text);
    bool hashed = files != NULL;
    for (; hashed && *files; files++)
        hashed = sup_hash_file(context, hash, *files);
    sup_arena_destroy(scratch);
    return hashed || sup_fail_at(context, parent->position, "%s", context->message);
}

bool sup_node_hash(sup_context *context, const sup_node *node, sup_hash *hash) {
    size_t shape[2] = {node->kind, node->count};
    sup_hash_bytes(hash, shape, sizeof shape);
    if (node->kind == SUP_NODE_SCALAR && node->type == SUP_PATH)
        return sup_hash_file(context, hash, node->text);
    if (node->kind == SUP_NODE_SCALAR)
        sup_hash_string(hash, node->text);
    for (size_t i = 0; i < node->count; i++) {
        if (node->kind == SUP_NODE_MAP)
            sup_hash_string(hash, node->items[i]->key);
        if (!hash_item(context, node, node->items[i], hash))
            return false;
    }
    return true;
}
