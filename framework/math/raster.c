// Interpolation and bounds of a raster.
#include "math/raster.h"

sup_raster sup_raster_create(sup_arena *arena, sup_index3 nodes, sup_vec3 origin, sup_mat3 axes) {
    return (sup_raster){nodes, origin, axes, sup_mat_inverse(axes),
                        SUP_NEW(arena, float, sup_cells_count(nodes))};
}

// In steps from the first node, and no further out than the outer nodes.
static bool locate(const sup_raster *raster, sup_vec3 point, sup_vec3 *at) {
    *at = sup_mat_apply(raster->inverse, sup_vec_sub(point, raster->origin));
    for (int i = 0; i < 3; i++) {
        if (!(at->e[i] >= -0.5 && at->e[i] <= raster->nodes.e[i] - 0.5))
            return false;
        at->e[i] = sup_clamp(at->e[i], 0, raster->nodes.e[i] - 1);
    }
    return true;
}

double sup_raster_value(const sup_raster *raster, sup_vec3 point) {
    sup_vec3 at;
    if (!locate(raster, point, &at))
        return NAN;
    sup_index3 low = {{(int)at.x, (int)at.y, (int)at.z}};
    double x = at.x - low.e[0], y = at.y - low.e[1], z = at.z - low.e[2];
    size_t dz = z > 0, dy = y > 0 ? (size_t)raster->nodes.e[2] : 0,
           dx = x > 0 ? (size_t)raster->nodes.e[1] * (size_t)raster->nodes.e[2] : 0;
    const float *v = raster->values + sup_cell_number(raster->nodes, low);
    double sum = 0;
    for (size_t c = 0; c < 4; c++) {
        const float *row = v + c / 2 * dx + c % 2 * dy;
        sum += (c / 2 ? x : 1 - x) * (c % 2 ? y : 1 - y) * ((1 - z) * row[0] + z * row[dz]);
    }
    return sum;
}

double sup_raster_nearest(const sup_raster *raster, sup_vec3 point) {
    sup_vec3 at;
    if (!locate(raster, point, &at))
        return NAN;
    return raster->values[sup_cell_number(
        raster->nodes, (sup_index3){{(int)lround(at.x), (int)lround(at.y), (int)lround(at.z)}})];
}

sup_corners sup_raster_corners(const sup_raster *raster, sup_vec3 point) {
    sup_vec3 at = sup_mat_apply(raster->inverse, sup_vec_sub(point, raster->origin));
    sup_corners corners;
    for (unsigned c = 0; c < 8; c++) {
        sup_index3 node;
        corners.weight[c] = 1;
        for (unsigned i = 0; i < 3; i++) {
            double x = sup_clamp(at.e[i], 0, raster->nodes.e[i] - 1), rest = x - floor(x);
            node.e[i] = (int)(c >> i & 1U ? ceil(x) : floor(x));
            corners.weight[c] *= c >> i & 1U ? rest : 1 - rest;
        }
        corners.node[c] = sup_cell_number(raster->nodes, node);
    }
    return corners;
}

// How far the level reaches along an axis, in steps, times `sense`. That is on an edge which leaves
// the outermost layer with a node at the level.
static double reach_along(const sup_raster *raster, double level, int axis, int sense) {
    const int *nodes = raster->nodes.e, u = axis == 0, w = axis == 2 ? 1 : 2;
    double best = -INFINITY;
    for (int depth = 0; depth < nodes[axis] && best == -INFINITY; depth++) {
        sup_index3 at;
        at.e[axis] = sense > 0 ? nodes[axis] - 1 - depth : depth;
        for (at.e[u] = 0; at.e[u] < nodes[u]; at.e[u]++)
            for (at.e[w] = 0; at.e[w] < nodes[w]; at.e[w]++) {
                double own = raster->values[sup_cell_number(raster->nodes, at)];
                if (!(own >= level))
                    continue;
                sup_index3 beyond = at;
                beyond.e[axis] += sense;
                double part =
                    depth == 0 ? 0.5
                               : (own - level) /
                                     (own - raster->values[sup_cell_number(raster->nodes, beyond)]);
                best = sup_max(best, sense * at.e[axis] + sup_min(part, 1));
            }
    }
    return best;
}

// A value reaches no further than the nodes next to its own.
double sup_raster_reach(const sup_raster *raster, double level, sup_vec3 direction) {
    sup_vec3 slope = sup_mat_apply(sup_mat_transpose(raster->axes), direction);
    for (int i = 0; i < 3; i++)
        if (fabs(slope.e[(i + 1) % 3]) + fabs(slope.e[(i + 2) % 3]) < 1e-14 * fabs(slope.e[i]))
            return fabs(slope.e[i]) * reach_along(raster, level, i, slope.e[i] > 0 ? 1 : -1) +
                   sup_vec_dot(raster->origin, direction);
    int length = raster->nodes.e[2], sense = slope.z > 0 ? -1 : 1;
    double best = -INFINITY;
    for (size_t row = 0; row < sup_cells_count(raster->nodes); row += (size_t)length) {
        int k = sense > 0 ? 0 : length - 1;
        while (k >= 0 && k < length && !(raster->values[row + (size_t)k] >= level))
            k += sense;
        if (k < 0 || k == length)
            continue;
        sup_index3 at = sup_cell_index(raster->nodes, row + (size_t)k);
        double reach = 0;
        for (int i = 0; i < 3; i++)
            reach += slope.e[i] *
                     sup_clamp(at.e[i] + copysign(1, slope.e[i]), -0.5, raster->nodes.e[i] - 0.5);
        best = sup_max(best, reach);
    }
    return best + sup_vec_dot(raster->origin, direction);
}

sup_box sup_raster_bounds(const sup_raster *raster, double level) {
    sup_box box;
    for (int i = 0; i < 3; i++) {
        sup_vec3 axis = sup_vec(i == 0, i == 1, i == 2);
        box.max.e[i] = sup_raster_reach(raster, level, axis);
        box.min.e[i] = 0 - sup_raster_reach(raster, level, sup_vec_scale(-1, axis));
    }
    return box;
}
