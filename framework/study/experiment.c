// Declares the keys of an experiment, and reads one.
#include "study/experiment.h"

#include <string.h>

#include "config/layers.h"
#include "config/yaml.h"
#include "registry/values.h"
#include "study/input.h"

static const sup_param recording_params[] = {
    {"probes", SUP_PATH, NULL, NULL, NULL,
     "in place of overrides, a body's recorded motion: a .npy file of frames x points x 3",
     SUP_NAMED},
    {"frame_seconds", SUP_NUMBER, NULL, "(0, inf)", "s",
     "the time between recorded frames; without it they must be the runs' frames, one for one"},
    {0}};

static const sup_param table_params[] = {
    {"rows", SUP_TEXT, "[]", NULL, NULL,
     "sweep paths, 'case' or 'variant'; those that neither rows nor columns name are added here",
     SUP_LIST},
    {"columns", SUP_TEXT, "[]", NULL, NULL, "the same, for the columns", SUP_LIST},
    {"metrics", SUP_ANY, NULL, NULL, NULL,
     "metric plugins, and numbers of metrics.json by dotted path; by default dofs, "
     "setup_seconds and step_ms, after the default metric plugin if there is a reference",
     SUP_LIST},
    {"summary", SUP_CHOICE, "mean", "mean|median", NULL,
     "of a cell's repeats: the mean and standard deviation, or the median and range"},
    {0}};

static const sup_param published_params[] = {
    {"where", SUP_ANY, NULL, NULL, NULL,
     "a map from sweep paths, 'case' or 'variant' to the values of the cells that the figure is "
     "for"},
    {"source", SUP_TEXT, NULL, NULL, NULL, "where the figure is from", SUP_REQUIRED},
    {0}};

const sup_param sup_experiment_params[] = {
    {"version", SUP_INTEGER, "1", "[1, 1]", NULL, "of this file's format"},
    {"title", SUP_TEXT, NULL, NULL, NULL, "heads the report; by default the file's name"},
    {"description", SUP_TEXT, NULL, NULL, NULL, "follows it; a blank line starts a paragraph"},
    {"scene", SUP_ANY, NULL, NULL, NULL,
     "the path of a scene or a geometry file, or a scene itself", SUP_REQUIRED},
    {"sweep", SUP_ANY, "{}", NULL, NULL,
     "a map from dotted paths in the scene to lists of values; every combination is run"},
    {"variants", SUP_ANY, "{}", NULL, NULL,
     "a map from names to overrides, each a map from paths to values; crossed with the sweep"},
    {"cases", SUP_ANY, "{}", NULL, NULL,
     "the same, for the problems that the variants are tried on; each is plotted apart, and may "
     "add overrides of its own under 'reference'"},
    {"repeats", SUP_INTEGER, "1", "[1, 1000]", NULL,
     "runs a cell, with seeds that count up from the scene's"},
    {"reference", SUP_ANY, NULL, NULL, NULL,
     "overrides that make the run which errors are measured against", 0, recording_params},
    {"table", SUP_GROUP, "{}", NULL, NULL, "what is shown, and how", 0, table_params},
    {"published", SUP_ANY, "[]", NULL, NULL,
     "figures to show beside ours, each under the name of a metric of the table", SUP_LIST,
     published_params},
    {0}};

// Whether a dotted path is `prefix`, or lies within it. An "=" ends the path.
static bool is_within(const char *path, const char *prefix) {
    size_t length = strlen(prefix);
    return strncmp(path, prefix, length) == 0 && strchr(".=", path[length]);
}

static const char *key_above(const sup_node *map, const char *path) {
    for (size_t i = 0; map && map->kind == SUP_NODE_MAP && i < map->count; i++)
        if (is_within(path, map->items[i]->key))
            return map->items[i]->key;
    return NULL;
}

static bool has_key(const sup_param *params, const char *path) {
    while (params->name && !is_within(path, params->name))
        params++;
    return params->name != NULL;
}

static sup_node *map_under(sup_node *map, const char *key) {
    sup_node *child = sup_node_get(map, key);
    if (child && child->kind != SUP_NODE_NULL)
        return child;
    return sup_node_put(map, key, sup_node_create(map->arena, SUP_NODE_MAP, map->position));
}

// The keys of a sweep, a case, a variant and the reference are whole paths. Making a new one
// beforehand stops --set from reading it as maps within maps.
static void prepare_path_key(sup_node *root, const char *override) {
    char *rest = sup_format(root->arena, "%.*s", (int)strcspn(override, "="), override);
    const char *section = strsep(&rest, ".");
    bool is_named = strcmp(section, "variants") == 0 || strcmp(section, "cases") == 0;
    if (!rest || !(is_named || strcmp(section, "sweep") == 0 ||
                   (strcmp(section, "reference") == 0 && !has_key(recording_params, rest))))
        return;
    sup_node *map = map_under(root, section);
    if (is_named && map->kind == SUP_NODE_MAP) {
        const char *known = key_above(map, rest);
        size_t length = known ? strlen(known) : strcspn(rest, ".");
        if (!rest[length])
            return;
        rest[length] = '\0';
        map = map_under(map, rest);
        rest += length + 1;
    }
    if (strcmp(section, "cases") == 0 && map->kind == SUP_NODE_MAP &&
        is_within(rest, "reference")) {
        map = map_under(map, strsep(&rest, "."));
        if (!rest)
            return;
    }
    if (map->kind == SUP_NODE_MAP && !key_above(map, rest))
        map_under(map, rest);
}

