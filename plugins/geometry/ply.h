// PLY files, as tables whose columns are found by name.
#ifndef SUP_GEOMETRY_PLY_H
#define SUP_GEOMETRY_PLY_H

#include <string.h>

#include "binary.h"
#include "supple/plugin.h"

typedef struct sup_ply_property {
    const char *name;
    sup_binary type, length_type;
    bool is_list;
    double *values; // one a row, unless it is a list; they need not be finite
    size_t *starts; // of a list: row i is values[starts[i] ... starts[i + 1] - 1]
    size_t offset;  // within a row that is left in place
} sup_ply_property;

typedef struct sup_ply_element {
    const char *name;
    size_t count, property_count;
    sup_ply_property *properties;
    const char *rows; // if they are left in place; its properties then have no `values`
    size_t stride;
    bool big_endian;
} sup_ply_element;

typedef struct sup_ply {
    size_t element_count;
    sup_ply_element *elements;
} sup_ply;

// Reads text, and binary of either byte order. `content` is as sup_file_read gives it.
bool sup_ply_parse(sup_context *context, sup_arena *arena, const char *path, sup_bytes content,
                   sup_ply *ply);
// The same, but binary rows without lists stay in `content`, to be read by sup_ply_value.
bool sup_ply_view(sup_context *context, sup_arena *arena, const char *path, sup_bytes content,
                  sup_ply *ply);

// Of a property that is no list.
static inline double sup_ply_value(const sup_ply_element *element, const sup_ply_property *property,
                                   size_t row) {
    if (!element->rows)
        return property->values[row];
    const char *at = element->rows + row * element->stride + property->offset;
    if (property->type != SUP_FLOAT32 ||
        element->big_endian != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
        return sup_binary_read(at, property->type, element->big_endian);
    float number;
    memcpy(&number, at, sizeof number);
    return number;
}

// Whether the start of a file, as sup_bytes_decode gives it, is a PLY header that has the fields
// of Gaussian splats and no faces.
bool sup_ply_holds_splats(sup_bytes text);

// Each returns NULL if there is none; `element` may be NULL. Case is ignored.
const sup_ply_element *sup_ply_element_find(const sup_ply *ply, const char *name);
const sup_ply_property *sup_ply_property_find(const sup_ply_element *element, const char *name);

// The red, green and blue of an element's rows, from 0 to 1; or NULL if it has none.
const float *sup_ply_colours(sup_arena *arena, const sup_ply_element *element);

#endif
