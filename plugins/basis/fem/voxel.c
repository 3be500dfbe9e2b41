// ElastoGen's mesh (Feng et al. 2024, 4.2): equal cubes, six linear tetrahedra in each that holds
// material. A voxel weighs, and resists, as much as the share of it that is material.
#include "fem.h"

enum { VOXELS_ACROSS = 32 };

sup_grid sup_fem_cubes(sup_arena *arena, const sup_solid *solid, double cell, int margin) {
    sup_box bounds = sup_section_bounds(solid);
    sup_grid grid;
    for (int i = 0; i < 3; i++) {
        double side = i < solid->dimensions ? cell : 0,
               count = sup_max(ceil(sup_box_sides(bounds).e[i] / cell - 1e-6), 1) +
                       (i < solid->dimensions ? 2 * margin : 0);
        grid.cells.e[i] = (int)count;
        grid.lines[i] = SUP_NEW(arena, double, (size_t)count + 1);
        for (int k = 0; k <= grid.cells.e[i]; k++)
            grid.lines[i][k] = sup_box_center(bounds).e[i] + side * (k - count / 2);
    }
    return grid;
}

bool sup_fem_check_cubes(const sup_setup *setup, double cell) {
    double size = sup_box_size(sup_section_bounds(setup->body->solid));
    return cell <= 2 * size ||
           sup_param_fail(
               setup, "cell",
               "a voxel of %g m is far larger than its body, %g m across; use a smaller one", cell,
               size);
}

static sup_grid cover(sup_arena *arena, const sup_solid *solid, double cell) {
    return sup_fem_cubes(arena, solid, cell, 0);
}

static void *create(const sup_setup *setup) {
    double size = sup_box_size(sup_section_bounds(setup->body->solid)),
           cell = sup_param_or(setup, "cell", size / VOXELS_ACROSS);
    if (!sup_fem_check_cubes(setup, cell))
        return NULL;
    return sup_fem_create(setup, (sup_fem_source){.cell = cell, .voxels = cover}, true);
}

static const sup_param params[] = {
    {"cell", SUP_NUMBER, NULL, "(0, inf)", "m",
     "the side of a voxel; by default there are 32 along the body's longest side"},
    {0}};

const sup_plugin sup_basis_voxel = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "voxel",
    .summary = "equal cubes wherever there is material, each of six linear tetrahedra",
    .citation = "Feng et al., ElastoGen: 4D Generative Elastodynamics, 2024",
    .params = params,
    .create = create,
    SUP_VTABLE(sup_fem_vtable),
};
