// Which surface of a body or an obstacle contact sees, and in how many cells.
#include "shape/hull.h"

#include "math/section.h"
#include "math/sets.h"
#include "shape/cells.h"
#include "shape/closed.h"
#include "shape/outline.h"
#include "shape/skin.h"
#include "shape/slots.h"
#include "shape/voxels.h"

// Over a body's size: the longest side that can follow its bending; how far a cut's faces are set
// back, so that a barrier can act between them; and half a slot that a contour cannot bridge, and
// that a traced outline cannot.
static const double LONGEST = 0.1, SET_BACK = 1e-3, CONTOUR_SLOT = 0.011, OUTLINE_SLOT = 0.003;
// The cells that are tried for being buried; and the most whose middles a hull is put about.
enum { PROBES = 1000, MOST_MIDDLES = 100000 };

static sup_hull from_triangles(sup_arena *arena, sup_surface surface) {
    sup_hull hull = {
        {surface.vertex_count,
         sup_copy(arena, surface.vertices, surface.vertex_count, sizeof(sup_vec3))},
        3,
        surface.triangle_count,
        sup_copy(arena, surface.triangles, 3 * surface.triangle_count, sizeof(uint32_t)),
        .breadth = 1};
    sup_hull_weld(&hull, arena);
    return hull;
}

// A plane that passes a vertex within round-off cuts segments of no length, which are joined too.
static sup_hull from_outline(sup_arena *arena, sup_points ends, const sup_solid *solid) {
    sup_hull hull = {ends, 2, ends.count / 2, SUP_NEW(arena, uint32_t, ends.count),
                     .breadth = sup_section_depth(solid)};
    uint32_t *parent = SUP_NEW(arena, uint32_t, ends.count);
    for (uint32_t k = 0; k < ends.count; k++) {
        ends.points[k].z = 0;
        hull.cells[k] = parent[k] = k;
    }
    sup_hull_weld(&hull, arena);
    for (const uint32_t *v = hull.cells; v < hull.cells + 2 * hull.cell_count; v += 2)
        if (sup_vec_distance(ends.points[v[0]], ends.points[v[1]]) < 1e-7 * solid->size)
            sup_set_join(parent, v[0], v[1]);
    for (size_t k = 0; k < 2 * hull.cell_count; k++)
        hull.cells[k] = sup_set_find(parent, hull.cells[k]);
    sup_hull_compact(&hull, arena);
    return hull;
}

sup_hull sup_shape_hull(const sup_shape *shape, const sup_solid *solid, sup_arena *arena) {
    if (!sup_is_plane(solid))
        return from_triangles(arena, sup_shape_triangles(shape, NULL, arena));
    return from_outline(arena, sup_outline_create(shape, arena, sup_box_center(solid->bounds).z),
                        solid);
}

double sup_shape_half_thickness(const sup_shape *shape, sup_arena *arena) {
    if (!sup_shape_offers(shape, SUP_DISTANCE) || sup_shape_offers(shape, SUP_CONVEX) ||
        !shape->vtable->surface || shape->bvh)
        return 0;
    sup_arena *scratch = sup_arena_create(arena);
    sup_surface own = shape->vtable->surface(shape->instance.self, scratch);
    double half = own.triangle_count ? INFINITY : 0;
    for (size_t t = 0; t < own.triangle_count; t += own.triangle_count / 16 + 1) {
        sup_vec3 point = sup_shape_place(shape, own.vertices[own.triangles[3 * t]]), normal;
        double distance = 0;
        sup_shape_distance(shape, 1, &point, &distance, &normal);
        half = sup_min(half, -distance);
    }
    sup_arena_destroy(scratch);
    return half > 1e-9 * sup_box_size(shape->bounds) ? half : 0;
}

static sup_vec3 middle_of(const sup_hull *hull, size_t cell) {
    sup_vec3 x[3], sum = {{0}};
    sup_hull_corners(hull, cell, x);
    for (int k = 0; k < hull->corners; k++)
        sum = sup_vec_step(sum, 1.0 / hull->corners, x[k]);
    return sum;
}

// Whether over a hundredth of it has material on both sides, as where closed parts overlap.
static bool is_buried(const sup_hull *hull, const sup_solid *solid) {
    const sup_shape *shape = ((const sup_voxels *)solid)->shape;
    const double steps[] = {1e-5, 3e-3, -1e-5};
    double all = 0, buried = 0;
    for (size_t c = 0; c < hull->cell_count && !solid->convex; c += hull->cell_count / PROBES + 1) {
        sup_vec3 area = sup_hull_area(hull, c), at = sup_section_point(solid, middle_of(hull, c));
        bool holds = true;
        for (size_t k = 0; k < SUP_COUNT(steps) && holds; k++)
            holds = sup_shape_holds(shape,
                                    sup_vec_step(at, steps[k] * solid->size, sup_vec_unit(area)));
        all += sup_vec_norm(area);
        buried += holds ? sup_vec_norm(area) : 0;
    }
    return buried > 0.01 * all;
}

