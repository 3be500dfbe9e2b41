// A bounding volume hierarchy over triangles, for winding numbers and nearest points. It is eight
// wide and stored by component, so that one pass of vector instructions handles a node or a leaf.
#ifndef SUP_MATH_BVH_H
#define SUP_MATH_BVH_H

#include "supple/geometry.h"

enum { SUP_BVH_WIDTH = 8, SUP_BVH_DEPTH = 64, SUP_BVH_STACK = SUP_BVH_WIDTH * SUP_BVH_DEPTH };

typedef double sup_lanes[SUP_BVH_WIDTH];

// Lanes that are not used hold a triangle without area.
typedef struct sup_bvh_leaf {
    sup_lanes corners[3][3]; // [corner][axis]
} sup_bvh_leaf;

// Each lane sums up the triangles of one child. One that is not used has no area and an empty box.
typedef struct sup_bvh_node {
    // A child is a node if it is at least 0, and otherwise leaf -1 - child.
    _Alignas(64) int32_t children[SUP_BVH_WIDTH];
    _Alignas(64) sup_lanes center[3];
    sup_lanes radius_squared;
    sup_lanes area[3]; // the sum of area vectors a
    // The symmetric part of the sum of (centroid - center) a^T, as xx, yy, zz, yz, zx, xy.
    sup_lanes spread[6];
    sup_lanes min[3], max[3];
} sup_bvh_node;

typedef struct sup_bvh {
    sup_bvh_node *nodes; // the root is the first
    sup_bvh_leaf *leaves;
    size_t node_count, leaf_count;
    sup_box bounds;
} sup_bvh;

// The surface has at least one triangle. The tree keeps no pointer into it.
sup_bvh sup_bvh_create(sup_arena *arena, sup_surface surface);

// The generalised winding number: 1 inside a closed surface, 0 outside, and a fraction near a hole.
// Its error is a few hundredths. On a face it takes the value behind the face.
double sup_bvh_winding(const sup_bvh *bvh, sup_vec3 point);
// The same, faster, for a surface that is closed but for cracks narrower than `gap`.
double sup_bvh_winding_closed(const sup_bvh *bvh, sup_vec3 point, double gap);

// The mean over the surface of the winding numbers on its two sides, added: 1 if it is closed, 0 if
// it is flat, and about 0.4 for half a sphere.
double sup_bvh_closure(const sup_bvh *bvh, sup_surface surface);

typedef struct sup_nearest {
    double distance;
    sup_vec3 offset; // from the surface to the point
    sup_vec3 face_normal;
} sup_nearest;

// The distance is infinite if no triangle is within `limit`.
sup_nearest sup_bvh_nearest(const sup_bvh *bvh, sup_vec3 point, double limit);

// The distance to the surface, negative for a point that is `inside`, and its unit gradient.
static inline double sup_bvh_distance(const sup_bvh *bvh, sup_vec3 point, bool inside,
                                      sup_vec3 *normal) {
    sup_nearest nearest = sup_bvh_nearest(bvh, point, INFINITY);
    double sign = inside ? -1 : 1;
    *normal = nearest.distance > 1e-12 * sup_box_size(bvh->bounds)
                  ? sup_vec_scale(sign, sup_vec_unit(nearest.offset))
                  : nearest.face_normal;
    return sign * nearest.distance;
}

SUP_KERNEL sup_vec3 sup_lanes_vector(const sup_lanes *components, int lane) {
    return sup_vec(components[0][lane], components[1][lane], components[2][lane]);
}

SUP_KERNEL double sup_lanes_sum(const sup_lanes lanes) {
    double sum = 0;
    for (int lane = 0; lane < SUP_BVH_WIDTH; lane++)
        sum += lanes[lane];
    return sum;
}

// GCC vectorises this where it will not vectorise a shift.
SUP_KERNEL uint64_t sup_lane_bit(int lane, bool set) {
    static const uint64_t bits[SUP_BVH_WIDTH] = {1, 2, 4, 8, 16, 32, 64, 128};
    return bits[lane] & -(uint64_t)set;
}

// Puts the children whose bits are set on a stack, and returns its new height.
SUP_KERNEL size_t sup_bvh_push(const sup_bvh_node *node, uint64_t lanes, int32_t *stack,
                               size_t height) {
    for (; lanes; lanes &= lanes - 1)
        stack[height++] = node->children[__builtin_ctzll(lanes)];
    return height;
}

#endif
