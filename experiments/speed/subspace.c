// Supple's side of subspaces.py: speed-subspace SCENE POINTS.npy OUT.npy
// Builds the basis of the first body, prints the seconds that took, and writes its weights at the
// points.
#include <stdio.h>

#include "cli/tuning.h"
#include "config/layers.h"
#include "core/context.h"
#include "core/npy.h"
#include "sim/scene.h"
#include "sim/store.h"

static bool build(sup_context *context, sup_arena *arena, void *data) {
    const char *const *arguments = data;
    sup_node *scene = sup_config_load(context, arena, arguments[0]);
    scene = scene ? sup_scene_check(context, arena, scene) : NULL;
    const sup_model *model = scene ? sup_model_create(context, arena, scene) : NULL;
    sup_array points;
    sup_build_time time = {0};
    if (!model || !sup_npy_read(context, arena, arguments[1], &points) ||
        !sup_basis_open(model, model->objects, model->objects->bases, &time))
        return false;
    printf("%g\n", time.seconds);
    const sup_held_basis *basis = model->objects->bases;
    size_t count = points.shape[0], columns = sup_basis_space(basis).width;
    sup_array weights = {2, {count, columns}, SUP_NEW(arena, double, count *columns)};
    sup_basis_functions(basis)->evaluate(
        basis->instance.self, arena,
        &(sup_shapes){.count = count, .points = (sup_vec3 *)points.data, .value = weights.data});
    return sup_npy_write(context, arguments[2], &weights);
}

int main(int count, char **arguments) {
    sup_tuning_apply(arguments);
    sup_context *context = count == 4 ? sup_context_create() : NULL;
    if (!context)
        return SUP_BAD_INPUT;
    sup_status status = sup_guard(context, build, (void *)(arguments + 1));
    if (status != SUP_OK)
        (void)fprintf(stderr, "%s\n", sup_context_error(context));
    sup_context_destroy(context);
    return (int)status;
}
