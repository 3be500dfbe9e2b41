// Prints a table of how far GMLS misses a quadratic displacement that is fitted to it.
#include "quadratic.h"

#include <stdio.h>
#include <string.h>

#include "config/yaml.h"
#include "core/context.h"
#include "sim/scene.h"

// NaN after a failure.
static double miss(sup_context *context, const char *geometry, int kernels, int order) {
    sup_arena *arena = context->arena;
    const char *text = sup_format(
        arena, "bodies: {a: {geometry: %s, basis: {type: qgmls, kernels: %d, order: %d}}}",
        geometry, kernels, order);
    sup_node *scene = sup_yaml_parse(context, arena, (sup_bytes){text, strlen(text)},
                                     (sup_position){"scene", ".", 1, 1});
    scene = scene ? sup_scene_check(context, arena, scene) : NULL;
    const sup_model *model = scene ? sup_model_create(context, arena, scene) : NULL;
    const sup_table *table = model ? sup_table_create(model, model->objects) : NULL;
    return table ? quadratic_miss(table, arena) : NAN;
}

int main(void) {
    static const char *const bodies[][2] = {
        {"bar", "{type: box, min: [0, 0, 0], max: [2, 0.5, 0.5]}"},
        {"ball", "{type: sphere, radius: 1}"},
        {"ring",
         "{type: sdf, formula: '(sqrt(x^2 + z^2) - 0.8)^2 + y^2 - 0.04', min: [-1, -1, -1], "
         "max: [1, 1, 1]}"}};
    sup_context *context = sup_context_create();
    if (!context)
        return 1;
    puts("| body | kernels | quadratic | affine |\n| --- | ---: | ---: | ---: |");
    for (size_t b = 0; b < SUP_COUNT(bodies); b++)
        for (int kernels = 1; kernels <= 16; kernels *= 4)
            printf("| %s | %d | %.1e | %.1e |\n", bodies[b][0], kernels,
                   miss(context, bodies[b][1], kernels, 2),
                   miss(context, bodies[b][1], kernels, 1));
    puts(
        "\n- The largest miss, in metres, at 500 points of a body 2 m across, of the least-squares "
        "fit to\n  u = (x y - y^2, 1 + x^2 + y z, z^2 - x).\n\nMade by\n\n"
        "    ninja -C build experiments/pie-nerf-quadratic && "
        "build/experiments/pie-nerf-quadratic");
    sup_context_destroy(context);
    return 0;
}
