// PIE-NeRF's ray warping (Feng et al. 2024, 4.6). About an anchor, with d = X - rest,
//     x = now + (F + (grad F . d) / 2) d,
// which Newton's method solves for d. A lattice over the deformed body names each cell's anchor.
#include "render/warp.h"

#include "core/memory.h"
#include "math/grid.h"
#include "math/neighbours.h"

static const double MOST_CELLS = 2e6, CELLS_IN_REACH = 3, MOST_STRETCH = 3;
// Where F changes by less than this within an anchor's reach, its expansion is used alone.
static const double GENTLE = 0.05;
static const double TOLERANCE = 1e-4; // of Newton's method, in reaches

enum { NEIGHBOURS = 18, BLENDED = 3, MOST_ITERATIONS = 10 };

typedef struct anchor {
    sup_vec3 rest, now;
    sup_mat3 F, inverse;
    bool is_gentle;
    sup_mat3 slope[3]; // of F along each axis
} anchor;

// Which anchor is nearest to each cell of a lattice.
typedef struct chart {
    sup_lattice lattice;
    sup_vec3 density;  // cells in a unit of length
    uint32_t *nearest; // plus one; 0 for none
} chart;

typedef struct warping {
    anchor *anchors;
    chart deformed, rest;
    double reach;
    const uint32_t *neighbours; // [anchors][NEIGHBOURS], filled up with the anchor itself
    int order;
} warping;

static const anchor *anchor_at(const warping *warp, const chart *c, sup_vec3 point) {
    sup_index3 at;
    for (int i = 0; i < 3; i++) {
        double place = (point.e[i] - c->lattice.box.min.e[i]) * c->density.e[i];
        if (!(place >= 0 && place < c->lattice.cells.e[i]))
            return NULL;
        at.e[i] = (int)place;
    }
    uint32_t nearest = c->nearest[sup_cell_number(c->lattice.cells, at)];
    return nearest ? &warp->anchors[nearest - 1] : NULL;
}

// How far from `point` the anchor takes what was at rest + d; and F there.
static sup_vec3 miss_of(const warping *warp, const anchor *a, sup_vec3 d, sup_vec3 point,
                        sup_mat3 *F) {
    *F = a->F;
    for (int j = 0; j < 3 && warp->order == 2; j++)
        *F = sup_mat_mix(1, *F, d.e[j], a->slope[j]);
    return sup_vec_sub(sup_mat_apply(sup_mat_mix(0.5, a->F, 0.5, *F), d),
                       sup_vec_sub(point, a->now));
}

// Beyond a fold of the quadratic there is no solution, and the linear one stands.
static sup_vec3 invert(const warping *warp, const anchor *a, sup_vec3 point, sup_mat3 *inverse) {
    sup_vec3 linear = sup_mat_apply(a->inverse, sup_vec_sub(point, a->now)), d = linear;
    *inverse = a->inverse;
    for (int iteration = 0; iteration < MOST_ITERATIONS && warp->order == 2; iteration++) {
        sup_mat3 F;
        sup_vec3 miss = miss_of(warp, a, d, point, &F);
        if (sup_vec_norm(miss) < TOLERANCE * warp->reach)
            return sup_vec_add(a->rest, d);
        *inverse = sup_mat_inverse(F);
        d = sup_vec_sub(d, sup_mat_apply(*inverse, miss));
    }
    *inverse = a->inverse;
    return sup_vec_add(a->rest, linear);
}

