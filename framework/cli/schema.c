// The JSON Schema (draft 2020-12) of scenes and experiments, for editors to complete and check by.
#include <string.h>

#include "cli/catalogue.h"
#include "config/yaml.h"
#include "core/json.h"
#include "registry/values.h"
#include "sim/scene.h"
#include "study/experiment.h"

// Every function here returns a new reference, which its caller hands to a parent.

static json_t *param_schema(sup_context *context, sup_arena *arena, const sup_param *param);

static json_t *number_json(double number) {
    bool whole = number == floor(number) && fabs(number) < 1e15;
    return whole ? json_integer((json_int_t)number) : json_real(number);
}

static json_t *node_json(const sup_node *node) {
    double number = 0;
    if (node->kind == SUP_NODE_NULL)
        return json_null();
    if (!node->quoted && sup_node_parse_number(node, &number))
        return number_json(number);
    if (sup_string_equal(node->text, "true") || sup_string_equal(node->text, "false"))
        return json_boolean(node->text[0] == 't');
    if (node->kind == SUP_NODE_SCALAR)
        return json_string(node->text);
    json_t *whole = node->kind == SUP_NODE_MAP ? json_object() : json_array();
    for (size_t i = 0; i < node->count; i++) {
        if (node->kind == SUP_NODE_MAP)
            json_object_set_new(whole, node->items[i]->key, node_json(node->items[i]));
        else
            json_array_append_new(whole, node_json(node->items[i]));
    }
    return whole;
}

static json_t *either(json_t *first, json_t *second) {
    return json_pack("{s[oo]}", "anyOf", first, second);
}

static json_t *of_type(const char *type) { return json_pack("{ss}", "type", type); }

static json_t *list_of(json_t *item) {
    return json_pack("{ss so}", "type", "array", "items", item);
}

static json_t *definition(sup_arena *arena, const char *name) {
    return json_pack("{ss}", "$ref", sup_format(arena, "#/$defs/%s", name));
}

static json_t *number_schema(const sup_param *param) {
    json_t *schema = of_type(param->type == SUP_INTEGER ? "integer" : "number");
    sup_interval range = sup_interval_parse(param->range);
    if (isfinite(range.low))
        json_object_set_new(schema, range.low_open ? "exclusiveMinimum" : "minimum",
                            number_json(range.low));
    if (isfinite(range.high))
        json_object_set_new(schema, range.high_open ? "exclusiveMaximum" : "maximum",
                            number_json(range.high));
    return schema;
}

static json_t *vector_schema(const sup_param *param) {
    json_t *schema = list_of(number_schema(param));
    json_object_update_new(schema, json_pack("{si si}", "minItems", 3, "maxItems", 3));
    return schema;
}

static json_t *choice_schema(sup_arena *arena, const sup_param *param) {
    json_t *words = json_array();
    char *rest = sup_format(arena, "%s", param->range);
    for (const char *word = strsep(&rest, "|"); word; word = strsep(&rest, "|"))
        json_array_append_new(words, json_string(word));
    return json_pack("{so}", "enum", words);
}

static void add_keys(sup_context *context, sup_arena *arena, json_t *schema,
                     const sup_param *params) {
    for (const sup_param *param = params; param && param->name; param++) {
        json_object_set_new(json_object_get(schema, "properties"), param->name,
                            param_schema(context, arena, param));
        if (param->flags & SUP_REQUIRED)
            json_array_append_new(json_object_get(schema, "required"), json_string(param->name));
    }
}

static json_t *map_schema(sup_context *context, sup_arena *arena, const sup_param *params,
                          bool open) {
    json_t *schema = json_pack("{ss s{} s[] sb}", "type", "object", "properties", "required",
                               "additionalProperties", open);
    add_keys(context, arena, schema, params);
    return schema;
}

