// A mesh as a file gives it, and its faces as triangles.
#ifndef SUP_GEOMETRY_MESH_POLYGONS_H
#define SUP_GEOMETRY_MESH_POLYGONS_H

#include "core/memory.h"
#include "supple/geometry.h"

typedef struct sup_polygons {
    sup_arena *arena;
    size_t vertex_count, corner_count, face_count;
    sup_vec3 *vertices;
    const float *colours; // [vertex_count][3], or NULL
    uint32_t *corners;    // the vertices of one face after another
    size_t *face_ends;    // in `corners`
    bool uncounted;       // the format does not say how many faces there are
    bool ends_within_line;
} sup_polygons;

static inline void sup_polygons_add_vertex(sup_polygons *polygons, sup_vec3 vertex) {
    SUP_PUSH(polygons->arena, polygons->vertices, polygons->vertex_count, vertex);
}

static inline void sup_polygons_add_corner(sup_polygons *polygons, size_t vertex) {
    SUP_PUSH(polygons->arena, polygons->corners, polygons->corner_count, (uint32_t)vertex);
}

// Makes a face of the corners added since the last, which must be three or more.
static inline void sup_polygons_end_face(sup_polygons *polygons) {
    SUP_PUSH(polygons->arena, polygons->face_ends, polygons->face_count, polygons->corner_count);
}

// Shares the vertices. A convex face becomes a fan from its first corner.
sup_surface sup_polygons_triangulate(const sup_polygons *polygons);

#endif
