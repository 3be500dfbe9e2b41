// The winding number of a closed surface is the signed count of a ray's crossings, which takes no
// square root and visits few nodes.
#include "math/bvh.h"

typedef struct tally {
    sup_lanes crossings, doubts;
} tally;

// Twice the area that the edge from a to b sweeps about the ray, which runs along x from 0.
SUP_KERNEL double sweep(sup_vec3 a, sup_vec3 b) { return a.y * (b.z - a.z) - a.z * (b.y - a.y); }
SUP_KERNEL double extent(sup_vec3 a, sup_vec3 b) { return fabs(b.y - a.y) + fabs(b.z - a.z); }

SUP_KERNEL void cross_leaf(const sup_bvh_leaf *leaf, sup_vec3 point, double gap,
                           tally *restrict sum) {
    for (int lane = 0; lane < SUP_BVH_WIDTH; lane++) {
        sup_vec3 a = sup_vec_sub(sup_lanes_vector(leaf->corners[0], lane), point);
        sup_vec3 b = sup_vec_sub(sup_lanes_vector(leaf->corners[1], lane), point);
        sup_vec3 c = sup_vec_sub(sup_lanes_vector(leaf->corners[2], lane), point);
        double u = sweep(b, c), v = sweep(c, a), w = sweep(a, b);
        double du = gap * extent(b, c), dv = gap * extent(c, a), dw = gap * extent(a, b);
        double facing = u + v + w > 0 ? 1 : -1;
        u *= facing;
        v *= facing;
        w *= facing;
        double depth = u * a.x + v * b.x + w * c.x; // times u + v + w
        bool maybe = sup_min(u + du, sup_min(v + dv, w + dw)) > 0;
        bool surely = sup_min(sup_min(u - du, v - dv),
                              sup_min(w - dw, fabs(depth) - 1e-6 * gap * (u + v + w))) > 0;
        sum->crossings[lane] += (surely & (depth > 0)) ? facing : 0;
        sum->doubts[lane] += (maybe & !surely) ? 1 : 0;
    }
}

SUP_KERNEL uint64_t cross_node(const sup_bvh_node *node, sup_vec3 point, double gap) {
    uint64_t met = 0;
#pragma GCC unroll 1
    for (int lane = 0; lane < SUP_BVH_WIDTH; lane++) {
        sup_vec3 before = sup_vec_sub(sup_lanes_vector(node->min, lane), point);
        sup_vec3 past = sup_vec_sub(point, sup_lanes_vector(node->max, lane));
        double miss =
            sup_max(past.x, sup_max(sup_max(before.y, past.y), sup_max(before.z, past.z)));
        met |= sup_lane_bit(lane, miss <= gap);
    }
    return met;
}

SUP_VECTORISED static bool count_crossings(const sup_bvh *bvh, sup_vec3 point, double gap,
                                           double *winding) {
    tally sum = {0};
    int32_t stack[SUP_BVH_STACK];
    stack[0] = 0;
    for (size_t waiting = 1; waiting > 0;) {
        int32_t child = stack[--waiting];
        if (child < 0)
            cross_leaf(&bvh->leaves[-1 - child], point, gap, &sum);
        else
            waiting = sup_bvh_push(&bvh->nodes[child], cross_node(&bvh->nodes[child], point, gap),
                                   stack, waiting);
    }
    *winding = sup_lanes_sum(sum.crossings);
    return sup_lanes_sum(sum.doubts) == 0;
}

double sup_bvh_winding_closed(const sup_bvh *bvh, sup_vec3 point, double gap) {
    double winding = 0;
    return count_crossings(bvh, point, gap, &winding) ? winding : sup_bvh_winding(bvh, point);
}
