// Reads the header and the rows of a PLY file (Turk 1994).
#include "ply.h"

#include <string.h>
#include <strings.h>

#include "scan.h"

typedef enum encoding { UNSTATED, TEXT, LITTLE, BIG } encoding;

typedef struct reader {
    sup_scan scan;
    sup_arena *arena;
    encoding encoding;
    bool in_place;
} reader;

static const char *read_name(reader *in) {
    sup_word word = sup_scan_word(&in->scan);
    return sup_format(in->arena, "%.*s", (int)sup_size_min(word.size, 200), word.text);
}

static bool parse_type(const sup_scan *scan, sup_word word, sup_binary *type) {
    static const char *const names[][2] = {
        {"char", "int8"}, {"uchar", "uint8"}, {"short", "int16"},   {"ushort", "uint16"},
        {"int", "int32"}, {"uint", "uint32"}, {"float", "float32"}, {"double", "float64"}};
    for (size_t i = 0; i < SUP_COUNT(names); i++)
        if (sup_word_is(word, names[i][0]) || sup_word_is(word, names[i][1])) {
            *type = (sup_binary)i;
            return true;
        }
    return sup_scan_expected(scan, word, "a type such as 'float' or 'int'");
}

static bool read_format(reader *in) {
    static const char *const names[] = {"ascii", "binary_little_endian", "binary_big_endian"};
    sup_word word = sup_scan_word(&in->scan);
    for (size_t i = 0; i < SUP_COUNT(names); i++)
        if (sup_word_is(word, names[i])) {
            in->encoding = (encoding)(TEXT + i);
            return true;
        }
    return sup_scan_expected(&in->scan, word,
                             "'ascii', 'binary_little_endian' or 'binary_big_endian'");
}

static bool read_element(reader *in, sup_ply *ply) {
    sup_ply_element element = {.name = read_name(in)};
    if (!sup_scan_count(&in->scan, "a number of rows", &element.count))
        return false;
    SUP_PUSH(in->arena, ply->elements, ply->element_count, element);
    return true;
}

static bool read_property(reader *in, sup_ply *ply) {
    if (ply->element_count == 0)
        return sup_scan_fail(&in->scan, "a property comes before any element");
    sup_word word = sup_scan_word(&in->scan);
    sup_ply_property property = {.is_list = sup_word_is(word, "list")};
    if (property.is_list && !parse_type(&in->scan, sup_scan_word(&in->scan), &property.length_type))
        return false;
    if (!parse_type(&in->scan, property.is_list ? sup_scan_word(&in->scan) : word, &property.type))
        return false;
    property.name = read_name(in);
    sup_ply_element *element = &ply->elements[ply->element_count - 1];
    SUP_PUSH(in->arena, element->properties, element->property_count, property);
    return true;
}

static bool read_header(reader *in, sup_ply *ply) {
    sup_scan *scan = &in->scan;
    sup_scan_seek(scan);
    sup_word word = sup_scan_word(scan);
    if (!sup_word_is(word, "ply"))
        return sup_scan_expected(scan, word, "'ply'");
    while (!sup_word_is(word, "end_header")) {
        sup_scan_end_line(scan);
        if (!sup_scan_seek(scan))
            return sup_scan_fail(scan, "the file is cut off: its header has no 'end_header'");
        word = sup_scan_word(scan);
        // Any other line is a comment: not every writer marks it as one.
        if ((sup_word_is(word, "format") && !read_format(in)) ||
            (sup_word_is(word, "element") && !read_element(in, ply)) ||
            (sup_word_is(word, "property") && !read_property(in, ply)))
            return false;
    }
    sup_scan_end_line(scan);
    return in->encoding != UNSTATED || sup_scan_fail(scan, "the header has no 'format' line");
}

static size_t bytes_left(const reader *in) { return (size_t)(in->scan.end - in->scan.at); }

static bool fail_cut_off(const reader *in, const sup_ply_element *element) {
    return sup_fail(in->scan.context, SUP_BAD_INPUT,
                    "%s: the file is cut off: it ends within the %zu '%s' rows that its header "
                    "promises",
                    in->scan.path, element->count, element->name);
}

static bool read_value(reader *in, const sup_ply_element *element, sup_binary type, double *value) {
    if (in->encoding == TEXT)
        return sup_scan_number(&in->scan, "a number", value);
    if (bytes_left(in) < sup_binary_size(type))
        return fail_cut_off(in, element);
    *value = sup_binary_read(in->scan.at, type, in->encoding == BIG);
    in->scan.at += sup_binary_size(type);
    return true;
}

static bool read_list(reader *in, const sup_ply_element *element, sup_ply_property *list,
                      size_t row) {
    double length = 0;
    if (!read_value(in, element, list->length_type, &length))
        return false;
    if (length < 0 || length != floor(length))
        return sup_fail(in->scan.context, SUP_BAD_INPUT,
                        "%s: '%s' row %zu has a list of length %g; the file is corrupt",
                        in->scan.path, element->name, row, length);
    if (length > (double)bytes_left(in))
        return fail_cut_off(in, element);
    size_t end = list->starts[row + 1] = list->starts[row] + (size_t)length;
    list->values = sup_reserve(in->arena, list->values, end, sizeof(double));
    for (size_t i = list->starts[row]; i < end; i++)
        if (!read_value(in, element, list->type, &list->values[i]))
            return false;
    return true;
}

// False if the rows differ in length.
static bool lay_out(sup_ply_element *element) {
    for (size_t p = 0; p < element->property_count; p++) {
        if (element->properties[p].is_list)
            return false;
        element->properties[p].offset = element->stride;
        element->stride += sup_binary_size(element->properties[p].type);
    }
    return true;
}

