// The way from a file to its results: sup_run, and its counterpart that only checks.
#include "study/run.h"

#include <omp.h>
#include <string.h>

#include "config/layers.h"
#include "config/yaml.h"
#include "core/files.h"
#include "core/json.h"
#include "sim/scene.h"
#include "study/input.h"
#include "study/study.h"

typedef struct request {
    const char *file;
    sup_run_options options;
} request;

static sup_node *check_scene(sup_context *context, sup_node *root, const char *const *overrides) {
    return sup_config_override(context, root, overrides)
               ? sup_scene_check(context, root->arena, root)
               : NULL;
}

static void summarise(sup_context *context, sup_arena *arena, const char *out) {
    json_t *figures = sup_json_read(arena, sup_path_join(arena, out, "metrics.json"));
    double steps = json_number_value(json_object_get(figures, "steps"));
    sup_result(context,
               sup_format(arena,
                          "%.0f step%s of %.0f unknowns: %.2f s to set up, %.2f ms a step\n"
                          "Results are in %s\n",
                          steps, steps == 1 ? "" : "s",
                          json_number_value(json_object_get(figures, "dofs")),
                          json_number_value(json_object_get(figures, "setup_seconds")),
                          json_number_value(json_object_get(figures, "step_ms")), out));
}

static bool run_file(sup_context *context, sup_arena *arena, void *data) {
    const char *file = ((const request *)data)->file;
    sup_run_options options = ((const request *)data)->options;
    if (!file || options.threads < 0 || options.jobs < 0)
        return sup_fail(context, SUP_BAD_INPUT,
                        "sup_run needs a file, and counts of threads and jobs of at least 0");
    sup_node *root = sup_input_load(context, arena, file, options.overrides);
    if (!root)
        return false;
    if (!options.out)
        options.out = sup_path_join(arena, "out", sup_path_stem(arena, file));
    if (sup_input_is_experiment(root))
        return sup_study_run(context, root, file, &options);
    if (options.jobs > 1)
        sup_note(context, "a scene is one run, so it takes one job and all the threads");
    sup_node *scene = check_scene(context, root, options.overrides);
    if (!scene || !sup_scene_run(context, scene, options.out))
        return false;
    summarise(context, arena, options.out);
    return true;
}

sup_status sup_run(sup_context *context, const char *file, const sup_run_options *options) {
    request asked = {file};
    if (options)
        memcpy(&asked.options, options, sup_size_min(options->size, sizeof *options));
    int host_threads = omp_get_max_threads();
    if (asked.options.threads > 0)
        omp_set_num_threads(asked.options.threads);
    sup_status status = sup_guard(context, run_file, &asked);
    omp_set_num_threads(host_threads);
    return status;
}

const char *sup_validate(sup_context *context, sup_arena *arena, const char *file,
                         const char *const *overrides) {
    sup_node *root = sup_input_load(context, arena, file, overrides);
    if (root && sup_input_is_experiment(root))
        return sup_study_validate(context, root, overrides);
    sup_node *scene = root ? check_scene(context, root, overrides) : NULL;
    return scene && sup_scene_validate(context, scene, NULL) ? sup_yaml_text(arena, scene) : NULL;
}
