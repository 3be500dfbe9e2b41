// The centres of the cells of an even grid that are inside the body, with equal weights.
#include "math/grid.h"
#include "core/memory.h"
#include "points.h"

static sup_rule rule(const void *self, const sup_setup *setup) {
    const sup_solid *solid = setup->body->solid;
    sup_vec3 sides = sup_box_sides(solid->bounds), *points = NULL;
    sup_lattice lattice =
        sup_lattice_create(sup_section_bounds(solid), (double)*(const size_t *)self * sides.x *
                                                          sides.y * sides.z / solid->volume);
    size_t count = 0;
    for (size_t cell = 0; cell < sup_cells_count(lattice.cells); cell++) {
        sup_vec3 center =
            sup_box_center(sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, cell)));
        bool inside = false;
        sup_solid_contains(solid, 1, &center, &inside);
        if (inside)
            SUP_PUSH(setup->arena, points, count, center);
    }
    return sup_rule_even(setup, count, points);
}

static const sup_param params[] = {SUP_POINTS_PARAM, {0}};
static const sup_quadrature_vtable vtable = {rule};

const sup_plugin sup_quadrature_grid = {
    SUP_PLUGIN_HEAD,
    .kind = "quadrature",
    .name = "grid",
    .summary = "the centres of grid cells, equally weighted, as FreeForm has them",
    .params = params,
    .create = sup_points_create,
    SUP_VTABLE(vtable),
};
