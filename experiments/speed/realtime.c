// Supple's side of realtime.py: speed-realtime SCENE [PATH=VALUE]...
// Prints the unknowns and the splats of the first body. Then for each step: the seconds that it
// took, the seconds to move the splats after it, and how far the furthest of them is from rest.
#include <omp.h>
#include <stdio.h>

#include "config/layers.h"
#include "core/context.h"
#include "sim/scene.h"
#include "sim/track.h"

static double furthest(const sup_splats *now, const sup_splats *rest) {
    double most = 0;
    for (size_t s = 0; s < now->moving; s++)
        most = sup_max(most, sup_vec_distance(now->centers[s], rest->centers[s]));
    return most;
}

static bool measure(sup_context *context, sup_arena *arena, void *data) {
    const char *const *arguments = data;
    sup_node *scene = sup_config_load(context, arena, arguments[0]);
    if (!scene || !sup_config_override(context, scene, arguments + 1))
        return false;
    scene = sup_scene_check(context, arena, scene);
    const sup_model *model = scene ? sup_model_create(context, arena, scene) : NULL;
    sup_system *system = model ? sup_system_create(model) : NULL;
    if (!system)
        return false;
    if (!model->objects->appearance->vtable->splats)
        return sup_fail(context, SUP_BAD_INPUT, "%s: its first body has no splats", arguments[0]);
    sup_track track;
    sup_track_start(&track, system, 0, "");
    sup_splats rest = sup_track_splats(&track, arena, sup_system_subject(system, 0).q);
    printf("%zu %zu\n", sup_system_figures(system, 0).dofs, rest.moving);
    for (size_t step = 0; step < model->steps; step++) {
        sup_step_report report;
        bool retried = false;
        double start = omp_get_wtime();
        if (!sup_system_step(system, &report, &retried))
            return sup_fail(context, SUP_FAILED, "step %zu failed: %s", step + 1, report.cause);
        double stepped = omp_get_wtime();
        sup_arena *scratch = sup_arena_create(arena);
        sup_splats now = sup_track_splats(&track, scratch, sup_system_subject(system, 0).q);
        double moved = omp_get_wtime();
        printf("%g %g %g\n", stepped - start, moved - stepped, furthest(&now, &rest));
        sup_arena_destroy(scratch);
    }
    return true;
}

int main(int count, char **arguments) {
    sup_context *context = count > 1 ? sup_context_create() : NULL;
    if (!context)
        return SUP_BAD_INPUT;
    sup_status status = sup_guard(context, measure, (void *)(arguments + 1));
    if (status != SUP_OK)
        (void)fprintf(stderr, "%s\n", sup_context_error(context));
    sup_context_destroy(context);
    return (int)status;
}
