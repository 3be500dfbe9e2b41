// A solid ball.
#include "primitive.h"

typedef struct sphere {
    sup_vec3 center;
    double radius;
} sphere;

static void *create(const sup_setup *setup) {
    sphere *ball = SUP_NEW(setup->arena, sphere, 1);
    *ball = (sphere){sup_param_vector(setup, "center"), sup_param_number(setup, "radius")};
    return ball;
}

static double reach(const void *self, sup_vec3 direction) {
    const sphere *ball = self;
    return sup_vec_dot(ball->center, direction) + ball->radius * sup_vec_norm(direction);
}

static sup_box bounds(const void *self) { return sup_primitive_bounds(reach, self); }

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    const sphere *ball = self;
    for (size_t p = 0; p < count; p++)
        occupied[p] = sup_vec_distance(points[p], ball->center) <= ball->radius;
}

static void distance(const void *self, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    const sphere *ball = self;
    for (size_t p = 0; p < count; p++) {
        sup_vec3 offset = sup_vec_sub(points[p], ball->center);
        double length = sup_vec_norm(offset);
        distances[p] = length - ball->radius;
        normals[p] = length > 0 ? sup_vec_unit(offset) : sup_vec(0, 1, 0);
    }
}

static sup_vec3 place(const void *self, sup_vec3 on_cube) {
    const sphere *ball = self;
    // Equal steps on the cube become equal angles.
    for (int i = 0; i < 3; i++)
        on_cube.e[i] = tan(on_cube.e[i] * SUP_PI / 4);
    return sup_vec_step(ball->center, ball->radius, sup_vec_unit(on_cube));
}

static sup_surface surface(const void *self, sup_arena *arena) {
    return sup_primitive_surface(arena, sup_vec(1, 1, 1), place, self);
}

static const sup_param params[] = {
    {"center", SUP_VECTOR, "[0, 0, 0]", NULL, "m", "the middle"},
    {"radius", SUP_NUMBER, "0.5", "(0, inf)", "m", "from the middle to the surface"},
    {0}};

static const sup_geometry_vtable vtable = {bounds, occupancy, distance, reach, surface};

const sup_plugin sup_geometry_sphere = {
    SUP_PLUGIN_HEAD,  .kind = "geometry",
    .name = "sphere", .summary = "a solid ball",
    .params = params, .offers = SUP_BOUNDED | SUP_DISTANCE | SUP_CONVEX,
    .create = create, SUP_VTABLE(vtable)};