// Applies the overrides of the experiment's own keys, and collects those of its scene.
static bool override_experiment(sup_context *context, sup_node *root, const char *const *overrides,
                                const char ***for_scene, bool *altered) {
    size_t count = 0;
    for (; overrides && *overrides; overrides++) {
        bool prefixed = strncmp(*overrides, "scene.", strlen("scene.")) == 0;
        if (prefixed || !has_key(sup_experiment_params, *overrides)) {
            SUP_PUSH(root->arena, *for_scene, count,
                     *overrides + (prefixed ? strlen("scene.") : 0));
            continue;
        }
        *altered = true;
        prepare_path_key(root, *overrides);
        if (!sup_config_override(context, root, (const char *const[]){*overrides, NULL}))
            return false;
    }
    SUP_PUSH(root->arena, *for_scene, count, NULL);
    return true;
}

// An override of the scene that no run would see is a mistake.
static bool check_seen(sup_context *context, const sup_node *config, const char *override) {
    const char *swept = key_above(sup_node_get(config, "sweep"), override);
    sup_position flag = {sup_format(config->arena, "--set %s", override)};
    if (swept)
        return sup_fail_at(context, flag, "the sweep replaces '%s'; write --set 'sweep.%s=[...]'",
                           swept, swept);
    static const char *const words[] = {"variant", "case"};
    for (size_t w = 0; w < SUP_COUNT(words); w++) {
        const sup_node *named = sup_node_get(config, sup_format(config->arena, "%ss", words[w]));
        size_t replacing = 0;
        for (size_t i = 0; i < named->count; i++)
            replacing += key_above(named->items[i], override) != NULL;
        if (replacing > 0 && replacing == named->count)
            return sup_fail_at(context, flag,
                               "every %s replaces this; write --set '%s.NAME.%s' for each",
                               words[w], named->key, override);
    }
    return true;
}

static sup_node *load_scene(sup_context *context, sup_node *given) {
    if (given->kind == SUP_NODE_MAP) {
        // Keys laid over `scene: FILE` leave the file as the map's type.
        sup_node *file = sup_node_get(given, "type");
        sup_node_remove(given, "type");
        sup_node *base = file ? load_scene(context, file) : NULL;
        if (file)
            return base ? sup_config_merge(base, given) : NULL;
        return sup_config_extend(context, given);
    }
    if (given->kind != SUP_NODE_SCALAR)
        return sup_check_mismatch(context, given, "scene", "the path of a scene, or its keys");
    const char *path = sup_config_path(context, given);
    sup_node *scene = path ? sup_input_load(context, given->arena, path, NULL) : NULL;
    if (scene && sup_input_is_experiment(scene)) {
        sup_fail_at(context, given->position,
                    "'%s' is an experiment; name a scene, or build on it with 'extends'",
                    given->text);
        return NULL;
    }
    return scene;
}

static bool read_reference(sup_context *context, sup_experiment *experiment) {
    sup_node *given = sup_node_get(experiment->config, "reference");
    if (!given)
        return true;
    if (given->kind != SUP_NODE_MAP)
        return sup_check_mismatch(context, given, "reference",
                                  "a map from paths to values, or probes: {BODY: FILE.npy}");
    if (sup_node_get(given, "probes")) {
        sup_node *checked =
            sup_check_group(context, given->arena, given, recording_params, "a recorded reference");
        if (!checked)
            return false;
        experiment->recording = sup_node_put(experiment->config, "reference", checked);
        return sup_node_count(checked, "probes") > 0 ||
               sup_fail_at(context, given->position, "'probes' is empty; write {BODY: FILE.npy}");
    }
    experiment->reference = given;
    return given->count > 0 ||
           sup_fail_at(context, given->position,
                       "the reference changes nothing, so each run would be its own; give "
                       "overrides, such as a finer basis");
}

// A file that extends another, or --set, may drop cells and metrics that have published figures.
// Otherwise a figure without a place is a slip of the pen.
static bool leave_out(sup_context *context, bool altered) {
    if (altered)
        sup_note(context, "published figures that have no place in this table are left out");
    return altered;
}

