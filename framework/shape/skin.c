// The points, area and display of the outside of a solid.
#include "shape/skin.h"

#include "math/surface.h"
#include "shape/closed.h"
#include "shape/outline.h"
#include "shape/strips.h"
#include "shape/voxels.h"

// An outline has at least this many points to the body's size.
enum { OUTLINE_POINTS = 500 };

static const sup_shape *shape_of(const sup_solid *solid) {
    return ((const sup_voxels *)solid)->shape;
}

static sup_points outline_of(const sup_solid *solid, sup_arena *arena) {
    return sup_outline_create(shape_of(solid), arena, sup_box_center(solid->bounds).z);
}

sup_skin sup_solid_skin(const sup_solid *solid, sup_arena *arena) {
    if (!sup_is_plane(solid)) {
        sup_surface surface = sup_shape_triangles(shape_of(solid), solid, arena);
        return (sup_skin){{surface.vertex_count, sup_copy(arena, surface.vertices,
                                                          surface.vertex_count, sizeof(sup_vec3))},
                          sup_surface_area(surface)};
    }
    sup_points ends = outline_of(solid, arena);
    sup_skin skin = {0};
    for (size_t k = 0; k < ends.count; k += 2) {
        sup_vec3 along = sup_vec_sub(ends.points[k + 1], ends.points[k]);
        int pieces = (int)(OUTLINE_POINTS * sup_vec_norm(along) / solid->size) + 1;
        for (int piece = 0; piece <= pieces; piece++)
            SUP_PUSH(arena, skin.points.points, skin.points.count,
                     sup_vec_step(ends.points[k], (double)piece / pieces, along));
        skin.area += sup_vec_norm(along) * sup_section_depth(solid);
    }
    return skin;
}

sup_surface sup_solid_display(const sup_solid *solid, sup_arena *arena) {
    sup_surface surface = sup_is_plane(solid)
                              ? sup_strips_fill(solid, arena, outline_of(solid, arena))
                              : sup_shape_display(shape_of(solid), solid, arena);
    if (surface.vertex_count == 0) {
        sup_vec3 *boundary = NULL;
        surface.vertex_count = sup_solid_boundary(solid, arena, &boundary);
        surface.vertices = boundary;
    }
    return sup_cuts_split(solid, arena, surface, !sup_is_plane(solid));
}
