// A lattice over the deformed body names the anchor that each cell goes back by.
#include "render/warp.h"

#include "core/memory.h"
#include "math/grid.h"

static const double MOST_CELLS = 2e6, CELLS_IN_REACH = 3, MOST_STRETCH = 3;

typedef struct anchor {
    sup_vec3 rest, now;
    sup_mat3 F, inverse;
} anchor;

// Which anchor is nearest to each cell of a lattice.
typedef struct chart {
    sup_lattice lattice;
    sup_vec3 density;  // cells in a unit of length
    uint32_t *nearest; // plus one; 0 for none
} chart;

typedef struct linear_warp {
    anchor *anchors;
    chart deformed, rest;
    double reach;
} linear_warp;

static const anchor *anchor_at(const linear_warp *warp, const chart *c, sup_vec3 point) {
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

static bool go_back(const void *data, sup_vec3 *point, sup_vec3 *direction) {
    const linear_warp *warp = data;
    const anchor *a = anchor_at(warp, &warp->deformed, *point);
    if (!a)
        return false;
    sup_vec3 X = sup_vec_add(a->rest, sup_mat_apply(a->inverse, sup_vec_sub(*point, a->now)));
    // What lies there at rest may be across a gap that has since opened, and be elsewhere now.
    const anchor *owner = anchor_at(warp, &warp->rest, X);
    if (!owner)
        return false;
    sup_vec3 miss = sup_vec_sub(sup_mat_apply(owner->F, sup_vec_sub(X, owner->rest)),
                                sup_vec_sub(*point, owner->now));
    *point = X;
    *direction = sup_vec_unit(sup_mat_apply(a->inverse, *direction));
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

sup_warp sup_warp_linear(sup_arena *arena, const sup_anchors *anchors, sup_box *bounds) {
    size_t count = anchors->count;
    anchor *moved = SUP_NEW(arena, anchor, count), *still = SUP_NEW(arena, anchor, count);
    for (size_t k = 0; k < count; k++) {
        sup_vec3 X = anchors->rest[k];
        moved[k] = (anchor){X, anchors->now[k], anchors->F[k], sup_mat_inverse(anchors->F[k])};
        still[k] = (anchor){X, X, sup_mat_identity(), sup_mat_identity()};
    }
    linear_warp *warp = SUP_NEW(arena, linear_warp, 1);
    *warp = (linear_warp){moved, chart_create(arena, count, moved, anchors->reach),
                          chart_create(arena, count, still, anchors->reach), anchors->reach};
    *bounds = warp->deformed.lattice.box;
    return (sup_warp){go_back, warp};
}
