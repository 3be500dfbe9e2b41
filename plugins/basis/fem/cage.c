// VR-GS's cage (Jiang et al. 2024; Li 2025, 6.3.4.2): linear tetrahedra that envelop a body's
// splats. They are the voxels that hold material, and those that the splats' own tetrahedra reach.
#include <stdlib.h>

#include "core/text.h"
#include "fem.h"
#include "supple/envelopes.h"

enum {
    DEFAULT_NODES = 2000,
    MOST_SPAN = 4, // cells that one splat may claim along an axis: haze would swell the cage
    MARGIN = 3,
    ROUNDS = 5
};

// Room that the material at a sample needs. It holds the sample, so its cells hang together.
typedef struct need {
    sup_box box;
    uint32_t sample;
} need;

typedef struct needs {
    size_t count;
    need *list;
} needs;

static needs needs_of(sup_arena *arena, const sup_solid *solid) {
    sup_vec3 *centers = NULL, *corners = sup_solid_envelopes(solid, arena);
    size_t splats = sup_solid_splats(solid, arena, &centers);
    need *list = SUP_NEW(arena, need, splats + solid->count);
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t k = 0; k < splats + solid->count; k++) {
        uint32_t sample = k < splats ? sup_solid_locate(solid, centers[k]) : (uint32_t)(k - splats);
        list[k] = (need){{solid->points[sample], solid->points[sample]}, sample};
        for (size_t c = 0; c < 4 && k < splats; c++)
            list[k].box = sup_box_include(list[k].box, corners[4 * k + c]);
    }
    return (needs){splats + solid->count, list};
}

// Lists the cells of a need, unless they are too many. Returns their number.
static size_t cells_of(const sup_grid *grid, const need *n, size_t *cells) {
    sup_index3 low = sup_grid_find(grid, n->box.min), span = sup_grid_find(grid, n->box.max);
    for (int i = 0; i < 3; i++) {
        span.e[i] += 1 - low.e[i];
        if (span.e[i] > MOST_SPAN)
            return 0;
    }
    for (size_t k = 0; k < sup_cells_count(span); k++)
        cells[k] = (size_t)sup_cell_beside(grid->cells, low, sup_cell_index(span, k));
    return sup_cells_count(span);
}

// The cubes shrink to fit the solid's box, but not across a sheet, where they would be slivers.
static sup_grid cover(sup_arena *arena, const sup_solid *solid, double cell) {
    int margin = sup_solid_splats(solid, NULL, NULL) ? MARGIN : 0;
    sup_grid grid = sup_fem_cubes(arena, solid, cell, margin);
    for (int i = 0; i < solid->dimensions; i++) {
        double side = sup_box_sides(solid->bounds).e[i];
        for (int k = 0; k <= grid.cells.e[i] && side > cell / 2; k++)
            grid.lines[i][k] =
                solid->bounds.min.e[i] + side * (k - margin) / (grid.cells.e[i] - 2 * margin);
    }
    return grid;
}

