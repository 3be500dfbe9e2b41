// Outlines, and the way to them.
#include "shape/outline.h"

#include "math/grid.h"

enum { SQUARES = 100000 };

// Marching squares: a segment cuts off each run of corners that are outside.
static void trace_square(const sup_shape *shape, sup_arena *arena, const sup_vec3 *corners,
                         const bool *inside, sup_points *ends) {
    for (int k = 0; k < 4; k++) {
        int first = (k + 1) % 4, last = first;
        if (!inside[k] || inside[first])
            continue;
        while (!inside[(last + 1) % 4])
            last = (last + 1) % 4;
        SUP_PUSH(arena, ends->points, ends->count,
                 sup_shape_crossing(shape, corners[k], corners[first], 30));
        SUP_PUSH(arena, ends->points, ends->count,
                 sup_shape_crossing(shape, corners[(last + 1) % 4], corners[last], 30));
    }
}

// The outermost corners are beyond the bounds.
sup_points sup_outline_trace(const sup_shape *shape, sup_arena *arena, double z) {
    sup_box box = shape->bounds;
    box.min.z = box.max.z = z;
    sup_lattice lattice = sup_lattice_create(box, SQUARES);
    sup_vec3 sides = sup_lattice_sides(&lattice);
    sup_index3 cells = {{lattice.cells.e[0] + 2, lattice.cells.e[1] + 2, 1}};
    size_t count = sup_cells_count(cells), row = (size_t)cells.e[1];
    sup_vec3 *points = SUP_NEW(arena, sup_vec3, count);
    bool *inside = SUP_NEW(arena, bool, count);
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t p = 0; p < count; p++) {
        sup_index3 at = sup_cell_index(cells, p);
        points[p] = sup_vec(box.min.x + (at.e[0] - 0.5) * sides.x,
                            box.min.y + (at.e[1] - 0.5) * sides.y, z);
        inside[p] = sup_shape_holds(shape, points[p]);
    }
    sup_points ends = {0};
    for (size_t p = 0; p + row + 1 < count; p++)
        trace_square(shape, arena,
                     (sup_vec3[]){points[p], points[p + row], points[p + row + 1], points[p + 1]},
                     (bool[]){inside[p], inside[p + row], inside[p + row + 1], inside[p + 1]},
                     &ends);
    return ends;
}

sup_points sup_outline_create(const sup_shape *shape, sup_arena *arena, double z) {
    sup_surface surface = sup_shape_own_surface(shape, arena);
    if (surface.triangle_count == 0)
        return sup_outline_trace(shape, arena, z);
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
        if (ends.count % 2 == 0 && a.z > cut) {
            ends.points[ends.count - 1] = ends.points[ends.count - 2];
            ends.points[ends.count - 2] = sup_vec(end.x, end.y, z);
        }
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
