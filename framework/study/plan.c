// Expands an experiment into the scenes of its runs and their references.
#include "study/plan.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "config/layers.h"
#include "sim/solids.h"
#include "study/archive.h"

enum { LONGEST_NAME = 80 };

typedef struct change {
    const char *path;
    const sup_node *value;
} change;

typedef struct changes {
    change *items;
    size_t count;
} changes;

// Kept shortest path first, so that a change within a node survives the node's replacement.
static void add_change(sup_arena *arena, changes *list, const char *path, const sup_node *value) {
    SUP_PUSH(arena, list->items, list->count, (change){0});
    size_t at = list->count - 1;
    for (; at > 0 && strlen(list->items[at - 1].path) > strlen(path); at--)
        list->items[at] = list->items[at - 1];
    list->items[at] = (change){path, value};
}

static void add_changes(sup_arena *arena, changes *list, const sup_node *overrides) {
    for (size_t i = 0; i < overrides->count; i++)
        add_change(arena, list, overrides->items[i]->key, overrides->items[i]);
}

static bool apply(sup_context *context, sup_node *scene, changes list) {
    for (size_t i = 0; i < list.count; i++)
        if (!sup_config_set(context, scene, list.items[i].path, list.items[i].value))
            return false;
    return true;
}

static sup_node *cell_scene(sup_context *context, const sup_experiment *experiment, size_t cell) {
    sup_arena *arena = experiment->config->arena;
    changes list = {0};
    for (size_t i = 0; i < experiment->sweep.axis_count; i++) {
        const sup_axis *axis = &experiment->sweep.axes[i];
        const sup_node *value = axis->values[sup_axis_place(axis, cell)];
        if (axis->is_named)
            add_changes(arena, &list, value);
        else
            add_change(arena, &list, axis->path, value);
    }
    sup_node *scene = sup_node_copy(arena, experiment->scene);
    return apply(context, scene, list) ? scene : NULL;
}

static void restore(sup_node *map, const sup_node *original, const char *key) {
    const sup_node *value = sup_node_get(original, key);
    if (value)
        sup_node_put(map, key, sup_node_copy(map->arena, value));
    else
        sup_node_remove(map, key);
}

static bool replaces_basis(changes reference, const sup_node *body) {
    const char *path = sup_format(body->arena, "bodies.%s.basis.type.", body->key);
    for (size_t i = 0; i < reference.count; i++) {
        size_t length = strlen(reference.items[i].path);
        if (strncmp(path, reference.items[i].path, length) == 0 && path[length] == '.')
            return true;
    }
    return false;
}

// The same physical problem as the cell's. Where the reference brings a basis of its own, what the
// cell did to discretise that body no longer matters, and cells can then share a reference.
static sup_node *reference_scene(sup_context *context, const sup_experiment *experiment,
                                 const sup_node *cell, const sup_node *of_case) {
    changes list = {0};
    add_changes(cell->arena, &list, experiment->reference);
    if (of_case)
        add_changes(cell->arena, &list, of_case);
    sup_node *scene = sup_node_copy(cell->arena, cell), *bodies = sup_node_get(scene, "bodies");
    for (size_t i = 0; i < bodies->count; i++) {
        sup_node *body = bodies->items[i];
        if (!replaces_basis(list, body))
            continue;
        const sup_node *base = sup_node_get(sup_node_get(experiment->scene, "bodies"), body->key);
        restore(body, base, "basis");
        restore(body, base, "quadrature");
        restore(scene, experiment->scene, "seed");
    }
    return apply(context, scene, list) ? scene : NULL;
}

// `scene` is NULL after a failure, and so is the result.
static sup_case *create_trial(sup_context *context, const sup_node *scene, const char *label) {
    sup_node *checked = scene ? sup_scene_check(context, scene->arena, scene) : NULL;
    sup_hash hash = context->registry->code;
    if (!checked || !sup_node_hash(context, checked, &hash))
        return NULL;
    sup_case *trial = SUP_NEW(scene->arena, sup_case, 1);
    *trial = (sup_case){label, .key = sup_hash_text(scene->arena, hash), .scene = checked};
    return trial;
}

static sup_case *find_key(sup_case *const *trials, size_t count, const char *key) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(trials[i]->key, key) == 0)
            return trials[i];
    return NULL;
}

static bool fail_in(sup_context *context, const char *label) {
    return sup_fail(context, context->status, "%s (in the run '%s')", context->message, label);
}

static bool add_reference(sup_context *context, sup_plan *plan, sup_case *trial,
                          const sup_node *scene, size_t cell) {
    const sup_sweep *sweep = &plan->experiment->sweep;
    size_t number = plan->reference_count + 1;
    const char *label =
        number > 1 ? sup_format(scene->arena, "reference %zu", number) : "reference";
    if (sweep->cases)
        label = sup_format(scene->arena, "%s, %s",
                           sup_axis_phrase(scene->arena, sweep->cases, cell), label);
    sup_case *reference = create_trial(
        context,
        reference_scene(context, plan->experiment, scene, sup_sweep_case_reference(sweep, cell)),
        label);
    if (!reference)
        return fail_in(context, label);
    trial->reference = find_key(plan->trials, plan->reference_count, reference->key);
    if (!trial->reference)
        trial->reference = plan->trials[plan->reference_count++] = reference;
    return true;
}

