// Fewer cells, by collapsing sides in the order of their quadric error (Garland and Heckbert 1997).
// The error counts a little of the distance along the surface too, so that vertices stay evenly
// spread where it is flat. Each pass takes many sides that share no vertex, and needs no heap.
#include <string.h>

#include "math/sets.h"
#include "shape/cells.h"
#include "shape/cuts.h"

// What a squared distance along the surface costs, beside one across it.
static const double ALONG = 0.004;
// A mean squared distance, over the squared size, that is only round-off.
static const double EXACT = 1e-14;

// The part of the surface that a vertex stands for. The sum of squared distances from x to its
// planes is x.A x - 2 b.x + c, and to its points, area x.x - 2 moment.x + spread.
typedef struct patch {
    double A[6], c, area, spread; // A is xx, yy, zz, yz, zx, xy
    sup_vec3 b, moment, normal;
} patch;

// How far a collapse may spoil a cell: the cosine of its turn, and its stoutness beside the worst
// that was there. Later rules are for when earlier ones allow too little.
typedef struct rule {
    double turn, stoutness;
} rule;
static const rule RULES[] = {{0.7, 0.7}, {0.3, 0.3}, {0, 0.02}};

typedef struct reducer {
    sup_hull *hull;
    const sup_solid *solid;
    sup_vec3 origin; // of the patches
    patch *patches;
    // In a body that is thinner than its cells, the collapses that keep the shape exactly come
    // first, up to this cost, so that a plate keeps its rim. After them it is 0.
    double exact_below;
    double each;    // the area or length that each vertex will stand for
    bool has_edges; // its patches hold borders and creases
    // For one pass.
    rule rule;
    sup_rings rings;
    bool *is_border, *is_taken;
    uint32_t *mark, stamp, *into;
} reducer;

static void add_plane(patch *p, sup_vec3 n, sup_vec3 point, double weight) {
    double height = sup_vec_dot(n, point);
    for (int i = 0; i < 3; i++) {
        p->A[i] += weight * n.e[i] * n.e[i];
        p->A[3 + i] += weight * n.e[(i + 1) % 3] * n.e[(i + 2) % 3];
    }
    p->b = sup_vec_step(p->b, weight * height, n);
    p->c += weight * height * height;
}

SUP_KERNEL patch joined(const patch *p, const patch *q) {
    patch sum = {.c = p->c + q->c,
                 p->area + q->area,
                 p->spread + q->spread,
                 sup_vec_add(p->b, q->b),
                 sup_vec_add(p->moment, q->moment),
                 sup_vec_add(p->normal, q->normal)};
    for (int i = 0; i < 6; i++)
        sum.A[i] = p->A[i] + q->A[i];
    return sum;
}

SUP_KERNEL sup_mat3 matrix_of(const patch *p, double diagonal) {
    const double *A = p->A;
    return (sup_mat3){{{A[0] + diagonal, A[5], A[4]},
                       {A[5], A[1] + diagonal, A[3]},
                       {A[4], A[3], A[2] + diagonal}}};
}

SUP_KERNEL double across(const patch *p, sup_vec3 x) {
    return sup_vec_dot(x, sup_vec_step(sup_mat_apply(matrix_of(p, 0), x), -2, p->b)) + p->c;
}

SUP_KERNEL bool is_exact(const reducer *r, const patch *p, sup_vec3 point) {
    return across(p, sup_vec_sub(point, r->origin)) <=
           EXACT * p->area * r->solid->size * r->solid->size;
}

