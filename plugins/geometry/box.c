// A box along the axes. It may be flat, to name a face or an edge as a region.
#include "primitive.h"

static void *create(const sup_setup *setup) {
    sup_box *box = SUP_NEW(setup->arena, sup_box, 1);
    *box = (sup_box){sup_param_vector(setup, "min"), sup_param_vector(setup, "max")};
    for (int i = 0; i < 3; i++)
        if (box->min.e[i] > box->max.e[i])
            return sup_param_fail(setup, "min",
                                  "the box's 'min' is above its 'max' in %c (%.10g > %.10g); give "
                                  "the lowest corner as 'min' and the highest as 'max'",
                                  'x' + i, box->min.e[i], box->max.e[i]);
    return box;
}

static sup_box bounds(const void *self) { return *(const sup_box *)self; }

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    const sup_box *box = self;
    for (size_t p = 0; p < count; p++) {
        bool inside = true;
        for (int i = 0; i < 3; i++)
            inside &= points[p].e[i] >= box->min.e[i] && points[p].e[i] <= box->max.e[i];
        occupied[p] = inside;
    }
}

static void distance(const void *self, size_t count, const sup_vec3 *points, double *distances,
                     sup_vec3 *normals) {
    const sup_box *box = self;
    for (size_t p = 0; p < count; p++) {
        sup_vec3 beyond, face = {0};
        double nearest = -INFINITY; // the signed distance to the plane of `face`
        for (int i = 0; i < 3; i++) {
            double above = points[p].e[i] - box->max.e[i], below = box->min.e[i] - points[p].e[i];
            double side = above >= below ? 1 : -1, gap = sup_max(above, below);
            beyond.e[i] = side * sup_max(gap, 0);
            if (gap > nearest) {
                nearest = gap;
                face = sup_vec(0, 0, 0);
                face.e[i] = side;
            }
        }
        double outside = sup_vec_norm(beyond);
        distances[p] = outside > 0 ? outside : nearest;
        normals[p] = outside > 0 ? sup_vec_unit(beyond) : face;
    }
}

static double reach(const void *self, sup_vec3 direction) {
    const sup_box *box = self;
    double sum = 0;
    for (int i = 0; i < 3; i++)
        sum += direction.e[i] * (direction.e[i] > 0 ? box->max.e[i] : box->min.e[i]);
    return sum;
}

static sup_vec3 place(const void *self, sup_vec3 on_cube) {
    const sup_box *box = self;
    sup_vec3 point;
    // In this form the faces land exactly on `min` and `max`.
    for (int i = 0; i < 3; i++)
        point.e[i] = ((1 - on_cube.e[i]) * box->min.e[i] + (1 + on_cube.e[i]) * box->max.e[i]) / 2;
    return point;
}

static sup_surface surface(const void *self, sup_arena *arena) {
    return sup_primitive_surface(arena, sup_box_sides(bounds(self)), place, self);
}

static const sup_param params[] = {
    {"min", SUP_VECTOR, "[0, 0, 0]", NULL, "m", "the lowest corner"},
    {"max", SUP_VECTOR, "[1, 1, 1]", NULL, "m", "the highest corner"},
    {0}};

static const sup_geometry_vtable vtable = {bounds, occupancy, distance, reach, surface};

const sup_plugin sup_geometry_box = {
    SUP_PLUGIN_HEAD,  .kind = "geometry",
    .name = "box",    .summary = "a box along the axes, its faces included",
    .params = params, .offers = SUP_BOUNDED | SUP_DISTANCE | SUP_CONVEX,
    .create = create, SUP_VTABLE(vtable)};