static bool pass_rows(reader *in, sup_ply_element *element) {
    if (element->count > bytes_left(in) / element->stride)
        return fail_cut_off(in, element);
    element->rows = in->scan.at;
    element->big_endian = in->encoding == BIG;
    in->scan.at += element->count * element->stride;
    return true;
}

static bool read_rows(reader *in, sup_ply_element *element) {
    if (element->property_count == 0)
        return true;
    if (in->in_place && in->encoding != TEXT && lay_out(element))
        return pass_rows(in, element);
    // No value takes less than a byte, so a wild count is caught before it is allocated.
    if (element->count > bytes_left(in) / element->property_count)
        return fail_cut_off(in, element);
    for (size_t p = 0; p < element->property_count; p++) {
        sup_ply_property *property = &element->properties[p];
        property->values = SUP_NEW(in->arena, double, element->count);
        if (property->is_list)
            property->starts = SUP_NEW(in->arena, size_t, element->count + 1);
    }
    for (size_t row = 0; row < element->count; row++) {
        if (in->encoding == TEXT && !sup_scan_seek(&in->scan))
            return fail_cut_off(in, element);
        for (size_t p = 0; p < element->property_count; p++) {
            sup_ply_property *property = &element->properties[p];
            if (property->is_list
                    ? !read_list(in, element, property, row)
                    : !read_value(in, element, property->type, &property->values[row]))
                return false;
        }
        // MeshLab writes more values on a line than its header declares.
        if (in->encoding == TEXT)
            sup_scan_end_line(&in->scan);
    }
    return true;
}

static bool parse(sup_context *context, sup_arena *arena, const char *path, sup_bytes content,
                  bool in_place, sup_ply *ply) {
    // Decoding would garble binary rows, so it is kept for what cannot be read without it.
    if (content.size >= 3 && memcmp(content.data, "\xEF\xBB\xBF", 3) == 0)
        content = (sup_bytes){(const char *)content.data + 3, content.size - 3};
    if (strncasecmp(content.data, "ply", 3) != 0)
        content = sup_bytes_decode(arena, content);
    reader in = {sup_scan_create(context, path, content), arena, .in_place = in_place};
    *ply = (sup_ply){0};
    if (!read_header(&in, ply))
        return false;
    if (in.encoding != TEXT)
        in.scan.end = (const char *)content.data + content.size; // Ctrl-Z is data here
    for (size_t i = 0; i < ply->element_count; i++)
        if (!read_rows(&in, &ply->elements[i]))
            return false;
    return !sup_scan_seek(&in.scan) ||
           sup_fail(context, SUP_BAD_INPUT,
                    "%s: %zu bytes follow the rows that its header promises; its counts are wrong",
                    path, bytes_left(&in));
}

bool sup_ply_parse(sup_context *context, sup_arena *arena, const char *path, sup_bytes content,
                   sup_ply *ply) {
    return parse(context, arena, path, content, false, ply);
}

bool sup_ply_view(sup_context *context, sup_arena *arena, const char *path, sup_bytes content,
                  sup_ply *ply) {
    return parse(context, arena, path, content, true, ply);
}

bool sup_ply_holds_splats(sup_bytes text) {
    sup_scan scan = sup_scan_create(NULL, NULL, text);
    if (!sup_scan_seek(&scan) || !sup_word_is(sup_scan_word(&scan), "ply"))
        return false;
    bool splats = false;
    for (; sup_scan_seek(&scan); sup_scan_end_line(&scan)) {
        sup_word first = sup_scan_word(&scan), second = sup_scan_word(&scan),
                 third = sup_scan_word(&scan);
        if (sup_word_is(first, "end_header"))
            break;
        if (sup_word_is(first, "element") && sup_word_is(second, "face") &&
            !sup_word_is(third, "0"))
            return false;
        splats |= sup_word_is(first, "property") &&
                  (sup_word_is(third, "scale_0") || sup_word_is(third, "rot_0") ||
                   sup_word_is(third, "f_dc_0") || sup_word_is(third, "packed_position"));
    }
    return splats;
}

const sup_ply_element *sup_ply_element_find(const sup_ply *ply, const char *name) {
    for (size_t i = 0; i < ply->element_count; i++)
        if (strcasecmp(ply->elements[i].name, name) == 0)
            return &ply->elements[i];
    return NULL;
}

const sup_ply_property *sup_ply_property_find(const sup_ply_element *element, const char *name) {
    for (size_t i = 0; element && i < element->property_count; i++)
        if (strcasecmp(element->properties[i].name, name) == 0)
            return &element->properties[i];
    return NULL;
}

const float *sup_ply_colours(sup_arena *arena, const sup_ply_element *element) {
    static const char *const names[] = {"red", "green", "blue"};
    const sup_ply_property *channels[3];
    double most = 0;
    for (size_t c = 0; c < 3; c++) {
        channels[c] = sup_ply_property_find(element, names[c]);
        if (!channels[c] || channels[c]->is_list || !channels[c]->values)
            return NULL;
        for (size_t row = 0; row < element->count; row++)
            most = fmax(most, channels[c]->values[row]);
    }
    // Writers put bytes in wider types too, floats among them.
    bool is_float = channels[0]->type == SUP_FLOAT32 || channels[0]->type == SUP_FLOAT64;
    double full = most > 255 ? 65535 : is_float && most < 2 ? 1 : 255;
    float *colours = SUP_NEW(arena, float, 3 * element->count);
    for (size_t k = 0; k < 3 * element->count; k++)
        colours[k] = (float)sup_clamp(channels[k % 3]->values[k / 3] / full, 0, 1);
    return colours;
}
