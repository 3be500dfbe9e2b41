// Splats in PLY: as 3DGS writes them (Kerbl et al. 2023), and as PlayCanvas compresses them.
#include <strings.h>

#include "../ply.h"
#include "formats.h"

enum { CHUNK = 256, MOST_COLUMNS = 3 * (SUP_MOST_HARMONICS - 1) };

// Some properties of one element.
typedef struct columns {
    const sup_ply_element *element;
    size_t count;
    const sup_ply_property *properties[MOST_COLUMNS];
} columns;

static bool add_column(const sup_splat_file *file, columns *c, const char *name) {
    const sup_ply_property *property = sup_ply_property_find(c->element, name);
    if (!property || property->is_list)
        return sup_splat_file_fail(file, "its element '%s' has no number '%s', which splats need",
                                   c->element->name, name);
    c->properties[c->count++] = property;
    return true;
}

static bool add_columns(const sup_splat_file *file, columns *c, size_t count,
                        const char *const *names) {
    for (size_t k = 0; k < count; k++)
        if (!add_column(file, c, names[k]))
            return false;
    return true;
}

static void read_row(const columns *c, size_t row, double *values) {
    for (size_t k = 0; k < c->count; k++)
        values[k] = sup_ply_value(c->element, c->properties[k], row);
}

// Files have all of red's coefficients, then green's, then blue's. The columns are put in the order
// of sup_splats, which has the three together.
static bool find_harmonics(const sup_splat_file *file, columns *c, int *degree) {
    size_t found = 0;
    for (size_t p = 0; c->element && p < c->element->property_count; p++)
        found += strncasecmp(c->element->properties[p].name, "f_rest_", 7) == 0;
    for (*degree = 0; 3 * (sup_harmonics_count(*degree) - 1) < found;)
        ++*degree;
    if (3 * (sup_harmonics_count(*degree) - 1) != found)
        return sup_splat_file_fail(
            file, "it has %zu 'f_rest' fields; harmonics of degree 0 to 3 have 0, 9, 24 or 45",
            found);
    for (size_t k = 0; k < found && k < MOST_COLUMNS; k++)
        if (!add_column(file, c,
                        sup_format(file->scratch, "f_rest_%zu", k % 3 * (found / 3) + k / 3)))
            return false;
    return true;
}

static bool read_plain(sup_splat_file *file, const sup_ply_element *vertex) {
    enum { CENTER = 0, COLOUR = 3, OPACITY = 6, ROTATION = 7, SCALE = 11 };
    static const char *const names[] = {"x",      "y",       "z",       "f_dc_0", "f_dc_1",
                                        "f_dc_2", "opacity", "rot_0",   "rot_1",  "rot_2",
                                        "rot_3",  "scale_0", "scale_1", "scale_2"};
    columns own = {vertex}, rest = {vertex};
    int degree = 0;
    // The discs of 2D Gaussian splatting have no third scale.
    bool flat = !sup_ply_property_find(vertex, "scale_2");
    if (!add_columns(file, &own, SUP_COUNT(names) - flat, names) ||
        !find_harmonics(file, &rest, &degree))
        return false;
    file->format = flat ? "PLY of flat discs" : "PLY";
    sup_splat_file_start(file, vertex->count, degree);
    sup_splat splat = {0};
    double v[MOST_COLUMNS] = {[SCALE + 2] = -INFINITY}, higher[MOST_COLUMNS] = {0};
    for (size_t row = 0; row < vertex->count; row++) {
        read_row(&own, row, v);
        read_row(&rest, row, higher);
        for (size_t i = 0; i < 3; i++) {
            splat.center.e[i] = v[CENTER + i];
            splat.scale.e[i] = exp(v[SCALE + i]);
            splat.harmonics[0][i] = (float)v[COLOUR + i];
        }
        memcpy(splat.rotation, v + ROTATION, sizeof splat.rotation);
        splat.opacity = 1 / (1 + exp(-v[OPACITY]));
        for (size_t k = 0; k < rest.count; k++)
            splat.harmonics[1 + k / 3][k % 3] = (float)higher[k];
        sup_splat_file_add(file, &splat);
    }
    return true;
}

// So many bits, above the lowest `shift`, as a number from 0 to 1.
static double fraction(double word, unsigned shift, unsigned bits) {
    uint32_t most = (1U << bits) - 1;
    return (double)((uint32_t)(int64_t)word >> shift & most) / most;
}

// `range` is the lowest three numbers and then the highest.
static double between(const double *range, size_t i, double share) {
    return range[i] + share * (range[3 + i] - range[i]);
}

// Positions and scales have 11, 10 and 11 bits. A quaternion has the place of its largest
// component in two bits, and the others in ten each.
static void unpack(const double *ranges, const double *words, sup_splat *splat) {
    static const unsigned shifts[] = {21, 11, 0}, bits[] = {11, 10, 11};
    size_t largest = (size_t)lround(3 * fraction(words[1], 30, 2));
    splat->rotation[largest] = 0;
    for (unsigned i = 0; i < 3; i++) {
        splat->center.e[i] = between(ranges, i, fraction(words[0], shifts[i], bits[i]));
        splat->rotation[i + (i >= largest)] = sqrt(2) * (fraction(words[1], 20 - 10 * i, 10) - 0.5);
        splat->scale.e[i] = exp(between(ranges + 6, i, fraction(words[2], shifts[i], bits[i])));
        splat->harmonics[0][i] =
            sup_harmonics_base(between(ranges + 12, i, fraction(words[3], 24 - 8 * i, 8)));
    }
    splat->rotation[largest] = sup_splat_omitted(splat->rotation);
    splat->opacity = fraction(words[3], 0, 8);
}

