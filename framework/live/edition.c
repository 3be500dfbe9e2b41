// Copies, checks and compares the scenes that a simulation goes through.
#include "live/edition.h"

#include <string.h>

#include "config/layers.h"
#include "core/files.h"
#include "sim/scene.h"

static const char *const SUBSTANCE_KEYS[] = {"material", "plasticity"};

static void own_text(sup_arena *arena, const char **text) {
    if (*text)
        *text = sup_copy(arena, *text, strlen(*text) + 1, 1);
}

static sup_node *own_tree(sup_node *node) {
    const char **texts[] = {&node->key,
                            &node->text,
                            &node->position.file,
                            &node->position.folder,
                            &node->key_position.file,
                            &node->key_position.folder};
    for (size_t k = 0; k < SUP_COUNT(texts); k++)
        own_text(node->arena, texts[k]);
    for (size_t i = 0; i < node->count; i++)
        own_tree(node->items[i]);
    return node;
}

// A shorthand is elsewhere in a tree once it is checked, so a scalar is found by where it was
// written.
static void anchor_path(sup_context *context, sup_node *given, const sup_node *path) {
    for (size_t i = 0; i < given->count; i++)
        anchor_path(context, given->items[i], path);
    if (given->kind != SUP_NODE_SCALAR || given->position.line != path->position.line ||
        given->position.column != path->position.column || strchr("$~", given->text[0]) ||
        !sup_string_equal(given->position.file, path->position.file))
        return;
    // All that an override holds is in one place, and the name of a plugin may be a folder's too.
    bool is_name =
        sup_string_equal(given->key, "type") && sup_registry_find(context, "geometry", given->text);
    if (!is_name && sup_string_equal(sup_config_path(context, given), path->text))
        given->text = path->text;
}

static void anchor_paths(sup_context *context, sup_node *given, const sup_node *checked) {
    if (checked->type == SUP_PATH && checked->kind == SUP_NODE_SCALAR)
        anchor_path(context, given, checked);
    for (size_t i = 0; i < checked->count; i++)
        anchor_paths(context, given, checked->items[i]);
}

static void drop_numbers(sup_node *map) {
    for (size_t i = map && map->kind == SUP_NODE_MAP ? map->count : 0; i-- > 0;) {
        sup_node *item = map->items[i];
        if (item->type == SUP_VECTOR || sup_node_parse_number(item, &(double){0}) ||
            (item->kind == SUP_NODE_LIST && item->count && item->items[0]->type == SUP_NUMBER))
            sup_node_remove(map, item->key);
        else
            drop_numbers(item);
    }
}

// A body, and then its regions; NULL after the last.
static sup_node *zone_of(sup_node *body, size_t zone) {
    if (zone > sup_node_count(body, "regions"))
        return NULL;
    return zone ? sup_node_get(body, "regions")->items[zone - 1] : body;
}

static sup_node *body_of(const sup_node *scene, size_t body) {
    return body < sup_node_count(scene, "bodies") ? sup_node_get(scene, "bodies")->items[body]
                                                  : NULL;
}

static sup_node *outline_of(const sup_node *checked) {
    sup_node *outline = sup_node_copy(checked->arena, checked);
    sup_node_remove(outline, "gravity");
    sup_node_remove(sup_node_get(outline, "time"), "step");
    sup_node_remove(sup_node_get(outline, "integrator"), "damping");
    for (size_t b = 0; body_of(outline, b); b++)
        for (size_t z = 0; zone_of(body_of(outline, b), z); z++)
            for (size_t k = 0; k < SUP_COUNT(SUBSTANCE_KEYS); k++)
                drop_numbers(sup_node_get(zone_of(body_of(outline, b), z), SUBSTANCE_KEYS[k]));
    return outline;
}

bool sup_edition_fill(sup_context *context, sup_edition *edition, const sup_node *given,
                      const char *const *overrides) {
    edition->given = own_tree(sup_node_copy(edition->arena, given));
    if (!sup_config_override(context, edition->given, overrides))
        return false;
    edition->checked = sup_scene_check(context, edition->arena, edition->given);
    if (!edition->checked)
        return false;
    anchor_paths(context, edition->given, edition->checked);
    edition->outline = outline_of(edition->checked);
    return true;
}

bool sup_edition_has_pin(const sup_edition *edition, size_t body, const char *name) {
    return sup_node_get(sup_node_get(body_of(edition->outline, body), "pins"), name) != NULL;
}

static sup_node *keep_pins(const sup_edition *edition, sup_node *scene) {
    for (size_t b = 0; body_of(scene, b); b++) {
        sup_node *pins = sup_node_get(body_of(scene, b), "pins");
        for (size_t k = pins ? pins->count : 0; k-- > 0;)
            if (!sup_edition_has_pin(edition, b, pins->items[k]->key))
                sup_node_remove(pins, pins->items[k]->key);
        if (pins && pins->count == 0)
            sup_node_remove(body_of(scene, b), "pins");
    }
    return scene;
}

// Bodies and regions are known by their places, which equality overlooks.
static bool in_same_order(const sup_node *a, const sup_node *b) {
    bool same = true;
    for (size_t k = 0; body_of(a, k); k++)
        for (size_t z = 0; same && zone_of(body_of(a, k), z); z++)
            same = sup_string_equal(zone_of(body_of(a, k), z)->key, zone_of(body_of(b, k), z)->key);
    return same;
}

bool sup_edition_continues(const sup_edition *edition, const sup_edition *earlier) {
    const sup_node *now = keep_pins(edition, sup_node_copy(edition->arena, edition->outline)),
                   *before = keep_pins(edition, sup_node_copy(edition->arena, earlier->outline));
    return sup_node_equal(now, before) && in_same_order(now, before);
}

// Unlike sup_node_put, this takes no memory from the map's arena.
static void graft(const sup_node *from, const char *key, sup_node *map) {
    for (size_t i = 0; i < map->count && sup_node_get(from, key); i++)
        if (sup_string_equal(map->items[i]->key, key))
            map->items[i] = sup_node_get(from, key);
}

void sup_edition_graft(const sup_edition *edition, sup_node *scene) {
    static const char *const keys[] = {"gravity", "time", "integrator", "contact"};
    for (size_t k = 0; k < SUP_COUNT(keys); k++)
        graft(edition->checked, keys[k], scene);
    for (size_t b = 0; body_of(scene, b); b++)
        for (size_t z = 0; zone_of(body_of(scene, b), z); z++)
            for (size_t k = 0; k < SUP_COUNT(SUBSTANCE_KEYS); k++)
                graft(zone_of(body_of(edition->checked, b), z), SUBSTANCE_KEYS[k],
                      zone_of(body_of(scene, b), z));
    keep_pins(edition, scene);
}
