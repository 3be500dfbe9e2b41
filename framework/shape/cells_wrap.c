// Puts a reduced hull about the surface that it stands for. Each point that sticks out pushes its
// nearest cell by the least that covers it, so a hull grows only where, and as far as, it must.
#include <string.h>

#include "shape/cells.h"
#include "shape/cuts.h"

enum { ROUNDS = 6, GENTLE_PASSES = 9, PASSES = 14 };

typedef struct foot {
    uint32_t cell;
    double weight[3], squared;
    sup_vec3 offset; // to the point
    bool is_within;  // the cell, and not on its rim
} foot;

static foot foot_on(const sup_hull *hull, uint32_t cell, sup_vec3 point) {
    sup_vec3 x[3];
    sup_hull_corners(hull, cell, x);
    sup_vec3 u = sup_vec_sub(x[1], x[0]), v = sup_vec_sub(x[2], x[0]),
             to = sup_vec_sub(point, x[0]), n = sup_vec_cross(u, v);
    double size = sup_vec_dot(n, n), s = sup_vec_dot(sup_vec_cross(to, v), n),
           t = sup_vec_dot(sup_vec_cross(u, to), n);
    if (hull->corners == 3 && s > 0 && t > 0 && s + t < size) {
        double height = sup_vec_dot(to, n) / size;
        return (foot){cell,
                      {1 - (s + t) / size, s / size, t / size},
                      height * height * size,
                      sup_vec_scale(height, n),
                      true};
    }
    foot best = {cell, .squared = INFINITY};
    for (int k = 0; k < (hull->corners == 3 ? 3 : 1); k++) {
        sup_vec3 along = sup_vec_sub(x[(k + 1) % 3], x[k]), from = sup_vec_sub(point, x[k]);
        double share =
            sup_clamp(sup_vec_dot(along, from) / sup_max(sup_vec_dot(along, along), 1e-300), 0, 1);
        sup_vec3 offset = sup_vec_step(from, -share, along);
        if (!(sup_vec_dot(offset, offset) < best.squared))
            continue;
        best = (foot){cell,
                      {0},
                      sup_vec_dot(offset, offset),
                      offset,
                      hull->corners == 2 && share > 0 && share < 1};
        best.weight[k] = 1 - share;
        best.weight[(k + 1) % 3] = share;
    }
    return best;
}

static foot nearer_about(const sup_hull *hull, sup_rings rings, uint32_t vertex, sup_vec3 point,
                         foot best) {
    for (uint32_t r = rings.start[vertex]; r < rings.start[vertex + 1]; r++) {
        foot other = foot_on(hull, rings.cells[r], point);
        if (other.squared < best.squared)
            best = other;
    }
    return best;
}

// Downhill over the hull, which keeps a point to its own side of a thin wall.
static foot walk(const sup_hull *hull, sup_rings rings, sup_vec3 point, foot at) {
    for (double last = INFINITY; at.squared < last && !at.is_within;) {
        const uint32_t *v = sup_hull_cell(hull, at.cell);
        int nearest = at.weight[1] > at.weight[0];
        nearest = at.weight[2] > at.weight[nearest] ? 2 : nearest;
        last = at.squared;
        at = nearer_about(hull, rings, v[nearest], point, at);
    }
    return at;
}

static foot first_foot(const sup_hull *hull, sup_rings rings, sup_vec3 point, uint32_t vertex) {
    return walk(hull, rings, point,
                nearer_about(hull, rings, vertex, point, (foot){.squared = INFINITY}));
}

// By the normals of the cells that meet at the foot. Beyond a border is outside.
static bool is_outside(const sup_hull *hull, sup_rings rings, const foot *at) {
    if (at->is_within)
        return sup_vec_dot(at->offset, sup_hull_area(hull, at->cell)) > 0;
    const uint32_t *v = sup_hull_cell(hull, at->cell);
    uint32_t first = v[at->weight[0] > 0   ? 0
                       : at->weight[1] > 0 ? 1
                                           : 2],
             last = v[at->weight[2] > 0   ? 2
                      : at->weight[1] > 0 ? 1
                                          : 0];
    sup_vec3 normal = {{0}};
    for (uint32_t r = rings.start[first]; r < rings.start[first + 1]; r++)
        if (sup_hull_corner(hull, rings.cells[r], last) >= 0)
            normal = sup_vec_add(normal, sup_vec_unit(sup_hull_area(hull, rings.cells[r])));
    return sup_vec_dot(sup_vec_unit(normal), at->offset) > -0.3 * sqrt(at->squared);
}

