// Laying one config over another, and the paths by which files name each other.
#include "config/layers.h"

#include <stdlib.h>
#include <string.h>

#include "config/yaml.h"
#include "core/files.h"

enum { MOST_EXTENDS = 32 };

const char *sup_config_path(sup_context *context, const sup_node *scalar) {
    sup_arena *arena = scalar->arena;
    const char *path = sup_node_path(context, scalar);
    if (!path)
        return NULL;
    char *portable = sup_format(arena, "%s", path); // as written on Windows
    for (char *c = strchr(portable, '\\'); c; c = strchr(c, '\\'))
        *c = '/';
    if (sup_file_exists(path) || sup_file_exists(portable))
        return sup_path_absolute(arena, sup_file_exists(path) ? path : portable);
    sup_fail_at(context, scalar->position,
                "there is no file '%s'; a relative path starts from the file that names it", path);
    return NULL;
}

static sup_node *expand_shorthand(sup_node *scalar) {
    sup_node *map = sup_node_create(scalar->arena, SUP_NODE_MAP, scalar->position);
    map->key_position = scalar->key_position;
    sup_node_put(map, "type", sup_node_copy(scalar->arena, scalar));
    return map;
}

sup_node *sup_config_merge(sup_node *base, sup_node *over) {
    if (base && base->kind == SUP_NODE_SCALAR && over->kind == SUP_NODE_MAP &&
        !sup_node_get(over, "type") && !sup_node_get(over, "path"))
        base = expand_shorthand(base);
    if (!base || base->kind != SUP_NODE_MAP || over->kind != SUP_NODE_MAP)
        return over;
    const char *old_type = sup_node_text(base, "type"), *new_type = sup_node_text(over, "type");
    if (old_type && new_type && strcmp(old_type, new_type) != 0)
        return over;
    base->position = over->position; // a fault of the whole map is likelier in the newer layer
    for (size_t i = 0; i < over->count; i++) {
        sup_node *item = over->items[i], *under = sup_node_get(base, item->key);
        if (item->kind == SUP_NODE_NULL && under)
            sup_node_remove(base, item->key);
        else
            sup_node_put(base, item->key, sup_config_merge(under, item));
    }
    return base;
}

static sup_node *read_map(sup_context *context, sup_arena *arena, const char *path) {
    sup_node *root = sup_yaml_read(context, arena, path);
    if (!root || root->kind == SUP_NODE_MAP)
        return root;
    sup_fail_at(
        context, root->position, "%s; a scene starts with 'bodies:', an experiment with 'scene:'",
        root->kind == SUP_NODE_NULL ? "the file is empty" : "the file is not a map of keys");
    return NULL;
}

static sup_node *extend(sup_context *context, sup_node *map, int depth) {
    const sup_node *extends = sup_node_get(map, "extends");
    if (!extends)
        return map;
    if (depth == MOST_EXTENDS) {
        sup_fail_at(context, extends->position,
                    "'extends' goes round in a circle; a file cannot extend itself");
        return NULL;
    }
    const char *path = sup_config_path(context, extends);
    sup_node *base = path ? extend(context, read_map(context, map->arena, path), depth + 1) : NULL;
    if (!base)
        return NULL;
    sup_node_remove(map, "extends");
    return sup_config_merge(base, map);
}

sup_node *sup_config_extend(sup_context *context, sup_node *map) { return extend(context, map, 0); }

sup_node *sup_config_load(sup_context *context, sup_arena *arena, const char *path) {
    return extend(context, read_map(context, arena, path), 0);
}

// The longest key of `map` that starts `path`, since names and sweep paths may hold dots; or else
// the path's first word.
static char *next_key(const sup_node *map, const char *path) {
    size_t length = strcspn(path, ".");
    for (size_t i = 0; map->kind == SUP_NODE_MAP && i < map->count; i++) {
        size_t n = strlen(map->items[i]->key);
        if (n > length && strncmp(path, map->items[i]->key, n) == 0 && (path[n] == '.' || !path[n]))
            length = n;
    }
    return sup_format(map->arena, "%.*s", (int)length, path);
}

static bool set_within(sup_context *context, sup_node *parent, const char *path, const char *rest,
                       sup_node *value) {
    char *key = next_key(parent, rest), *end = NULL;
    bool is_last = rest[strlen(key)] == '\0', is_list = parent->kind == SUP_NODE_LIST;
    size_t index = strtoul(key, &end, 10);
    if (!key[0])
        return sup_fail_at(context, value->key_position,
                           "the path '%s' has an empty part; write it as bodies.beam.basis.modes",
                           path);
    if (is_list && (*end || index >= parent->count))
        return sup_fail_at(context, value->key_position,
                           "'%s' in '%s' is not in a list of %zu; count its items from 0", key,
                           path, parent->count);
    sup_node *child = is_list ? parent->items[index] : sup_node_get(parent, key);
    if (is_last && value->kind == SUP_NODE_NULL && child && !is_list) {
        sup_node_remove(parent, key);
        return true;
    }
    if (is_last)
        child = value;
    else if (!child || child->kind == SUP_NODE_NULL)
        child = sup_node_create(parent->arena, SUP_NODE_MAP, value->key_position);
    else if (child->kind == SUP_NODE_SCALAR)
        child = expand_shorthand(child);
    if (is_list)
        parent->items[index] = child;
    else
        sup_node_put(parent, key, child);
    return is_last || set_within(context, child, path, rest + strlen(key) + 1, value);
}

bool sup_config_set(sup_context *context, sup_node *root, const char *path, const sup_node *value) {
    return set_within(context, root, path, path, sup_node_copy(root->arena, value));
}

// A name may hold the sign too.
static const char *find_equals(const sup_node *map, const char *text) {
    for (const sup_node *child = NULL; map; map = child) {
        const char *key = next_key(map, text);
        child = text[strlen(key)] == '.' ? sup_node_get(map, key) : NULL;
        text += child ? strlen(key) + 1 : 0;
    }
    return strchr(text, '=');
}

bool sup_config_override(sup_context *context, sup_node *root, const char *const *overrides) {
    for (; overrides && *overrides; overrides++) {
        const char *equals = find_equals(root, *overrides);
        sup_position origin = {sup_format(root->arena, "--set %s", *overrides)};
        // An unset shell variable leaves nothing after the sign, which must not remove the key.
        if (!equals || !equals[1])
            return sup_fail_at(context, origin,
                               "there is no value; write PATH=VALUE, or PATH=null");
        sup_node *value = sup_yaml_parse(context, root->arena,
                                         (sup_bytes){equals + 1, strlen(equals + 1)}, origin);
        const char *path = sup_format(root->arena, "%.*s", (int)(equals - *overrides), *overrides);
        if (!value || !sup_config_set(context, root, path, value))
            return false;
    }
    return true;
}
