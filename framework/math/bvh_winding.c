// Fast winding numbers (Barill et al. 2018): the solid angle of a far cluster comes from two terms
// of a Taylor series about its center, and that of a near triangle is summed exactly.
#include "math/bvh.h"
#include "math/triangle.h"

// A cluster is far beyond two of its radii: the paper's beta.
static const double far_squared = 4;

// Within 1e-5 of atan2, and it vectorises (Abramowitz and Stegun, 4.4.47). Zero counts as positive.
SUP_KERNEL double angle_of(double y, double x) {
    double t = sup_min(fabs(x), fabs(y)) / sup_max(sup_max(fabs(x), fabs(y)), 1e-300), s = t * t;
    double angle =
        t * (0.9998660 + s * (-0.3302995 + s * (0.1801410 + s * (-0.0851330 + s * 0.0208351))));
    angle = fabs(y) > fabs(x) ? SUP_PI / 2 - angle : angle;
    angle = x < 0 ? SUP_PI - angle : angle;
    return y < 0 ? -angle : angle;
}

// The solid angle of a triangle, by van Oosterom and Strackee 1983.
SUP_KERNEL void add_leaf(const sup_bvh_leaf *leaf, sup_vec3 point, double *restrict sums) {
    for (int lane = 0; lane < SUP_BVH_WIDTH; lane++) {
        sup_vec3 a = sup_vec_sub(sup_lanes_vector(leaf->corners[0], lane), point);
        sup_vec3 b = sup_vec_sub(sup_lanes_vector(leaf->corners[1], lane), point);
        sup_vec3 c = sup_vec_sub(sup_lanes_vector(leaf->corners[2], lane), point);
        double la = sup_vec_norm(a), lb = sup_vec_norm(b), lc = sup_vec_norm(c);
        double y = sup_vec_dot(a, sup_vec_cross(sup_vec_sub(b, a), sup_vec_sub(c, a)));
        double x =
            la * lb * lc + sup_vec_dot(a, b) * lc + sup_vec_dot(b, c) * la + sup_vec_dot(c, a) * lb;
        sums[lane] += 2 * angle_of(y, x);
    }
}

// Adds (a . r + tr S - 3 r . S r / |r|^2) / |r|^3 for each far child, where r runs from the point
// to its center, and returns a bit for each near child.
SUP_KERNEL uint64_t add_node(const sup_bvh_node *node, sup_vec3 point, double *restrict sums) {
    uint64_t near = 0;
#pragma GCC unroll 1
    for (int lane = 0; lane < SUP_BVH_WIDTH; lane++) {
        sup_vec3 r = sup_vec_sub(sup_lanes_vector(node->center, lane), point);
        sup_vec3 diagonal = sup_lanes_vector(node->spread, lane);
        double squared = sup_vec_dot(r, r), inverse = 1 / sup_max(squared, 1e-100);
        double form = sup_vec_dot(diagonal, sup_vec(r.x * r.x, r.y * r.y, r.z * r.z)) +
                      2 * sup_vec_dot(sup_lanes_vector(node->spread + 3, lane),
                                      sup_vec(r.y * r.z, r.z * r.x, r.x * r.y));
        double series = sup_vec_dot(sup_lanes_vector(node->area, lane), r) + diagonal.x +
                        diagonal.y + diagonal.z - 3 * form * inverse;
        double angle = series * inverse * sqrt(inverse);
        bool is_near = squared < far_squared * node->radius_squared[lane];
        sums[lane] += angle * (is_near ? 0 : 1);
        near |= sup_lane_bit(lane, is_near);
    }
    return near;
}

SUP_VECTORISED static double solid_angle(const sup_bvh *bvh, sup_vec3 point) {
    sup_lanes sums = {0};
    int32_t stack[SUP_BVH_STACK];
    stack[0] = 0;
    for (size_t waiting = 1; waiting > 0;) {
        int32_t child = stack[--waiting];
        if (child < 0)
            add_leaf(&bvh->leaves[-1 - child], point, sums);
        else
            waiting = sup_bvh_push(&bvh->nodes[child], add_node(&bvh->nodes[child], point, sums),
                                   stack, waiting);
    }
    return sup_lanes_sum(sums);
}

double sup_bvh_winding(const sup_bvh *bvh, sup_vec3 point) {
    return solid_angle(bvh, point) / (4 * SUP_PI);
}

double sup_bvh_closure(const sup_bvh *bvh, sup_surface surface) {
    enum { PROBES = 512 };
    double area = 0, passed = 0, sum = 0, step = 1e-7 * sup_box_size(bvh->bounds);
    for (size_t t = 0; t < surface.triangle_count; t++)
        area += sup_vec_norm(sup_triangle_area(sup_triangle_of(surface, t)));
    for (size_t t = 0; t < surface.triangle_count && area > 0; t++) {
        sup_triangle triangle = sup_triangle_of(surface, t);
        sup_vec3 own = sup_triangle_area(triangle);
        double before = round(PROBES * passed / area);
        passed += sup_vec_norm(own);
        double probes = round(PROBES * passed / area) - before;
        for (int side = -1; side <= 1 && probes > 0; side += 2)
            sum += probes * sup_bvh_winding(bvh, sup_vec_step(sup_triangle_centroid(triangle),
                                                              side * step, sup_vec_unit(own)));
    }
    return fabs(sum) / PROBES;
}
