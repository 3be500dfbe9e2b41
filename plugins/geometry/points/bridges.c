// Keeps a thin limb of a volume's samples on its body, as an ear that few random points fall in.
#include "core/memory.h"
#include "math/sets.h"
#include "vicinity.h"

// In spacings: the longest step of a chain, and the radius of a bridge.
static const double longest_step = 1.9, girth = 0.7;

static uint32_t *find_pieces(const sup_raster *field, sup_arena *scratch) {
    size_t nodes = sup_cells_count(field->nodes);
    uint32_t *piece = SUP_NEW(scratch, uint32_t, nodes);
    for (uint32_t n = 0; n < nodes; n++) {
        piece[n] = n;
        for (int axis = 0; axis < 3 && field->values[n] >= 0.5; axis++) {
            sup_index3 back = {{-(axis == 0), -(axis == 1), -(axis == 2)}};
            ptrdiff_t other = sup_cell_beside(field->nodes, sup_cell_index(field->nodes, n), back);
            if (other >= 0 && field->values[other] >= 0.5)
                sup_set_join(piece, n, (uint32_t)other);
        }
    }
    return piece;
}

static sup_vec3 in_nodes(const sup_raster *field, sup_vec3 point) {
    return sup_mat_apply(field->inverse, sup_vec_sub(point, field->origin));
}

static ptrdiff_t node_near(const sup_raster *field, sup_vec3 at, sup_index3 offset) {
    return sup_cell_beside(field->nodes,
                           (sup_index3){{(int)lround(at.x), (int)lround(at.y), (int)lround(at.z)}},
                           offset);
}

// A row of balls, over each of which the field falls from 1 to 0.5.
static void draw(sup_raster *field, sup_vec3 from, sup_vec3 to, double spacing) {
    enum { BALLS = 6 };
    double radius = sup_max(girth * spacing * field->inverse.e[0][0], 1.2);
    int reach = (int)radius + 2, side = 2 * reach + 1;
    for (int ball = 0; ball <= BALLS; ball++) {
        sup_vec3 center =
            in_nodes(field, sup_vec_step(from, (double)ball / BALLS, sup_vec_sub(to, from)));
        for (int k = 0; k < side * side * side; k++) {
            ptrdiff_t n = node_near(field, center, sup_cell_offset(reach, k));
            if (n < 0)
                continue;
            sup_index3 at = sup_cell_index(field->nodes, (size_t)n);
            double away = sup_vec_distance(sup_vec(at.e[0], at.e[1], at.e[2]), center);
            field->values[n] = (float)sup_max(field->values[n], 1 - 0.5 * away / radius);
        }
    }
}

// The chains grow outward from the points in the pieces, and a bridge is drawn where two first
// meet.
void sup_vicinity_bridge(const sup_vicinity *cloud, const double *volumes, sup_raster *field,
                         sup_arena *arena) {
    sup_arena *scratch = sup_arena_create(arena);
    uint32_t *piece = find_pieces(field, scratch),
             *queue = SUP_NEW(scratch, uint32_t, cloud->count),
             *origin = SUP_NEW(scratch, uint32_t, cloud->count), // a node of its piece, from 1
                 *before = SUP_NEW(scratch, uint32_t, cloud->count);
    size_t queued = 0;
    for (uint32_t p = 0; p < cloud->count; p++) {
        ptrdiff_t n = node_near(field, in_nodes(field, cloud->points[p]), (sup_index3){{0}});
        before[p] = p;
        if (n >= 0 && field->values[n] >= 0.5) {
            origin[p] = (uint32_t)n + 1;
            queue[queued++] = p;
        }
    }
    for (size_t k = 0; k < queued * cloud->neighbours; k++) {
        uint32_t p = queue[k / cloud->neighbours], q = cloud->nearest[p][k % cloud->neighbours];
        double spacing = cbrt(volumes[p]);
        if (sup_vec_distance(cloud->points[p], cloud->points[q]) > longest_step * spacing)
            continue;
        if (!origin[q]) {
            origin[q] = origin[p];
            before[q] = p;
            queue[queued++] = q;
        } else if (sup_set_find(piece, origin[p] - 1) != sup_set_find(piece, origin[q] - 1)) {
            sup_set_join(piece, origin[p] - 1, origin[q] - 1);
            draw(field, cloud->points[p], cloud->points[q], spacing);
            for (int end = 0; end < 2; end++)
                for (uint32_t at = end ? p : q; before[at] != at; at = before[at])
                    draw(field, cloud->points[at], cloud->points[before[at]], spacing);
        }
    }
    sup_arena_destroy(scratch);
}
