// Reads the metrics of a table, and refuses those that no run could give.
#include "study/measures.h"

#include <string.h>

#include "core/phases.h"
#include "registry/values.h"

// The numbers that sup_scene_run writes to metrics.json: of the run, and under GROUP.NAME.
static const char *const run_figures[] = {"steps",
                                          "dofs",
                                          "setup_seconds",
                                          "simulate_seconds",
                                          "step_ms",
                                          "iterations",
                                          "peak_memory_mb",
                                          "unconverged_steps",
                                          "frame_seconds",
                                          "hardware.threads",
                                          "fit_error",
                                          "substep",
                                          "stress_iterations",
                                          "unsettled_steps",
                                          "min_distance",
                                          "frame_ms",
                                          "energy_lost",
                                          "momentum_change",
                                          "drop",
                                          "penetration",
                                          "backtracks",
                                          "most_backtracks",
                                          "most_iterations",
                                          "most_stress_iterations",
                                          NULL};
static const char *const body_figures[] = {"volume",
                                           "mass",
                                           "size",
                                           "dofs",
                                           "points",
                                           "basis_seconds",
                                           "training_seconds",
                                           "plastic_strain",
                                           "present_volume",
                                           "displacement",
                                           "pieces",
                                           "spacing",
                                           "spacing_deviation",
                                           "speed",
                                           "acceleration",
                                           "median_stretch",
                                           "high_stretch",
                                           "most_stretch",
                                           "most_growth",
                                           "outside_at_rest",
                                           "outside",
                                           NULL};
static const char *const obstacle_figures[] = {"force", NULL};
static const char PHASES[] = "phase_seconds.";

typedef struct group {
    const char *key, *noun;
    const char *const *figures;
} group;

static const group groups[] = {{"bodies", "body", body_figures},
                               {"obstacles", "obstacle", obstacle_figures}};

// The dot that ends the member's name in "GROUP.NAME.FIGURE", or NULL for another kind of name.
static const char *end_of_member(const group *g, const char *name) {
    size_t length = strlen(g->key);
    return strncmp(name, g->key, length) == 0 && name[length] == '.'
               ? strrchr(name + length + 1, '.')
               : NULL;
}

static bool is_among(const char *const *figures, const char *name) {
    while (*figures && strcmp(*figures, name) != 0)
        figures++;
    return *figures != NULL;
}

bool sup_measure_exists(const sup_context *context, const char *name) {
    for (const group *g = groups; g < groups + SUP_COUNT(groups); g++) {
        const char *dot = end_of_member(g, name);
        if (dot && is_among(g->figures, dot + 1))
            return true;
    }
    if (strncmp(name, PHASES, strlen(PHASES)) == 0)
        for (size_t phase = 0; phase < SUP_PHASE_COUNT; phase++)
            if (strcmp(name + strlen(PHASES), sup_phase_names[phase]) == 0)
                return true;
    return is_among(run_figures, name) || sup_registry_find(context, "metric", name) != NULL;
}

static bool fail_unknown(sup_context *context, const sup_node *name) {
    sup_arena *arena = name->arena;
    sup_suggestions suggestions = sup_suggestions_create(arena, name->text);
    for (size_t i = 0; i < context->registry->count; i++)
        if (strcmp(context->registry->plugins[i]->kind, "metric") == 0)
            sup_suggestions_add(&suggestions, context->registry->plugins[i]->name);
    for (const char *const *figure = run_figures; *figure; figure++)
        sup_suggestions_add(&suggestions, *figure);
    for (size_t phase = 0; phase < SUP_PHASE_COUNT; phase++)
        sup_suggestions_add(&suggestions,
                            sup_format(arena, "%s%s", PHASES, sup_phase_names[phase]));
    for (const group *g = groups; g < groups + SUP_COUNT(groups); g++) {
        const char *dot = end_of_member(g, name->text);
        const char *member = dot ? sup_format(arena, "%.*s", (int)(dot - name->text), name->text)
                                 : sup_format(arena, "%s.NAME", g->key);
        for (const char *const *figure = g->figures; *figure; figure++)
            sup_suggestions_add(&suggestions, sup_format(arena, "%s.%s", member, *figure));
    }
    return sup_fail_at(context, name->position, "unknown metric '%s'; %s", name->text,
                       sup_suggestions_text(&suggestions));
}

static size_t index_of(const sup_measures *measures, const char *name) {
    size_t index = 0;
    while (index < measures->count && strcmp(measures->items[index].name, name) != 0)
        index++;
    return index;
}