static void add_patches(reducer *r) {
    const sup_hull *hull = r->hull;
    for (size_t c = 0; c < hull->cell_count; c++) {
        sup_vec3 area = sup_hull_area(hull, c), normal = sup_vec_unit(area);
        double share = sup_vec_norm(area) / hull->corners;
        for (int k = 0; k < hull->corners; k++) {
            uint32_t v = sup_hull_cell(hull, c)[k];
            sup_vec3 x = sup_vec_sub(hull->vertices.points[v], r->origin);
            patch *p = &r->patches[v];
            add_plane(p, normal, x, share);
            p->area += share;
            p->moment = sup_vec_step(p->moment, share, x);
            // A triangle's points are about this far from its corners, squared, and a segment's.
            p->spread +=
                share * (sup_vec_dot(x, x) + (hull->corners == 3 ? share : share * share / 3));
            p->normal = sup_vec_add(p->normal, area);
        }
    }
}

// A plane across the surface keeps each border in its place.
static void find_borders(reducer *r, sup_sides sides) {
    const sup_hull *hull = r->hull;
    const sup_vec3 *x = hull->vertices.points;
    for (const sup_side *side = sides.list; side < sides.list + sides.count; side++)
        for (int k = 0; k < 2; k++) {
            uint32_t v = side->vertex[k];
            if ((hull->corners == 3 ? side->cell_count
                                    : r->rings.start[v + 1] - r->rings.start[v]) == 2)
                continue;
            r->is_border[v] = true;
            if (r->has_edges)
                continue;
            sup_vec3 along = sup_vec_sub(x[side->vertex[!k]], x[v]),
                     out = hull->corners == 3
                               ? sup_vec_cross(along, sup_hull_area(hull, side->cell[0]))
                               : along;
            add_plane(&r->patches[v], sup_vec_unit(out), sup_vec_sub(x[v], r->origin),
                      4 * r->patches[v].area);
        }
}

// The faces at a sharp edge count as if they were as wide as the cells will be, however narrow.
static void hold_creases(const reducer *r, sup_sides sides, double width) {
    const sup_vec3 *x = r->hull->vertices.points;
    for (const sup_side *side = sides.list; side < sides.list + sides.count; side++) {
        sup_vec3 areas[2] = {sup_hull_area(r->hull, side->cell[0]),
                             sup_hull_area(r->hull, side->cell[1])};
        if (!(sup_vec_dot(areas[0], areas[1]) <
              0.5 * sup_vec_norm(areas[0]) * sup_vec_norm(areas[1])))
            continue;
        double length = sup_vec_distance(x[side->vertex[0]], x[side->vertex[1]]);
        for (int k = 0; k < 4; k++)
            add_plane(&r->patches[side->vertex[k % 2]], sup_vec_unit(areas[k / 2]),
                      sup_vec_sub(x[side->vertex[k % 2]], r->origin), length * width / 2);
    }
}

// Where the two ends go, and at what cost. On flat faces and straight edges that is exactly on
// them.
SUP_KERNEL double plan(const reducer *r, const uint32_t *ends, sup_vec3 *point) {
    const patch *p = &r->patches[ends[0]], *q = &r->patches[ends[1]], sum = joined(p, q);
    sup_vec3 a = r->hull->vertices.points[ends[0]], b = r->hull->vertices.points[ends[1]];
    bool a_fits = is_exact(r, &sum, a), b_fits = is_exact(r, &sum, b);
    double weight = ALONG;
    if (a_fits && b_fits) {
        *point = sup_vec_step(a, q->area / sup_max(sum.area, 1e-300), sup_vec_sub(b, a));
    } else if (a_fits || b_fits) {
        *point = a_fits ? a : b;
    } else if (r->exact_below > 0) {
        *point = a;
        return INFINITY;
    } else {
        sup_mat3 inverse = sup_mat_inverse(matrix_of(&sum, 5 * ALONG * sum.area));
        *point = sup_vec_add(r->origin,
                             sup_mat_apply(inverse, sup_vec_step(sum.b, 5 * ALONG, sum.moment)));
        // The two sides of a thin wall are close, and would otherwise be cheap to join.
        double turn =
            1 - sup_vec_dot(p->normal, q->normal) /
                    sqrt(sup_vec_dot(p->normal, p->normal) * sup_vec_dot(q->normal, q->normal) +
                         1e-300);
        weight *= 1 + 30 * turn * turn;
    }
    sup_vec3 x = sup_vec_sub(*point, r->origin);
    return across(&sum, x) +
           weight * (sum.area * sup_vec_dot(x, x) - 2 * sup_vec_dot(sum.moment, x) + sum.spread);
}