static bool read_where(sup_context *context, const sup_sweep *sweep, const sup_node *where,
                       size_t *places) {
    for (size_t i = 0; i < sweep->axis_count; i++)
        places[i] = SIZE_MAX;
    if (where && where->kind != SUP_NODE_MAP)
        return sup_check_mismatch(context, where, "where", "a map from sweep paths to values");
    for (size_t i = 0; where && i < where->count; i++) {
        const sup_node *value = where->items[i];
        const sup_axis *axis = sup_sweep_axis(context, sweep, value->key, value->key_position);
        if (!axis)
            return false;
        size_t place = places[axis - sweep->axes] = sup_axis_find(axis, value);
        if (place < axis->count)
            continue;
        const char *text = sup_yaml_line(value->arena, value);
        sup_suggestions suggestions = sup_suggestions_create(value->arena, text);
        for (size_t k = 0; k < axis->count; k++)
            sup_suggestions_add(&suggestions, axis->texts[k]);
        return sup_fail_at(context, value->position, "no run has %s as its '%s'; %s", text,
                           axis->path, sup_suggestions_text(&suggestions));
    }
    return true;
}

static bool read_published(sup_context *context, sup_experiment *experiment, const sup_node *entry,
                           bool altered) {
    sup_arena *arena = entry->arena;
    const sup_measures *measures = &experiment->measures;
    sup_param *params = SUP_NEW(arena, sup_param, SUP_COUNT(published_params) + measures->shown);
    size_t fixed = SUP_COUNT(published_params) - 1, figures = 0;
    memcpy(params, published_params, fixed * sizeof *params);
    for (size_t m = 0; m < measures->shown; m++)
        params[fixed + m] = (sup_param){measures->items[m].name, SUP_NUMBER};
    sup_node *kept = sup_node_copy(arena, entry);
    for (size_t i = 0; entry->kind == SUP_NODE_MAP && i < entry->count; i++) {
        const char *key = entry->items[i]->key;
        if (!has_key(params, key) && sup_measure_exists(context, key) &&
            leave_out(context, altered))
            sup_node_remove(kept, key);
    }
    const sup_node *checked = sup_check_group(context, arena, kept, params, "a published figure");
    size_t *places = SUP_NEW(arena, size_t, experiment->sweep.axis_count);
    if (!checked)
        return false;
    if (!read_where(context, &experiment->sweep, sup_node_get(checked, "where"), places))
        return leave_out(context, altered);
    for (size_t m = 0; m < measures->shown; m++) {
        const sup_node *value = sup_node_get(checked, measures->items[m].name);
        if (!value)
            continue;
        sup_published published = {places, m, value->number, sup_node_text(checked, "source")};
        SUP_PUSH(arena, experiment->published, experiment->published_count, published);
        figures++;
    }
    return figures > 0 || kept->count < entry->count ||
           sup_fail_at(context, entry->position, "this entry has no figure; add one, as %s: 1e-3",
                       measures->items[0].name);
}

bool sup_published_matches(const sup_published *published, const sup_sweep *sweep, size_t cell) {
    for (size_t i = 0; i < sweep->axis_count; i++)
        if (published->places[i] != SIZE_MAX &&
            published->places[i] != sup_axis_place(&sweep->axes[i], cell))
            return false;
    return true;
}

static bool read_parts(sup_context *context, sup_experiment *experiment, bool altered) {
    sup_node *config = experiment->config, *table = sup_node_get(config, "table");
    experiment->repeats = (size_t)sup_node_number(config, "repeats");
    experiment->median = sup_string_equal(sup_node_text(table, "summary"), "median");
    if (!sup_sweep_create(context, config, &experiment->sweep) ||
        !read_reference(context, experiment) ||
        !sup_measures_read(context, table, experiment->reference || experiment->recording,
                           &experiment->measures))
        return false;
    if (experiment->sweep.cell_count * experiment->repeats > SUP_MOST_RUNS)
        return sup_fail_at(context, sup_node_get(config, "repeats")->position,
                           "that makes over %d runs; split the experiment", SUP_MOST_RUNS);
    const sup_node *published = sup_node_get(config, "published");
    for (size_t i = 0; i < published->count; i++) {
        const sup_node *entry = published->items[i];
        bool inherited = strcmp(entry->position.file, config->position.file) != 0;
        if (!read_published(context, experiment, entry, altered || inherited))
            return false;
    }
    return true;
}

const sup_experiment *sup_experiment_read(sup_context *context, sup_node *root,
                                          const char *const *overrides) {
    sup_experiment *experiment = SUP_NEW(root->arena, sup_experiment, 1);
    const char **for_scene = NULL;
    bool altered = false;
    if (!override_experiment(context, root, overrides, &for_scene, &altered))
        return NULL;
    sup_node *config = experiment->config =
        sup_check_group(context, root->arena, root, sup_experiment_params, "an experiment");
    if (!config || !read_parts(context, experiment, altered))
        return NULL;
    for (const char **override = for_scene; *override; override++)
        if (!check_seen(context, config, *override))
            return NULL;
    experiment->scene = load_scene(context, sup_node_get(config, "scene"));
    return experiment->scene && sup_config_override(context, experiment->scene, for_scene)
               ? experiment
               : NULL;
}