static bool add_measure(sup_context *context, sup_measures *measures, const sup_node *given) {
    sup_arena *arena = given->arena;
    sup_measure measure = {given->text, given->position};
    if (given->kind != SUP_NODE_SCALAR && given->kind != SUP_NODE_MAP)
        return sup_check_mismatch(context, given, "metrics", "the name of a metric");
    if (given->kind == SUP_NODE_MAP || sup_registry_find(context, "metric", given->text)) {
        sup_node *config = sup_check_plugin(context, arena, given, "metric");
        // Not on the stack: a plugin may keep a pointer to its setup.
        sup_instance *metric = SUP_NEW(arena, sup_instance, 1);
        if (!config || !sup_instance_create(metric, (sup_setup){context, arena, config}))
            return false;
        measure = (sup_measure){metric->plugin->name, given->position, *metric};
        measures->accuracy = sup_size_min(measures->accuracy, measures->count);
    } else if (!sup_measure_exists(context, given->text)) {
        return fail_unknown(context, given);
    }
    if (index_of(measures, measure.name) < measures->count)
        return sup_fail_at(context, given->position, "the metric '%s' is given twice; keep one",
                           measure.name);
    SUP_PUSH(arena, measures->items, measures->count, measure);
    return true;
}

static size_t require_figure(sup_arena *arena, sup_measures *measures, const char *name) {
    size_t index = index_of(measures, name);
    if (index == measures->count)
        SUP_PUSH(arena, measures->items, measures->count, (sup_measure){name});
    return index;
}

static sup_node *default_metrics(sup_node *table, bool has_reference) {
    const char *const names[] = {sup_default_plugin("metric"), "dofs", "setup_seconds", "step_ms"};
    sup_node *list = sup_node_create(table->arena, SUP_NODE_LIST, table->position);
    for (size_t i = has_reference ? 0 : 1; i < SUP_COUNT(names); i++)
        sup_node_append(list, sup_node_scalar(table->arena, names[i], table->position));
    return sup_node_put(table, "metrics", list);
}

bool sup_measures_read(sup_context *context, sup_node *table, bool has_reference,
                       sup_measures *measures) {
    sup_arena *arena = table->arena;
    const sup_node *list = sup_node_get(table, "metrics");
    list = list ? list : default_metrics(table, has_reference);
    *measures = (sup_measures){.shown = list->count, .accuracy = SIZE_MAX};
    if (list->count == 0)
        return sup_fail_at(context, list->position, "'metrics' is empty; name one, as step_ms");
    for (size_t i = 0; i < list->count; i++) {
        if (!add_measure(context, measures, list->items[i]))
            return false;
        if (measures->accuracy != SIZE_MAX && !has_reference)
            return sup_fail_at(context, list->items[i]->position,
                               "'%s' compares with a reference, and there is none; add 'reference'",
                               measures->items[i].name);
    }
    if (has_reference && measures->accuracy == SIZE_MAX &&
        !add_measure(context, measures,
                     sup_node_scalar(arena, sup_default_plugin("metric"), table->position)))
        return false;
    measures->step_cost = require_figure(arena, measures, "step_ms");
    measures->setup_cost = require_figure(arena, measures, "setup_seconds");
    return true;
}

static bool check_member(sup_context *context, const sup_measure *measure, const group *g,
                         const sup_node *members) {
    const char *dot = end_of_member(g, measure->name);
    if (!dot)
        return true;
    const char *start = measure->name + strlen(g->key) + 1;
    const char *name = sup_format(members->arena, "%.*s", (int)(dot - start), start);
    return sup_node_get(members, name) ||
           sup_fail_at(context, measure->position, "there is no %s '%s'; %s", g->noun, name,
                       members->count ? sup_node_suggest(members, name) : "add it to the scene");
}

bool sup_measures_check_names(sup_context *context, const sup_measures *measures, size_t count,
                              const sup_node *const *scenes) {
    for (const group *g = groups; g < groups + SUP_COUNT(groups) && count > 0; g++) {
        sup_node *all = sup_node_create(scenes[0]->arena, SUP_NODE_MAP, scenes[0]->position);
        for (size_t i = 0; i < count; i++) {
            const sup_node *members = sup_node_get(scenes[i], g->key);
            for (size_t k = 0; members && k < members->count; k++)
                sup_node_put(all, members->items[k]->key, members->items[k]);
        }
        for (size_t m = 0; m < measures->count; m++)
            if (!check_member(context, &measures->items[m], g, all))
                return false;
    }
    return true;
}
