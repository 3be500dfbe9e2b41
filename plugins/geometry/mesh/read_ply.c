// Takes the vertices and faces from a PLY file.
#include "../ply.h"
#include "../scan.h"
#include "formats.h"

bool sup_ply_begins(sup_bytes text) {
    sup_scan scan = sup_scan_create(NULL, NULL, text);
    return sup_scan_seek(&scan) && sup_word_is(sup_scan_word(&scan), "ply");
}

bool sup_ply_is_faceless(sup_bytes text) {
    sup_scan scan = sup_scan_create(NULL, NULL, text);
    for (; sup_scan_seek(&scan); sup_scan_end_line(&scan)) {
        sup_word word = sup_scan_word(&scan);
        if (sup_word_is(word, "end_header"))
            return true;
        if (sup_word_is(word, "element") && sup_word_is(sup_scan_word(&scan), "face") &&
            !sup_word_is(sup_scan_word(&scan), "0"))
            return false;
    }
    return false;
}

static bool take_vertices(const sup_mesh_file *file, const sup_ply *ply, sup_polygons *polygons) {
    static const char *const names[] = {"x", "y", "z"};
    const sup_ply_element *element = sup_ply_element_find(ply, "vertex");
    const double *columns[3];
    for (int i = 0; i < 3; i++) {
        const sup_ply_property *property = sup_ply_property_find(element, names[i]);
        if (!property || property->is_list)
            return sup_mesh_fail(file, "it has no element 'vertex' with a number '%s'", names[i]);
        columns[i] = property->values;
    }
    for (size_t v = 0; v < element->count; v++)
        sup_polygons_add_vertex(polygons, sup_vec(columns[0][v], columns[1][v], columns[2][v]));
    polygons->colours = sup_ply_colours(file->arena, element);
    return true;
}

static bool take_faces(const sup_mesh_file *file, const sup_ply_element *element,
                       sup_polygons *polygons) {
    const sup_ply_property *list = sup_ply_property_find(element, "vertex_indices");
    list = list ? list : sup_ply_property_find(element, "vertex_index");
    if (!list || !list->is_list)
        return sup_mesh_fail(file, "its element 'face' has no list 'vertex_indices'");
    for (size_t f = 0; f < element->count; f++) {
        if (list->starts[f + 1] - list->starts[f] < 3)
            return sup_mesh_fail(file, "face %zu of %zu has fewer than three corners", f + 1,
                                 element->count);
        for (size_t i = list->starts[f]; i < list->starts[f + 1]; i++) {
            double index = list->values[i];
            if (index < 0 || index >= (double)polygons->vertex_count || index != floor(index))
                return sup_mesh_fail(
                    file, "face %zu of %zu names vertex %.10g, but the file has %zu, from 0", f + 1,
                    element->count, index, polygons->vertex_count);
            sup_polygons_add_corner(polygons, (size_t)index);
        }
        sup_polygons_end_face(polygons);
    }
    return true;
}

bool sup_ply_read(const sup_mesh_file *file, sup_polygons *polygons) {
    sup_ply ply;
    if (!sup_ply_parse(file->context, file->arena, file->path, file->content, &ply) ||
        !take_vertices(file, &ply, polygons))
        return false;
    const sup_ply_element *faces = sup_ply_element_find(&ply, "face");
    return !faces || faces->count == 0 || take_faces(file, faces, polygons);
}