static int ascending(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static sup_fem_claims claim(sup_arena *arena, const sup_solid *solid, const sup_grid *grid) {
    sup_arena *scratch = sup_arena_create(arena);
    needs all = needs_of(scratch, solid);
    uint64_t *pairs = NULL; // of a cell and a sample
    size_t count = 0, kept = 0, cells[MOST_SPAN * MOST_SPAN * MOST_SPAN];
    for (const need *n = all.list; n < all.list + all.count; n++)
        for (size_t k = cells_of(grid, n, cells); k > 0; k--)
            SUP_PUSH(scratch, pairs, count, (uint64_t)cells[k - 1] << 32U | n->sample);
    if (count > 0)
        qsort(pairs, count, sizeof *pairs, ascending);
    sup_fem_claims claims = {SUP_NEW(arena, size_t, sup_cells_count(grid->cells) + 1)};
    for (size_t k = 0; k < count; k++)
        if (k == 0 || pairs[k] != pairs[k - 1]) {
            SUP_PUSH(arena, claims.samples, kept, (uint32_t)pairs[k]);
            claims.start[(pairs[k] >> 32U) + 1]++;
        }
    for (size_t c = 0; c < sup_cells_count(grid->cells); c++)
        claims.start[c + 1] += claims.start[c];
    sup_arena_destroy(scratch);
    return claims;
}

// Those of the cells that are needed, before gaps double any.
static double count_vertices(sup_arena *arena, const sup_solid *solid, needs all, double cell) {
    sup_grid grid = cover(arena, solid, cell);
    sup_index3 vertices = {{grid.cells.e[0] + 1, grid.cells.e[1] + 1, grid.cells.e[2] + 1}};
    bool *is_needed = SUP_NEW(arena, bool, sup_cells_count(grid.cells)),
         *is_used = SUP_NEW(arena, bool, sup_cells_count(vertices));
    size_t count = 0, cells[MOST_SPAN * MOST_SPAN * MOST_SPAN];
    for (const need *n = all.list; n < all.list + all.count; n++)
        for (size_t k = cells_of(&grid, n, cells); k > 0; k--)
            is_needed[cells[k - 1]] = true;
    for (size_t c = 0; c < sup_cells_count(grid.cells); c++)
        for (int k = 0; is_needed[c] && k < (sup_is_plane(solid) ? 4 : 8); k++) {
            bool *used = is_used + sup_cell_beside(vertices, sup_cell_index(grid.cells, c),
                                                   (sup_index3){{k % 2, k / 2 % 2, k / 4}});
            count += !*used;
            *used = true;
        }
    return (double)count;
}

// The count goes in jumps, so this keeps the best of a few tries.
static double cell_for(const sup_setup *setup, double nodes) {
    const sup_solid *solid = setup->body->solid;
    sup_arena *scratch = sup_arena_create(setup->arena);
    needs all = needs_of(scratch, solid);
    double least = solid->size / 400, cell = sup_grid_side(setup->body, scratch, nodes / 2),
           best = cell, miss = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        cell = sup_number_round(sup_clamp(cell, least, solid->size), 3);
        double ratio = count_vertices(scratch, solid, all, cell) / nodes;
        best = fabs(log(ratio)) < miss ? cell : best;
        miss = sup_min(miss, fabs(log(ratio)));
        cell *= pow(ratio, 1.0 / solid->dimensions);
    }
    sup_arena_destroy(scratch);
    return best;
}

static void *create(const sup_setup *setup) {
    bool has_cell = sup_param_given(setup, "cell");
    if (has_cell && sup_param_given(setup, "nodes"))
        return sup_param_fail(setup, "nodes", "both 'cell' and 'nodes' are given; keep one");
    double cell = has_cell ? sup_param_number(setup, "cell")
                           : cell_for(setup, sup_param_or(setup, "nodes", DEFAULT_NODES));
    if (!sup_fem_check_cubes(setup, cell))
        return NULL;
    return sup_fem_create(setup, (sup_fem_source){.cell = cell, .voxels = cover, claim}, true);
}

static const sup_param params[] = {
    {"nodes", SUP_INTEGER, NULL, "[8, 50000]", NULL,
     "about how many nodes it has, before those at gaps are doubled; by default 2,000"},
    {"cell", SUP_NUMBER, NULL, "(0, inf)", "m",
     "the longest side of its cells, in place of 'nodes'"},
    {0}};

const sup_plugin sup_basis_cage = {
    SUP_PLUGIN_HEAD,
    .kind = "basis",
    .name = "cage",
    .summary =
        "coarse linear tetrahedra that envelop a body and its splats, with the body's own mass",
    .citation = "Jiang et al., VR-GS: A Physical Dynamics-Aware Interactive Gaussian Splatting "
                "System in Virtual Reality, 2024",
    .params = params,
    .create = create,
    SUP_VTABLE(sup_fem_vtable),
};