static bool is_gone(const sup_hull *hull, uint32_t cell) {
    return sup_hull_cell(hull, cell)[0] == sup_hull_cell(hull, cell)[1];
}

// Whether the third corner of a triangle is in no other, and would be lost with it.
static bool is_ear(const reducer *r, uint32_t cell, const uint32_t *ends) {
    const uint32_t *v = sup_hull_cell(r->hull, cell),
                   third = v[0] + v[1] + v[2] - ends[0] - ends[1];
    if (!r->is_border[third])
        return false;
    for (uint32_t i = r->rings.start[third]; i < r->rings.start[third + 1]; i++)
        if (r->rings.cells[i] != cell && !is_gone(r->hull, r->rings.cells[i]))
            return false;
    return true;
}

// The link condition (Dey et al. 1999): the ends share no neighbour but in the cells that go.
static bool keeps_topology(reducer *r, const uint32_t *ends) {
    const sup_hull *hull = r->hull;
    int shared = 0, common = 0, others[2] = {0};
    r->stamp += 2;
    for (int end = 0; end < 2; end++)
        for (uint32_t i = r->rings.start[ends[end]]; i < r->rings.start[ends[end] + 1]; i++) {
            uint32_t cell = r->rings.cells[i];
            if (is_gone(hull, cell))
                continue;
            bool goes = sup_hull_corner(hull, cell, ends[!end]) >= 0;
            shared += goes && end == 0;
            if (goes && hull->corners == 3 && is_ear(r, cell, ends))
                return false;
            others[end] += !goes;
            for (int k = 0; k < hull->corners; k++) {
                uint32_t v = sup_hull_cell(hull, cell)[k];
                common += end == 1 && r->mark[v] == r->stamp && v != ends[0] && v != ends[1];
                r->mark[v] = r->stamp + (uint32_t)end;
            }
        }
    bool has_border = r->is_border[ends[0]] || r->is_border[ends[1]];
    if (r->is_border[ends[0]] && r->is_border[ends[1]] && (shared == 2 || hull->corners == 2))
        return false;
    return common == shared * (hull->corners - 2) &&
           others[0] + others[1] > (has_border           ? 0
                                    : hull->corners == 3 ? 2
                                                         : 1);
}

// 1 for a segment or an equilateral triangle, and 0 for a triangle that is a line.
static double stoutness(int corners, const sup_vec3 *x, double area) {
    double squares = 1e-300;
    for (int k = 0; k < 3; k++) {
        sup_vec3 side = sup_vec_sub(x[k], x[(k + 1) % 3]);
        squares += sup_vec_dot(side, side);
    }
    return corners == 3 ? 4 * sqrt(3) * area / squares : area > 0;
}

static bool keeps_shape(const reducer *r, const uint32_t *ends, sup_vec3 point) {
    const sup_hull *hull = r->hull;
    double before = 0.5, after = 1;
    for (int end = 0; end < 2; end++)
        for (uint32_t i = r->rings.start[ends[end]]; i < r->rings.start[ends[end] + 1]; i++) {
            uint32_t cell = r->rings.cells[i];
            if (is_gone(hull, cell))
                continue;
            sup_vec3 x[3];
            sup_hull_corners(hull, cell, x);
            sup_vec3 old = sup_corners_area(hull->corners, x);
            double old_size = sup_vec_norm(old), was = stoutness(hull->corners, x, old_size);
            before = sup_min(before, was);
            if (sup_hull_corner(hull, cell, ends[!end]) >= 0)
                continue;
            x[sup_hull_corner(hull, cell, ends[end])] = point;
            sup_vec3 area = sup_corners_area(hull->corners, x);
            double size = sup_vec_norm(area);
            // The normal of a sliver says little.
            if (was > 1e-6 && !(sup_vec_dot(old, area) > r->rule.turn * old_size * size))
                return false;
            after = sup_min(after, stoutness(hull->corners, x, size));
        }
    return after >= r->rule.stoutness * before;
}

