// Measures of a triangle surface.
#ifndef SUP_MATH_SURFACE_H
#define SUP_MATH_SURFACE_H

#include "supple/geometry.h"

static inline double sup_surface_area(sup_surface surface) {
    double area = 0;
    for (size_t t = 0; t < surface.triangle_count; t++) {
        const uint32_t *corners = surface.triangles + 3 * t;
        sup_vec3 a = surface.vertices[corners[0]];
        sup_vec3 ab = sup_vec_sub(surface.vertices[corners[1]], a);
        sup_vec3 ac = sup_vec_sub(surface.vertices[corners[2]], a);
        area += 0.5 * sup_vec_norm(sup_vec_cross(ab, ac));
    }
    return area;
}

#endif
