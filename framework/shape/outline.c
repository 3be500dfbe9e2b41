// Outlines, and the way to them.
#include "shape/outline.h"

sup_points sup_outline_create(const sup_shape *shape, sup_arena *arena, double z) {
    sup_surface surface = sup_shape_surface(shape, arena);
    // A vertex in the plane counts as below it, so a front face that lies in it is cut just behind.
    double cut = sup_min(z, shape->bounds.max.z - 1e-6 * sup_box_sides(shape->bounds).z);
    sup_points ends = {0};
    for (size_t edge = 0; edge < 3 * surface.triangle_count; edge++) {
        sup_vec3 a = surface.vertices[surface.triangles[edge]],
                 b = surface.vertices[surface.triangles[edge % 3 == 2 ? edge - 2 : edge + 1]];
        if ((a.z > cut) == (b.z > cut))
            continue;
        // From below, so that the two triangles of an edge find the same point.
        sup_vec3 low = a.z > cut ? b : a, rise = sup_vec_sub(a.z > cut ? a : b, low),
                 end = sup_vec_step(low, (cut - low.z) / rise.z, rise);
        SUP_PUSH(arena, ends.points, ends.count, sup_vec(end.x, end.y, z));
    }
    return ends;
}

sup_vec3 sup_outline_offset(sup_points outline, sup_vec3 point) {
    sup_vec3 best = {{INFINITY}};
    for (size_t k = 0; k < outline.count; k += 2) {
        sup_vec3 start = sup_vec_sub(outline.points[k], point),
                 along = sup_vec_sub(outline.points[k + 1], outline.points[k]);
        double share = -sup_vec_dot(start, along) / sup_max(sup_vec_dot(along, along), 1e-300);
        sup_vec3 offset = sup_vec_step(start, sup_clamp(share, 0, 1), along);
        if (sup_vec_dot(offset, offset) < sup_vec_dot(best, best))
            best = offset;
    }
    return best;
}
