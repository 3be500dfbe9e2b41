// The axes of an experiment, their labels, and their share-out among rows and columns.
#include "study/sweep.h"

#include <ctype.h>
#include <string.h>

#include "config/yaml.h"
#include "core/context.h"
#include "registry/values.h"
#include "study/escape.h"

size_t sup_axis_find(const sup_axis *axis, const sup_node *value) {
    size_t place = 0;
    while (place < axis->count &&
           !(axis->is_named ? sup_string_equal(axis->values[place]->key, value->text)
                            : sup_node_equal(axis->values[place], value)))
        place++;
    return place;
}

static const char *text_of(const sup_node *value) {
    return value->kind == SUP_NODE_SCALAR ? value->text : sup_yaml_line(value->arena, value);
}

// {type: fem, order: 2} reads better as "fem, order 2".
static const char *label_of(const sup_node *value) {
    if (value->kind != SUP_NODE_MAP || value->count == 0)
        return text_of(value);
    sup_text label = sup_text_create(value->arena);
    sup_text_add(&label, sup_node_text(value, "type") ? sup_node_text(value, "type") : "");
    for (size_t i = 0; i < value->count; i++)
        if (strcmp(value->items[i]->key, "type") != 0)
            sup_text_print(&label, "%s%s %s", label.size ? ", " : "", value->items[i]->key,
                           text_of(value->items[i]));
    return label.data;
}

// Files of one name in two folders are told apart by their places.
static const char **describe_values(sup_arena *arena, const sup_axis *axis,
                                    const char *(*describe)(const sup_node *)) {
    const char **words = SUP_NEW(arena, const char *, axis->count);
    for (size_t i = 0; i < axis->count; i++) {
        words[i] = axis->is_named ? axis->values[i]->key
                                  : sup_without_folders(arena, describe(axis->values[i]));
        for (size_t j = 0; j < i; j++)
            if (strcmp(words[i], words[j]) == 0)
                words[i] = sup_format(arena, "%s (%zu)", words[i], i + 1);
    }
    return words;
}

// "bodies.beam.basis.modes" is "modes", but "bodies.beam.basis.type" is "basis" and "gravity.1"
// stays as it is.
static const char *short_name(sup_arena *arena, const char *path) {
    char *name = sup_format(arena, "%s", path), *dot = strrchr(name, '.');
    if (dot && strcmp(dot, ".type") == 0)
        *dot = '\0';
    for (size_t i = strlen(name); i-- > 0;)
        if (name[i] == '.' && !isdigit((unsigned char)name[i + 1]))
            return name + i + 1;
    return name;
}

// `word` is "case" or "variant", or NULL for a swept path.
static bool add_axis(sup_context *context, sup_sweep *sweep, const sup_node *values,
                     const char *word) {
    bool is_named = word != NULL;
    sup_arena *arena = values->arena;
    sup_axis *axis = &sweep->axes[sweep->axis_count++];
    const char *path = word ? word : values->key;
    *axis = (sup_axis){path, short_name(arena, path), is_named, values->count, 1, values->items};
    if (values->count == 0)
        return sup_fail_at(context, values->position, "'%s' has no values; give at least one",
                           values->key);
    sweep->cell_count *= values->count;
    if (sweep->cell_count > SUP_MOST_RUNS)
        return sup_fail_at(context, values->position,
                           "the sweep has over %d combinations; split the experiment",
                           SUP_MOST_RUNS);
    for (size_t i = 0; !is_named && i < axis->count; i++)
        if (sup_axis_find(axis, axis->values[i]) < i)
            return sup_fail_at(context, axis->values[i]->position,
                               "'%s' has the value %s twice; keep one", path,
                               text_of(axis->values[i]));
    axis->texts = describe_values(arena, axis, text_of);
    axis->labels = describe_values(arena, axis, label_of);
    for (sup_axis *earlier = sweep->axes; earlier < axis; earlier++) {
        earlier->stride *= axis->count;
        if (strcmp(short_name(arena, earlier->path), short_name(arena, path)) == 0) {
            earlier->name = earlier->path;
            axis->name = path;
        }
    }
    return true;
}

static const char REFERENCE[] = "reference";