static void push(sup_hull *hull, const sup_solid *solid, const foot *at, double share) {
    const double *w = at->weight;
    share /= w[0] * w[0] + w[1] * w[1] + w[2] * w[2];
    for (int k = 0; k < hull->corners; k++) {
        sup_vec3 *x = &hull->vertices.points[sup_hull_cell(hull, at->cell)[k]],
                 moved = sup_vec_step(*x, share * w[k], at->offset);
        if (!sup_solid_severs(solid, *x, moved))
            *x = moved;
    }
}

typedef struct wrapper {
    sup_hull *hull;
    const sup_solid *solid;
    sup_rings rings;
    sup_witnesses witnesses;
    uint32_t *cell;   // nearest to each witness
    double *distance; // negative inside
} wrapper;

static void measure(const wrapper *w, size_t p, bool is_first) {
    sup_vec3 point = w->witnesses.points[p];
    foot at = is_first ? first_foot(w->hull, w->rings, point, w->witnesses.vertex[p])
                       : walk(w->hull, w->rings, point, foot_on(w->hull, w->cell[p], point));
    w->cell[p] = at.cell;
    w->distance[p] = (is_outside(w->hull, w->rings, &at) ? 1 : -1) * sqrt(at.squared);
}

// Returns the farthest outside.
static double measure_all(const wrapper *w, bool is_first) {
    double most = 0;
#pragma omp parallel for schedule(dynamic, 1024) reduction(max : most)
    for (size_t p = 0; p < w->witnesses.count; p++) {
        measure(w, p, is_first);
        most = sup_max(most, w->distance[p]);
    }
    return most;
}

// The worst witness of each cell pushes it by a `share` of what it needs.
static void push_all(const wrapper *w, size_t *worst, double slack, double share) {
    for (size_t c = 0; c < w->hull->cell_count; c++)
        worst[c] = SIZE_MAX;
    for (size_t p = 0; p < w->witnesses.count; p++) {
        size_t *own = &worst[w->cell[p]];
        if (w->distance[p] > (*own == SIZE_MAX ? slack : w->distance[*own]))
            *own = p;
    }
    for (uint32_t c = 0; c < w->hull->cell_count; c++) {
        if (worst[c] == SIZE_MAX)
            continue;
        foot at = foot_on(w->hull, c, w->witnesses.points[worst[c]]);
        if (is_outside(w->hull, w->rings, &at))
            push(w->hull, w->solid, &at, share);
    }
    for (size_t p = 0; p < w->witnesses.count; p++)
        if (w->distance[p] > slack)
            measure(w, p, false);
}

void sup_hull_wrap(sup_hull *hull, sup_arena *arena, const sup_solid *solid,
                   sup_witnesses witnesses) {
    sup_arena *scratch = sup_arena_create(arena);
    wrapper w = {hull,
                 solid,
                 sup_hull_rings(hull, scratch),
                 witnesses,
                 SUP_NEW(scratch, uint32_t, witnesses.count),
                 SUP_NEW(scratch, double, witnesses.count)};
    size_t *worst = SUP_NEW(scratch, size_t, hull->cell_count);
    double slack = 1e-9 * solid->size, left = measure_all(&w, true);
    sup_vec3 *x = hull->vertices.points, *before = SUP_NEW(scratch, sup_vec3, hull->vertices.count);
    for (int round = 0; round < ROUNDS && left > slack && !hull->is_thick; round++) {
        memcpy(before, x, hull->vertices.count * sizeof *x);
        // Neighbours share the work at first; at last each overshoots a little, so that it ends.
        for (int pass = 0; pass < PASSES; pass++)
            push_all(&w, worst, slack, round == 0 && pass < GENTLE_PASSES ? 0.25 : 1.1);
        double was = left;
        left = measure_all(&w, false);
        // Where a crease is too narrow for its cells, pushing only folds them.
        if (left > was) {
            memcpy(x, before, hull->vertices.count * sizeof *x);
            left = measure_all(&w, false);
            break;
        }
    }
    double deepest = 0, half = hull->radius;
    for (size_t p = 0; p < witnesses.count; p++)
        deepest = sup_max(deepest, -w.distance[p]);
    left = left > slack ? left : 0;
    // A shell's cells stay in its middle.
    hull->radius = hull->is_thick ? sup_max(half, sup_max(left, deepest)) : left;
    hull->excess =
        hull->radius - half + sup_max(deepest > slack ? deepest : 0, hull->is_thick ? left : 0);
    sup_arena_destroy(scratch);
}
