// Tells the format of a mesh file from its content, reads it, and checks what was read.
#include "formats.h"

#include <stdarg.h>
#include <stdio.h>

#include "core/context.h"
#include "core/files.h"

enum { HEAD_SIZE = 4096 };

// Products of five lengths must not overflow.
static const double largest_coordinate = 1e30;

typedef struct reader {
    const char *extension;
    bool (*begins)(sup_bytes text);
    bool (*read)(const sup_mesh_file *file, sup_polygons *polygons);
} reader;

enum { STL, PLY, GLTF, GLB, OFF, OBJ, FORMAT_COUNT };

static const reader formats[FORMAT_COUNT] = {[STL] = {".stl", sup_stl_begins, sup_stl_read},
                                             [PLY] = {".ply", sup_ply_begins, sup_ply_read},
                                             [GLTF] = {".gltf", sup_gltf_begins, sup_gltf_read},
                                             [GLB] = {".glb", sup_gltf_begins, sup_gltf_read},
                                             [OFF] = {".off", sup_off_begins, sup_off_read},
                                             [OBJ] = {".obj", sup_obj_begins, sup_obj_read}};

static sup_bytes head_text(sup_arena *arena, sup_bytes content) {
    sup_text head = sup_text_create(arena);
    sup_text_append(&head, content.data, sup_size_min(content.size, HEAD_SIZE));
    return sup_bytes_decode(arena, (sup_bytes){head.data, head.size});
}

static const reader *find_format(sup_arena *arena, const char *path, sup_bytes head, size_t size) {
    if (sup_stl_is_binary(head, size))
        return &formats[STL];
    sup_bytes text = head_text(arena, head);
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        if (formats[i].begins(text))
            return &formats[i];
    // The content is damaged or says too little; the reader that the name asks for can tell which.
    for (size_t i = 0; size && i < FORMAT_COUNT; i++)
        if (sup_path_has_extension(path, formats[i].extension))
            return &formats[i];
    return NULL;
}

bool sup_mesh_recognises(const char *path, sup_bytes head, size_t file_size) {
    sup_arena *arena = sup_arena_root();
    if (!arena)
        return false;
    const reader *found = find_format(arena, path, head, file_size);
    // Points and splats come as PLY too, and are left to other plugins.
    bool is_mesh =
        found && !(found == &formats[PLY] && sup_ply_is_faceless(head_text(arena, head)));
    sup_arena_destroy(arena);
    return is_mesh;
}

bool sup_mesh_fail(const sup_mesh_file *file, const char *format, ...) {
    char cause[SUP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return sup_fail(file->context, SUP_BAD_INPUT, "%s: %s", file->path, cause);
}

static bool check_vertices(const sup_mesh_file *file, const sup_polygons *polygons) {
    for (size_t v = 0; v < polygons->vertex_count; v++) {
        sup_vec3 p = polygons->vertices[v];
        if (!(fabs(p.x) + fabs(p.y) + fabs(p.z) <= largest_coordinate))
            return sup_mesh_fail(file,
                                 "vertex %zu of %zu is (%g, %g, %g); coordinates must be finite "
                                 "and below %g",
                                 v + 1, polygons->vertex_count, p.x, p.y, p.z, largest_coordinate);
    }
    return true;
}

bool sup_mesh_read(sup_context *context, sup_arena *arena, const char *path,
                   sup_polygons *polygons) {
    sup_mesh_file file = {context, arena, path};
    *polygons = (sup_polygons){.arena = arena};
    if (!sup_file_read(context, arena, path, &file.content))
        return false;
    const reader *found = find_format(arena, path, file.content, file.content.size);
    if (!found)
        return sup_mesh_fail(&file, "%s; give an OBJ, PLY, STL, OFF, glTF or GLB file",
                             file.content.size ? "it is not a mesh" : "the file is empty");
    if (!found->read(&file, polygons) || !check_vertices(&file, polygons))
        return false;
    return polygons->face_count > 0 ||
           sup_mesh_fail(&file, "it has %zu vertices and no faces; it is cut off, or not a mesh",
                         polygons->vertex_count);
}

const char **sup_mesh_companions(sup_context *context, sup_arena *arena, const char *path) {
    sup_mesh_file file = {context, arena, path};
    size_t size = 0;
    if (!sup_file_read_head(context, arena, path, HEAD_SIZE, &file.content, &size))
        return NULL;
    const reader *found = find_format(arena, path, file.content, size);
    if (!found || found->read != sup_gltf_read)
        return SUP_NEW(arena, const char *, 1);
    return sup_file_read(context, arena, path, &file.content) ? sup_gltf_companions(&file) : NULL;
}
