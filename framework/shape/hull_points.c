// Points that stand for the outside of a body.
#include "shape/hull.h"

#include "core/memory.h"
#include "math/section.h"
#include "math/triangle.h"
#include "shape/closed.h"
#include "shape/skin.h"
#include "shape/voxels.h"

// A ball's radius, over the farthest that the outside is from a point. A larger one could lie
// deeper and so be smoother, but would fatten thin parts.
static const double OVERLAP = 1.25;

sup_points sup_solid_surface_points(const sup_solid *solid, sup_arena *arena, size_t most,
                                    double *area) {
    sup_arena *scratch = sup_arena_create(arena);
    // The middle of a shell is no part of its outside.
    sup_skin skin = sup_shape_half_thickness(((const sup_voxels *)solid)->shape, scratch) > 0
                        ? (sup_skin){0}
                        : sup_solid_skin(solid, scratch);
    sup_vec3 *candidates = NULL;
    size_t count = sup_solid_boundary(solid, scratch, &candidates);
    // A surface of random slope crosses 3/2 lattice edges for each face of a voxel that it covers,
    // and an outline 4/pi.
    *area = sup_is_plane(solid)
                ? (double)count * solid->spacing * sup_section_depth(solid) * SUP_PI / 4
                : (double)count * pow(solid->spacing, 2) / 1.5;
    *area = skin.area > 0 ? skin.area : *area;
    for (size_t v = 0; v < skin.points.count; v++)
        SUP_PUSH(scratch, candidates, count, skin.points.points[v]);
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

// Places on the outside of a body, each with an outward normal.
typedef struct outside {
    sup_points places;
    sup_vec3 *normals;
    double area;
} outside;

// The vertices of its contour, the middles of the triangles, and the faces of its cuts.
static outside outside_of(const sup_solid *solid, sup_arena *arena) {
    sup_surface surface = sup_shape_triangles(((const sup_voxels *)solid)->shape, solid, arena);
    size_t count = surface.vertex_count;
    outside o = {{count, sup_copy(arena, surface.vertices, count, sizeof(sup_vec3))},
                 SUP_NEW(arena, sup_vec3, count + surface.triangle_count)};
    for (size_t t = 0; t < surface.triangle_count; t++) {
        sup_triangle triangle = sup_triangle_of(surface, t);
        sup_vec3 area = o.normals[o.places.count] = sup_triangle_area(triangle);
        SUP_PUSH(arena, o.places.points, o.places.count, sup_triangle_centroid(triangle));
        for (const uint32_t *v = surface.triangles + 3 * t; v < surface.triangles + 3 * t + 3; v++)
            o.normals[*v] = sup_vec_add(o.normals[*v], area);
        o.area += sup_vec_norm(area);
    }
    sup_cuts_add_faces(solid, arena, &o.places.points, &o.places.count);
    o.normals = sup_reserve(arena, o.normals, o.places.count, sizeof(sup_vec3));
    return o;
}

// A ball sinks no further than the middle of a thin part, and stays on its side of a cut.
static sup_vec3 sunk(const sup_solid *solid, sup_vec3 point, sup_vec3 normal, double depth) {
    const sup_shape *shape = ((const sup_voxels *)solid)->shape;
    for (int tries = 0; tries < 3; tries++) {
        sup_vec3 center = sup_vec_step(point, -depth, normal),
                 beyond = sup_vec_step(center, -depth, normal);
        if (sup_shape_holds(shape, center) && sup_shape_holds(shape, beyond) &&
            !sup_solid_severs(solid, point, beyond))
            return center;
        depth /= 2;
    }
    return point;
}

// Each ball sinks as far as it can and still cover the places that are nearest to it.
static void sink(sup_hull *hull, const sup_solid *solid, sup_arena *scratch, const outside *o) {
    size_t count = hull->vertices.count;
    sup_vec3 *x = hull->vertices.points, *normals = SUP_NEW(scratch, sup_vec3, count);
    sup_tree tree = sup_tree_create(scratch, count, x);
    uint32_t *owner = SUP_NEW(scratch, uint32_t, o->places.count);
    double *depth = SUP_NEW(scratch, double, count);
    // A triangular lattice, which covers best, leaves 0.62 of the root of each point's area.
    double farthest = 0.62 * sqrt(hull->breadth);
    for (size_t p = 0; p < o->places.count; p++) {
        double distance = 0;
        sup_tree_nearest(&tree, o->places.points[p], 1, &owner[p], &distance);
        farthest = sup_max(farthest, distance);
        normals[owner[p]] = sup_vec_add(normals[owner[p]], o->normals[p]);
    }
    double radius = hull->excess = hull->radius = OVERLAP * farthest;
    for (size_t v = 0; v < count; v++) {
        normals[v] = sup_vec_unit(normals[v]);
        depth[v] = sqrt(radius * radius - farthest * farthest);
    }
    for (size_t p = 0; p < o->places.count; p++) {
        sup_vec3 offset = sup_vec_sub(o->places.points[p], x[owner[p]]);
        double rise = sup_vec_dot(offset, normals[owner[p]]),
               room = radius * radius - sup_vec_dot(offset, offset);
        depth[owner[p]] = sup_min(depth[owner[p]], sqrt(rise * rise + room) - rise);
    }
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t v = 0; v < count; v++)
        x[v] = sunk(solid, x[v], normals[v], depth[v]);
}

sup_hull sup_solid_balls(const sup_solid *solid, sup_arena *arena, size_t most) {
    sup_arena *scratch = sup_arena_create(arena);
    outside o = outside_of(solid, scratch);
    uint32_t *picked = SUP_NEW(scratch, uint32_t, most);
    size_t count = sup_farthest_points(scratch, o.places.count, o.places.points, 0, most, picked);
    sup_hull hull = {{count, SUP_NEW(arena, sup_vec3, count)},
                     1,
                     count,
                     SUP_NEW(arena, uint32_t, count),
                     .breadth = o.area / (double)count,
                     .is_thick = true};
    for (uint32_t v = 0; v < count; v++) {
        hull.vertices.points[v] = o.places.points[picked[v]];
        hull.cells[v] = v;
    }
    sink(&hull, solid, scratch, &o);
    sup_arena_destroy(scratch);
    return hull;
}
