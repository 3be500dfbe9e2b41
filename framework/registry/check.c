// Checks maps, lists and plugin nodes against declared parameters.
#include "registry/check.h"

#include <string.h>

#include "config/layers.h"
#include "config/yaml.h"
#include "core/files.h"
#include "registry/values.h"
#include "supple/geometry.h"

enum { HEAD_SIZE = 4096 };

static sup_node *check_param(sup_context *context, sup_arena *arena, const sup_node *node,
                             const sup_param *param);

// The keys of a map come from up to two tables: a plugin's own, and its kind's.
typedef struct tables {
    const sup_param *params[2];
    const char *what;
    bool typed; // whether `type` is a key too
} tables;

static bool check_keys(sup_context *context, sup_arena *arena, const sup_node *map, tables known) {
    for (size_t i = 0; i < map->count; i++) {
        const sup_node *item = map->items[i];
        sup_suggestions suggestions = sup_suggestions_create(arena, item->key);
        bool found = known.typed && strcmp(item->key, "type") == 0;
        if (known.typed)
            sup_suggestions_add(&suggestions, "type");
        for (size_t t = 0; t < 2; t++)
            for (const sup_param *param = known.params[t]; param && param->name; param++) {
                found = found || strcmp(param->name, item->key) == 0;
                sup_suggestions_add(&suggestions, param->name);
            }
        if (!found)
            return sup_fail_at(context, item->key_position, "unknown key '%s' in %s; %s", item->key,
                               known.what, sup_suggestions_text(&suggestions));
    }
    return true;
}

// What stands for a parameter that was left out: NULL if nothing does.
static const sup_node *fallback_of(sup_context *context, sup_arena *arena, const sup_node *map,
                                   const sup_param *param) {
    sup_position origin = map->position;
    origin.line = 0;
    sup_node *node =
        param->fallback
            ? sup_yaml_parse(context, arena, (sup_bytes){param->fallback, strlen(param->fallback)},
                             origin)
            : NULL;
    if (node)
        node->position = map->position;
    return node;
}

static bool check_fields(sup_context *context, const sup_node *map, tables known,
                         sup_node *checked) {
    if (!check_keys(context, checked->arena, map, known))
        return false;
    for (size_t t = 0; t < 2; t++)
        for (const sup_param *param = known.params[t]; param && param->name; param++) {
            const sup_node *given = sup_node_get(map, param->name);
            // A section whose lines are all commented out is as good as absent, and so is a plain
            // `null`; a value that was forgotten after its colon is not.
            bool is_section = param->flags & (SUP_LIST | SUP_NAMED) || param->type >= SUP_GROUP;
            if (given && given->kind == SUP_NODE_NULL &&
                (is_section || !sup_string_equal(given->text, "")))
                given = NULL;
            if (!given && (param->flags & SUP_REQUIRED))
                return sup_fail_at(context, map->position, "%s has no '%s'; add it: %s", known.what,
                                   param->name, param->help);
            bool is_default = !given || given->is_default;
            given = given ? given : fallback_of(context, checked->arena, map, param);
            sup_node *value = given ? check_param(context, checked->arena, given, param) : NULL;
            if (given && !value)
                return false;
            if (!value)
                continue;
            value->is_default = is_default;
            sup_node_put(checked, param->name, value)->key_position = given->key_position;
        }
    return true;
}

sup_node *sup_check_group(sup_context *context, sup_arena *arena, const sup_node *map,
                          const sup_param *params, const char *what) {
    sup_node *checked = sup_node_create(arena, SUP_NODE_MAP, map->position);
    checked->type = SUP_GROUP;
    if (map->kind != SUP_NODE_MAP && map->kind != SUP_NODE_NULL)
        return sup_check_mismatch(context, map, map->key ? map->key : what,
                                  sup_format(arena, "a map of keys such as '%s'", params->name));
    return check_fields(context, map, (tables){{params}, what}, checked) ? checked : NULL;
}

const sup_plugin *sup_reader_find(sup_context *context, const char *path) {
    sup_arena *scratch = sup_arena_create(context->arena);
    sup_bytes head = {"", 0};
    size_t size = 0;
    const sup_plugin *reader = NULL;
    bool is_folder = sup_path_is_folder(path);
    bool read = is_folder || sup_file_read_head(context, scratch, path, HEAD_SIZE, &head, &size);
    for (size_t i = 0; read && !reader && i < context->registry->count; i++) {
        const sup_plugin *plugin = context->registry->plugins[i];
        const sup_geometry_vtable *vtable = plugin->vtable;
        if (strcmp(plugin->kind, "geometry") == 0 && vtable->recognises &&
            vtable->recognises(path, head, size))
            reader = plugin;
    }
    if (read && !reader)
        sup_fail(context, SUP_BAD_INPUT,
                 "%s: %s; `supple list geometry` shows the formats that can be read", path,
                 is_folder ? "no geometry plugin reads this folder"
                 : size    ? "no geometry plugin reads this file"
                           : "the file is empty");
    sup_arena_destroy(scratch);
    return reader;
}

static const sup_plugin *find_reader_at(sup_context *context, const sup_node *scalar) {
    const char *path = sup_config_path(context, scalar);
    const sup_plugin *reader = path ? sup_reader_find(context, path) : NULL;
    if (path && !reader)
        sup_fail_at(context, scalar->position, "%s", context->message);
    return reader;
}