// From what the solid holds, whatever surface it has.
static sup_hull traced(const sup_solid *solid, sup_arena *arena) {
    const sup_voxels *voxels = (const sup_voxels *)solid;
    double half = (sup_is_plane(solid) ? OUTLINE_SLOT : CONTOUR_SLOT) * solid->size;
    const sup_shape *shape =
        voxels->cut_count ? sup_slots_shape(solid, arena, half) : voxels->shape;
    sup_hull hull =
        sup_is_plane(solid)
            ? from_outline(arena, sup_outline_trace(shape, arena, sup_box_center(solid->bounds).z),
                           solid)
            : from_triangles(arena, sup_shape_extract(shape, voxels->cut_count ? NULL : solid));
    sup_slots_resize(solid, hull.vertices, half, SET_BACK * solid->size);
    return hull;
}

// With no cells if frames show points.
static sup_hull whole(const sup_solid *solid, sup_arena *arena, bool closed) {
    const sup_voxels *voxels = (const sup_voxels *)solid;
    const sup_shape *shape = voxels->shape;
    double half = sup_shape_half_thickness(shape, arena);
    if (closed ? half > 0 || voxels->cut_count : sup_is_plane(solid) && voxels->cut_count)
        return traced(solid, arena);
    sup_hull hull = sup_is_plane(solid) ? sup_shape_hull(shape, solid, arena)
                                        : from_triangles(arena, sup_solid_display(solid, arena));
    if (closed && (!sup_hull_is_closed(&hull, arena) || is_buried(&hull, solid)))
        return traced(solid, arena);
    if (sup_is_plane(solid) && half == 0 && !sup_hull_is_closed(&hull, arena))
        return traced(solid, arena);
    sup_slots_resize(solid, hull.vertices, SUP_CUT_HALF_WIDTH * solid->size,
                     SET_BACK * solid->size);
    hull.radius = half;
    hull.is_thick = half > 0;
    return hull;
}

// Its vertices, and unless it is very fine, the middles of its cells.
static sup_witnesses witnesses_of(const sup_hull *hull, sup_arena *arena) {
    size_t vertices = hull->vertices.count,
           count = vertices + (hull->cell_count > MOST_MIDDLES ? 0 : hull->cell_count);
    sup_witnesses witnesses = {count, SUP_NEW(arena, sup_vec3, count),
                               SUP_NEW(arena, uint32_t, count)};
    for (size_t p = 0; p < count; p++) {
        witnesses.points[p] =
            p < vertices ? hull->vertices.points[p] : middle_of(hull, p - vertices);
        witnesses.vertex[p] = p < vertices ? (uint32_t)p : *sup_hull_cell(hull, p - vertices);
    }
    return witnesses;
}

static void reduce(sup_hull *hull, sup_arena *arena, const sup_solid *solid, sup_hull_wish wish) {
    double size = 0;
    for (size_t c = 0; c < hull->cell_count; c++)
        size += sup_vec_norm(sup_hull_area(hull, c)) / (double)wish.most;
    // A drawing has fine fillets beside huge flat faces, which need vertices of their own.
    sup_hull_split(hull, arena, 3 * (hull->corners == 3 ? sqrt(size) : size),
                   hull->vertices.count + 2 * wish.most);
    sup_witnesses witnesses = wish.closed ? (sup_witnesses){0} : witnesses_of(hull, arena);
    const uint32_t *owner = sup_hull_reduce(hull, arena, solid, wish.most);
    for (size_t p = 0; p < witnesses.count; p++)
        witnesses.vertex[p] = owner[witnesses.vertex[p]];
    sup_hull_wrap(hull, arena, solid, witnesses);
}

sup_hull sup_solid_hull(const sup_solid *solid, sup_arena *arena, sup_hull_wish wish) {
    sup_hull hull = whole(solid, arena, wish.closed);
    if (hull.cell_count == 0)
        return wish.closed || sup_is_plane(solid) ? hull : sup_solid_balls(solid, arena, wish.most);
    size_t count = hull.vertices.count;
    if (count > wish.most)
        reduce(&hull, arena, solid, wish);
    else
        sup_hull_split(&hull, arena, wish.fills ? 0 : LONGEST * solid->size, wish.most);
    hull.is_finer = count < wish.most && hull.vertices.count > count;
    return hull;
}
