// Cuts faces into triangles by clipping ears (Meisters 1975), so that concave faces keep their
// outline.
#include "polygons.h"

#include <string.h>

// The corners of a face that are still to be cut.
typedef struct outline {
    const sup_vec3 *vertices;
    uint32_t *corners;
    size_t count;
    sup_vec3 normal;
} outline;

static sup_vec3 corner_at(const outline *face, size_t i) {
    return face->vertices[face->corners[i % face->count]];
}

static sup_vec3 area_vector(sup_vec3 a, sup_vec3 b, sup_vec3 c) {
    return sup_vec_cross(sup_vec_sub(b, a), sup_vec_sub(c, a));
}

// Positive if a, b, c run the same way round as the face.
static double turn(const outline *face, sup_vec3 a, sup_vec3 b, sup_vec3 c) {
    return sup_vec_dot(area_vector(a, b, c), face->normal);
}

static bool is_convex(const outline *face) {
    for (size_t i = 0; i < face->count; i++)
        if (turn(face, corner_at(face, i), corner_at(face, i + 1), corner_at(face, i + 2)) < 0)
            return false;
    return true;
}

// Whether corners i, i + 1 and i + 2 make a triangle within the face.
static bool is_ear(const outline *face, size_t i) {
    sup_vec3 a = corner_at(face, i), b = corner_at(face, i + 1), c = corner_at(face, i + 2);
    if (turn(face, a, b, c) <= 0)
        return false;
    for (size_t j = i + 3; j < i + face->count; j++) {
        sup_vec3 p = corner_at(face, j);
        // A face with a hole visits the ends of its bridge twice.
        if (turn(face, a, b, p) >= 0 && turn(face, b, c, p) >= 0 && turn(face, c, a, p) >= 0 &&
            sup_vec_distance(p, a) > 0 && sup_vec_distance(p, b) > 0 && sup_vec_distance(p, c) > 0)
            return false;
    }
    return true;
}

// Returns the end of the triangles written.
static uint32_t *cut_face(outline face, uint32_t *triangles) {
    for (size_t i = 1; i + 1 < face.count; i++)
        face.normal = sup_vec_add(face.normal, area_vector(corner_at(&face, 0), corner_at(&face, i),
                                                           corner_at(&face, i + 1)));
    bool concave = face.count > 3 && !is_convex(&face);
    // A face that crosses itself runs out of ears; a fan over the rest still spans its edges.
    for (size_t i = 0, misses = 0; concave && face.count > 3 && misses < face.count; i++) {
        misses = is_ear(&face, i) ? 0 : misses + 1;
        if (misses)
            continue;
        for (size_t k = 0; k < 3; k++)
            *triangles++ = face.corners[(i + k) % face.count];
        i = (i + 1) % face.count--;
        memmove(face.corners + i, face.corners + i + 1, (face.count - i) * sizeof(uint32_t));
        i += face.count - 1;
    }
    for (size_t i = 1; i + 1 < face.count; i++) {
        *triangles++ = face.corners[0];
        *triangles++ = face.corners[i];
        *triangles++ = face.corners[i + 1];
    }
    return triangles;
}

sup_surface sup_polygons_triangulate(const sup_polygons *polygons) {
    size_t count = polygons->corner_count - 2 * polygons->face_count;
    uint32_t *triangles = SUP_NEW(polygons->arena, uint32_t, 3 * count), *end = triangles;
    uint32_t *corners =
        sup_copy(polygons->arena, polygons->corners, polygons->corner_count, sizeof *corners);
    for (size_t f = 0, start = 0; f < polygons->face_count; start = polygons->face_ends[f++])
        end = cut_face(
            (outline){polygons->vertices, corners + start, polygons->face_ends[f] - start}, end);
    return (sup_surface){polygons->vertex_count, count, polygons->vertices, triangles,
                         polygons->colours};
}
