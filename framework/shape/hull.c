// Hulls from triangles, outlines and points.
#include "shape/hull.h"

#include <stdlib.h>

#include "core/memory.h"
#include "math/neighbours.h"
#include "math/section.h"
#include "shape/closed.h"
#include "shape/outline.h"
#include "shape/skin.h"
#include "shape/voxels.h"

sup_points sup_solid_surface_points(const sup_solid *solid, sup_arena *arena, size_t most,
                                    double *area) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_skin outside = sup_solid_skin(solid, scratch);
    sup_vec3 *candidates = NULL;
    size_t count = sup_solid_boundary(solid, scratch, &candidates);
    // A surface of random slope crosses 3/2 lattice edges for each face of a voxel that it covers,
    // and an outline 4/pi.
    *area = sup_is_plane(solid)
                ? (double)count * solid->spacing * sup_section_depth(solid) * SUP_PI / 4
                : (double)count * pow(solid->spacing, 2) / 1.5;
    *area = outside.area > 0 ? outside.area : *area;
    for (size_t v = 0; v < outside.points.count; v++)
        SUP_PUSH(scratch, candidates, count, outside.points.points[v]);
    uint32_t *picked = SUP_NEW(scratch, uint32_t, most);
    sup_points points = {sup_farthest_points(scratch, count, candidates, 0, most, picked),
                         SUP_NEW(arena, sup_vec3, most)};
    for (size_t p = 0; p < points.count; p++) {
        points.points[p] = candidates[picked[p]];
        points.points[p].z = sup_is_plane(solid) ? 0 : points.points[p].z;
    }
    sup_arena_destroy(scratch);
    return points;
}

static int corner_order(const void *first, const void *second, void *points) {
    const sup_vec3 *a = (const sup_vec3 *)points + *(const uint32_t *)first,
                   *b = (const sup_vec3 *)points + *(const uint32_t *)second;
    for (int i = 0; i < 3; i++)
        if (a->e[i] != b->e[i])
            return a->e[i] < b->e[i] ? -1 : 1;
    return 0;
}

// From the corners of each cell in turn.
static sup_hull weld(sup_arena *arena, sup_points soup, int corners, double breadth) {
    uint32_t *order = SUP_NEW(arena, uint32_t, soup.count);
    sup_hull hull = {{0, SUP_NEW(arena, sup_vec3, soup.count)},
                     corners,
                     .cells = SUP_NEW(arena, uint32_t, soup.count),
                     .breadth = breadth};
    for (size_t k = 0; k < soup.count; k++)
        order[k] = (uint32_t)k;
    qsort_r(order, soup.count, sizeof *order, corner_order, soup.points);
    for (size_t k = 0; k < soup.count; k++) {
        if (k == 0 || corner_order(&order[k - 1], &order[k], soup.points) != 0)
            hull.vertices.points[hull.vertices.count++] = soup.points[order[k]];
        hull.cells[order[k]] = (uint32_t)hull.vertices.count - 1;
    }
    for (const uint32_t *v = hull.cells; v < hull.cells + soup.count; v += corners) {
        if (v[0] == v[1] || (corners == 3 && (v[2] == v[0] || v[2] == v[1])))
            continue;
        for (int k = 0; k < corners; k++)
            hull.cells[(size_t)corners * hull.cell_count + (size_t)k] = v[k];
        hull.cell_count++;
    }
    return hull;
}

static sup_hull from_triangles(sup_arena *arena, sup_surface surface) {
    sup_points soup = {3 * surface.triangle_count,
                       SUP_NEW(arena, sup_vec3, 3 * surface.triangle_count)};
    for (size_t k = 0; k < soup.count; k++)
        soup.points[k] = surface.vertices[surface.triangles[k]];
    return weld(arena, soup, 3, 1);
}

sup_hull sup_shape_hull(const sup_shape *shape, const sup_solid *solid, sup_arena *arena) {
    if (!sup_is_plane(solid))
        return from_triangles(arena, sup_shape_triangles(shape, NULL, arena));
    sup_points ends = sup_outline_create(shape, arena, sup_box_center(solid->bounds).z);
    for (size_t k = 0; k < ends.count; k++)
        ends.points[k].z = 0;
    return weld(arena, ends, 2, sup_section_depth(solid));
}

static sup_hull from_points(const sup_solid *solid, sup_arena *arena, size_t most) {
    double area = 0;
    sup_points points = sup_solid_surface_points(solid, arena, most, &area);
    double each = area / (double)points.count;
    sup_hull hull = {points,           1,   points.count, SUP_NEW(arena, uint32_t, points.count),
                     0.6 * sqrt(each), each};
    for (size_t k = 0; k < points.count; k++)
        hull.cells[k] = (uint32_t)k;
    return hull;
}

sup_hull sup_solid_hull(const sup_solid *solid, sup_arena *arena, size_t most, bool closed) {
    const sup_shape *shape = ((const sup_voxels *)solid)->shape;
    if (sup_is_plane(solid))
        return sup_shape_hull(shape, solid, arena);
    sup_surface surface =
        closed ? sup_shape_triangles(shape, solid, arena) : sup_solid_display(solid, arena);
    return surface.triangle_count ? from_triangles(arena, surface)
                                  : from_points(solid, arena, most);
}
