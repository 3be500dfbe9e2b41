// The plugins' declared parameters make the sliders.
#include "view/knobs.h"

#include "registry/registry.h"

static void add_params(sup_arena *arena, const sup_node *config, const sup_param *params,
                       const char *path, const char *group, json_t *list) {
    for (const sup_param *param = params; param && param->name; param++) {
        const sup_node *value = sup_node_get(config, param->name);
        if (param->type != SUP_NUMBER || !value || value->kind != SUP_NODE_SCALAR)
            continue;
        json_array_append_new(
            list,
            json_pack("{so so ss sf ss? ss? ss?}", "path",
                      sup_json_words(arena, sup_format(arena, "%s.%s", path, param->name)), "group",
                      sup_json_words(arena, group), "name", param->name, "value", value->number,
                      "range", param->range, "unit", param->unit, "help", param->help));
    }
}

// What all plasticity shares is how it is solved, and no property of the material.
static void add_owner(sup_arena *arena, const sup_node *owner, const char *path, const char *title,
                      json_t *list) {
    static const char *const kinds[] = {"material", "plasticity"};
    for (size_t k = 0; k < SUP_COUNT(kinds); k++) {
        const sup_node *config = sup_node_get(owner, kinds[k]);
        if (!config)
            continue;
        const char *own = sup_format(arena, "%s.%s", path, kinds[k]),
                   *group = sup_format(arena, "%s: %s", title, config->plugin->name);
        add_params(arena, config, k ? NULL : sup_kind_find(kinds[k])->params, own, group, list);
        add_params(arena, config, config->plugin->params, own, group, list);
    }
}

json_t *sup_knobs_list(sup_arena *arena, const sup_node *scene) {
    json_t *list = json_array();
    const sup_node *bodies = sup_node_get(scene, "bodies");
    for (size_t b = 0; b < bodies->count; b++) {
        const sup_node *body = bodies->items[b], *regions = sup_node_get(body, "regions");
        const char *path = sup_format(arena, "bodies.%s", body->key);
        add_owner(arena, body, path, body->key, list);
        for (size_t r = 0; regions && r < regions->count; r++)
            add_owner(arena, regions->items[r],
                      sup_format(arena, "%s.regions.%s", path, regions->items[r]->key),
                      sup_format(arena, "%s, %s", body->key, regions->items[r]->key), list);
    }
    return list;
}
