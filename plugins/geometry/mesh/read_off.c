// Reads Geomview's OFF files. Normals, colours and texture coordinates are passed over.
#include <string.h>
#include <strings.h>

#include "../scan.h"
#include "formats.h"

// Moves past OFF, COFF, NOFF, STOFF and the like. Some writers put no space after it.
static bool skip_keyword(sup_scan *scan) {
    sup_scan_seek(scan);
    const char *stem = scan->at + strspn(scan->at, "STCN");
    if (strncasecmp(stem, "OFF", 3) != 0 || !strchr(" \t\r\n#0123456789", stem[3]))
        return false;
    scan->at = stem + 3;
    return true;
}

bool sup_off_begins(sup_bytes text) {
    sup_scan scan = sup_scan_create(NULL, NULL, text);
    return skip_keyword(&scan);
}

static bool read_face(sup_scan *scan, sup_polygons *polygons) {
    size_t count = 0, index = 0;
    if (!sup_scan_count(scan, "a face's number of corners", &count))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!sup_scan_count(scan, "the index of a vertex", &index))
            return false;
        if (index >= polygons->vertex_count)
            return sup_scan_fail(scan, "a face names vertex %zu, but the file has %zu, from 0",
                                 index, polygons->vertex_count);
        if (count >= 3) // the format also holds points and lines
            sup_polygons_add_corner(polygons, index);
    }
    if (count >= 3)
        sup_polygons_end_face(polygons);
    return true;
}

bool sup_off_read(const sup_mesh_file *file, sup_polygons *polygons) {
    sup_scan scan =
        sup_scan_create(file->context, file->path, sup_bytes_decode(file->arena, file->content));
    skip_keyword(&scan); // it is optional
    sup_scan_seek(&scan);
    size_t vertex_count = 0, face_count = 0;
    if (!sup_scan_count(&scan, "the number of vertices", &vertex_count) ||
        !sup_scan_count(&scan, "the number of faces", &face_count))
        return false;
    for (size_t row = 0; row < vertex_count + face_count; row++) {
        sup_scan_end_line(&scan);
        if (!sup_scan_seek(&scan))
            return sup_scan_fail(&scan,
                                 "the file is cut off: it ends within the %zu vertices and %zu "
                                 "faces that it promises",
                                 vertex_count, face_count);
        sup_vec3 vertex = {0};
        if (row < vertex_count ? !sup_scan_point(&scan, &vertex) : !read_face(&scan, polygons))
            return false;
        if (row < vertex_count)
            sup_polygons_add_vertex(polygons, vertex);
    }
    sup_scan_end_line(&scan);
    return !sup_scan_seek(&scan) ||
           sup_scan_fail(&scan, "more follows the %zu faces that it promises; its counts are wrong",
                         face_count);
}
