// Finds plugins by kind, and lists them.
#include "cli/catalogue.h"

#include <string.h>

#include "core/json.h"

const sup_plugin **sup_catalogue_plugins(const sup_context *context, sup_arena *arena,
                                         const sup_kind *kind) {
    const sup_registry *registry = context->registry;
    const sup_plugin **plugins = SUP_NEW(arena, const sup_plugin *, registry->count + 1);
    for (size_t i = 0, count = 0; i < registry->count; i++)
        if (strcmp(registry->plugins[i]->kind, kind->name) == 0)
            plugins[count++] = registry->plugins[i];
    return plugins;
}

const sup_kind *sup_catalogue_kind(sup_context *context, sup_arena *arena, const char *name) {
    sup_suggestions suggestions = sup_suggestions_create(arena, name);
    for (const sup_kind *kind = sup_kinds; kind->name; kind++) {
        if (strcmp(kind->name, name) == 0)
            return kind;
        sup_suggestions_add(&suggestions, kind->name);
    }
    sup_fail(context, SUP_BAD_INPUT, "supple: unknown kind '%s'; %s", name,
             sup_suggestions_text(&suggestions));
    return NULL;
}

const sup_plugin *sup_catalogue_plugin(sup_context *context, sup_arena *arena, const char *kind,
                                       const char *name) {
    const sup_plugin *plugin = sup_registry_find(context, kind, name);
    if (!plugin && sup_catalogue_kind(context, arena, kind))
        sup_fail(context, SUP_BAD_INPUT, "supple: unknown %s '%s'%s; %s", kind, name,
                 context->registry->library_count ? "" : ", and no --plugin is given",
                 sup_registry_suggest(context, arena, kind, name, 0));
    return plugin;
}

bool sup_catalogue_is_default(const sup_plugin *plugin) {
    return sup_string_equal(sup_default_plugin(plugin->kind), plugin->name);
}

const char *sup_catalogue_list(sup_context *context, sup_arena *arena, const char *kind,
                               bool json) {
    if (kind && !sup_catalogue_kind(context, arena, kind))
        return NULL;
    sup_text text = sup_text_create(arena);
    json_t *array = sup_json_own(arena, json_array());
    for (const sup_kind *each = sup_kinds; each->name; each++) {
        if (kind && strcmp(kind, each->name) != 0)
            continue;
        sup_text_print(&text, "%s%s: %s\n", text.size ? "\n" : "", each->name, each->summary);
        for (const sup_plugin **p = sup_catalogue_plugins(context, arena, each); *p; p++) {
            bool is_default = sup_catalogue_is_default(*p);
            sup_text_print(&text, "  %-20s %s%s\n", (*p)->name, (*p)->summary,
                           is_default ? " (the default)" : "");
            json_array_append_new(array, json_pack("{ss ss ss ss? sb}", "kind", each->name, "name",
                                                   (*p)->name, "summary", (*p)->summary, "citation",
                                                   (*p)->citation, "default", is_default));
        }
    }
    return json ? sup_json_text(arena, array) : text.data;
}
