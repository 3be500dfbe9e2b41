// Tells the format of a file of points, reads PLY and NPY, and turns columns into points.
#include "formats.h"

#include <stdarg.h>
#include <stdio.h>

#include "../mesh/formats.h"
#include "../ply.h"
#include "../tets/formats.h"
#include "core/context.h"
#include "core/npy.h"

enum { HEAD_SIZE = 4096 };

// Products of five lengths must not overflow.
static const double largest_coordinate = 1e30;

bool sup_point_file_fail(const sup_point_file *file, const char *format, ...) {
    char cause[SUP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return sup_fail(file->context, SUP_BAD_INPUT, "%s: %s", file->path, cause);
}

int sup_point_role(sup_word name) {
    static const char *const names[][SUP_ROLES] = {
        {"x", "y", "z", "nx", "ny", "nz", "red", "green", "blue"},
        {"easting", "northing", "elevation", "normal_x", "normal_y", "normal_z", "r", "g", "b"},
        {"points:0", "points:1", "points:2", "normals:0", "normals:1", "normals:2", "diffuse_red",
         "diffuse_green", "diffuse_blue"},
        {"pos_x", "pos_y", "pos_z", "normalx", "normaly", "normalz", "rf", "gf", "bf"}};
    for (size_t k = 0; k < SUP_COUNT(names) * SUP_ROLES; k++)
        if (sup_word_is(name, names[k / SUP_ROLES][k % SUP_ROLES]))
            return (int)(k % SUP_ROLES);
    return SUP_ROLES;
}

static void assign(sup_point_table *table, int role, const double *first) {
    for (int i = 0; i < 3; i++)
        table->columns[role + i] = first + i;
}

// Rows without a normal, which hold zeros or NaN, do not count against it.
static bool are_normals(const double *values, size_t rows, size_t width) {
    size_t unit = 0, other = 0;
    for (const double *v = values; v < values + rows * width; v += width) {
        double length = sup_vec_norm(sup_vec(v[0], v[1], v[2]));
        unit += fabs(length - 1) < 0.02;
        other += length > 0 && fabs(length - 1) >= 0.02;
    }
    bool negative = false; // pure red, green and blue have unit length too
    for (size_t k = 0; k < 3 * rows; k++)
        negative = negative || values[k / 3 * width + k % 3] < 0;
    return negative && unit > 20 * other;
}

static bool are_colours(const double *values, size_t rows, size_t width) {
    bool whole = true, fractions = true;
    for (size_t k = 0; k < 3 * rows; k++) {
        double v = values[k / 3 * width + k % 3];
        whole = whole && (isnan(v) || (v >= 0 && v <= 65535 && v == floor(v)));
        fractions = fractions && !(v < 0 || v > 1);
    }
    return whole || fractions;
}

sup_point_table sup_point_table_guess(const double *values, size_t rows, size_t width) {
    sup_point_table table = {rows, width};
    assign(&table, SUP_POSITION, values);
    size_t first = 3, end = width;
    for (size_t c = 3; c + 3 <= width && !table.columns[SUP_NORMAL]; c++)
        if (are_normals(values + c, rows, width)) {
            assign(&table, SUP_NORMAL, values + c);
            *(c < 6 ? &first : &end) = c < 6 ? c + 3 : c;
        }
    // Four columns are a colour and an opacity that never changes, or an intensity and a colour.
    bool changes = false;
    for (size_t r = 1; r < rows && end == first + 4; r++)
        changes = changes || values[r * width + first + 3] != values[first + 3];
    first += changes;
    if (first + 3 <= end && are_colours(values + first, rows, width))
        assign(&table, SUP_COLOUR, values + first);
    return table;
}

static bool has_role(const sup_point_table *table, int role) {
    return table->columns[role] && table->columns[role + 1] && table->columns[role + 2];
}

static sup_vec3 vector_at(const sup_point_table *table, int role, size_t row) {
    const double *const *columns = table->columns + role;
    size_t at = row * table->stride;
    return sup_vec(columns[0][at], columns[1][at], columns[2][at]);
}

static double white_of(const sup_point_table *table) {
    double most = 0;
    for (size_t k = 0; k < 3 * table->rows && table->white == 0; k++)
        most = fmax(most, vector_at(table, SUP_COLOUR, k / 3).e[k % 3]);
    return table->white > 0 ? table->white : most > 255 ? 65535 : most > 1 ? 255 : 1;
}

bool sup_point_file_take(sup_point_file *file, const sup_point_table *table) {
    if (table->rows == 0)
        return sup_point_file_fail(file, "it holds no points");
    if (!has_role(table, SUP_POSITION))
        return sup_point_file_fail(file, "its points have no numbers called 'x', 'y' and 'z'");
    file->stated = table->rows;
    file->points = SUP_NEW(file->arena, sup_vec3, table->rows);
    file->normals =
        has_role(table, SUP_NORMAL) ? SUP_NEW(file->scratch, sup_vec3, table->rows) : NULL;
    file->colours =
        has_role(table, SUP_COLOUR) ? SUP_NEW(file->arena, float, 3 * table->rows) : NULL;
    double white = file->colours ? white_of(table) : 1;
    for (size_t r = 0; r < table->rows; r++) {
        sup_vec3 p = vector_at(table, SUP_POSITION, r);
        if (!isfinite(p.x) || !isfinite(p.y) || !isfinite(p.z))
            continue;
        if (fabs(p.x) + fabs(p.y) + fabs(p.z) > largest_coordinate)
            return sup_point_file_fail(
                file, "point %zu of %zu is (%g, %g, %g); coordinates must be below %g", r + 1,
                table->rows, p.x, p.y, p.z, largest_coordinate);
        if (file->normals)
            file->normals[file->count] = vector_at(table, SUP_NORMAL, r);
        for (size_t i = 0; i < 3 && file->colours; i++)
            file->colours[3 * file->count + i] =
                (float)sup_clamp(vector_at(table, SUP_COLOUR, r).e[i] / white, 0, 1);
        file->points[file->count++] = p;
    }
    return file->count > 0 ||
           sup_point_file_fail(file, "none of its %zu points is finite", table->rows);
}

static bool read_ply(sup_point_file *file) {
    sup_ply ply;
    if (!sup_ply_parse(file->context, file->scratch, file->path, file->content, &ply))
        return false;
    const sup_ply_element *element = sup_ply_element_find(&ply, "vertex");
    sup_point_table table = {element ? element->count : 0, 1};
    for (size_t k = 0; element && k < element->property_count; k++) {
        const sup_ply_property *property = &element->properties[k];
        int role = sup_point_role((sup_word){property->name, strlen(property->name)});
        if (role < SUP_ROLES && !property->is_list && !table.columns[role])
            table.columns[role] = property->values;
        if (role == SUP_COLOUR && property->type == SUP_UINT8)
            table.white = 255;
    }
    return sup_point_file_take(file, &table);
}

static bool read_npy(sup_point_file *file) {
    sup_array array;
    if (!sup_npy_read(file->context, file->scratch, file->path, &array))
        return false;
    if (array.rank != 2 || array.shape[1] < 3 || array.shape[1] > 16)
        return sup_point_file_fail(
            file,
            "the array is no list of points; give one of shape (n, 3), (n, 6) "
            "or (n, 9)%s",
            array.rank == 2 && array.shape[0] == 3 ? ", as its transpose is" : "");
    sup_point_table table = sup_point_table_guess(array.data, array.shape[0], array.shape[1]);
    return sup_point_file_take(file, &table);
}

static bool refuse_survey(sup_point_file *file) {
    return sup_point_file_fail(file, "LAS, LAZ and E57 files are not read; export the points as "
                                     "PLY, PCD or XYZ");
}

static bool starts_with(sup_bytes head, const char *magic) {
    return head.size >= strlen(magic) && memcmp(head.data, magic, strlen(magic)) == 0;
}

// One with more axes is a volume.
static bool npy_is_list(sup_bytes head) {
    const char *end = (const char *)head.data + head.size,
               *c = head.size > 12 ? memchr((const char *)head.data + 12, '(', head.size - 12)
                                   : NULL;
    int axes = 0;
    for (; c && c + 1 < end && *c != ')'; c++)
        axes += (*c < '0' || *c > '9') && c[1] >= '0' && c[1] <= '9';
    return axes < 3;
}

typedef struct format {
    bool (*read)(sup_point_file *file);
    bool is_ours; // and no other plugin's, unless the scene says so
} format;

static format find_format(sup_arena *arena, const char *path, sup_bytes content) {
    if (starts_with(content, "\x93NUMPY"))
        return (format){read_npy, npy_is_list(content)};
    if (starts_with(content, "LASF") || starts_with(content, "ASTM-E57"))
        return (format){refuse_survey, true};
    sup_text head = sup_text_create(arena);
    sup_text_append(&head, content.data, sup_size_min(content.size, HEAD_SIZE));
    sup_bytes text = sup_bytes_decode(arena, (sup_bytes){head.data, head.size});
    if (sup_ply_begins(text))
        return (format){read_ply, sup_ply_is_faceless(text) && !sup_ply_holds_splats(text)};
    if (sup_pcd_begins(text))
        return (format){sup_pcd_read, true};
    if (sup_columns_begin(path, text))
        return (format){sup_columns_read, true};
    // The content is damaged or says too little; the reader that the name asks for can tell which.
    bool named = sup_path_has_extension(path, ".xyz") || sup_path_has_extension(path, ".pts") ||
                 sup_path_has_extension(path, ".csv");
    if (sup_path_has_extension(path, ".pcd"))
        return (format){sup_pcd_read, true};
    return (format){sup_columns_read, named};
}

bool sup_points_recognises(const char *path, sup_bytes head, size_t file_size) {
    sup_arena *arena = file_size > 0 ? sup_arena_root() : NULL;
    if (!arena)
        return false;
    format found = find_format(arena, path, head);
    sup_arena_destroy(arena);
    return found.is_ours &&
           (found.read != sup_columns_read || !(sup_mesh_recognises("", head, file_size) ||
                                                sup_cells_recognises(path, head, file_size)));
}

bool sup_point_file_read(sup_point_file *file) {
    if (!sup_file_read(file->context, file->scratch, file->path, &file->content))
        return false;
    if (file->content.size == 0)
        return sup_point_file_fail(file, "the file is empty");
    return find_format(file->scratch, file->path, file->content).read(file);
}