// Finds the plugin that a map names, by `type`, by the file it names, or by default.
static const sup_plugin *resolve(sup_context *context, sup_node *map, const char *kind) {
    sup_node *type = sup_node_get(map, "type");
    if (type && type->kind != SUP_NODE_SCALAR) {
        sup_check_mismatch(context, type, "type", sup_format(map->arena, "the name of a %s", kind));
        return NULL;
    }
    const sup_plugin *plugin =
        sup_registry_find(context, kind, type ? type->text : sup_default_plugin(kind));
    if (plugin)
        return plugin;
    bool is_geometry = strcmp(kind, "geometry") == 0;
    if (is_geometry && type &&
        (strpbrk(type->text, "./$") ||
         sup_file_exists(sup_path_join(
             map->arena, type->position.folder ? type->position.folder : ".", type->text)))) {
        sup_node_remove(map, "type");
        if (!sup_node_get(map, "path"))
            sup_node_put(map, "path", type);
        type = NULL;
    }
    if (is_geometry && !type && sup_node_get(map, "path"))
        return find_reader_at(context, sup_node_get(map, "path"));
    const char *advice = sup_registry_suggest(context, map->arena, kind, type ? type->text : "", 0);
    if (type)
        sup_fail_at(context, type->position, "unknown %s '%s'; %s", kind, type->text, advice);
    else
        sup_fail_at(context, map->position, "the %s has no 'type'; %s", kind, advice);
    return NULL;
}

sup_node *sup_check_plugin(sup_context *context, sup_arena *arena, const sup_node *node,
                           const char *kind) {
    sup_node *map = sup_node_copy(arena, node);
    if (node->kind == SUP_NODE_SCALAR) {
        sup_node *name = map;
        map = sup_node_create(arena, SUP_NODE_MAP, node->position);
        sup_node_put(map, "type", name);
    } else if (node->kind != SUP_NODE_MAP) {
        return sup_check_mismatch(context, node, kind, "a name, or a map with a 'type'");
    }
    const sup_plugin *plugin = resolve(context, map, kind);
    if (!plugin)
        return NULL;
    sup_node *checked = sup_node_create(arena, SUP_NODE_MAP, node->position);
    checked->type = SUP_PLUGIN;
    checked->plugin = plugin;
    sup_node_put(checked, "type", sup_node_scalar(arena, plugin->name, node->position));
    tables known = {{plugin->params, sup_kind_find(kind)->params},
                    sup_format(arena, "the %s '%s'", kind, plugin->name),
                    true};
    return check_fields(context, map, known, checked) ? checked : NULL;
}

static sup_node *check_single(sup_context *context, sup_arena *arena, const sup_node *node,
                              const sup_param *param) {
    if (param->type == SUP_ANY)
        return sup_node_copy(arena, node);
    if (param->type == SUP_PLUGIN)
        return sup_check_plugin(context, arena, node, param->range);
    if (param->type == SUP_GROUP || (param->fields && node->kind == SUP_NODE_MAP))
        return sup_check_group(context, arena, node, param->fields,
                               sup_format(arena, "'%s'", node->key ? node->key : param->name));
    if (param->type != SUP_POINTS)
        return sup_check_value(context, arena, node, param);
    bool is_list = node->kind == SUP_NODE_LIST;
    sup_param form = {param->name, is_list ? SUP_VECTOR : SUP_PATH, .unit = param->unit,
                      .flags = is_list ? SUP_LIST : 0};
    return check_param(context, arena, node, &form);
}

// Names become folders and CSV columns.
static bool check_name(sup_context *context, const sup_node *item) {
    const char *name = item->key;
    bool usable = name[0] && name[0] != '.' && strlen(name) <= 100;
    for (const unsigned char *c = (const unsigned char *)name; *c; c++)
        usable = usable && *c >= ' ' && *c != '/' && *c != '\\';
    return usable ||
           sup_fail_at(
               context, item->key_position,
               "'%s' cannot be a name; use up to 100 characters, with no slash and no dot first",
               name);
}

static sup_node *check_param(sup_context *context, sup_arena *arena, const sup_node *node,
                             const sup_param *param) {
    bool named = param->flags & SUP_NAMED;
    if (!named && !(param->flags & SUP_LIST))
        return check_single(context, arena, node, param);
    if (named && node->kind != SUP_NODE_MAP)
        return sup_check_mismatch(context, node, param->name,
                                  "a map with a name of your choice for each");
    bool alone = !named && node->kind != SUP_NODE_LIST; // `axes: x` for `axes: [x]`
    sup_node *checked =
        sup_node_create(arena, named ? SUP_NODE_MAP : SUP_NODE_LIST, node->position);
    for (size_t i = 0; i < (alone ? 1 : node->count); i++) {
        const sup_node *item = alone ? node : node->items[i];
        sup_node *value =
            !named || check_name(context, item) ? check_single(context, arena, item, param) : NULL;
        if (!value)
            return NULL;
        value->key = item->key;
        value->key_position = item->key_position;
        sup_node_append(checked, value);
    }
    return checked;
}

bool sup_instance_create(sup_instance *instance, sup_setup setup) {
    *instance = (sup_instance){setup.config->plugin, NULL, setup};
    instance->self = instance->plugin->create(&instance->setup);
    return instance->self != NULL;
}