// A path that two axes set would leave one of them without effect.
static bool check_set_once(sup_context *context, const sup_sweep *sweep, const sup_node *override,
                           const sup_node *swept) {
    if (sup_node_get(swept, override->key))
        return sup_fail_at(context, override->key_position,
                           "'%s' is also swept; set it in one of the two places", override->key);
    for (size_t i = 0; sweep->cases && i < sweep->cases->count; i++)
        if (sup_node_get(sweep->cases->values[i], override->key))
            return sup_fail_at(context, override->key_position,
                               "the case '%s' also sets '%s'; set it in one of the two places",
                               sweep->cases->values[i]->key, override->key);
    return true;
}

static bool add_named(sup_context *context, sup_sweep *sweep, const sup_node *named,
                      const char *word, const sup_node *swept) {
    if (named->kind != SUP_NODE_MAP)
        return sup_check_mismatch(context, named, named->key, "a map from names to overrides");
    for (size_t i = 0; i < named->count; i++) {
        const sup_node *overrides = named->items[i];
        if (overrides->kind != SUP_NODE_MAP && overrides->kind != SUP_NODE_NULL)
            return sup_check_mismatch(context, overrides, overrides->key,
                                      "a map from paths to values, as {time.steps: 50}, or {}");
        for (size_t k = 0; k < overrides->count; k++)
            if (!check_set_once(context, sweep, overrides->items[k], swept))
                return false;
    }
    return named->count == 0 || add_axis(context, sweep, named, word);
}

// A case's `reference` is no path of the scene, so the axis gets copies without it.
static bool add_cases(sup_context *context, sup_sweep *sweep, const sup_node *experiment) {
    const sup_node *given = sup_node_get(experiment, "cases"),
                   *shared = sup_node_get(experiment, REFERENCE);
    sup_node *cases = sup_node_copy(given->arena, given);
    if (!add_named(context, sweep, cases, "case", sup_node_get(experiment, "sweep")))
        return false;
    sweep->cases = cases->count ? sweep->axes : NULL;
    sweep->case_references = SUP_NEW(given->arena, const sup_node *, cases->count);
    for (size_t i = 0; i < cases->count; i++) {
        const sup_node *own = sweep->case_references[i] = sup_node_get(given->items[i], REFERENCE);
        if (!own)
            continue;
        if (own->kind != SUP_NODE_MAP)
            return sup_check_mismatch(context, own, REFERENCE, "a map from paths to values");
        if (!shared || sup_node_get(shared, "probes"))
            return sup_fail_at(context, own->key_position,
                               "a case's 'reference' adds to the overrides of the experiment's, "
                               "and there are none; give them, or remove this");
        sup_node_remove(cases->items[i], REFERENCE);
    }
    return true;
}

const sup_node *sup_sweep_case_reference(const sup_sweep *sweep, size_t cell) {
    return sweep->cases ? sweep->case_references[sup_axis_place(sweep->cases, cell)] : NULL;
}

static bool add_sweep(sup_context *context, sup_sweep *sweep, sup_node *swept) {
    if (swept->kind != SUP_NODE_MAP)
        return sup_check_mismatch(context, swept, "sweep", "a map from paths to lists of values");
    for (size_t i = 0; i < swept->count; i++) {
        sup_node *values = swept->items[i];
        if (values->kind == SUP_NODE_MAP || values->kind == SUP_NODE_NULL)
            return sup_check_mismatch(
                context, values, values->key,
                "a list of values under a dotted path, as bodies.beam.basis.modes: [6, 9]");
        if (values->kind == SUP_NODE_SCALAR) {
            sup_node *list = sup_node_create(swept->arena, SUP_NODE_LIST, values->position);
            list->key_position = values->key_position;
            sup_node_append(list, values);
            values = sup_node_put(swept, values->key, list);
        }
        // A misspelt path is then reported where the path stands.
        for (size_t k = 0; k < values->count; k++)
            values->items[k]->key_position = values->key_position;
        if (!add_axis(context, sweep, values, NULL))
            return false;
    }
    return true;
}