// The mean, by inverse distance, of what the three nearest of an anchor and its neighbours give.
static sup_vec3 blend(const warping *warp, const anchor *a, sup_vec3 point, sup_mat3 *inverse) {
    const uint32_t *neighbours = warp->neighbours + (a - warp->anchors) * NEIGHBOURS;
    const anchor *nearest[BLENDED + 1] = {a};
    double squared[BLENDED + 1] = {pow(sup_vec_distance(a->now, point), 2)}, total = 0;
    size_t count = 1;
    for (size_t k = 0; k < NEIGHBOURS && &warp->anchors[neighbours[k]] != a; k++) {
        sup_vec3 away = sup_vec_sub(warp->anchors[neighbours[k]].now, point);
        size_t place = count;
        for (; place > 0 && sup_vec_dot(away, away) < squared[place - 1]; place--) {
            nearest[place] = nearest[place - 1];
            squared[place] = squared[place - 1];
        }
        nearest[place] = &warp->anchors[neighbours[k]];
        squared[place] = sup_vec_dot(away, away);
        count = sup_size_min(count + 1, BLENDED);
    }
    sup_vec3 X = {{0}};
    while (count-- > 0) { // the nearest last, to leave its inverse
        double weight = 1 / (sqrt(squared[count]) + 1e-9 * warp->reach);
        total += weight;
        X = sup_vec_step(X, weight / total,
                         sup_vec_sub(invert(warp, nearest[count], point, inverse), X));
    }
    return X;
}

static bool go_back(const void *data, sup_vec3 *point, sup_vec3 *direction) {
    const warping *warp = data;
    const anchor *a = anchor_at(warp, &warp->deformed, *point);
    if (!a)
        return false;
    sup_mat3 inverse, F;
    sup_vec3 X = (a->is_gentle ? invert : blend)(warp, a, *point, &inverse);
    // What lies there at rest may be across a gap that has since opened, and be elsewhere now.
    const anchor *owner = anchor_at(warp, &warp->rest, X);
    if (!owner)
        return false;
    sup_vec3 miss = miss_of(warp, owner, sup_vec_sub(X, owner->rest), *point, &F);
    *point = X;
    *direction = sup_vec_unit(sup_mat_apply(inverse, *direction));
    return sup_vec_dot(miss, miss) < 0.1 * warp->reach * warp->reach;
}

// The box around what the ball of an anchor's reach has become.
static sup_box reached(const anchor *a, double reach) {
    sup_vec3 half;
    for (int i = 0; i < 3; i++)
        half.e[i] = reach * sup_clamp(sup_vec_norm(sup_mat_column(sup_mat_transpose(a->F), i)), 0.1,
                                      MOST_STRETCH);
    return (sup_box){sup_vec_sub(a->now, half), sup_vec_add(a->now, half)};
}

// Nearness is measured at rest. `best` holds each cell's squared distance over the reach's, less 1.
static void claim_cells(const chart *c, const anchor *a, uint32_t mark, double reach, float *best) {
    sup_box box = reached(a, reach);
    sup_index3 low = sup_lattice_find(&c->lattice, box.min),
               high = sup_lattice_find(&c->lattice, box.max), at = low;
    sup_mat3 back = sup_mat_scale(1 / reach, a->inverse);
    sup_vec3 next = sup_vec_scale(1 / c->density.z, sup_mat_column(back, 2));
    for (at.e[0] = low.e[0]; at.e[0] <= high.e[0]; at.e[0]++)
        for (at.e[1] = low.e[1]; at.e[1] <= high.e[1]; at.e[1]++) {
            size_t cell = sup_cell_number(c->lattice.cells, at);
            sup_vec3 center = sup_box_center(sup_lattice_cell(&c->lattice, at)),
                     offset = sup_mat_apply(back, sup_vec_sub(center, a->now));
            for (int z = low.e[2]; z <= high.e[2]; z++, cell++) {
                float excess = (float)(sup_vec_dot(offset, offset) - 1);
                c->nearest[cell] = excess < best[cell] ? mark : c->nearest[cell];
                best[cell] = excess < best[cell] ? excess : best[cell];
                offset = sup_vec_add(offset, next);
            }
        }
}

static chart chart_create(sup_arena *arena, size_t count, const anchor *anchors, double reach) {
    sup_box bounds = sup_box_empty();
    for (size_t k = 0; k < count; k++) {
        sup_box box = reached(&anchors[k], reach);
        bounds = sup_box_include(sup_box_include(bounds, box.min), box.max);
    }
    sup_vec3 cells = sup_vec_scale(CELLS_IN_REACH / reach, sup_box_sides(bounds));
    sup_lattice lattice =
        sup_lattice_create(bounds, sup_clamp(cells.x * cells.y * cells.z, 1, MOST_CELLS));
    sup_vec3 sides = sup_lattice_sides(&lattice);
    chart c = {lattice, sup_vec(1 / sides.x, 1 / sides.y, 1 / sides.z),
               SUP_NEW(arena, uint32_t, sup_cells_count(lattice.cells))};
    float *best = SUP_NEW(arena, float, sup_cells_count(lattice.cells));
    // Where the body is spread far and wide, the cells outgrow the reach.
    for (size_t k = 0; k < count; k++)
        claim_cells(&c, &anchors[k], (uint32_t)k + 1, sup_max(reach, sup_vec_norm(sides)), best);
    return c;
}

