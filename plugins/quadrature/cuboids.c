// PIE-NeRF's integrator points (Feng et al. 2024, 4.3 and 4.4): the kernels' centres, and more by
// farthest-point sampling and Lloyd's relaxation. Each stands for a cuboid, over which F is linear.
// The paper integrates each material over the cuboid by hand. Here its Gauss points do that for any
// material, and exactly if the energy is at most cubic in F.
#include "core/memory.h"
#include "math/cloud.h"
#include "math/svd.h"
#include "points.h"
#include "shape/voronoi.h"

// The samples that a cuboid's moments are taken from, on average.
enum { LEAST_SAMPLES = 12 };

// Samples are in one group if none of the body's planes lies between them.
static uint32_t *group_by_planes(const sup_body *body, sup_arena *arena) {
    uint32_t *group = SUP_NEW(arena, uint32_t, body->solid->count);
    for (size_t s = 0; s < body->solid->count; s++)
        for (int i = 0; i < 3; i++) {
            uint32_t slab = 0;
            while (slab < body->planes.count[i] &&
                   body->planes.at[i][slab] < body->solid->points[s].e[i])
                slab++;
            group[s] = group[s] * (uint32_t)(body->planes.count[i] + 1) + slab;
        }
    return group;
}

// The samples, cell after cell; `start` gets [cells + 1] places in them.
static sup_vec3 *sort_by_cell(const sup_voronoi *cells, size_t **start) {
    const sup_solid *solid = cells->solid;
    size_t *next = *start = SUP_NEW(cells->arena, size_t, cells->count + 2);
    sup_vec3 *sorted = SUP_NEW(cells->arena, sup_vec3, solid->count);
    for (size_t s = 0; s < solid->count; s++)
        next[cells->owner[s] + 2]++;
    for (size_t k = 0; k < cells->count; k++)
        next[k + 2] += next[k + 1];
    for (size_t s = 0; s < solid->count; s++)
        sorted[next[cells->owner[s] + 1]++] = solid->points[s];
    return sorted;
}

// A point that is out of the material, or in another group or part, moves to the nearest sample of
// its cell.
static sup_vec3 keep_within(const sup_voronoi *cells, uint32_t member, size_t count,
                            const sup_vec3 *cloud, sup_vec3 point) {
    const sup_solid *solid = cells->solid;
    uint32_t there = sup_solid_locate(solid, point);
    bool inside = false;
    sup_solid_contains(solid, 1, &point, &inside);
    if (inside && sup_box_distance(solid->bounds, point) == 0 &&
        solid->part[there] == solid->part[member] && cells->group[there] == cells->group[member])
        return point;
    const sup_vec3 *best = cloud;
    for (const sup_vec3 *p = cloud; p < cloud + count; p++)
        best = sup_vec_distance(*p, point) < sup_vec_distance(*best, point) ? p : best;
    return *best;
}

// The cuboid has the centre and the second moments of the cell's samples.
static void add_cuboid(const sup_voronoi *cells, size_t k, size_t count, const sup_vec3 *cloud,
                       unsigned corners, sup_rule *rule) {
    const sup_solid *solid = cells->solid;
    sup_moments moments = sup_cloud_moments(count, cloud);
    sup_svd axes = sup_mat_svd(moments.covariance);
    uint32_t member = sup_solid_locate(solid, *cloud);
    for (unsigned corner = 0; corner < corners; corner++, rule->count++) {
        sup_vec3 point = corners > 1 ? moments.mean : cells->sites[k];
        for (unsigned i = 0; corners >> i > 1; i++)
            point = sup_vec_step(point, (corner >> i & 1U ? 1 : -1) * sqrt(fabs(axes.sigma.e[i])),
                                 sup_mat_column(axes.V, (int)i));
        rule->points[rule->count] =
            keep_within(cells, member, count, cloud, sup_section_point(solid, point));
        rule->weights[rule->count] =
            solid->volume * (double)count / (double)(solid->count * corners);
        if (rule->centers)
            rule->centers[rule->count] = cells->sites[k];
    }
}

static sup_rule rule(const void *self, const sup_setup *setup) {
    const sup_body *body = setup->body;
    bool expands = sup_param_boolean(setup, "gradient");
    unsigned corners = expands ? 1U << (unsigned)body->solid->dimensions : 1;
    size_t wanted = (*(const size_t *)self + corners - 1) / corners,
           most = body->solid->count / LEAST_SAMPLES + 1;
    if (wanted > most)
        sup_note(setup->context,
                 "the body's samples are enough for only %zu cuboids; for more points, use 'gauss'",
                 wanted = most);
    sup_arena *scratch = sup_arena_create(setup->arena);
    sup_voronoi cells = sup_voronoi_create(scratch, body->solid, group_by_planes(body, scratch));
    for (size_t k = 0; k < body->node_count; k++)
        sup_voronoi_add(&cells, body->nodes[k]);
    sup_voronoi_spread(&cells, NULL, wanted - sup_size_min(wanted, cells.count),
                       sup_param_integer(setup, "relaxations"));
    size_t *start = NULL, room = corners * cells.count;
    const sup_vec3 *sorted = sort_by_cell(&cells, &start);
    sup_rule made = {0, SUP_NEW(setup->arena, sup_vec3, room), SUP_NEW(setup->arena, double, room),
                     .centers = expands ? SUP_NEW(setup->arena, sup_vec3, room) : NULL};
    for (size_t k = 0; k < cells.count; k++)
        if (start[k + 1] > start[k])
            add_cuboid(&cells, k, start[k + 1] - start[k], sorted + start[k], corners, &made);
    sup_arena_destroy(scratch);
    return made;
}

static const sup_param params[] = {
    SUP_POINTS_PARAM,
    {"gradient", SUP_BOOLEAN, "true", NULL, NULL,
     "F varies linearly over a cuboid, which takes 8 points, or 4 in a plane; if false, F is "
     "constant and it takes one"},
    {"relaxations", SUP_INTEGER, "8", "[0, 1000]", NULL,
     "passes of Lloyd's relaxation, which draw the cuboids in from the boundary"},
    {0}};
static const sup_quadrature_vtable vtable = {rule};

const sup_plugin sup_quadrature_cuboids = {
    SUP_PLUGIN_HEAD,
    .kind = "quadrature",
    .name = "cuboids",
    .summary = "a cuboid for each Voronoi cell, over which F is linear, as PIE-NeRF has them",
    .citation = "Feng et al. 2024, PIE-NeRF, sections 4.3 and 4.4",
    .params = params,
    .create = sup_points_create,
    SUP_VTABLE(vtable),
};
