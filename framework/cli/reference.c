// Writes out declared keys: one plugin's for the terminal, or all of them as the reference page.
#include <string.h>

#include "cli/catalogue.h"
#include "sim/scene.h"
#include "study/escape.h"
#include "study/experiment.h"

typedef struct page {
    sup_text text;
    bool markdown;
} page;

static const char *single_value(sup_arena *arena, const sup_param *param) {
    static const char *const words[] = {
        [SUP_NUMBER] = "number", [SUP_INTEGER] = "whole number",
        [SUP_TEXT] = "text",     [SUP_BOOLEAN] = "true or false",
        [SUP_PATH] = "file",     [SUP_VECTOR] = "[x, y, z]",
        [SUP_GROUP] = "map",     [SUP_POINTS] = "list of [x, y, z], or file",
        [SUP_ANY] = "any",
    };
    if (param->type == SUP_PLUGIN)
        return param->range;
    sup_text text = sup_text_create(arena);
    if (param->type == SUP_CHOICE) {
        for (const char *c = param->range; *c; c++)
            sup_text_append(&text, *c != '|' ? c : ", ", *c != '|' ? 1 : 2);
        return sup_format(arena, "one of %s", text.data);
    }
    sup_text_add(&text, words[param->type]);
    if (param->range)
        sup_text_print(&text, " in %s", param->range);
    if (param->unit)
        sup_text_print(&text, ", %s", param->unit);
    if (param->fields && param->type < SUP_GROUP)
        sup_text_add(&text, "; or map");
    return text.data;
}

// For a plugin, an empty map stands for the default of its kind.
static const char *fallback_of(sup_arena *arena, const sup_param *param) {
    const char *name = param->type == SUP_PLUGIN ? sup_default_plugin(param->range) : NULL;
    const char *empty = name ? strstr(param->fallback, "{}") : NULL;
    if (!empty)
        return param->fallback;
    return sup_format(arena, "%.*s%s%s", (int)(empty - param->fallback), param->fallback, name,
                      empty + strlen("{}"));
}

static void write_key(page *out, const char *key, const sup_param *param) {
    sup_arena *arena = out->text.arena;
    const char *many = param->flags & SUP_LIST ? "list of: " : "";
    const char *value = sup_format(arena, "%s%s", many, single_value(arena, param));
    const char *fallback = param->flags & SUP_REQUIRED ? "required" : "";
    if (param->fallback)
        fallback =
            sup_format(arena, out->markdown ? "`%s`" : "default %s", fallback_of(arena, param));
    if (out->markdown)
        sup_text_print(&out->text, "| `%s` | %s | %s | %s |\n", key, value, fallback,
                       sup_escape_markdown(arena, param->help));
    else
        sup_text_print(&out->text, "  %-20s %s\n  %-20s   %s%s%s\n", key, param->help, "", value,
                       fallback[0] ? "; " : "", fallback);
}

static void write_keys(page *out, const char *prefix, const sup_param *params) {
    for (const sup_param *param = params; param && param->name; param++) {
        const char *key = sup_format(out->text.arena, "%s%s%s", prefix, param->name,
                                     param->flags & SUP_NAMED ? ".NAME" : "");
        write_key(out, key, param);
        write_keys(out,
                   sup_format(out->text.arena, "%s%s.", key, param->flags & SUP_LIST ? ".N" : ""),
                   param->fields);
    }
}

static void write_table(page *out, const sup_param *params) {
    if (!params || !params->name)
        return;
    sup_text_add(&out->text, out->markdown
                                 ? "\n| Key | Value | Default | Meaning |\n|---|---|---|---|\n"
                                 : "\n");
    write_keys(out, "", params);
}

static void write_fact(page *out, const char *label, const char *fact) {
    if (fact && fact[0])
        sup_text_print(&out->text, "%s %s: %s\n", out->markdown ? "-" : " ", label,
                       out->markdown ? sup_escape_markdown(out->text.arena, fact) : fact);
}

static void write_plugin(page *out, const sup_plugin *plugin) {
    sup_arena *arena = out->text.arena;
    sup_text_print(&out->text, out->markdown ? "\n### %s `%s`%s\n\n" : "%s %s%s\n", plugin->kind,
                   plugin->name, sup_catalogue_is_default(plugin) ? " (the default)" : "");
    write_fact(out, "What", plugin->summary);
    write_fact(out, "Source", plugin->citation);
    write_fact(out, "Needs", sup_traits_text(arena, plugin->needs));
    write_fact(out, "Offers", sup_traits_text(arena, plugin->offers));
    write_table(out, plugin->params);
}

const char *sup_catalogue_describe(sup_context *context, sup_arena *arena, const char *kind,
                                   const char *name) {
    const sup_kind *found = sup_catalogue_kind(context, arena, kind);
    if (!found || (name && !sup_catalogue_plugin(context, arena, kind, name)))
        return NULL;
    page out = {sup_text_create(arena), false};
    for (const sup_plugin **p = sup_catalogue_plugins(context, arena, found); *p; p++)
        if (!name || strcmp(name, (*p)->name) == 0) {
            sup_text_add(&out.text, out.text.size ? "\n" : "");
            write_plugin(&out, *p);
        }
    if (found->params)
        sup_text_print(&out.text, "\nEvery %s also takes:", kind);
    write_table(&out, found->params);
    return out.text.data;
}

const char *sup_catalogue_reference(sup_context *context, sup_arena *arena) {
    page out = {sup_text_create(arena), true};
    sup_text_add(
        &out.text,
        "# Config reference\n\n"
        "Made from the declarations in the source by `build/supple describe > "
        "docs/reference.md`.\n\n"
        "Units are SI, and angles are degrees. `NAME` stands for a name of your choice, and `N` "
        "for a place in\na list, counted from 0. A plugin is written as its name, or as a map of "
        "`type` and its keys. A path\nstarts from the file that names it, and `${NAME}` in it is "
        "an environment variable. Any file may\nhave `extends: FILE`, which lays it over another: "
        "maps merge key by key unless their `type` differs,\nand `null` removes a key.\n"
        "\n## Scene\n");
    write_table(&out, sup_scene_params);
    sup_text_add(&out.text, "\n## Experiment\n");
    write_table(&out, sup_experiment_params);
    for (const sup_kind *kind = sup_kinds; kind->name; kind++) {
        sup_text_print(&out.text, "\n## Plugins: %s\n\nThey define %s.%s\n", kind->name,
                       kind->summary,
                       kind->params ? " Each takes these keys besides its own." : "");
        write_table(&out, kind->params);
        for (const sup_plugin **p = sup_catalogue_plugins(context, arena, kind); *p; p++)
            write_plugin(&out, *p);
    }
    return out.text.data;
}
