// Gathers the command, the hardware, the reference and the citations of an experiment.
#include "study/provenance.h"

#include <string.h>

#include "config/yaml.h"
#include "core/files.h"
#include "study/escape.h"

// From the working folder if the file is within it, and otherwise its name alone.
static const char *shareable_path(sup_arena *arena, const char *path) {
    const char *absolute = sup_path_absolute(arena, path), *here = sup_path_absolute(arena, "");
    size_t length = strlen(here);
    return length > 1 && strncmp(absolute, here, length) == 0 ? absolute + length
                                                              : sup_path_name(path);
}

static const char *command_of(const sup_registry *registry, sup_arena *arena, const char *file,
                              const char *const *overrides) {
    sup_text text = sup_text_create(arena);
    sup_text_print(&text, "supple run %s", sup_escape_shell(arena, shareable_path(arena, file)));
    for (size_t i = 0; i < registry->library_count; i++)
        sup_text_print(&text, " --plugin %s",
                       sup_escape_shell(arena, shareable_path(arena, registry->libraries[i])));
    for (; overrides && *overrides; overrides++)
        sup_text_print(&text, " --set %s",
                       sup_escape_shell(arena, sup_without_folders(arena, *overrides)));
    return text.data;
}

static const char *hardware_of(sup_arena *arena, const sup_plan *plan) {
    sup_text text = sup_text_create(arena);
    for (size_t i = 0; i < plan->count; i++) {
        const char *hardware = plan->trials[i]->hardware;
        if (hardware && !strstr(text.data, hardware))
            sup_text_print(&text, "%s%s", text.size ? "; " : "", hardware);
    }
    return text.size ? text.data : "unknown hardware";
}

static const char *reference_of(sup_arena *arena, const sup_plan *plan) {
    const sup_experiment *experiment = plan->experiment;
    const sup_node *given = experiment->recording ? sup_node_get(experiment->recording, "probes")
                                                  : experiment->reference;
    if (!given)
        return NULL;
    sup_text text = sup_text_create(arena);
    sup_text_add(&text, experiment->recording ? "the recorded motion of " : "the same scene with ");
    for (size_t i = 0; i < given->count; i++) {
        const sup_node *item = given->items[i];
        sup_text_print(
            &text, "%s%s%s%s", i ? ", " : "", item->key, experiment->recording ? " in " : ": ",
            experiment->recording ? sup_path_name(item->text)
                                  : sup_without_folders(arena, sup_yaml_line(arena, item)));
    }
    for (size_t c = 0; experiment->sweep.cases && c < experiment->sweep.cases->count; c++) {
        const sup_node *own = experiment->sweep.case_references[c];
        if (own)
            sup_text_print(&text, "; for %s, %s", experiment->sweep.cases->labels[c],
                           sup_without_folders(arena, sup_yaml_line(arena, own)));
    }
    if (plan->reference_count == 1 && !plan->trials[0]->cause) {
        const double *values = plan->trials[0]->values;
        sup_text_print(&text, ", which took %g s to set up and %g ms a step",
                       sup_number_round(values[experiment->measures.setup_cost], 3),
                       sup_number_round(values[experiment->measures.step_cost], 3));
    }
    return text.data;
}

static bool uses(const sup_node *node, const sup_plugin *plugin) {
    for (size_t i = 0; i < node->count; i++)
        if (uses(node->items[i], plugin))
            return true;
    return node->plugin == plugin;
}

static bool is_used(const sup_plan *plan, const sup_plugin *plugin) {
    for (size_t m = 0; m < plan->experiment->measures.count; m++)
        if (plan->experiment->measures.items[m].metric.plugin == plugin)
            return true;
    for (size_t i = 0; i < plan->count; i++)
        if (uses(plan->trials[i]->resolved, plugin))
            return true;
    return false;
}

sup_provenance sup_provenance_create(const sup_context *context, sup_arena *arena,
                                     const sup_plan *plan, const char *file,
                                     const char *const *overrides) {
    const sup_registry *registry = context->registry;
    const char *title = sup_node_text(plan->experiment->config, "title");
    sup_provenance provenance = {title ? title : sup_path_stem(arena, file),
                                 command_of(registry, arena, file, overrides),
                                 hardware_of(arena, plan), reference_of(arena, plan)};
    for (size_t i = 0; i < registry->count; i++)
        if (registry->plugins[i]->citation && is_used(plan, registry->plugins[i]))
            SUP_PUSH(arena, provenance.cited, provenance.cited_count, registry->plugins[i]);
    return provenance;
}
