// PIE-NeRF's augmented Poisson disk sampling (Feng et al. 2024, 4.1): no two points are within
//     r = min(R, kappa R / sqrt(|grad sigma| + alpha))
// of each other, so they crowd at the boundary. Sigma is the occupancy, smoothed over R and scaled
// so that the gradient is 1 at a flat face. The disks are thrown at an even cloud of candidates.
#include <string.h>

#include "core/random.h"
#include "core/text.h"
#include "math/grid.h"
#include "math/neighbours.h"
#include "points.h"

enum { CANDIDATES_EACH = 8, PROBES = 14, PASSES = 6 };
static const double ALPHA = 1e-3;

typedef struct darts {
    size_t count, picked_count, buckets;
    sup_vec3 *points;
    double *share;    // of R, that is each one's radius
    uint32_t *picked; // in the order thrown
    uint32_t *first;  // of those picked in each bucket of cells, counted from 1
    uint32_t *next;   // in a picked point's bucket
} darts;

// The solid's samples if they are enough, in a random order.
static void find_candidates(const sup_setup *setup, sup_arena *scratch, size_t wanted, darts *d) {
    const sup_solid *solid = setup->body->solid;
    sup_random random = sup_random_create(setup->seed, 3);
    if (solid->count >= wanted * 3 / 4) {
        d->count = solid->count;
        d->points = sup_copy(scratch, solid->points, solid->count, sizeof(sup_vec3));
    } else {
        sup_vec3 sides = sup_box_sides(solid->bounds);
        sup_lattice lattice =
            sup_lattice_create(sup_section_bounds(solid),
                               (double)wanted * sides.x * sides.y * sides.z / solid->volume);
        for (size_t cell = 0; cell < sup_cells_count(lattice.cells); cell++) {
            sup_vec3 point = sup_random_point(
                &random, sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, cell)));
            bool inside = false;
            sup_solid_contains(solid, 1, &point, &inside);
            if (inside)
                SUP_PUSH(scratch, d->points, d->count, point);
        }
    }
    for (size_t k = d->count; k > 1; k--) {
        size_t other = sup_random_next(&random) % k;
        sup_vec3 moved = d->points[other];
        d->points[other] = d->points[k - 1];
        d->points[k - 1] = moved;
    }
}

// From probes towards the faces and corners of a cube about the point.
static double gradient_at(const sup_solid *solid, sup_vec3 point, double radius) {
    sup_vec3 ways[PROBES], probes[PROBES], sum = {{0}};
    bool inside[PROBES];
    double at_face = 0;
    for (unsigned k = 0; k < PROBES; k++) {
        for (unsigned i = 0; i < 3; i++)
            ways[k].e[i] = k < 8 ? (k >> i & 1U ? 1 : -1) : k / 2 - 4 != i ? 0 : k % 2 ? 1 : -1;
        ways[k].z *= !sup_is_plane(solid);
        ways[k] = sup_vec_unit(ways[k]);
        probes[k] = sup_vec_step(point, radius, ways[k]);
        at_face += sup_max(ways[k].x, 0);
    }
    sup_solid_contains(solid, PROBES, probes, inside);
    for (size_t k = 0; k < PROBES; k++)
        if (inside[k] && sup_box_distance(solid->bounds, probes[k]) == 0)
            sum = sup_vec_add(sum, ways[k]);
    return sup_vec_norm(sum) / at_face;
}

static uint32_t *bucket_of(const darts *d, sup_vec3 point, double radius, sup_index3 offset) {
    uint64_t hash = 0;
    for (int i = 0; i < 3; i++)
        hash = (hash +
                (uint64_t)((int64_t)floor((point.e[i] - d->points->e[i]) / radius) + offset.e[i])) *
               0x9E3779B97F4A7C15U;
    return &d->first[(hash >> 32U) % d->buckets];
}

