// All that lies behind a plane: a floor, a wall, or one side of a body as a region.
#include "primitive.h"

typedef struct halfspace {
    sup_vec3 point, normal;
} halfspace;

static void *create(const sup_setup *setup) {
    halfspace *plane = SUP_NEW(setup->arena, halfspace, 1);
    plane->point = sup_param_vector(setup, "point");
    return sup_primitive_direction(setup, "normal", &plane->normal) ? plane : NULL;
}

// Finite only along the normal.
static double reach(const void *self, sup_vec3 direction) {
    const halfspace *plane = self;
    double along = sup_vec_dot(plane->normal, direction);
    bool parallel = sup_vec_norm(sup_vec_cross(plane->normal, direction)) <= 1e-14 * along;
    return parallel ? sup_vec_dot(plane->point, direction) : INFINITY;
}

static sup_box bounds(const void *self) { return sup_primitive_bounds(reach, self); }

static double height_above(const halfspace *plane, sup_vec3 point) {
    return sup_vec_dot(sup_vec_sub(point, plane->point), plane->normal);
}

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    for (size_t p = 0; p < count; p++)
        occupied[p] = height_above(self, points[p]) <= 0;
}

static void distance(const void *self, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    const halfspace *plane = self;
    for (size_t p = 0; p < count; p++) {
        distances[p] = height_above(plane, points[p]);
        normals[p] = plane->normal;
    }
}

static const sup_param params[] = {
    {"point", SUP_VECTOR, "[0, 0, 0]", NULL, "m", "any point of the plane"},
    {"normal", SUP_VECTOR, "[0, 1, 0]", NULL, NULL, "the direction out of the solid"},
    {0}};

static const sup_geometry_vtable vtable = {bounds, occupancy, distance, reach};

const sup_plugin sup_geometry_halfspace = {
    SUP_PLUGIN_HEAD,     .kind = "geometry",
    .name = "halfspace", .summary = "all that lies behind a plane, as a floor",
    .params = params,    .offers = SUP_DISTANCE | SUP_CONVEX,
    .create = create,    SUP_VTABLE(vtable)};
