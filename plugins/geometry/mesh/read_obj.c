// Reads the vertices and faces of a Wavefront OBJ file.
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "../scan.h"
#include "formats.h"

typedef struct reader {
    sup_scan scan;
    sup_polygons *polygons;
    // A face may name a vertex that comes later, so the highest is checked at the end.
    size_t highest, highest_line;
} reader;

static bool is_statement(sup_word word) {
    for (size_t i = 0; i < word.size; i++)
        if (!isalnum((unsigned char)word.text[i]) && word.text[i] != '_')
            return false;
    return isalpha((unsigned char)word.text[0]);
}

bool sup_obj_begins(sup_bytes text) {
    sup_scan scan = sup_scan_create(NULL, NULL, text);
    for (; sup_scan_seek(&scan); sup_scan_end_line(&scan)) {
        sup_word word = sup_scan_word(&scan);
        if (!is_statement(word))
            return false;
        if (sup_word_is(word, "v") || sup_word_is(word, "vt") || sup_word_is(word, "vn") ||
            sup_word_is(word, "mtllib"))
            return true;
    }
    return false;
}

static size_t count_slashes(sup_word word) {
    size_t count = 0;
    for (size_t i = 0; i < word.size; i++)
        count += word.text[i] == '/';
    return count;
}

// A corner is v, v/vt, v//vn or v/vt/vn; a negative v counts back from the latest vertex.
static bool read_corner(reader *in, sup_word word) {
    char *end = NULL;
    long long index = strtoll(word.text, &end, 10), known = (long long)in->polygons->vertex_count;
    if (end == word.text || (end != word.text + word.size && *end != '/'))
        return sup_scan_expected(&in->scan, word, "the number of a vertex");
    if (index == 0 || index < -known)
        return sup_scan_fail(&in->scan,
                             "a face names vertex %lld; vertices count from 1, or back from -1, "
                             "and there are %lld so far",
                             index, known);
    size_t number = (size_t)(index > 0 ? index : known + index + 1);
    if (number > in->highest) {
        in->highest = number;
        in->highest_line = in->scan.line;
    }
    sup_polygons_add_corner(in->polygons, number - 1);
    return true;
}

static bool read_face(reader *in) {
    sup_word first = {0}, last = {0};
    size_t count = 0;
    for (; sup_scan_more(&in->scan); count++) {
        last = sup_scan_word(&in->scan);
        first = count ? first : last;
        if (!read_corner(in, last))
            return false;
    }
    if (count < 3)
        return sup_scan_expected(&in->scan, (sup_word){0}, "a face's third corner");
    if (in->scan.at == in->scan.end && count_slashes(last) < count_slashes(first))
        return sup_scan_fail(&in->scan, "the file is cut off within a face");
    sup_polygons_end_face(in->polygons);
    return true;
}

static bool read_statement(reader *in) {
    sup_word word = sup_scan_word(&in->scan);
    if (sup_word_is(word, "f"))
        return read_face(in);
    if (sup_word_is(word, "surf"))
        return sup_scan_fail(&in->scan, "free-form surfaces cannot be read; export polygons");
    if (!sup_word_is(word, "v"))
        return is_statement(word) ||
               sup_scan_expected(&in->scan, word, "an OBJ statement such as 'v' or 'f'");
    sup_vec3 vertex;
    if (!sup_scan_point(&in->scan, &vertex))
        return false;
    sup_polygons_add_vertex(in->polygons, vertex);
    return true;
}

bool sup_obj_read(const sup_mesh_file *file, sup_polygons *polygons) {
    sup_bytes text = sup_bytes_decode(file->arena, file->content);
    reader in = {sup_scan_create(file->context, file->path, text), polygons};
    for (; sup_scan_seek(&in.scan); sup_scan_end_line(&in.scan))
        if (!read_statement(&in))
            return false;
    if (in.highest > polygons->vertex_count) {
        in.scan.line = in.highest_line;
        return sup_scan_fail(&in.scan, "a face names vertex %zu, but the file has %zu vertices",
                             in.highest, polygons->vertex_count);
    }
    polygons->uncounted = true;
    polygons->ends_within_line = polygons->face_count && !strchr("\r\n", in.scan.end[-1]);
    return true;
}
