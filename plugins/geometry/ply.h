// PLY files, as tables whose columns are found by name.
#ifndef SUP_GEOMETRY_PLY_H
#define SUP_GEOMETRY_PLY_H

#include "binary.h"
#include "supple/plugin.h"

typedef struct sup_ply_property {
    const char *name;
    sup_binary type, length_type;
    bool is_list;
    double *values; // one a row, unless it is a list; they need not be finite
    size_t *starts; // of a list: row i is values[starts[i] ... starts[i + 1] - 1]
} sup_ply_property;

typedef struct sup_ply_element {
    const char *name;
    size_t count, property_count;
    sup_ply_property *properties;
} sup_ply_element;

typedef struct sup_ply {
    size_t element_count;
    sup_ply_element *elements;
} sup_ply;

// Reads text, and binary of either byte order. `content` is as sup_file_read gives it.
bool sup_ply_parse(sup_context *context, sup_arena *arena, const char *path, sup_bytes content,
                   sup_ply *ply);

// Each returns NULL if there is none; `element` may be NULL. Case is ignored.
const sup_ply_element *sup_ply_element_find(const sup_ply *ply, const char *name);
const sup_ply_property *sup_ply_property_find(const sup_ply_element *element, const char *name);

#endif
