// The container, buffers and accessors of glTF 2.0 (Khronos 2021, sections 3.6 and 4).
#include "gltf.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "../binary.h"
#include "base64.h"
#include "core/files.h"
#include "core/json.h"

enum { GLB_HEADER_SIZE = 12, CHUNK_HEADER_SIZE = 8, MOST_UNSTORED_VALUES = 1 << 24 };

static bool split_glb(const sup_mesh_file *file, sup_bytes *json, sup_bytes *embedded) {
    const char *bytes = file->content.data;
    size_t size = file->content.size < GLB_HEADER_SIZE ? SIZE_MAX : sup_binary_count(bytes + 8);
    if (size > file->content.size)
        return sup_mesh_fail(file, "the file is cut off: it is shorter than its header says");
    if (sup_binary_count(bytes + 4) != 2)
        return sup_mesh_fail(file, "it is GLB version %zu; export glTF 2.0",
                             sup_binary_count(bytes + 4));
    for (size_t at = GLB_HEADER_SIZE; at + CHUNK_HEADER_SIZE <= size;) {
        sup_bytes chunk = {bytes + at + CHUNK_HEADER_SIZE, sup_binary_count(bytes + at)};
        if (chunk.size > size - at - CHUNK_HEADER_SIZE)
            return sup_mesh_fail(file, "the file is cut off: a chunk runs past its end");
        if (memcmp(bytes + at + 4, "JSON", 4) == 0)
            *json = chunk;
        else if (memcmp(bytes + at + 4, "BIN", 4) == 0)
            *embedded = chunk;
        at += CHUNK_HEADER_SIZE + chunk.size;
    }
    return true;
}

bool sup_gltf_open(const sup_mesh_file *file, sup_gltf *gltf) {
    *gltf = (sup_gltf){file};
    sup_bytes json = {"", 0};
    if (strncmp(file->content.data, "glTF", 4) != 0)
        json = sup_bytes_decode(file->arena, file->content);
    else if (!split_glb(file, &json, &gltf->embedded))
        return false;
    json_error_t error;
    gltf->root =
        json_loadb(json.data, json.size, JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL, &error);
    if (!gltf->root)
        return sup_mesh_fail(file, "its JSON is %s at line %d, column %d: %s",
                             (size_t)error.position >= json.size ? "cut off" : "not valid",
                             error.line, error.column, error.text);
    sup_json_own(file->arena, gltf->root);
    const char *version =
        json_string_value(json_object_get(json_object_get(gltf->root, "asset"), "version"));
    if (!version || version[0] != '2')
        return sup_mesh_fail(file, "its 'asset.version' is not 2.x; export glTF 2.0");
    gltf->buffers =
        SUP_NEW(file->arena, sup_bytes, json_array_size(json_object_get(gltf->root, "buffers")));
    return true;
}

// What is not a whole number in range reads as a size that nothing has, yet too small to overflow.
static size_t as_size(const json_t *value) {
    double number = json_is_number(value) ? json_number_value(value) : -1;
    return number >= 0 && number < INT32_MAX && number == floor(number) ? (size_t)number
                                                                        : INT32_MAX;
}

static size_t size_or(const json_t *object, const char *key, size_t fallback) {
    const json_t *value = json_object_get(object, key);
    return value ? as_size(value) : fallback;
}

const json_t *sup_gltf_item(const sup_gltf *gltf, const char *list, const json_t *index) {
    const json_t *items = json_object_get(gltf->root, list);
    const json_t *item = json_array_get(items, as_size(index));
    if (json_is_object(item))
        return item;
    if (json_is_number(index))
        sup_mesh_fail(gltf->file, "it refers to item %.10g of '%s', which has %zu, from 0",
                      json_number_value(index), list, json_array_size(items));
    else
        sup_mesh_fail(gltf->file, "an index into '%s' is missing or is not a number", list);
    return NULL;
}

// The file that holds a buffer, or NULL if the document itself does.
static const char *buffer_path(const sup_mesh_file *file, const json_t *buffer) {
    const char *uri = json_string_value(json_object_get(buffer, "uri"));
    if (!uri || strncmp(uri, "data:", 5) == 0)
        return NULL;
    sup_text name = sup_text_create(file->arena);
    for (const char *c = uri; *c; c++) {
        char letter = *c;
        if (c[0] == '%' && isxdigit((unsigned char)c[1]) && isxdigit((unsigned char)c[2])) {
            letter = (char)strtol((char[]){c[1], c[2], '\0'}, NULL, 16);
            c += 2;
        }
        sup_text_append(&name, &letter, 1);
    }
    return sup_path_join(file->arena, sup_path_folder(file->arena, file->path), name.data);
}

const char **sup_gltf_companions(const sup_mesh_file *file) {
    sup_gltf gltf;
    if (!sup_gltf_open(file, &gltf))
        return NULL;
    const json_t *buffers = json_object_get(gltf.root, "buffers");
    const char **paths = SUP_NEW(file->arena, const char *, json_array_size(buffers) + 1);
    for (size_t i = 0, count = 0; i < json_array_size(buffers); i++) {
        const char *path = buffer_path(file, json_array_get(buffers, i));
        // One that is missing is reported by the reader, if the mesh needs it.
        if (path && sup_file_exists(path))
            paths[count++] = path;
    }
    return paths;
}