static bool collapse(reducer *r, const uint32_t *ends) {
    sup_hull *hull = r->hull;
    uint32_t a = ends[0], b = ends[1];
    if (r->is_taken[a] || r->is_taken[b] || !keeps_topology(r, ends))
        return false;
    sup_vec3 point, *x = hull->vertices.points;
    plan(r, ends, &point);
    if (!keeps_shape(r, ends, point) || sup_solid_severs(r->solid, x[a], point) ||
        sup_solid_severs(r->solid, x[b], point))
        return false;
    for (uint32_t i = r->rings.start[b]; i < r->rings.start[b + 1]; i++) {
        uint32_t cell = r->rings.cells[i], *v = sup_hull_cell(hull, cell);
        if (is_gone(hull, cell))
            continue;
        if (sup_hull_corner(hull, cell, a) >= 0)
            v[0] = v[1];
        else
            v[sup_hull_corner(hull, cell, b)] = a;
    }
    x[a] = point;
    r->patches[a] = joined(&r->patches[a], &r->patches[b]);
    r->is_taken[a] = r->is_taken[b] = true;
    r->into[b] = a;
    return true;
}

enum { RANKS_TO_DOUBLE = 8, RANKS = 2048 * RANKS_TO_DOUBLE };

static uint16_t rank_of(double cost) {
    uint64_t bits = 0;
    memcpy(&bits, &cost, sizeof bits);
    return (uint16_t)(bits >> 49U & (RANKS - 1U));
}

// The sides from the cheapest on.
static uint32_t *rank_sides(const reducer *r, sup_arena *arena, sup_sides sides, uint16_t *rank) {
    uint32_t *start = SUP_NEW(arena, uint32_t, RANKS + 1),
             *order = SUP_NEW(arena, uint32_t, sides.count);
#pragma omp parallel for schedule(static) if (sides.count > 20000)
    for (size_t k = 0; k < sides.count; k++) {
        sup_vec3 point;
        double cost = plan(r, sides.list[k].vertex, &point);
        rank[k] = rank_of(cost);
    }
    for (size_t k = 0; k < sides.count; k++)
        start[rank[k] + 1]++;
    for (size_t k = 0; k < RANKS; k++)
        start[k + 1] += start[k];
    for (uint32_t k = 0; k < sides.count; k++)
        order[start[rank[k]]++] = k;
    return order;
}

// Returns whether a fair share of the cheap sides could go.
static bool collapse_some(reducer *r, sup_arena *scratch, size_t most) {
    size_t count = r->hull->vertices.count, wanted = sup_size_min(count - most, count / 4 + 1);
    r->rings = sup_hull_rings(r->hull, scratch);
    r->is_border = SUP_NEW(scratch, bool, count);
    r->is_taken = SUP_NEW(scratch, bool, count);
    r->mark = SUP_NEW(scratch, uint32_t, count);
    r->into = SUP_NEW(scratch, uint32_t, count);
    for (uint32_t v = 0; v < count; v++)
        r->into[v] = v;
    sup_sides sides = sup_hull_sides(r->hull, r->rings, scratch);
    find_borders(r, sides);
    if (!r->has_edges && r->hull->corners == 3)
        hold_creases(r, sides, sqrt(r->each));
    r->has_edges = true;
    uint16_t *rank = SUP_NEW(scratch, uint16_t, sides.count);
    const uint32_t *order = rank_sides(r, scratch, sides, rank);
    // Dear sides wait, since the next pass may have cheaper ones.
    int dear = rank[order[sup_size_min(2 * wanted, sides.count - 1)]] + RANKS_TO_DOUBLE / 2;
    int last = r->exact_below > 0 ? rank_of(r->exact_below) : RANKS;
    size_t done = 0;
    if (rank[order[sup_size_min(wanted / 16, sides.count - 1)]] > last) {
        r->exact_below = 0;
        return true;
    }
    for (size_t k = 0; k < sides.count && done < wanted && rank[order[k]] <= last; k++) {
        if (rank[order[k]] > dear && done > wanted / 8)
            break;
        if (rank[order[k]] > dear + 3 * RANKS_TO_DOUBLE && r->rule.turn > 0)
            break;
        done += collapse(r, sides.list[order[k]].vertex);
    }
    if (r->rule.turn == 0 && r->exact_below > 0 && done <= wanted / 16) {
        r->exact_below = 0;
        return true;
    }
    return done > (r->rule.turn > 0 ? wanted / 16 : 0);
}