static json_t *value_schema(sup_arena *arena, const sup_param *param) {
    switch (param->type) {
    case SUP_NUMBER:
    case SUP_INTEGER:
        return number_schema(param);
    case SUP_BOOLEAN:
        return of_type("boolean");
    case SUP_CHOICE:
        return choice_schema(arena, param);
    case SUP_VECTOR:
        return vector_schema(param);
    case SUP_POINTS:
        return either(list_of(vector_schema(param)), of_type("string"));
    case SUP_PLUGIN:
        return definition(arena, param->range);
    case SUP_ANY:
        return json_object();
    default:
        return of_type("string");
    }
}

static json_t *single_schema(sup_context *context, sup_arena *arena, const sup_param *param) {
    if (!param->fields)
        return value_schema(arena, param);
    json_t *map = map_schema(context, arena, param->fields, param->type == SUP_ANY);
    bool only_map = param->type == SUP_GROUP || param->type == SUP_ANY;
    return only_map ? map : either(value_schema(arena, param), map);
}

static json_t *param_schema(sup_context *context, sup_arena *arena, const sup_param *param) {
    json_t *schema = single_schema(context, arena, param);
    if (param->flags & SUP_NAMED)
        schema = json_pack("{ss so}", "type", "object", "additionalProperties", schema);
    else if (param->flags & SUP_LIST) // one value may stand for a list of one
        schema = either(list_of(json_deep_copy(schema)), schema);
    json_object_set_new(schema, "description",
                        json_string(param->unit
                                        ? sup_format(arena, "%s (%s)", param->help, param->unit)
                                        : param->help));
    const char *text = param->fallback;
    const sup_node *fallback = text
                                   ? sup_yaml_parse(context, arena, (sup_bytes){text, strlen(text)},
                                                    (sup_position){param->name})
                                   : NULL;
    if (fallback)
        json_object_set_new(schema, "default", node_json(fallback));
    return schema;
}

static json_t *kind_schema(sup_context *context, sup_arena *arena, const sup_kind *kind) {
    json_t *forms = json_array(), *names = json_array();
    bool takes_files = false;
    for (const sup_plugin **p = sup_catalogue_plugins(context, arena, kind); *p; p++) {
        json_t *form = map_schema(context, arena, (*p)->params, false);
        json_t *properties = json_object_get(form, "properties");
        add_keys(context, arena, form, kind->params);
        json_object_set_new(properties, "type", json_pack("{ss}", "const", (*p)->name));
        json_object_set_new(form, "description", json_string((*p)->summary));
        bool is_reader = strcmp(kind->name, "geometry") == 0 && json_object_get(properties, "path");
        if (!is_reader && !sup_catalogue_is_default(*p))
            json_array_append_new(json_object_get(form, "required"), json_string("type"));
        takes_files = takes_files || is_reader;
        json_array_append_new(forms, form);
        json_array_append_new(names, json_string((*p)->name));
    }
    json_array_append_new(forms, json_pack("{so}", "enum", names));
    if (takes_files)
        json_array_append_new(forms, of_type("string"));
    return json_pack("{ss so}", "description", kind->summary, "anyOf", forms);
}

const char *sup_catalogue_schema(sup_context *context, sup_arena *arena) {
    json_t *definitions =
        json_pack("{so so}", "scene", map_schema(context, arena, sup_scene_params, false),
                  "experiment", map_schema(context, arena, sup_experiment_params, false));
    for (const sup_kind *kind = sup_kinds; kind->name; kind++)
        json_object_set_new(definitions, kind->name, kind_schema(context, arena, kind));
    // A file that extends another may be any part of a whole, so only the program can judge it.
    json_t *layer = json_pack("{ss s[s] s{so}}", "type", "object", "required", "extends",
                              "properties", "extends", of_type("string"));
    json_t *root = json_pack(
        "{ss ss s[ooo] so}", "$schema", "https://json-schema.org/draft/2020-12/schema", "title",
        sup_format(arena, "A scene or an experiment of Supple %s", sup_version()), "anyOf",
        definition(arena, "scene"), definition(arena, "experiment"), layer, "$defs", definitions);
    return sup_json_text(arena, sup_json_own(arena, root));
}
