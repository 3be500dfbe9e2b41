// The nearest point of a surface, by a search that enters the nearest boxes first.
#include "math/bvh.h"
#include "math/triangle.h"

typedef struct candidate {
    double squared; // the distance to its box
    int32_t child;
} candidate;

SUP_KERNEL sup_vec3 choose(bool first, sup_vec3 a, sup_vec3 b) {
    return sup_vec(first ? a.x : b.x, first ? a.y : b.y, first ? a.z : b.z);
}

SUP_KERNEL sup_vec3 shorter(sup_vec3 a, sup_vec3 b) {
    return choose(sup_vec_dot(a, a) <= sup_vec_dot(b, b), a, b);
}

// `from` runs from the start of the edge to the point.
SUP_KERNEL sup_vec3 offset_from_edge(sup_vec3 from, sup_vec3 edge) {
    double t = sup_vec_dot(from, edge) / sup_max(sup_vec_dot(edge, edge), 1e-300);
    return sup_vec_step(from, -sup_clamp(t, 0, 1), edge);
}

SUP_KERNEL sup_vec3 offset_from_triangle(const sup_bvh_leaf *leaf, int lane, sup_vec3 point) {
    sup_vec3 a = sup_lanes_vector(leaf->corners[0], lane),
             b = sup_lanes_vector(leaf->corners[1], lane),
             c = sup_lanes_vector(leaf->corners[2], lane);
    sup_vec3 ab = sup_vec_sub(b, a), bc = sup_vec_sub(c, b), ca = sup_vec_sub(a, c);
    sup_vec3 ap = sup_vec_sub(point, a), bp = sup_vec_sub(point, b), cp = sup_vec_sub(point, c);
    sup_vec3 normal = sup_vec_cross(ab, bc);
    double margin = sup_min(sup_vec_dot(sup_vec_cross(ab, ap), normal),
                            sup_min(sup_vec_dot(sup_vec_cross(bc, bp), normal),
                                    sup_vec_dot(sup_vec_cross(ca, cp), normal)));
    double height = sup_vec_dot(ap, normal) / sup_max(sup_vec_dot(normal, normal), 1e-300);
    // The normal of a triangle that is all but a line is rounding error.
    bool above = (margin > 0) &
                 (sup_vec_dot(normal, normal) > 1e-20 * sup_vec_dot(ab, ab) * sup_vec_dot(bc, bc));
    return choose(above, sup_vec_scale(height, normal),
                  shorter(offset_from_edge(ap, ab),
                          shorter(offset_from_edge(bp, bc), offset_from_edge(cp, ca))));
}

SUP_KERNEL void measure_leaf(const sup_bvh_leaf *leaf, sup_vec3 point, double *restrict squared) {
    for (int lane = 0; lane < SUP_BVH_WIDTH; lane++) {
        sup_vec3 offset = offset_from_triangle(leaf, lane, point);
        squared[lane] = sup_vec_dot(offset, offset);
    }
}

SUP_KERNEL double gap(const sup_bvh_node *node, int axis, int lane, double at) {
    return sup_max(sup_max(node->min[axis][lane] - at, at - node->max[axis][lane]), 0);
}

SUP_KERNEL void measure_node(const sup_bvh_node *node, sup_vec3 point, double *restrict squared) {
#pragma omp simd
    for (int lane = 0; lane < SUP_BVH_WIDTH; lane++) {
        double x = gap(node, 0, lane, point.x), y = gap(node, 1, lane, point.y),
               z = gap(node, 2, lane, point.z);
        squared[lane] = x * x + y * y + z * z;
    }
}

// Returns leaf * SUP_BVH_WIDTH + lane, or -1 if no triangle's squared distance is below `best`.
SUP_VECTORISED static ptrdiff_t search(const sup_bvh *bvh, sup_vec3 point, double best) {
    candidate stack[SUP_BVH_STACK];
    stack[0] = (candidate){0, 0};
    ptrdiff_t found = -1;
    for (size_t waiting = 1; waiting > 0;) {
        candidate next = stack[--waiting];
        sup_lanes squared;
        if (next.squared >= best)
            continue;
        if (next.child < 0) {
            measure_leaf(&bvh->leaves[-1 - next.child], point, squared);
            for (int lane = 0; lane < SUP_BVH_WIDTH; lane++) {
                found = squared[lane] < best ? (ptrdiff_t)(-1 - next.child) * SUP_BVH_WIDTH + lane
                                             : found;
                best = sup_min(squared[lane], best);
            }
            continue;
        }
        measure_node(&bvh->nodes[next.child], point, squared);
        size_t bottom = waiting;
        for (int lane = 0; lane < SUP_BVH_WIDTH; lane++) {
            if (!(squared[lane] < best))
                continue;
            size_t place = waiting++;
            for (; place > bottom && stack[place - 1].squared < squared[lane]; place--)
                stack[place] = stack[place - 1];
            stack[place] = (candidate){squared[lane], bvh->nodes[next.child].children[lane]};
        }
    }
    return found;
}

sup_nearest sup_bvh_nearest(const sup_bvh *bvh, sup_vec3 point, double limit) {
    ptrdiff_t found = search(bvh, point, nextafter(limit * limit, INFINITY));
    if (found < 0)
        return (sup_nearest){INFINITY};
    const sup_bvh_leaf *leaf = &bvh->leaves[found / SUP_BVH_WIDTH];
    int lane = (int)(found % SUP_BVH_WIDTH);
    sup_triangle triangle;
    for (int k = 0; k < 3; k++)
        triangle.corners[k] = sup_lanes_vector(leaf->corners[k], lane);
    sup_vec3 offset = offset_from_triangle(leaf, lane, point);
    return (sup_nearest){sup_vec_norm(offset), offset, sup_vec_unit(sup_triangle_area(triangle))};
}
