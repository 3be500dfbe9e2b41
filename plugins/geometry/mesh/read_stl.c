// Reads STL files, text and binary. They list corners and not vertices, so equal corners are
// joined.
#include <stdio.h>
#include <string.h>

#include "../binary.h"
#include "../scan.h"
#include "formats.h"
#include "keys.h"

// A binary file has 80 free bytes and a count, then records of a normal, 3 corners and 2 bytes.
enum { COUNT_AT = 80, RECORDS_AT = 84, RECORD_SIZE = 50, POINT_SIZE = 12 };

bool sup_stl_is_binary(sup_bytes head, size_t file_size) {
    return head.size >= RECORDS_AT &&
           file_size ==
               RECORDS_AT + RECORD_SIZE * sup_binary_count((const char *)head.data + COUNT_AT);
}

bool sup_stl_begins(sup_bytes text) {
    sup_scan scan = sup_scan_create(NULL, NULL, text);
    return sup_scan_seek(&scan) && sup_word_is(sup_scan_word(&scan), "solid");
}

static bool read_binary(const sup_mesh_file *file, sup_polygons *corners) {
    const char *bytes = file->content.data;
    if (file->content.size < RECORDS_AT)
        return sup_mesh_fail(file, "the file is cut off, or not STL: it ends within its header");
    size_t count = sup_binary_count(bytes + COUNT_AT);
    size_t held = (file->content.size - RECORDS_AT) / RECORD_SIZE;
    if (count != held)
        return sup_mesh_fail(file, "the file is %s: it promises %zu triangles and holds %zu",
                             held < count ? "cut off, or not STL" : "corrupt", count, held);
    for (size_t i = 0; i < 3 * count; i++) {
        const char *point = bytes + RECORDS_AT + i / 3 * RECORD_SIZE + (i % 3 + 1) * POINT_SIZE;
        sup_vec3 corner;
        for (size_t k = 0; k < 3; k++)
            corner.e[k] = sup_binary_read(point + 4 * k, SUP_FLOAT32, false);
        sup_polygons_add_vertex(corners, corner);
    }
    return true;
}

static bool expect(sup_scan *scan, const char *keyword) {
    sup_scan_seek(scan);
    sup_word word = sup_scan_word(scan);
    if (sup_word_is(word, keyword))
        return true;
    char quoted[16];
    (void)snprintf(quoted, sizeof quoted, "'%s'", keyword);
    return sup_scan_expected(scan, word, quoted);
}

static bool read_facet(sup_scan *scan, sup_polygons *corners) {
    // The normal is passed over unread: the corners' order says the same, and it is often NaN.
    for (int words = 0; !sup_word_is(sup_scan_word(scan), "loop"); words++)
        if (!sup_scan_seek(scan) || words > 5)
            return sup_scan_expected(scan, sup_scan_word(scan), "'outer loop'");
    for (int i = 0; i < 3; i++) {
        sup_vec3 corner;
        if (!expect(scan, "vertex") || !sup_scan_point(scan, &corner))
            return false;
        sup_polygons_add_vertex(corners, corner);
    }
    return expect(scan, "endloop") && expect(scan, "endfacet");
}

static bool read_text(sup_scan scan, sup_polygons *corners) {
    bool within_solid = false;
    while (sup_scan_seek(&scan) || within_solid) {
        sup_word word = sup_scan_word(&scan);
        if (sup_word_is(word, within_solid ? "endsolid" : "solid")) {
            within_solid = !within_solid;
            sup_scan_end_line(&scan);
        } else if (!within_solid || !sup_word_is(word, "facet")) {
            return sup_scan_expected(&scan, word,
                                     within_solid ? "'facet' or 'endsolid'" : "'solid'");
        } else if (!read_facet(&scan, corners)) {
            return false;
        }
    }
    return true;
}

static void join_corners(sup_polygons *corners, sup_polygons *polygons) {
    size_t count = corners->vertex_count;
    for (size_t i = 0; i < count; i++) // adding 0 turns -0 into 0
        corners->vertices[i] = sup_vec_add(corners->vertices[i], sup_vec(0, 0, 0));
    const uint32_t *first =
        sup_first_equal(polygons->arena, corners->vertices, count, sizeof(sup_vec3));
    for (size_t i = 0; i < count; i++) {
        sup_polygons_add_corner(polygons, first[i] == i ? polygons->vertex_count
                                                        : polygons->corners[first[i]]);
        if (first[i] == i)
            sup_polygons_add_vertex(polygons, corners->vertices[i]);
        if (i % 3 == 2)
            sup_polygons_end_face(polygons);
    }
}

bool sup_stl_read(const sup_mesh_file *file, sup_polygons *polygons) {
    sup_polygons corners = {.arena = file->arena};
    sup_bytes text = {"", 0};
    if (!sup_stl_is_binary(file->content, file->content.size))
        text = sup_bytes_decode(file->arena, file->content);
    // A binary file may begin with "solid" too, but the top byte of its count is zero.
    bool is_text = sup_stl_begins(text) && !memchr(text.data, 0, sup_size_min(text.size, 256));
    if (is_text ? !read_text(sup_scan_create(file->context, file->path, text), &corners)
                : !read_binary(file, &corners))
        return false;
    join_corners(&corners, polygons);
    return true;
}
