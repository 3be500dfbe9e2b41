// Finer and stouter cells: halving the longest sides (Rivara 1984), and Delaunay flips.
#include <stdlib.h>
#include <string.h>

#include "shape/cells.h"

// The least cosine between the normals of two triangles whose edge may turn.
static const double FLAT = 1 - 1e-14, NEARLY_FLAT = 0.95;

typedef struct ranked {
    double length;
    uint32_t side;
} ranked;

static int longest_first(const void *first, const void *second) {
    const ranked *a = first, *b = second;
    return a->length != b->length ? (a->length < b->length) - (a->length > b->length)
                                  : (a->side > b->side) - (a->side < b->side);
}

// Does nothing if one of its cells has been `changed`, since the rings then miss the other half.
static void halve(sup_hull *hull, sup_arena *arena, sup_rings rings, const sup_side *side,
                  bool *changed) {
    uint32_t a = side->vertex[0], b = side->vertex[1], middle = (uint32_t)hull->vertices.count,
             found = 0;
    const uint32_t *ring = rings.cells + rings.start[a], *end = rings.cells + rings.start[a + 1];
    for (const uint32_t *c = ring; c < end; c++)
        found += !changed[*c] && sup_hull_corner(hull, *c, b) >= 0;
    if (found < side->cell_count)
        return;
    sup_vec3 point =
        sup_vec_scale(0.5, sup_vec_add(hull->vertices.points[a], hull->vertices.points[b]));
    SUP_PUSH(arena, hull->vertices.points, hull->vertices.count, point);
    size_t size = (size_t)hull->corners * sizeof(uint32_t);
    for (const uint32_t *c = ring; c < end; c++) {
        if (changed[*c] || sup_hull_corner(hull, *c, b) < 0)
            continue;
        changed[*c] = true;
        hull->cells = sup_reserve(arena, hull->cells, hull->cell_count + 1, size);
        uint32_t *own = sup_hull_cell(hull, *c),
                 *other = memcpy(sup_hull_cell(hull, hull->cell_count++), own, size);
        other[sup_hull_corner(hull, *c, a)] = middle;
        own[sup_hull_corner(hull, *c, b)] = middle;
    }
}

static bool split_some(sup_hull *hull, sup_arena *arena, double longest, size_t most) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_rings rings = sup_hull_rings(hull, scratch);
    sup_sides sides = sup_hull_sides(hull, rings, scratch);
    ranked *order = NULL;
    size_t count = 0;
    for (uint32_t k = 0; k < sides.count; k++) {
        const uint32_t *v = sides.list[k].vertex;
        double length = sup_vec_distance(hull->vertices.points[v[0]], hull->vertices.points[v[1]]);
        if (length > longest)
            SUP_PUSH(scratch, order, count, ((ranked){length, k}));
    }
    if (count > 0)
        qsort(order, count, sizeof *order, longest_first);
    bool *changed = SUP_NEW(scratch, bool, hull->cell_count);
    for (size_t k = 0; k < count && hull->vertices.count < most; k++)
        if (order[k].length > 0.75 * order->length)
            halve(hull, arena, rings, &sides.list[order[k].side], changed);
    sup_arena_destroy(scratch);
    return count > 0;
}

static bool has_longer(const sup_hull *hull, double longest) {
    for (size_t c = 0; c < hull->cell_count; c++) {
        sup_vec3 x[3];
        sup_hull_corners(hull, c, x);
        for (int k = 0; k < 3; k++)
            if (sup_vec_distance(x[k], x[(k + 1) % 3]) > longest)
                return true;
    }
    return false;
}

void sup_hull_split(sup_hull *hull, sup_arena *arena, double longest, size_t most) {
    while (hull->vertices.count < most && has_longer(hull, longest) &&
           split_some(hull, arena, longest, most))
        sup_hull_flip(hull, arena, NULL);
}

static double cotangent(sup_vec3 corner, sup_vec3 a, sup_vec3 b) {
    sup_vec3 u = sup_vec_sub(a, corner), v = sup_vec_sub(b, corner);
    return sup_vec_dot(u, v) / sup_max(sup_vec_norm(sup_vec_cross(u, v)), 1e-300);
}

// Whether the triangles abc and bad are better as cad and dbc.
static bool is_better_turned(const sup_vec3 *x, const uint32_t *v, double flat) {
    sup_vec3 a = x[v[0]], b = x[v[1]], c = x[v[2]], d = x[v[3]];
    if (!(cotangent(c, a, b) + cotangent(d, a, b) < -1e-3))
        return false;
    const sup_vec3 triangles[4][3] = {{a, b, c}, {b, a, d}, {c, a, d}, {d, b, c}};
    sup_vec3 normals[4];
    for (int k = 0; k < 4; k++)
        normals[k] = sup_vec_unit(sup_corners_area(3, triangles[k]));
    return sup_vec_dot(normals[0], normals[1]) > flat && sup_vec_dot(normals[2], normals[3]) > flat;
}

static bool are_joined(const sup_hull *hull, sup_rings rings, uint32_t a, uint32_t b) {
    for (uint32_t r = rings.start[a]; r < rings.start[a + 1]; r++)
        if (sup_hull_corner(hull, rings.cells[r], b) >= 0)
            return true;
    return false;
}

size_t sup_hull_flip(sup_hull *hull, sup_arena *arena, const bool *is_round) {
    if (hull->corners != 3)
        return 0;
    sup_arena *scratch = sup_arena_create(arena);
    sup_rings rings = sup_hull_rings(hull, scratch);
    sup_sides sides = sup_hull_sides(hull, rings, scratch);
    bool *changed = SUP_NEW(scratch, bool, hull->cell_count),
         *is_stale = SUP_NEW(scratch, bool, hull->vertices.count); // its ring misses a cell
    size_t count = 0;
    for (const sup_side *side = sides.list; side < sides.list + sides.count; side++) {
        if (side->cell_count != 2 || changed[side->cell[0]] || changed[side->cell[1]])
            continue;
        uint32_t *first = sup_hull_cell(hull, side->cell[0]),
                 *second = sup_hull_cell(hull, side->cell[1]);
        int i = sup_hull_corner(hull, side->cell[0], side->vertex[0]);
        i = first[(i + 1) % 3] == side->vertex[1] ? i : (i + 2) % 3;
        int j = sup_hull_corner(hull, side->cell[1], first[(i + 1) % 3]);
        const uint32_t v[4] = {first[i], first[(i + 1) % 3], first[(i + 2) % 3],
                               second[(j + 2) % 3]};
        double flat = is_round && (is_round[v[0]] || is_round[v[1]]) ? NEARLY_FLAT : FLAT;
        if (second[(j + 1) % 3] != v[0] || (is_stale[v[2]] && is_stale[v[3]]) ||
            !is_better_turned(hull->vertices.points, v, flat) ||
            are_joined(hull, rings, v[2], v[3]))
            continue;
        first[(i + 1) % 3] = v[3];
        second[(j + 1) % 3] = v[2];
        changed[side->cell[0]] = changed[side->cell[1]] = is_stale[v[2]] = is_stale[v[3]] = true;
        count++;
    }
    sup_arena_destroy(scratch);
    return count;
}
