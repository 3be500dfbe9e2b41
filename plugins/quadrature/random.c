// Monte Carlo integration: points drawn uniformly from the body, with equal weights.
#include "core/random.h"
#include "points.h"

static sup_rule rule(const void *self, const sup_setup *setup) {
    const sup_solid *solid = setup->body->solid;
    size_t count = *(const size_t *)self;
    sup_vec3 *points = SUP_NEW(setup->arena, sup_vec3, count);
    sup_random random = sup_random_create(setup->seed, 2);
    for (size_t p = 0; p < count;) {
        bool inside = false;
        points[p] = sup_random_point(&random, sup_section_bounds(solid));
        sup_solid_contains(solid, 1, &points[p], &inside);
        p += inside;
    }
    return sup_rule_even(setup, count, points);
}

static const sup_param params[] = {SUP_POINTS_PARAM, {0}};
static const sup_quadrature_vtable vtable = {rule};

const sup_plugin sup_quadrature_random = {
    SUP_PLUGIN_HEAD,
    .kind = "quadrature",
    .name = "random",
    .summary = "uniform random points, equally weighted, as Simplicits has them",
    .params = params,
    .create = sup_points_create,
    SUP_VTABLE(vtable),
};
