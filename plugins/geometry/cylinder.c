// A solid cylinder with flat ends.
#include "primitive.h"

typedef struct cylinder {
    sup_vec3 center, axis, across; // the last two are unit vectors at right angles
    double radius, half_height;
} cylinder;

static void *create(const sup_setup *setup) {
    cylinder *rod = SUP_NEW(setup->arena, cylinder, 1);
    if (!sup_primitive_direction(setup, "axis", &rod->axis))
        return NULL;
    rod->across = sup_primitive_across(rod->axis);
    rod->center = sup_param_vector(setup, "center");
    rod->radius = sup_param_number(setup, "radius");
    rod->half_height = sup_param_number(setup, "height") / 2;
    return rod;
}

static double reach(const void *self, sup_vec3 direction) {
    const cylinder *rod = self;
    return sup_vec_dot(rod->center, direction) +
           rod->half_height * fabs(sup_vec_dot(rod->axis, direction)) +
           rod->radius * sup_vec_norm(sup_vec_cross(rod->axis, direction));
}

static sup_box bounds(const void *self) { return sup_primitive_bounds(reach, self); }

static double distance_to(const cylinder *rod, sup_vec3 point, sup_vec3 *normal) {
    sup_vec3 offset = sup_vec_sub(point, rod->center);
    double along = sup_vec_dot(offset, rod->axis);
    sup_vec3 radial = sup_vec_cross(sup_vec_cross(rod->axis, offset), rod->axis);
    double length = sup_vec_norm(radial);
    double past_side = length - rod->radius, past_end = fabs(along) - rod->half_height;
    sup_vec3 side = length > 0 ? sup_vec_unit(radial) : rod->across;
    sup_vec3 end = sup_vec_scale(along < 0 ? -1 : 1, rod->axis);
    if (past_side > 0 && past_end > 0) {
        *normal = sup_vec_unit(sup_vec_step(sup_vec_scale(past_side, side), past_end, end));
        return hypot(past_side, past_end);
    }
    *normal = past_side > past_end ? side : end;
    return sup_max(past_side, past_end);
}

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    sup_vec3 normal;
    for (size_t p = 0; p < count; p++)
        occupied[p] = distance_to(self, points[p], &normal) <= 0;
}

static void distance(const void *self, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    for (size_t p = 0; p < count; p++)
        distances[p] = distance_to(self, points[p], &normals[p]);
}

// Squares about the z axis become circles.
static sup_vec3 place(const void *self, sup_vec3 on_cube) {
    const cylinder *rod = self;
    sup_vec3 radial = sup_vec_step(sup_vec_scale(on_cube.x, rod->across), on_cube.y,
                                   sup_vec_cross(rod->axis, rod->across));
    return sup_vec_step(sup_vec_step(rod->center, on_cube.z * rod->half_height, rod->axis),
                        rod->radius * sup_max(fabs(on_cube.x), fabs(on_cube.y)),
                        sup_vec_unit(radial));
}

static sup_surface surface(const void *self, sup_arena *arena) {
    const cylinder *rod = self;
    // A thin rod is cut as if it were stouter, so that it stays round.
    double width = sup_max(rod->radius, rod->half_height / 16);
    return sup_primitive_surface(arena, sup_vec(width, width, rod->half_height), place, self);
}

static const sup_param params[] = {
    {"center", SUP_VECTOR, "[0, 0, 0]", NULL, "m", "the middle of the axis"},
    {"axis", SUP_VECTOR, "[0, 1, 0]", NULL, NULL, "the direction from one end to the other"},
    {"radius", SUP_NUMBER, "0.5", "(0, inf)", "m", "from the axis to the side"},
    {"height", SUP_NUMBER, "1", "(0, inf)", "m", "from one end to the other"},
    {0}};

static const sup_geometry_vtable vtable = {bounds, occupancy, distance, reach, surface};

const sup_plugin sup_geometry_cylinder = {
    SUP_PLUGIN_HEAD,    .kind = "geometry",
    .name = "cylinder", .summary = "a solid cylinder with flat ends",
    .params = params,   .offers = SUP_BOUNDED | SUP_DISTANCE | SUP_CONVEX,
    .create = create,   SUP_VTABLE(vtable)};