static bool load_buffer(const sup_gltf *gltf, const json_t *buffer, sup_bytes *content) {
    const sup_mesh_file *file = gltf->file;
    const char *uri = json_string_value(json_object_get(buffer, "uri"));
    const char *path = buffer_path(file, buffer), *digits = uri ? strstr(uri, ";base64,") : NULL;
    *content = gltf->embedded;
    if (path && !sup_file_read(file->context, file->arena, path, content))
        return sup_mesh_fail(file, "it needs the buffer %s", sup_context_error(file->context));
    if (uri && !path && !(digits && sup_base64_decode(file->arena, digits + 8, content)))
        return sup_mesh_fail(file, "a buffer's 'data:' URI is not valid base64");
    size_t promised = size_or(buffer, "byteLength", 0);
    return content->size >= promised ||
           sup_mesh_fail(file, "its buffer%s%s is cut off: it has %zu bytes of %zu",
                         path ? " " : "", path ? path : "", content->size, promised);
}

static bool find_type(const sup_gltf *gltf, const json_t *object, sup_binary *type) {
    size_t code = size_or(object, "componentType", 0);
    if (code < 5120 || code > 5126)
        return sup_mesh_fail(gltf->file, "an accessor's 'componentType' is not one of glTF's");
    *type = (sup_binary)(code - 5120); // both follow the order of OpenGL's types
    return true;
}

// Reads values[count][width] from the bufferView and byteOffset that `source` names.
static double *read_view(const sup_gltf *gltf, const json_t *source, sup_binary type, size_t count,
                         size_t width) {
    const json_t *view = sup_gltf_item(gltf, "bufferViews", json_object_get(source, "bufferView"));
    const json_t *index = json_object_get(view, "buffer");
    const json_t *buffer = view ? sup_gltf_item(gltf, "buffers", index) : NULL;
    sup_bytes *content = buffer ? &gltf->buffers[as_size(index)] : NULL;
    if (!content || (!content->data && !load_buffer(gltf, buffer, content)))
        return NULL;
    size_t size = sup_binary_size(type), stride = size_or(view, "byteStride", 0);
    stride = stride ? stride : size * width;
    size_t start = size_or(view, "byteOffset", 0), length = size_or(view, "byteLength", 0);
    size_t offset = size_or(source, "byteOffset", 0);
    if (start + length > content->size ||
        (count && offset + (count - 1) * stride + size * width > length)) {
        sup_mesh_fail(gltf->file, "an accessor reaches past the end of its buffer; the file is "
                                  "cut off or corrupt");
        return NULL;
    }
    double *values = SUP_NEW(gltf->file->arena, double, count *width);
    for (size_t i = 0; i < count * width; i++)
        values[i] = sup_binary_read((const char *)content->data + start + offset +
                                        i / width * stride + i % width * size,
                                    type, false);
    return values;
}

// A sparse accessor replaces some of its rows.
static bool apply_sparse(const sup_gltf *gltf, const json_t *sparse, sup_binary type, size_t count,
                         size_t width, double *values) {
    const json_t *indices = json_object_get(sparse, "indices");
    size_t changed = size_or(sparse, "count", 0);
    sup_binary index_type = SUP_UINT8;
    const double *rows = find_type(gltf, indices, &index_type)
                             ? read_view(gltf, indices, index_type, changed, 1)
                             : NULL;
    const double *fresh =
        rows ? read_view(gltf, json_object_get(sparse, "values"), type, changed, width) : NULL;
    for (size_t i = 0; fresh && i < changed; i++) {
        if (!(rows[i] >= 0 && rows[i] < (double)count))
            return sup_mesh_fail(gltf->file, "a sparse accessor names row %.10g of %zu", rows[i],
                                 count);
        memcpy(values + (size_t)rows[i] * width, fresh + i * width, width * sizeof *values);
    }
    return fresh != NULL;
}

double *sup_gltf_values(const sup_gltf *gltf, const json_t *index, size_t width, size_t *count) {
    const json_t *accessor = sup_gltf_item(gltf, "accessors", index);
    sup_binary type = SUP_UINT8;
    if (!accessor || !find_type(gltf, accessor, &type))
        return NULL;
    const char *shape = width == 1 ? "SCALAR" : "VEC3";
    const json_t *sparse = json_object_get(accessor, "sparse");
    *count = size_or(accessor, "count", INT32_MAX);
    if (!sup_string_equal(json_string_value(json_object_get(accessor, "type")), shape)) {
        sup_mesh_fail(gltf->file, "accessor %zu should have the type %s", as_size(index), shape);
        return NULL;
    }
    bool stored =
        json_object_get(accessor, "bufferView") || !sparse || *count > MOST_UNSTORED_VALUES;
    double *values = stored ? read_view(gltf, accessor, type, *count, width)
                            : SUP_NEW(gltf->file->arena, double, *count *width);
    if (!values || (sparse && !apply_sparse(gltf, sparse, type, *count, width, values)))
        return NULL;
    static const double largest[] = {INT8_MAX, UINT8_MAX, INT16_MAX, UINT16_MAX};
    if (json_is_true(json_object_get(accessor, "normalized")) && type < SUP_COUNT(largest))
        for (size_t i = 0; i < *count * width; i++)
            values[i] = sup_max(values[i] / largest[type], -1);
    return values;
}
