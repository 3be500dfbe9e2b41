// A lattice over the deformed body names the anchor that each cell goes back by.
#include "render/warp.h"

#include "core/memory.h"
#include "math/grid.h"

static const double MOST_CELLS = 2e6, CELLS_IN_REACH = 3, MOST_STRETCH = 3;

typedef struct anchor {
    sup_vec3 rest, now;
    sup_mat3 inverse;
} anchor;

typedef struct linear_warp {
    sup_lattice lattice;
    sup_vec3 density;  // cells in a unit of length
    uint32_t *nearest; // of each cell, plus one; 0 for none
    anchor *anchors;
} linear_warp;

static bool go_back(const void *data, sup_vec3 *point, sup_vec3 *direction) {
    const linear_warp *warp = data;
    sup_index3 at;
    for (int i = 0; i < 3; i++)
        at.e[i] = (int)sup_clamp((point->e[i] - warp->lattice.box.min.e[i]) * warp->density.e[i], 0,
                                 warp->lattice.cells.e[i] - 1);
    uint32_t nearest = warp->nearest[sup_cell_number(warp->lattice.cells, at)];
    if (!nearest)
        return false;
    const anchor *a = &warp->anchors[nearest - 1];
    *point = sup_vec_add(a->rest, sup_mat_apply(a->inverse, sup_vec_sub(*point, a->now)));
    *direction = sup_vec_unit(sup_mat_apply(a->inverse, *direction));
    return true;
}

// The box around what the ball of an anchor's reach has become.
static sup_box reached(const sup_anchors *anchors, size_t k) {
    sup_vec3 now = sup_vec_add(anchors->rest[k], anchors->displacement[k]), half;
    for (int i = 0; i < 3; i++)
        half.e[i] = anchors->reach *
                    sup_clamp(sup_vec_norm(sup_mat_column(sup_mat_transpose(anchors->F[k]), i)),
                              0.1, MOST_STRETCH);
    return (sup_box){sup_vec_sub(now, half), sup_vec_add(now, half)};
}

// Nearness is measured at rest. `best` holds each cell's squared distance, less the reach's.
static void claim_cells(linear_warp *warp, size_t k, sup_box box, double reach, float *best) {
    const anchor *a = &warp->anchors[k];
    sup_index3 low = sup_lattice_find(&warp->lattice, box.min),
               high = sup_lattice_find(&warp->lattice, box.max), at;
    sup_vec3 sides = sup_lattice_sides(&warp->lattice),
             up = sup_vec_scale(sides.z, sup_mat_column(a->inverse, 2));
    for (at.e[0] = low.e[0]; at.e[0] <= high.e[0]; at.e[0]++)
        for (at.e[1] = low.e[1]; at.e[1] <= high.e[1]; at.e[1]++) {
            at.e[2] = low.e[2];
            size_t cell = sup_cell_number(warp->lattice.cells, at);
            sup_vec3 center = sup_box_center(sup_lattice_cell(&warp->lattice, at)),
                     offset = sup_mat_apply(a->inverse, sup_vec_sub(center, a->now));
            for (int z = low.e[2]; z <= high.e[2]; z++, cell++, offset = sup_vec_add(offset, up)) {
                float excess = (float)(sup_vec_dot(offset, offset) / (reach * reach) - 1);
                if (excess < best[cell]) {
                    best[cell] = excess;
                    warp->nearest[cell] = (uint32_t)k + 1;
                }
            }
        }
}

sup_warp sup_warp_linear(sup_arena *arena, const sup_anchors *anchors, sup_box *bounds) {
    linear_warp *warp = SUP_NEW(arena, linear_warp, 1);
    warp->anchors = SUP_NEW(arena, anchor, anchors->count);
    *bounds = sup_box_empty();
    for (size_t k = 0; k < anchors->count; k++) {
        sup_box box = reached(anchors, k);
        *bounds = sup_box_include(sup_box_include(*bounds, box.min), box.max);
        warp->anchors[k] =
            (anchor){anchors->rest[k], sup_box_center(box), sup_mat_inverse(anchors->F[k])};
    }
    sup_vec3 sides = sup_vec_scale(CELLS_IN_REACH / anchors->reach, sup_box_sides(*bounds));
    warp->lattice = sup_lattice_create(*bounds, sup_clamp(sides.x * sides.y * sides.z, 1, MOST_CELLS));
    sides = sup_lattice_sides(&warp->lattice);
    warp->density = sup_vec(1 / sides.x, 1 / sides.y, 1 / sides.z);
    size_t cells = sup_cells_count(warp->lattice.cells);
    warp->nearest = SUP_NEW(arena, uint32_t, cells);
    float *best = SUP_NEW(arena, float, cells);
    // Where the body is spread far and wide, the cells outgrow the reach.
    double reach = sup_max(anchors->reach, sup_vec_norm(sides));
    for (size_t k = 0; k < anchors->count; k++)
        claim_cells(warp, k, reached(anchors, k), reach, best);
    return (sup_warp){go_back, warp};
}
