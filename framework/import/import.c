// Chooses the importer, and names the geometry so that the scene finds it from where it is saved.
#include "import/import.h"

#include <string.h>
#include <sys/stat.h>

#include "config/node.h"
#include "core/files.h"
#include "import/physgaussian/physgaussian.h"

// Both are absolute, and the folder has no links or dots.
static const char *path_from(sup_arena *arena, const char *folder, const char *path) {
    folder = sup_format(arena, "%s/", folder);
    size_t shared = 0;
    for (size_t k = 0; folder[k] && folder[k] == path[k]; k++)
        shared = folder[k] == '/' ? k + 1 : shared;
    if (shared <= 1) // they have nothing to do with each other, so are unlikely to move together
        return path;
    sup_text way = sup_text_create(arena);
    for (const char *c = folder + shared; *c; c++)
        sup_text_add(&way, *c == '/' ? "../" : "");
    sup_text_add(&way, way.size == 0 && path[shared] == '~' ? "./" : "");
    sup_text_add(&way, path + shared);
    return way.data;
}

static bool check_out(sup_context *context, const char *out) {
    struct stat status;
    if (sup_path_is_folder(out) || !*sup_path_name(out))
        return sup_fail(context, SUP_BAD_INPUT, "%s: this is a folder; name a file, as scene.yaml",
                        out);
    return lstat(out, &status) != 0 ||
           sup_fail(context, SUP_BAD_INPUT, "%s: it exists already; remove it, or name another",
                    out);
}

bool sup_import(sup_context *context, sup_arena *arena, const char *format, const char *config,
                const char *geometry, const char *out) {
    if (strcmp(format, "physgaussian") != 0)
        return sup_fail(context, SUP_BAD_INPUT,
                        "supple: cannot import the format '%s'; write supple import physgaussian "
                        "CONFIG.json SPLATS.ply",
                        format);
    const char *path = sup_node_path(
                   context, sup_node_scalar(arena, geometry, (sup_position){.file = geometry})),
               *folder = out ? sup_path_folder(arena, out) : ".";
    if (path && !sup_file_exists(path))
        return sup_fail(context, SUP_BAD_INPUT, "%s: there is no such file of splats", geometry);
    if (!path || (out && (!check_out(context, out) || !sup_folder_create(context, folder))))
        return false;
    path = sup_path_absolute(arena, path);
    folder = sup_path_absolute(arena, folder);
    // A variable stays one, so that the scene serves on other machines too.
    const char *name = strncmp(geometry, "${", 2) == 0 ? geometry
                       : out                           ? path_from(arena, folder, path)
                                                       : path;
    const char *scene = sup_physgaussian_scene(context, arena, config, name, folder);
    if (scene && !out)
        sup_result(context, scene);
    return scene && (!out || sup_file_write(context, out, scene, strlen(scene)));
}
