// A shape with slots where its solid is cut.
#include "shape/slots.h"

#include "core/memory.h"
#include "math/section.h"
#include "shape/voxels.h"

typedef struct slotted {
    const sup_voxels *voxels;
    double half;
} slotted;

// The point's height above a cut that is within `limit` of it, and otherwise infinite.
static double height_above(const sup_cut *cut, sup_vec3 point, double limit) {
    double height = sup_vec_dot(cut->normal, sup_vec_sub(point, cut->point));
    sup_vec3 foot = sup_vec_step(point, -height, cut->normal);
    bool is_near = fabs(height) < limit;
    if (is_near && cut->region)
        sup_shape_contains(cut->region, 1, &foot, &is_near);
    return is_near ? height : INFINITY;
}

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    const slotted *s = self;
    for (size_t p = 0; p < count; p++) {
        bool inside = true;
        for (size_t k = 0; k < s->voxels->cut_count && inside; k++)
            inside = isinf(height_above(&s->voxels->cuts[k], points[p], s->half));
        occupied[p] = inside && sup_shape_holds(s->voxels->shape, points[p]);
    }
}

// It is exact near the surface, but for the end of a slot; that keeps a contour's edges sharp.
static void distance(const void *self, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    const slotted *s = self;
    sup_shape_distance(s->voxels->shape, count, points, distances, normals);
    for (size_t p = 0; p < count; p++)
        for (size_t k = 0; k < s->voxels->cut_count; k++) {
            const sup_cut *cut = &s->voxels->cuts[k];
            double height = height_above(cut, points[p], 2 * s->half);
            if (s->half - fabs(height) > distances[p]) {
                distances[p] = s->half - fabs(height);
                normals[p] = sup_vec_scale(height > 0 ? -1 : 1, cut->normal);
            }
        }
}

const sup_shape *sup_slots_shape(const sup_solid *solid, sup_arena *arena, double half) {
    static const sup_geometry_vtable vtable = {.occupancy = occupancy, .distance = distance};
    slotted *self = SUP_NEW(arena, slotted, 1);
    *self = (slotted){(const sup_voxels *)solid, half};
    sup_shape *shape = SUP_NEW(arena, sup_shape, 1);
    *shape = (sup_shape){{.self = self, .setup.arena = arena},
                         &vtable,
                         1,
                         sup_mat_identity(),
                         .bounds = solid->bounds,
                         self->voxels->shape->offers & (SUP_BOUNDED | SUP_DISTANCE),
                         SUP_NEW(arena, sup_surface, 1)};
    return shape;
}

void sup_slots_resize(const sup_solid *solid, sup_points points, double from, double to) {
    const sup_voxels *voxels = (const sup_voxels *)solid;
    double limit = 2 * sup_max(from, to);
    for (const sup_cut *cut = voxels->cuts; cut < voxels->cuts + voxels->cut_count; cut++)
        for (sup_vec3 *x = points.points; x < points.points + points.count; x++) {
            double height = height_above(cut, sup_section_point(solid, *x), limit),
                   was = fabs(height);
            if (isinf(height))
                continue;
            double now =
                was < from ? was * to / from : to + (was - from) * (limit - to) / (limit - from);
            *x = sup_vec_step(*x, copysign(now, height) - height, cut->normal);
        }
}