static bool add_cell(sup_context *context, sup_plan *plan, size_t cell, sup_case **repeats) {
    const sup_experiment *experiment = plan->experiment;
    sup_arena *arena = experiment->config->arena;
    const char *phrase = sup_sweep_phrase(arena, &experiment->sweep, cell);
    sup_node *scene = cell_scene(context, experiment, cell);
    for (size_t r = 0; r < experiment->repeats; r++) {
        sup_case *trial = repeats[r] = create_trial(context, scene, phrase[0] ? phrase : "scene");
        if (!trial)
            return phrase[0] && fail_in(context, phrase);
        double seed = sup_node_number(trial->scene, "seed");
        if (experiment->repeats > 1)
            trial->label = sup_format(arena, "%s%sseed %.0f", phrase, phrase[0] ? ", " : "", seed);
        if (experiment->reference && !add_reference(context, plan, trial, scene, cell))
            return false;
        sup_node_put(scene, "seed", sup_node_from_number(arena, seed + 1, scene->position));
    }
    return true;
}

// "rkpm, modes 6" is "rkpm-modes_6", which any file system and shell will take.
static const char *slug(sup_arena *arena, const char *label) {
    sup_text name = sup_text_create(arena);
    const char *gap = "";
    for (const char *c = label; *c && name.size < LONGEST_NAME; c++) {
        bool digit_follows = isdigit((unsigned char)c[1]);
        if (isalnum((unsigned char)*c) || (name.size && digit_follows && strchr(".-", *c))) {
            sup_text_print(&name, "%s%c", name.size ? gap : "", *c);
            gap = "";
        } else if (*c == ',' || !gap[0]) {
            gap = *c == ',' ? "-" : "_";
        }
    }
    return name.size ? name.data : "run";
}

static bool is_taken(const sup_plan *plan, size_t count, const char *name) {
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(plan->trials[i]->name, name) == 0)
            return true;
    return false;
}

static void name_trial(sup_arena *arena, const sup_plan *plan, size_t index) {
    const char *stem = slug(arena, plan->trials[index]->label), *name = stem;
    for (size_t number = 2; is_taken(plan, index, name); number++)
        name = sup_format(arena, "%s-%zu", stem, number);
    plan->trials[index]->name = name;
}

// A run in the cache was validated when it was made, and its saved config has the defaults.
static bool resolve(sup_context *context, sup_solids *kept, const sup_plan *plan, size_t index) {
    sup_case *trial = plan->trials[index];
    trial->twin = find_key(plan->trials, index, trial->key);
    trial->resolved =
        trial->twin ? trial->twin->resolved : sup_archive_find(context, trial->key, trial->scene);
    trial->cached = trial->twin ? trial->twin->cached : trial->resolved != NULL;
    if (trial->resolved)
        return true;
    trial->resolved = sup_node_copy(trial->scene->arena, trial->scene);
    return sup_scene_validate(context, trial->resolved, kept) ||
           (plan->count > 1 && fail_in(context, trial->label));
}

bool sup_plan_create(sup_context *context, const sup_experiment *experiment, sup_plan *plan) {
    sup_arena *arena = experiment->config->arena;
    size_t runs = experiment->sweep.cell_count * experiment->repeats;
    *plan = (sup_plan){experiment, SUP_NEW(arena, sup_case *, 2 * runs)};
    sup_case **cells = plan->trials + runs; // there is at most a reference each
    for (size_t cell = 0; cell < experiment->sweep.cell_count; cell++)
        if (!add_cell(context, plan, cell, cells + cell * experiment->repeats))
            return false;
    memmove(plan->trials + plan->reference_count, cells, runs * sizeof *cells);
    plan->count = plan->reference_count + runs;

    const sup_node **scenes = SUP_NEW(arena, const sup_node *, runs);
    for (size_t i = 0; i < runs; i++)
        scenes[i] = plan->trials[plan->reference_count + i]->scene;
    if (!sup_measures_check_names(context, &experiment->measures, runs, scenes))
        return false;
    sup_arena *scratch = sup_arena_create(arena);
    sup_solids *kept = sup_solids_create(scratch);
    for (size_t i = 0; i < plan->count; i++) {
        sup_progress(context, "checking the runs", i, plan->count);
        name_trial(arena, plan, i);
        if (!resolve(context, kept, plan, i))
            return false;
    }
    sup_arena_destroy(scratch);
    sup_progress(context, "checking the runs", plan->count, plan->count);
    return true;
}
