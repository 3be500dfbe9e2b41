// Tells a scene from an experiment from a bare geometry file, and reads it.
#include "study/input.h"

#include <string.h>

#include "config/layers.h"
#include "core/files.h"
#include "sim/scene.h"

enum { HEAD_SIZE = 1 << 16 };

// Decides whose complaint a file that no geometry plugin reads should get.
static bool resembles_config(sup_context *context, sup_arena *arena, const char *path) {
    sup_bytes head;
    size_t size = 0;
    if (sup_path_has_extension(path, ".json"))
        return true;
    if (!sup_file_read_head(context, arena, path, HEAD_SIZE, &head, &size))
        return false;
    const char *text = sup_bytes_decode(arena, head).data;
    return strstr(text, "bodies") || strstr(text, "scene:") || strstr(text, "extends:");
}

sup_node *sup_input_load(sup_context *context, sup_arena *arena, const char *path,
                         const char *const *overrides) {
    if (sup_path_is_folder(path))
        return sup_scene_from_geometry(context, arena, path, overrides);
    if (sup_path_has_extension(path, ".yaml") || sup_path_has_extension(path, ".yml"))
        return sup_config_load(context, arena, path);
    if (sup_reader_find(context, path))
        return sup_scene_from_geometry(context, arena, path, overrides);
    return resembles_config(context, arena, path) ? sup_config_load(context, arena, path) : NULL;
}

bool sup_input_is_experiment(const sup_node *root) {
    // The other keys count too, so that a misspelt `scene` is reported as that.
    static const char *const keys[] = {"scene", "sweep", "cases", "variants", "reference", "table"};
    for (size_t i = 0; i < SUP_COUNT(keys); i++)
        if (sup_node_get(root, keys[i]))
            return !sup_node_get(root, "bodies");
    return false;
}
