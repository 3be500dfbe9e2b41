// The stages of an experiment: read, plan, run, measure, write.
#include "study/study.h"

#include <string.h>

#include "config/layers.h"
#include "config/yaml.h"
#include "core/files.h"
#include "core/json.h"
#include "study/documents.h"
#include "study/execute.h"
#include "study/pairing.h"
#include "study/pictures.h"
#include "study/results.h"

static bool prepare(sup_context *context, sup_node *root, const char *const *overrides,
                    sup_plan *plan) {
    const sup_experiment *experiment = sup_experiment_read(context, root, overrides);
    return experiment && sup_plan_create(context, experiment, plan) &&
           sup_pictures_check(context, plan) && sup_pairing_prepare(context, plan);
}

static const char *index_text(sup_arena *arena, const sup_plan *plan) {
    json_t *runs = json_array();
    // The references go last.
    for (size_t k = 0; k < plan->count; k++) {
        const sup_case *trial = plan->trials[(k + plan->reference_count) % plan->count];
        json_array_append_new(runs, json_pack("{ss so}", "name", trial->name, "label",
                                              sup_json_words(arena, trial->label)));
    }
    return sup_json_text(arena,
                         sup_json_own(arena, json_pack("{si so}", "format", 1, "runs", runs)));
}

static bool write_documents(sup_context *context, sup_arena *arena, const sup_plan *plan,
                            const char *file, const sup_run_options *options) {
    sup_provenance provenance =
        sup_provenance_create(context, arena, plan, file, options->overrides);
    sup_gallery gallery =
        sup_gallery_create(context, arena, plan, sup_path_join(arena, options->out, "runs"));
    const char *const documents[][2] = {
        {"results.csv", sup_results_csv(arena, plan)},
        {SUP_STUDY_INDEX, index_text(arena, plan)},
        {"table.md", sup_document_markdown(arena, plan, &provenance)},
        {"table.tex", sup_document_latex(arena, plan, &provenance)},
        {"report.html", sup_document_html(arena, plan, &provenance, &gallery)}};
    for (size_t i = 0; i < SUP_COUNT(documents); i++)
        if (!sup_file_write(context, sup_path_join(arena, options->out, documents[i][0]),
                            documents[i][1], strlen(documents[i][1])))
            return false;
    sup_result(context, sup_format(arena, "\nThe report is %s\n",
                                   sup_path_join(arena, options->out, "report.html")));
    return true;
}

static bool check_outcome(sup_context *context, const sup_plan *plan) {
    size_t failed = 0;
    const sup_case *first = NULL;
    for (size_t i = 0; i < plan->count; i++) {
        const sup_case *trial = plan->trials[i];
        failed += trial->cause != NULL;
        if ((trial->cause && failed == 1) || (!first && trial->gap))
            first = trial;
    }
    if (failed)
        return sup_fail(context, SUP_FAILED, "%zu of %zu runs failed, first '%s': %s", failed,
                        plan->count, first->label, first->cause);
    return !first || sup_fail(context, SUP_FAILED, "the run '%s' could not be measured: %s",
                              first->label, first->gap);
}

bool sup_study_run(sup_context *context, sup_node *root, const char *file,
                   const sup_run_options *options) {
    sup_arena *arena = root->arena;
    const char *runs = sup_path_join(arena, options->out, "runs");
    sup_plan plan;
    if (!prepare(context, root, options->overrides, &plan) ||
        !sup_execute(context, &plan, runs, (size_t)options->jobs))
        return false;
    sup_results_measure(context, &plan, runs);
    sup_result(context, sup_document_terminal(arena, &plan));
    return write_documents(context, arena, &plan, file, options) && check_outcome(context, &plan);
}

// Removes from the map `shared` whatever `other` does not have too.
static void keep_shared(sup_node *shared, const sup_node *other) {
    for (size_t i = shared->count; i-- > 0;) {
        sup_node *item = shared->items[i];
        const sup_node *counterpart = sup_node_get(other, item->key);
        if (counterpart && item->kind == SUP_NODE_MAP && counterpart->kind == SUP_NODE_MAP)
            keep_shared(item, counterpart);
        else if (!counterpart || !sup_node_equal(item, counterpart))
            sup_node_remove(shared, item->key);
    }
}

const char *sup_study_validate(sup_context *context, sup_node *root, const char *const *overrides) {
    sup_arena *arena = root->arena;
    sup_plan plan;
    if (!prepare(context, root, overrides, &plan))
        return NULL;
    sup_node *shared = sup_node_copy(arena, sup_plan_trial(&plan, 0, 0)->resolved);
    sup_text runs = sup_text_create(arena);
    for (size_t i = 0; i < plan.count; i++) {
        if (i >= plan.reference_count)
            keep_shared(shared, plan.trials[i]->resolved);
        sup_text_print(&runs, "#   %s%s\n", plan.trials[i]->name,
                       plan.trials[i]->cached ? " (in the cache)" : "");
    }
    sup_node *config = plan.experiment->config;
    // Laid under the scene for the declared order of keys, and over it for the checked values.
    sup_node *scene = sup_config_merge(sup_node_copy(arena, shared), plan.experiment->scene);
    sup_node_put(config, "scene", sup_config_merge(scene, shared));
    config = sup_check_group(context, arena, config, sup_experiment_params, "an experiment");
    return config ? sup_format(arena, "%s# Runs:\n%s", sup_yaml_text(arena, config), runs.data)
                  : NULL;
}
