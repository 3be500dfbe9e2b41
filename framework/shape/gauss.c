// Two-point Gauss quadrature on a grid over a body, with moment matching in the cut cells.
#include <stdlib.h>

#include "math/cloud.h"
#include "math/svd.h"
#include "shape/voxels.h"

// A cut cell gets at most MOST_POINTS: its cloud is halved at most twice.
enum { MOST_POINTS = 32, CELLS_AT_ONCE = 4096 };

typedef struct cell_rule {
    size_t count;
    sup_vec3 points[MOST_POINTS];
    double weights[MOST_POINTS];
} cell_rule;

// Of a whole cell.
static size_t gauss_points(const sup_solid *solid) { return sup_is_plane(solid) ? 4 : 8; }

static void add_points(cell_rule *rule, size_t count, const sup_vec3 *points, double volume) {
    for (size_t p = 0; p < count; p++) {
        rule->points[rule->count] = points[p];
        rule->weights[rule->count++] = volume / (double)count;
    }
}

static sup_vec3 nearest_of(size_t count, const sup_vec3 *cloud, sup_vec3 point) {
    size_t best = 0;
    for (size_t p = 1; p < count; p++)
        if (sup_vec_distance(cloud[p], point) < sup_vec_distance(cloud[best], point))
            best = p;
    return cloud[best];
}

// A point that falls just outside the boundary is moved to the nearest sample. A cloud with a
// point far outside, as where it spans a gap, is halved along its length.
static void add_cloud(const sup_solid *solid, cell_rule *rule, size_t count, sup_vec3 *cloud,
                      double each, int halvings) {
    if (count <= 4) {
        add_points(rule, count, cloud, each * (double)count);
        return;
    }
    sup_moments moments = sup_cloud_moments(count, cloud);
    // Four points are not symmetric about the middle of a sheet, so they couple bending to stretch.
    bool is_large = count > (sup_slenderness(solid) > 1 ? 8 : SUP_CLOUD / 3);
    size_t n = is_large && !sup_is_plane(solid) ? 8 : 4;
    sup_vec3 points[8];
    bool inside[SUP_CLOUD];
    sup_moments_points(moments, n, points);
    sup_solid_contains(solid, n, points, inside);
    double farthest = 0;
    for (size_t p = 0; p < n; p++) {
        sup_vec3 moved = inside[p] ? points[p] : nearest_of(count, cloud, points[p]);
        farthest = sup_max(farthest, sup_vec_distance(moved, points[p]));
        points[p] = moved;
    }
    if (halvings == 0 || farthest < sup_cell_side(solid, each)) {
        add_points(rule, n, points, each * (double)count);
        return;
    }
    sup_vec3 axis = sup_mat_column(sup_mat_svd(moments.covariance).V, 0);
    for (size_t p = 0; p < count; p++)
        inside[p] = sup_vec_dot(axis, sup_vec_sub(cloud[p], moments.mean)) < 0;
    size_t half = sup_cloud_keep(count, cloud, inside);
    add_cloud(solid, rule, half, cloud, each, halvings - 1);
    add_cloud(solid, rule, count - half, cloud + half, each, halvings - 1);
}

static void integrate_cell(const sup_solid *solid, sup_box cell, size_t number, cell_rule *rule) {
    sup_vec3 cloud[SUP_CLOUD], sides = sup_box_sides(cell);
    double volume = sides.x * sides.y * sup_cell_depth(solid, sides);
    bool inside[SUP_CLOUD];
    sup_share share = sup_solid_share(solid, cell);
    size_t total = SUP_CLOUD, count = share == SUP_FULL ? total : 0;
    if (share == SUP_CUT) {
        total = sup_cloud_sample(cell, number, cloud);
        sup_solid_contains(solid, total, cloud, inside);
        count = sup_cloud_keep(total, cloud, inside);
    }
    rule->count = 0;
    if (count < total) {
        add_cloud(solid, rule, count, cloud, volume / (double)total, 2);
        return;
    }
    sup_mat3 covariance = sup_mat_diagonal(sides.x * sides.x, sides.y * sides.y, sides.z * sides.z);
    sup_moments_points((sup_moments){sup_box_center(cell), sup_mat_scale(1.0 / 12, covariance)},
                       gauss_points(solid), cloud);
    add_points(rule, gauss_points(solid), cloud, volume);
}

static void append(sup_rule *rule, sup_arena *arena, const cell_rule *cell) {
    for (size_t p = 0; p < cell->count; p++) {
        size_t weight_count = rule->count;
        SUP_PUSH(arena, rule->points, rule->count, cell->points[p]);
        SUP_PUSH(arena, rule->weights, weight_count, cell->weights[p]);
    }
}

typedef struct sorted {
    size_t cell, sample;
} sorted;

static int by_cell(const void *first, const void *second) {
    const sorted *a = first, *b = second;
    return a->cell != b->cell ? (a->cell > b->cell) - (a->cell < b->cell)
                              : (a->sample > b->sample) - (a->sample < b->sample);
}

// A sheet or a strand fills so little of a cell that a fresh cloud would miss it. Its own samples
// serve instead.
static sup_rule integrate_samples(const sup_solid *solid, const sup_grid *grid, sup_arena *arena,
                                  sup_arena *scratch) {
    sorted *order = SUP_NEW(scratch, sorted, solid->count);
    for (size_t s = 0; s < solid->count; s++)
        order[s] = (sorted){sup_cell_number(grid->cells, sup_grid_find(grid, solid->points[s])), s};
    qsort(order, solid->count, sizeof *order, by_cell);
    sup_rule rule = {0};
    for (size_t first = 0, end = 0; first < solid->count; first = end) {
        while (end < solid->count && order[end].cell == order[first].cell)
            end++;
        sup_vec3 cloud[SUP_CLOUD];
        size_t count = sup_size_min(end - first, SUP_CLOUD);
        for (size_t p = 0; p < count; p++)
            cloud[p] = solid->points[order[first + p * (end - first) / count].sample];
        cell_rule cell = {0};
        add_cloud(solid, &cell, count, cloud,
                  solid->volume / (double)solid->count * (double)(end - first) / (double)count, 2);
        append(&rule, arena, &cell);
    }
    return rule;
}

sup_rule sup_body_gauss(const sup_body *body, sup_arena *arena, size_t points) {
    sup_arena *scratch = sup_arena_create(arena);
    double side = sup_grid_side(body, scratch,
                                sup_max((double)points / (double)gauss_points(body->solid), 1));
    sup_grid grid = sup_grid_create(scratch, sup_section_bounds(body->solid), &body->planes, side);
    cell_rule *cells = SUP_NEW(scratch, cell_rule, CELLS_AT_ONCE);
    sup_rule rule = {0};
    const sup_voxels *voxels = (const sup_voxels *)body->solid;
    size_t total = sup_cells_count(grid.cells);
    if (voxels->scattered || voxels->block) {
        rule = integrate_samples(body->solid, &grid, arena, scratch);
        total = 0;
    }
    for (size_t start = 0; start < total; start += CELLS_AT_ONCE) {
        size_t count = sup_size_min(CELLS_AT_ONCE, total - start);
#pragma omp parallel for schedule(dynamic, 16)
        for (size_t c = 0; c < count; c++)
            integrate_cell(body->solid, sup_grid_cell(&grid, sup_cell_index(grid.cells, start + c)),
                           start + c, &cells[c]);
        for (size_t c = 0; c < count; c++)
            append(&rule, arena, &cells[c]);
    }
    sup_arena_destroy(scratch);
    return rule;
}