static bool check_packing(const sup_splat_file *file, const columns *packed, const columns *ranges,
                          const columns *rest) {
    size_t count = packed->element->count;
    for (size_t k = 0; k < packed->count; k++)
        if (packed->properties[k]->type != SUP_UINT32 || !packed->element->rows)
            return sup_splat_file_fail(file, "its '%s' is not a binary 'uint'",
                                       packed->properties[k]->name);
    if (ranges->element->count < (count + CHUNK - 1) / CHUNK)
        return sup_splat_file_fail(file, "its %zu chunks of %d are too few for %zu splats",
                                   ranges->element->count, CHUNK, count);
    return rest->count == 0 || rest->element->count == count ||
           sup_splat_file_fail(file, "it has %zu splats, but %zu rows of 'sh'", count,
                               rest->element->count);
}

static bool read_compressed(sup_splat_file *file, const sup_ply *ply,
                            const sup_ply_element *vertex) {
    static const char *const words[] = {"packed_position", "packed_rotation", "packed_scale",
                                        "packed_color"};
    static const char *const limits[] = {
        "min_x",       "min_y",       "min_z",       "max_x",       "max_y",       "max_z",
        "min_scale_x", "min_scale_y", "min_scale_z", "max_scale_x", "max_scale_y", "max_scale_z",
        "min_r",       "min_g",       "min_b",       "max_r",       "max_g",       "max_b"};
    columns packed = {vertex}, ranges = {sup_ply_element_find(ply, "chunk")},
            rest = {sup_ply_element_find(ply, "sh")};
    if (!ranges.element)
        return sup_splat_file_fail(file, "its splats are packed, but it has no element 'chunk'");
    int degree = 0;
    // Older files have no range of colours.
    size_t limit_count = sup_ply_property_find(ranges.element, "min_r") ? 18 : 12;
    if (!add_columns(file, &packed, 4, words) || !add_columns(file, &ranges, limit_count, limits) ||
        !find_harmonics(file, &rest, &degree) || !check_packing(file, &packed, &ranges, &rest))
        return false;
    file->format = "compressed PLY";
    sup_splat_file_start(file, vertex->count, degree);
    sup_splat splat = {0};
    double range[MOST_COLUMNS] = {[15] = 1, 1, 1}, v[MOST_COLUMNS] = {0};
    for (size_t row = 0; row < vertex->count; row++) {
        if (row % CHUNK == 0)
            read_row(&ranges, row / CHUNK, range);
        read_row(&packed, row, v);
        unpack(range, v, &splat);
        read_row(&rest, row, v);
        // A byte stands for the middle of its step from -4 to 4.
        for (size_t k = 0; k < rest.count; k++)
            splat.harmonics[1 + k / 3][k % 3] = (float)((v[k] + 0.5) / 32 - 4);
        sup_splat_file_add(file, &splat);
    }
    return true;
}

static bool read_labels(sup_splat_file *file, const sup_ply_element *vertex) {
    static const char *const usual[] = {
        "label",      "labels", "object_id", "obj_id",   "instance", "instance_id", "segment",
        "segment_id", "seg_id", "class",     "class_id", "semantic", "cluster_id"};
    bool is_named = file->label_property != NULL;
    for (size_t k = 0; k < SUP_COUNT(usual) && !is_named; k++) {
        const sup_ply_property *found = sup_ply_property_find(vertex, usual[k]);
        if (found && !found->is_list)
            *(file->label_property ? &file->other_labels : &file->label_property) = usual[k];
    }
    if (!file->label_property)
        return true;
    const sup_ply_property *property = sup_ply_property_find(vertex, file->label_property);
    if (!property || property->is_list) {
        sup_suggestions names = sup_suggestions_create(file->scratch, file->label_property);
        for (const sup_ply_property *p = vertex->properties;
             p < vertex->properties + vertex->property_count; p++)
            if (!p->is_list && strncasecmp(p->name, "f_", 2) != 0)
                sup_suggestions_add(&names, p->name);
        return sup_splat_file_fail(file, "its splats have no number '%s' for 'label_property'; %s",
                                   file->label_property, sup_suggestions_text(&names));
    }
    file->labels = SUP_NEW(file->scratch, double, vertex->count);
    for (size_t row = 0; row < vertex->count; row++)
        file->labels[row] = sup_ply_value(vertex, property, row);
    return true;
}

bool sup_splat_ply_read(sup_splat_file *file) {
    sup_ply ply;
    if (!sup_ply_view(file->context, file->scratch, file->path, file->content, &ply))
        return false;
    const sup_ply_element *vertex = sup_ply_element_find(&ply, "vertex");
    if (!vertex)
        return sup_splat_file_fail(file, "it has no element 'vertex'");
    if (!read_labels(file, vertex))
        return false;
    return sup_ply_property_find(vertex, "packed_position") ? read_compressed(file, &ply, vertex)
                                                            : read_plain(file, vertex);
}
