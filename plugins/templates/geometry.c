// A geometry: a torus about the y axis. supple/geometry.h has the contract.
#include "supple/geometry.h"

typedef struct torus {
    double ring, tube;
} torus;

static void *create(const sup_setup *setup) {
    torus *self = SUP_NEW(setup->arena, torus, 1);
    *self = (torus){sup_param_number(setup, "ring"), sup_param_number(setup, "tube")};
    if (self->tube >= self->ring)
        return sup_param_fail(setup, "tube", "the tube fills the hole; make it less than 'ring'");
    return self;
}

static sup_box bounds(const void *instance) {
    const torus *self = instance;
    sup_vec3 corner = sup_vec(self->ring + self->tube, self->tube, self->ring + self->tube);
    return (sup_box){sup_vec_scale(-1, corner), corner};
}

// From the nearest point of the circle in the middle of the tube.
static sup_vec3 offset(const torus *self, sup_vec3 point) {
    double angle = atan2(point.z, point.x);
    return sup_vec_step(point, -self->ring, sup_vec(cos(angle), 0, sin(angle)));
}

static void occupancy(const void *instance, size_t count, const sup_vec3 *points, double *inside) {
    const torus *self = instance;
    for (size_t p = 0; p < count; p++)
        inside[p] = sup_vec_norm(offset(self, points[p])) <= self->tube;
}

// Optional, with SUP_DISTANCE: it lets the shape be an obstacle.
static void distance(const void *instance, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    const torus *self = instance;
    for (size_t p = 0; p < count; p++) {
        sup_vec3 away = offset(self, points[p]);
        distances[p] = sup_vec_norm(away) - self->tube;
        normals[p] = sup_vec_norm(away) > 0 ? sup_vec_unit(away) : sup_vec(0, 1, 0);
    }
}

static const sup_param params[] = {
    {"ring", SUP_NUMBER, "0.4", "(0, inf)", "m", "from the axis to the middle of the tube"},
    {"tube", SUP_NUMBER, "0.15", "(0, inf)", "m", "the radius of the tube"},
    {0}};
static const sup_geometry_vtable vtable = {bounds, occupancy, distance};

static const sup_plugin plugin = {
    SUP_PLUGIN_HEAD,     .kind = "geometry",
    .name = "my_plugin", .summary = "a torus about the y axis",
    .params = params,    .offers = SUP_BOUNDED | SUP_DISTANCE,
    .create = create,    SUP_VTABLE(vtable),
};
SUP_EXPORT(&plugin)