const uint32_t *sup_anchors_link(sup_arena *arena, size_t count, const sup_vec3 *rest,
                                 bool (*joined)(const void *data, size_t a, size_t b),
                                 const void *data) {
    uint32_t *neighbours = SUP_NEW(arena, uint32_t, count * NEIGHBOURS);
    sup_tree tree = sup_tree_create(arena, count, rest);
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t a = 0; a < count; a++) {
        uint32_t near[NEIGHBOURS + 1], *own = neighbours + a * NEIGHBOURS;
        double distance[NEIGHBOURS + 1];
        size_t found = sup_tree_nearest(&tree, rest[a], NEIGHBOURS + 1, near, distance), kept = 0;
        for (size_t k = 0; k < found; k++)
            if (distance[k] > 0 && (!joined || joined(data, a, near[k])))
                own[kept++] = near[k];
        while (kept < NEIGHBOURS)
            own[kept++] = (uint32_t)a;
    }
    return neighbours;
}

// Fits the gradient of F to its neighbours' values by least squares, so that any basis will do.
// The ridge is for neighbours that lie in a plane.
static void fit_slopes(const sup_anchors *anchors, size_t k, anchor *a) {
    sup_mat3 spread = sup_mat_scale(1e-6 * anchors->reach * anchors->reach, sup_mat_identity()),
             moments[3] = {0}, fitted[3] = {0};
    for (size_t n = 0; n < NEIGHBOURS; n++) {
        uint32_t other = anchors->neighbours[k * NEIGHBOURS + n];
        sup_vec3 d = sup_vec_sub(anchors->rest[other], a->rest);
        spread = sup_mat_add(spread, sup_mat_outer(d, d));
        for (int j = 0; j < 3; j++)
            moments[j] = sup_mat_mix(1, moments[j], d.e[j], sup_mat_sub(anchors->F[other], a->F));
    }
    spread = sup_mat_inverse(spread);
    for (int j = 0; j < 3; j++)
        for (int m = 0; m < 3; m++)
            fitted[j] = sup_mat_mix(1, fitted[j], spread.e[j][m], moments[m]);
    double change = 0;
    for (int j = 0; j < 3; j++) { // second derivatives are symmetric
        for (int i = 0; i < 3; i++)
            for (int m = 0; m < 3; m++)
                a->slope[j].e[i][m] = (fitted[j].e[i][m] + fitted[m].e[i][j]) / 2;
        change += sup_mat_dot(a->slope[j], a->slope[j]);
    }
    a->is_gentle = sqrt(change) * anchors->reach < GENTLE;
}

sup_warp sup_warp_create(sup_arena *arena, const sup_anchors *anchors, int order, sup_box *bounds) {
    size_t count = anchors->count;
    anchor *moved = SUP_NEW(arena, anchor, count), *still = SUP_NEW(arena, anchor, count);
    for (size_t k = 0; k < count; k++) {
        sup_vec3 X = anchors->rest[k];
        moved[k] = (anchor){X, anchors->now[k], anchors->F[k], sup_mat_inverse(anchors->F[k])};
        fit_slopes(anchors, k, &moved[k]);
        still[k] = (anchor){X, X, sup_mat_identity(), sup_mat_identity()};
    }
    warping *warp = SUP_NEW(arena, warping, 1);
    *warp = (warping){moved,
                      chart_create(arena, count, moved, anchors->reach),
                      chart_create(arena, count, still, anchors->reach),
                      anchors->reach,
                      anchors->neighbours,
                      order};
    *bounds = warp->deformed.lattice.box;
    return (sup_warp){go_back, warp};
}