static void throw_darts(darts *d, double radius) {
    memset(d->first, 0, d->buckets * sizeof *d->first);
    d->picked_count = 0;
    for (uint32_t p = 0; p < d->count; p++) {
        bool clear = true;
        for (int k = 0; k < 27 && clear; k++) // from its own cell on
            for (uint32_t q =
                     *bucket_of(d, d->points[p], radius, sup_cell_offset(1, (k + 13) % 27));
                 q && clear; q = d->next[q - 1])
                clear = sup_vec_distance(d->points[p], d->points[q - 1]) >=
                        radius * sup_max(d->share[p], d->share[q - 1]);
        if (!clear)
            continue;
        uint32_t *bucket = bucket_of(d, d->points[p], radius, (sup_index3){{0}});
        d->next[p] = *bucket;
        *bucket = p + 1;
        d->picked[d->picked_count++] = p;
    }
}

static void weigh(const sup_setup *setup, sup_arena *scratch, const darts *d, sup_rule rule) {
    const sup_solid *solid = setup->body->solid;
    if (sup_string_equal(sup_param_text(setup, "weights"), "radius")) {
        for (size_t p = 0; p < rule.count; p++)
            rule.weights[p] = pow(d->share[d->picked[p]], solid->dimensions);
    } else {
        sup_tree tree = sup_tree_create(scratch, rule.count, rule.points);
        for (size_t p = 0; p < d->count; p++) {
            uint32_t nearest = 0;
            sup_tree_nearest(&tree, d->points[p], 1, &nearest, &(double){0});
            rule.weights[nearest]++;
        }
    }
    double sum = 0;
    for (size_t p = 0; p < rule.count; p++)
        sum += rule.weights[p];
    for (size_t p = 0; p < rule.count; p++)
        rule.weights[p] *= solid->volume / sum;
}

static sup_rule rule(const void *self, const sup_setup *setup) {
    const sup_solid *solid = setup->body->solid;
    sup_arena *scratch = sup_arena_create(setup->arena);
    size_t wanted = *(const size_t *)self;
    darts d = {.buckets = 4 * wanted};
    find_candidates(setup, scratch, CANDIDATES_EACH * wanted, &d);
    d.share = SUP_NEW(scratch, double, d.count);
    d.picked = SUP_NEW(scratch, uint32_t, d.count);
    d.next = SUP_NEW(scratch, uint32_t, d.count);
    d.first = SUP_NEW(scratch, uint32_t, d.buckets);
    double radius = 0.9 * sup_cell_side(solid, solid->volume / (double)wanted),
           kappa = sup_param_number(setup, "kappa");
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t p = 0; p < d.count; p++)
        d.share[p] = sup_min(1, kappa / sqrt(gradient_at(solid, d.points[p], radius) + ALPHA));
    for (int pass = 0; pass < PASSES; pass++) {
        throw_darts(&d, radius);
        double excess = (double)d.picked_count / (double)wanted;
        if (fabs(excess - 1) < 0.02)
            break;
        radius *= pow(excess, 1 / (solid->dimensions - 0.5));
    }
    sup_rule picked = {d.picked_count, SUP_NEW(setup->arena, sup_vec3, d.picked_count),
                       SUP_NEW(setup->arena, double, d.picked_count)};
    for (size_t p = 0; p < picked.count; p++)
        picked.points[p] = d.points[d.picked[p]];
    weigh(setup, scratch, &d, picked);
    sup_arena_destroy(scratch);
    return picked;
}

static const sup_param params[] = {
    SUP_POINTS_PARAM,
    {"kappa", SUP_NUMBER, "0.7", "[0.3, inf)", NULL,
     "the radius of a disk at a flat face, over that within; 2 or more makes them all equal"},
    {"weights", SUP_CHOICE, "voronoi", "voronoi|radius", NULL,
     "the volume nearest to each point, or as the paper has it, the cube of its radius; either "
     "sums to "
     "the body's volume"},
    {0}};
static const sup_quadrature_vtable vtable = {rule};

const sup_plugin sup_quadrature_poisson = {
    SUP_PLUGIN_HEAD,
    .kind = "quadrature",
    .name = "poisson",
    .summary = "Poisson disk samples that crowd at the boundary, as PIE-NeRF has them",
    .citation = "Feng et al. 2024, PIE-NeRF, section 4.1",
    .params = params,
    .create = sup_points_create,
    SUP_VTABLE(vtable),
};