const sup_axis *sup_sweep_axis(sup_context *context, const sup_sweep *sweep, const char *path,
                               sup_position position) {
    sup_arena *scratch = sup_arena_create(context->arena);
    sup_suggestions suggestions = sup_suggestions_create(scratch, path);
    const sup_axis *found = NULL;
    for (size_t i = 0; i < sweep->axis_count; i++) {
        found = strcmp(sweep->axes[i].path, path) == 0 ? &sweep->axes[i] : found;
        sup_suggestions_add(&suggestions, sweep->axes[i].path);
    }
    if (!found)
        sup_fail_at(context, position, "the experiment does not vary '%s'; %s", path,
                    sup_suggestions_text(&suggestions));
    sup_arena_destroy(scratch);
    return found;
}

static bool is_placed(const sup_sweep *sweep, const sup_axis *axis) {
    const sup_side *sides[] = {&sweep->rows, &sweep->columns};
    for (size_t s = 0; s < SUP_COUNT(sides); s++)
        for (size_t i = 0; i < sides[s]->axis_count; i++)
            if (sides[s]->axes[i] == axis)
                return true;
    return false;
}

static void place(sup_arena *arena, sup_side *side, const sup_axis *axis) {
    SUP_PUSH(arena, side->axes, side->axis_count, axis);
    side->count *= axis->count;
}

static bool read_side(sup_context *context, sup_sweep *sweep, const sup_node *paths,
                      sup_side *side) {
    for (size_t i = 0; i < paths->count; i++) {
        const sup_node *path = paths->items[i];
        const sup_axis *axis = sup_sweep_axis(context, sweep, path->text, path->position);
        if (!axis)
            return false;
        if (is_placed(sweep, axis))
            return sup_fail_at(context, path->position,
                               "'%s' is in the table twice; put it in the rows or the columns",
                               path->text);
        place(paths->arena, side, axis);
    }
    return true;
}

bool sup_sweep_create(sup_context *context, sup_node *experiment, sup_sweep *sweep) {
    sup_arena *arena = experiment->arena;
    sup_node *swept = sup_node_get(experiment, "sweep"), *table = sup_node_get(experiment, "table");
    sup_node *rows = sup_node_get(table, "rows");
    *sweep = (sup_sweep){SUP_NEW(arena, sup_axis, swept->count + 2), .cell_count = 1,
                         .rows.count = 1, .columns.count = 1};
    if (!add_cases(context, sweep, experiment) ||
        !add_named(context, sweep, sup_node_get(experiment, "variants"), "variant", swept) ||
        !add_sweep(context, sweep, swept) || !read_side(context, sweep, rows, &sweep->rows) ||
        !read_side(context, sweep, sup_node_get(table, "columns"), &sweep->columns))
        return false;
    for (const sup_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++)
        if (!is_placed(sweep, axis)) {
            place(arena, &sweep->rows, axis);
            sup_node_append(rows, sup_node_scalar(arena, axis->path, rows->position));
        }
    return true;
}

const char *sup_axis_phrase(sup_arena *arena, const sup_axis *axis, size_t cell) {
    static const char *const vague[] = {"true", "false", "yes", "no", "on", "off", "null", "none"};
    const char *label = axis->labels[sup_axis_place(axis, cell)];
    bool speaks = isalpha((unsigned char)label[0]);
    for (size_t i = 0; i < SUP_COUNT(vague); i++)
        speaks = speaks && strcmp(label, vague[i]) != 0;
    return speaks || axis->is_named ? label : sup_format(arena, "%s %s", axis->name, label);
}

size_t sup_side_offset(const sup_side *side, size_t index) {
    size_t offset = 0;
    for (size_t i = side->axis_count; i-- > 0; index /= side->axes[i]->count)
        offset += index % side->axes[i]->count * side->axes[i]->stride;
    return offset;
}

const char *sup_side_phrase(sup_arena *arena, const sup_side *side, size_t cell) {
    sup_text text = sup_text_create(arena);
    for (size_t i = 0; i < side->axis_count; i++)
        sup_text_print(&text, "%s%s", i ? ", " : "", sup_axis_phrase(arena, side->axes[i], cell));
    return text.data;
}

const char *sup_sweep_phrase(sup_arena *arena, const sup_sweep *sweep, size_t cell) {
    sup_side all = {.count = 1};
    for (size_t i = 0; i < sweep->axis_count; i++)
        place(arena, &all, &sweep->axes[i]);
    return sup_side_phrase(arena, &all, cell);
}
