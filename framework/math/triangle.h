// The triangles of a surface, by value.
#ifndef SUP_MATH_TRIANGLE_H
#define SUP_MATH_TRIANGLE_H

#include "supple/geometry.h"

typedef struct sup_triangle {
    sup_vec3 corners[3];
} sup_triangle;

static inline sup_triangle sup_triangle_of(sup_surface surface, size_t index) {
    const uint32_t *v = surface.triangles + 3 * index;
    return (sup_triangle){{surface.vertices[v[0]], surface.vertices[v[1]], surface.vertices[v[2]]}};
}

// The normal times the area.
static inline sup_vec3 sup_triangle_area(sup_triangle t) {
    return sup_vec_scale(0.5, sup_vec_cross(sup_vec_sub(t.corners[1], t.corners[0]),
                                            sup_vec_sub(t.corners[2], t.corners[0])));
}

static inline sup_vec3 sup_triangle_centroid(sup_triangle t) {
    return sup_vec_scale(1.0 / 3,
                         sup_vec_add(t.corners[0], sup_vec_add(t.corners[1], t.corners[2])));
}

// Vertices that no triangle uses are left out.
static inline sup_box sup_surface_bounds(sup_surface surface) {
    sup_box bounds = sup_box_empty();
    for (size_t i = 0; i < 3 * surface.triangle_count; i++)
        bounds = sup_box_include(bounds, surface.vertices[surface.triangles[i]]);
    return bounds;
}

#endif
