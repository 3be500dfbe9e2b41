// Contexts and their plugins. Built-in and loaded plugins pass the same checks.
#include "registry/registry.h"

#include <ctype.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/files.h"
#include "supple/basis.h"
#include "supple/geometry.h"
#include "supple/material.h"
#include "supple/metric.h"

typedef void (*function)(void);

const sup_plugin *sup_registry_find(const sup_context *context, const char *kind,
                                    const char *name) {
    const sup_registry *registry = context->registry;
    for (size_t i = 0; i < registry->count; i++)
        if (sup_string_equal(registry->plugins[i]->kind, kind) &&
            sup_string_equal(registry->plugins[i]->name, name))
            return registry->plugins[i];
    return NULL;
}

const char *sup_registry_suggest(const sup_context *context, sup_arena *arena, const char *kind,
                                 const char *name, unsigned offers) {
    sup_suggestions suggestions = sup_suggestions_create(arena, name);
    for (size_t i = 0; i < context->registry->count; i++) {
        const sup_plugin *plugin = context->registry->plugins[i];
        if (sup_string_equal(plugin->kind, kind) && (plugin->offers & offers) == offers)
            sup_suggestions_add(&suggestions, plugin->name);
    }
    return sup_suggestions_text(&suggestions);
}

bool sup_registry_require(sup_context *context, const sup_node *config, unsigned needs,
                          const char *role) {
    const sup_plugin *plugin = config->plugin;
    unsigned missing = needs & ~plugin->offers;
    return !missing ||
           sup_fail_at(context, config->position,
                       "the %s '%s' cannot serve as %s, which needs: %s; %s", plugin->kind,
                       plugin->name, role, sup_traits_text(config->arena, missing),
                       sup_registry_suggest(context, config->arena, plugin->kind, "", needs));
}

const char sup_plugin_name_rule[] =
    "up to 64 letters, digits, '_' and '-', with a letter first, and not the word null";

bool sup_plugin_name_is_valid(const char *name) {
    bool valid = isalpha((unsigned char)name[0]) && strlen(name) <= 64;
    for (const unsigned char *c = (const unsigned char *)name; *c; c++)
        valid = valid && *c < 0x80 && (isalnum(*c) || strchr("_-", *c));
    return valid && strcasecmp(name, "null") != 0;
}

static void *padded_copy(sup_arena *arena, const void *source, size_t size, size_t full_size) {
    void *copy = sup_alloc(arena, 1, full_size);
    return source ? memcpy(copy, source, sup_size_min(size, full_size)) : copy;
}

static const char *params_fault(const sup_plugin *plugin, const sup_kind *kind) {
    for (const sup_param *param = plugin->params; param && param->name; param++) {
        if (param->type < SUP_NUMBER || param->type > SUP_ANY || !param->help)
            return "has a parameter without a type or a line of help";
        if ((param->type == SUP_CHOICE && !param->range) ||
            (param->type == SUP_PLUGIN && !sup_kind_find(param->range)))
            return "has a choice or plugin parameter without its range";
        if (param->type == SUP_GROUP && !param->fields)
            return "has a group parameter without its fields";
        bool clashes = strcmp(param->name, "type") == 0;
        for (const sup_param *shared = kind->params; shared && shared->name; shared++)
            clashes = clashes || strcmp(shared->name, param->name) == 0;
        if (clashes)
            return "declares a parameter that every plugin of its kind already has";
    }
    return NULL;
}

static const char *fault_of(const sup_context *context, const sup_plugin *plugin,
                            const sup_kind *kind) {
    if (sup_registry_find(context, plugin->kind, plugin->name))
        return "has the name of another plugin; rename it";
    if (!plugin->summary || !plugin->create)
        return "lacks a summary or a create function";
    for (size_t i = 0; i < kind->required; i++) {
        function entry = NULL;
        memcpy(&entry, (const char *)plugin->vtable + i * sizeof entry, sizeof entry);
        if (!entry)
            return "lacks a function that its vtable must have";
    }
    if (strcmp(kind->name, "geometry") == 0 && (plugin->offers & SUP_DISTANCE) &&
        !((const sup_geometry_vtable *)plugin->vtable)->distance)
        return "offers a distance but has no function for it";
    const sup_material_vtable *material = plugin->vtable;
    if (strcmp(kind->name, "material") == 0 && !(material->stress && material->hessian) &&
        !(material->variables && material->energy))
        return "lacks a function that its vtable must have: both `variables` and `energy`, or "
               "both `stress` and `hessian`";
    const sup_basis_vtable *basis = plugin->vtable;
    if (strcmp(kind->name, "basis") == 0 && !basis->evaluate && !(basis->transfer && basis->rule))
        return "lacks a function that its vtable must have: `evaluate`, or `transfer` and `rule`";
    const sup_output_vtable *output = plugin->vtable;
    if (strcmp(kind->name, "output") == 0 && !output->write && !output->picture)
        return "lacks a function that its vtable must have: `write` or `picture`";
    const sup_metric_vtable *metric = plugin->vtable;
    if (strcmp(kind->name, "metric") == 0 && !metric->measure == !metric->compare)
        return "must have one function in its vtable: `measure` or `compare`";
    return params_fault(plugin, kind);
}

