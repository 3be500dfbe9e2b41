// Writes the rod, and imports configs for it.
#include "import/rod.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "import/physgaussian/physgaussian.h"
#include "sim/scene.h"

const char *rod_save(const char *name) {
    struct {
        float center[3], scale[3];
        uint8_t colour[4], rotation[4];
    } rows[ROD_SPLATS];
    for (int s = 0; s < ROD_SPLATS; s++) {
        int at[3] = {10 + s % 4, 20 + s / 4 % 4, 30 + s / 16};
        rows[s] = (__typeof__(*rows)){{(float)at[0], (float)at[1], (float)at[2]},
                                      {0.8F, 0.8F, 0.8F},
                                      {200, 40, 40, at[2] < 54 ? 255 : 153},
                                      {255, 128, 128, 128}};
    }
    test_require(sup_file_write(test_context(), test_path(name), rows, sizeof rows));
    return test_path(name);
}

const sup_node *rod_import(const char *format, ...) {
    char keys[2048];
    va_list arguments;
    va_start(arguments, format);
    cr_assert_lt(vsnprintf(keys, sizeof keys, format, arguments), (int)sizeof keys);
    va_end(arguments);
    const char *config = test_file("config.json", sup_format(test_arena(), "{%s}", keys)),
               *text = sup_physgaussian_scene(test_context(), test_arena(), config,
                                              rod_save("rod.splat"), test_path("."));
    return text ? test_yaml(text) : NULL;
}

const sup_node *rod_find(const sup_node *scene, const char *path) {
    test_require(scene);
    char *rest = sup_format(test_arena(), "%s%s", *path == '~' ? "bodies.object" : "",
                            path + (*path == '~'));
    while (rest)
        scene = sup_node_get(scene, strsep(&rest, "."));
    return scene;
}

sup_system *rod_system(const sup_node *scene) {
    test_require(scene);
    sup_node *checked = sup_scene_check(test_context(), test_arena(), scene);
    const sup_model *model =
        checked ? sup_model_create(test_context(), test_arena(), checked) : NULL;
    sup_system *system = model ? sup_system_create(model) : NULL;
    test_require(system);
    return system;
}
