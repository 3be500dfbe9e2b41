// Mesh files: which format a file has, and a reader for each.
#ifndef SUP_GEOMETRY_MESH_FORMATS_H
#define SUP_GEOMETRY_MESH_FORMATS_H

#include "polygons.h"

// Whether a file that begins with `head` is meant to be a mesh.
bool sup_mesh_recognises(const char *path, sup_bytes head, size_t file_size);
// Reads a mesh of any format. On success it has a face, and its vertices and indices are sound.
bool sup_mesh_read(sup_context *context, sup_arena *arena, const char *path,
                   sup_polygons *polygons);
// The other files that hold a part of the mesh, ending with NULL. NULL after a failure.
const char **sup_mesh_companions(sup_context *context, sup_arena *arena, const char *path);

typedef struct sup_mesh_file {
    sup_context *context;
    sup_arena *arena;
    const char *path;
    sup_bytes content; // as it is on disk
} sup_mesh_file;

// Fails with bad input, as "file: cause", and returns false.
bool sup_mesh_fail(const sup_mesh_file *file, const char *format, ...) SUP_PRINTF(2);

// A `begins` function is given the start of a file as UTF-8.
bool sup_obj_begins(sup_bytes text);
bool sup_obj_read(const sup_mesh_file *file, sup_polygons *polygons);

bool sup_off_begins(sup_bytes text);
bool sup_off_read(const sup_mesh_file *file, sup_polygons *polygons);

bool sup_ply_begins(sup_bytes text);
// Whether the header ends within `text` and declares no face.
bool sup_ply_is_faceless(sup_bytes text);
bool sup_ply_read(const sup_mesh_file *file, sup_polygons *polygons);

bool sup_stl_begins(sup_bytes text);
// Whether the file is just as long as a binary STL with this head would be.
bool sup_stl_is_binary(sup_bytes head, size_t file_size);
bool sup_stl_read(const sup_mesh_file *file, sup_polygons *polygons);

bool sup_gltf_begins(sup_bytes text);
bool sup_gltf_read(const sup_mesh_file *file, sup_polygons *polygons);
const char **sup_gltf_companions(const sup_mesh_file *file);

#endif