bool sup_registry_add(sup_context *context, const sup_plugin *plugin) {
    if (plugin->abi != SUP_ABI_VERSION)
        return sup_fail(
            context, SUP_BAD_INPUT,
            "it was built for plugin ABI %u, and this Supple has ABI %d; build it again",
            plugin->abi, SUP_ABI_VERSION);
    sup_plugin *copy = padded_copy(context->arena, plugin, plugin->size, sizeof *plugin);
    const sup_kind *kind = sup_kind_find(copy->kind);
    if (!kind || !copy->name)
        return sup_fail(context, SUP_BAD_INPUT,
                        "a plugin has no name, or a kind that `supple list` does not show");
    if (!sup_plugin_name_is_valid(copy->name))
        return sup_fail(context, SUP_BAD_INPUT, "'%s' cannot be a plugin's name; use %s",
                        copy->name, sup_plugin_name_rule);
    copy->vtable = padded_copy(context->arena, copy->vtable, copy->vtable_size, kind->vtable_size);
    const char *fault = fault_of(context, copy, kind);
    if (fault)
        return sup_fail(context, SUP_BAD_INPUT, "the %s '%s' %s", copy->kind, copy->name, fault);
    SUP_PUSH(context->arena, context->registry->plugins, context->registry->count, copy);
    return true;
}

static bool add_all(sup_context *context, const sup_plugin *const *plugins) {
    size_t before = context->registry->count;
    for (; plugins && *plugins; plugins++)
        if (!sup_registry_add(context, *plugins)) {
            context->registry->count = before;
            return false;
        }
    return true;
}

static void close_library(void *handle) { dlclose(handle); }

static bool load_library(sup_context *context, sup_arena *scratch, void *data) {
    const char *given = *(const char **)data;
    sup_registry *registry = context->registry;
    const char *path = sup_path_absolute(scratch, given);
    for (size_t i = 0; i < registry->library_count; i++)
        if (strcmp(registry->libraries[i], path) == 0)
            return true;
    sup_hash code = registry->code;
    if (!sup_hash_file(context, &code, given))
        return false;
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!handle) {
        const char *cause = dlerror();
        return sup_fail(context, SUP_BAD_INPUT, "%s: cannot load it as a plugin library: %s%s",
                        given, cause,
                        strstr(cause, "undefined symbol")
                            ? "; link it with the library that has this, as -lm, and call only "
                              "those functions of Supple that its public headers declare"
                            : "");
    }
    sup_arena_defer(context->arena, close_library, handle);
    union {
        void *symbol;
        const sup_plugin *const *(*call)(void);
    } entry = {dlsym(handle, "supple_plugins")};
    if (!entry.symbol)
        return sup_fail(context, SUP_BAD_INPUT,
                        "%s: it has no supple_plugins function; define it with SUP_EXPORT", given);
    if (!add_all(context, entry.call()))
        return sup_fail_within(context, "%s: ", given);
    registry->code = code;
    SUP_PUSH(context->arena, registry->libraries, registry->library_count,
             sup_format(context->arena, "%s", path));
    return true;
}

sup_status sup_context_load(sup_context *context, const char *library) {
    return sup_guard(context, load_library, &library);
}

static bool add_builtins(sup_context *context, sup_arena *scratch, void *data) {
    context->registry = SUP_NEW(context->arena, sup_registry, 1);
    sup_hash_string(&context->registry->code, sup_version());
    sup_hash_string(&context->registry->code, sup_source_hash());
    return add_all(context, sup_builtin_plugins);
}

sup_context *sup_context_create(void) {
    sup_context *context = calloc(1, sizeof *context);
    if (!context)
        return NULL;
    context->arena = sup_arena_root();
    if (context->arena && sup_guard(context, add_builtins, NULL) == SUP_OK)
        return context;
    sup_context_destroy(context);
    return NULL;
}

void sup_context_destroy(sup_context *context) {
    if (context && context->arena)
        sup_arena_destroy(context->arena);
    free(context);
}