static void turn_edges(const reducer *r, sup_arena *scratch, int passes) {
    bool *is_round = SUP_NEW(scratch, bool, r->hull->vertices.count);
    for (size_t v = 0; v < r->hull->vertices.count; v++)
        is_round[v] = !is_exact(r, &r->patches[v], r->hull->vertices.points[v]);
    while (passes > 0 && sup_hull_flip(r->hull, scratch, is_round) > 0)
        passes--;
}

uint32_t *sup_hull_reduce(sup_hull *hull, sup_arena *arena, const sup_solid *solid, size_t most) {
    size_t given = hull->vertices.count, strictness = 0;
    // Vertices keep their order, so each is known by the first that it stands for.
    uint32_t *owner = SUP_NEW(arena, uint32_t, given);
    sup_arena *lasting = sup_arena_create(arena);
    uint32_t *name = SUP_NEW(lasting, uint32_t, given);
    for (uint32_t v = 0; v < given; v++)
        owner[v] = name[v] = v;
    reducer r = {hull, solid, hull->vertices.points[0], SUP_NEW(lasting, patch, given)};
    add_patches(&r);
    for (size_t v = 0; v < given; v++)
        r.each += r.patches[v].area / (double)most;
    // Some times the cost of joining two square patches of the final size, or two straight ones.
    if (solid->thickness < (hull->corners == 3 ? sqrt(r.each) : r.each))
        r.exact_below = ALONG * (hull->corners == 3 ? 4 * pow(r.each, 2) : 8 * pow(r.each, 3));
    while (hull->vertices.count > most && strictness < SUP_COUNT(RULES)) {
        sup_arena *scratch = sup_arena_create(lasting);
        size_t count = hull->vertices.count;
        r.rule = RULES[strictness];
        strictness =
            collapse_some(&r, scratch, most) ? strictness - (strictness > 0) : strictness + 1;
        const uint32_t *place = sup_hull_compact(hull, scratch);
        for (size_t v = 0; v < count; v++)
            sup_set_join(owner, name[v], name[r.into[v]]);
        for (size_t v = 0; v < count; v++)
            if (place[v] != UINT32_MAX) {
                r.patches[place[v]] = r.patches[v];
                name[place[v]] = name[v];
            }
        if (count < 4 * most || r.exact_below > 0)
            turn_edges(&r, scratch, hull->vertices.count > most ? 1 : 8);
        sup_arena_destroy(scratch);
    }
    uint32_t *place = SUP_NEW(lasting, uint32_t, given);
    for (uint32_t v = 0; v < hull->vertices.count; v++)
        place[name[v]] = v;
    for (uint32_t v = 0; v < given; v++)
        name[v] = sup_set_find(owner, v);
    for (size_t v = 0; v < given; v++)
        owner[v] = place[name[v]];
    sup_arena_destroy(lasting);
    return owner;
}
