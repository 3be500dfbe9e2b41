// A glTF 2.0 document and the arrays that its accessors describe.
#ifndef SUP_GEOMETRY_MESH_GLTF_H
#define SUP_GEOMETRY_MESH_GLTF_H

#include <jansson.h>

#include "formats.h"

typedef struct sup_gltf {
    const sup_mesh_file *file;
    json_t *root;       // freed with the file's arena
    sup_bytes embedded; // the binary chunk of a GLB file
    sup_bytes *buffers; // each is read when it is first needed
} sup_gltf;

// Reads the JSON of a .gltf or .glb file.
bool sup_gltf_open(const sup_mesh_file *file, sup_gltf *gltf);

// The object at `index` in a top-level list such as "nodes", or NULL after a failure.
const json_t *sup_gltf_item(const sup_gltf *gltf, const char *list, const json_t *index);

// The values of an accessor, [count][width], or NULL after a failure. `width` is 1 or 3.
double *sup_gltf_values(const sup_gltf *gltf, const json_t *index, size_t width, size_t *count);

#endif
