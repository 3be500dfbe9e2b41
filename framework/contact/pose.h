// Roughly where a boundary is, which is often all that contact needs to know.
#ifndef SUP_CONTACT_POSE_H
#define SUP_CONTACT_POSE_H

#include "supple/plugin.h"

// The vertex that was at X is within `slack` of A X + b.
typedef struct sup_pose {
    sup_mat3 A;
    sup_vec3 b;
    double slack;
} sup_pose;

static inline sup_vec3 sup_pose_apply(const sup_pose *pose, sup_vec3 X) {
    return sup_vec_add(sup_mat_apply(pose->A, X), pose->b);
}

// The inverse, for a pose that is rigid.
static inline sup_vec3 sup_pose_undo(const sup_pose *pose, sup_vec3 x) {
    return sup_mat_apply(sup_mat_transpose(pose->A), sup_vec_sub(x, pose->b));
}

static inline bool sup_pose_equal(const sup_pose *a, const sup_pose *b) {
    sup_mat3 change = sup_mat_sub(a->A, b->A);
    return sup_mat_dot(change, change) + sup_vec_distance(a->b, b->b) == 0;
}

// As bits, the axes on which `a` is beyond `b` by a margin, and those the other way.
static inline unsigned sup_box_sides_apart(sup_box a, sup_box b, double margin) {
    unsigned sides = 0;
    for (int i = 0; i < 3; i++)
        sides |= (unsigned)(a.min.e[i] > b.max.e[i] + margin) << i |
                 (unsigned)(a.max.e[i] < b.min.e[i] - margin) << (3 + i);
    return sides;
}

// By least squares.
sup_pose sup_pose_fit(size_t count, const sup_vec3 *from, const sup_vec3 *to);
// A box about all that was in `box`.
sup_box sup_pose_box(const sup_pose *pose, sup_box box);
// The same for a ball: the radius about where its centre goes.
double sup_pose_radius(const sup_pose *pose, double radius);
// No less than how far any of some points goes along a direction of at most unit length.
double sup_pose_support(const sup_pose *pose, size_t count, const sup_vec3 *rest,
                        sup_vec3 direction);
// The least that A stretches anything by, up to 1, at any time in a steady change of pose.
double sup_pose_stretch(const sup_pose *from, const sup_pose *to);

#endif
