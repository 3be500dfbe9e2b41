// Anchors are the sites of Voronoi cells among the samples that points lie by.
#include "sim/show/anchors.h"

#include "shape/voronoi.h"

// The page takes about a millisecond for 100,000 weights.
static const double WEIGHTS = 4e5, FEWEST = 500, MOST = 6000;

static sup_points choose(const sup_table *table, sup_arena *arena, sup_points points,
                         uint32_t *follows) {
    const sup_solid *solid = table->object->solid;
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t p = 0; p < points.count; p++)
        follows[p] = sup_solid_locate(solid, points.points[p]);
    bool *is_near = SUP_NEW(arena, bool, solid->count);
    for (size_t p = 0; p < points.count; p++)
        is_near[follows[p]] = true;
    double wanted = WEIGHTS / (double)table->functions;
    sup_voronoi cells = sup_voronoi_create(arena, solid, NULL);
    sup_voronoi_spread(&cells, is_near, (size_t)sup_clamp(wanted, FEWEST, MOST), 0);
    for (size_t p = 0; p < points.count; p++)
        follows[p] = cells.owner[follows[p]];
    return (sup_points){cells.count, cells.sites};
}

// The maps are at the origin, and a nudge along each axis from it.
static void add_frame(sup_embedding *frames, size_t f, const sup_map *maps, double nudge) {
    size_t width = maps->width, first = frames->start[f];
    for (size_t k = f * width, at = first; k < (f + 1) * width; k++, at++) {
        frames->node[at] = (uint32_t)(at - first);
        frames->weights[at][0] = (float)maps->value[k];
        for (size_t m = 1; m < 4; m++)
            frames->weights[at][m] = (float)((maps[m].value[k] - maps->value[k]) / nudge);
    }
    frames->start[f + 1] = (uint32_t)(first + width);
}

sup_embedding sup_anchors_embed(const sup_table *table, sup_arena *arena, sup_points points,
                                uint32_t *follows) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_points origins = choose(table, scratch, points, follows);
    size_t count = origins.count;
    double nudge = 1e-4 * table->object->solid->spacing;
    sup_points nudged = {count, SUP_NEW(scratch, sup_vec3, count)};
    sup_map maps[4];
    for (int m = 0; m < 4; m++) {
        for (size_t f = 0; f < count; f++)
            nudged.points[f] =
                sup_vec_step(origins.points[f], nudge, sup_vec(m == 1, m == 2, m == 3));
        maps[m] = table->map(table, scratch, nudged, NULL);
    }
    size_t room = count * maps->width;
    sup_embedding frames = {count, sup_copy(arena, origins.points, count, sizeof(sup_vec3)),
                            SUP_NEW(arena, uint32_t, count + 1), SUP_NEW(arena, uint32_t, room),
                            sup_alloc(arena, room, sizeof *frames.weights)};
    for (size_t f = 0; f < count; f++)
        add_frame(&frames, f, maps, nudge);
    sup_arena_destroy(scratch);
    return frames;
}
