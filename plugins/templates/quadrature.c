// A quadrature: the points of Halton's sequence that are in the body, with equal weights.
// supple/quadrature.h has the contract.
#include "supple/quadrature.h"

static void *create(const sup_setup *setup) {
    size_t *count = SUP_NEW(setup->arena, size_t, 1);
    *count = (size_t)sup_param_integer(setup, "points");
    return count;
}

// The digits of `index`, mirrored about the point.
static double halton(size_t index, size_t base) {
    return index ? ((double)(index % base) + halton(index / base, base)) / (double)base : 0;
}

static sup_rule rule(const void *self, const sup_setup *setup) {
    const sup_solid *solid = setup->body->solid;
    size_t count = *(const size_t *)self;
    sup_vec3 *points = SUP_NEW(setup->arena, sup_vec3, count), sides = sup_box_sides(solid->bounds);
    double *weights = SUP_NEW(setup->arena, double, count);
    for (size_t p = 0, index = 1; p < count; index++) {
        points[p] = sup_vec_add(solid->bounds.min,
                                sup_vec(sides.x * halton(index, 2), sides.y * halton(index, 3),
                                        sides.z * halton(index, 5)));
        weights[p] = solid->volume / (double)count;
        bool inside = false;
        sup_solid_contains(solid, 1, &points[p], &inside);
        p += inside;
    }
    return (sup_rule){count, points, weights};
}

static const sup_param params[] = {{"points", SUP_INTEGER, "4096", "[1, 1e7]", NULL, "how many"},
                                   {0}};
static const sup_quadrature_vtable vtable = {rule};

static const sup_plugin plugin = {
    SUP_PLUGIN_HEAD,     .kind = "quadrature",
    .name = "my_plugin", .summary = "Halton points, equally weighted",
    .params = params,    .create = create,
    SUP_VTABLE(vtable),
};
SUP_EXPORT(&plugin)
