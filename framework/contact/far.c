// Showing from their poses alone that two parties are apart, so that no vertex need be placed.
#include "contact/state.h"

typedef struct question {
    sup_world *world;
    const sup_meeting *meeting;
    const sup_instant *instants[2];
    int ends; // 1 if the instants are the same
    double margin;
} question;

static const sup_extent *extent_at(const question *q, int side, int end) {
    size_t party = q->meeting->party[side];
    sup_whereabouts *where = &q->world->where[party];
    sup_extent *extent = &where->extent[end];
    if (where->bounded[end] == q->world->query)
        return extent;
    where->bounded[end] = q->world->query;
    const sup_pose *pose = &q->instants[end]->poses[party];
    sup_box box = sup_pose_box(pose, q->world->parties->list[party].boundary.bounds);
    *extent = (sup_extent){box, sup_box_center(box), sup_pose_radius(pose, where->radius)};
    for (int i = 0; i < 3; i++) {
        extent->box.min.e[i] = sup_max(box.min.e[i], extent->center.e[i] - extent->radius);
        extent->box.max.e[i] = sup_min(box.max.e[i], extent->center.e[i] + extent->radius);
    }
    return extent;
}

// The farthest that one side goes in a direction.
static double support(const question *q, int side, int end, sup_vec3 direction) {
    const sup_boundary *boundary = &sup_meeting_party(q->world, q->meeting, side)->boundary;
    return sup_pose_support(&q->instants[end]->poses[q->meeting->party[side]],
                            boundary->vertex_count, boundary->rest, direction);
}

// A plane between the two takes a pass over their vertices at rest. That is far less than placing
// them, and no use if they are placed already, or were touching when last seen.
static bool is_worth_a_plane(const question *q) {
    const bool *placed = q->instants[1]->placed;
    const uint32_t *party = q->meeting->party;
    return q->meeting->gap_count == 0 &&
           (!placed[party[0]] || (party[1] < q->world->parties->body_count && !placed[party[1]]));
}

// `towards` points from the second party to the first.
static bool plane_parts(const question *q, sup_vec3 towards) {
    sup_vec3 normal = sup_vec_unit(towards), against = sup_vec_scale(-1, normal);
    bool parts = is_worth_a_plane(q) && sup_vec_norm(normal) > 0.5;
    for (int end = 0; end < q->ends && parts; end++)
        parts = -support(q, 0, end, against) - support(q, 1, end, normal) > q->margin;
    return parts;
}

// In the obstacle's frame, the body is within a ball that goes from one centre to the other. What
// is convex also lies behind its tangent plane.
static bool is_far_from_field(const question *q, const sup_distance_field *field) {
    const sup_pose *poses[2];
    sup_vec3 centers[2], normal;
    double radius = 0;
    for (int end = 0; end < 2; end++) {
        const sup_extent *extent = extent_at(q, 0, end % q->ends);
        poses[end] = &q->instants[end]->poses[q->meeting->party[1]];
        centers[end] = sup_pose_undo(poses[end], extent->center);
        radius = sup_max(radius, extent->radius);
    }
    double needed = radius + q->margin + sup_vec_distance(centers[0], centers[1]),
           distance = sup_field_distance(field, centers[0], needed, &normal);
    if (distance > needed)
        return true;
    bool parts =
        distance > q->margin && sup_shape_offers(field->shape, SUP_CONVEX) && is_worth_a_plane(q);
    for (int end = 0; end < q->ends && parts; end++) {
        sup_vec3 against = sup_mat_apply(poses[end]->A, sup_vec_scale(-1, normal));
        parts = distance + sup_vec_dot(against, sup_pose_apply(poses[end], centers[0])) -
                    support(q, 0, end, against) >
                q->margin;
    }
    return parts;
}

// As for a field, but each of the obstacle's vertices goes in a straight line.
static bool is_far_from_cells(const question *q) {
    size_t other = q->meeting->party[1];
    const sup_whereabouts *where = &q->world->where[other];
    const sup_pose *from = &q->instants[0]->poses[other], *to = &q->instants[1]->poses[other];
    const sup_extent *start = extent_at(q, 0, 0), *end = extent_at(q, 0, q->ends - 1);
    sup_mat3 turn = sup_mat_sub(to->A, from->A);
    double travel =
               sup_vec_distance(sup_vec_sub(start->center, extent_at(q, 1, 0)->center),
                                sup_vec_sub(end->center, extent_at(q, 1, q->ends - 1)->center)),
           needed = sup_max(start->radius, end->radius) + q->margin + travel +
                    sqrt(sup_mat_dot(turn, turn)) * where->radius;
    sup_closest closest;
    return !sup_boxes_nearest((sup_drifted){&where->rest_boxes, where->rest_boxes.boundary->rest},
                              sup_pose_undo(from, start->center), needed, &closest) ||
           plane_parts(q, sup_mat_apply(from->A, closest.normal));
}

bool sup_meeting_is_far(sup_world *world, const sup_meeting *meeting, const sup_instant *from,
                        const sup_instant *to, double margin) {
    size_t a = meeting->party[0], b = meeting->party[1];
    if (a == b)
        return sup_own_is_far(world, meeting, &from->poses[a], &to->poses[a]);
    question q = {world, meeting, {from, to}, from == to ? 1 : 2, margin + meeting->offset};
    // A body that is far from a sheet may be through it.
    if (sup_meeting_field(world, meeting))
        return !meeting->homes && is_far_from_field(&q, sup_meeting_field(world, meeting));
    unsigned sides = ~0U;
    for (int end = 0; end < q.ends && sides; end++)
        sides &=
            sup_box_sides_apart(extent_at(&q, 0, end)->box, extent_at(&q, 1, end)->box, q.margin);
    if (sides || !(margin < INFINITY))
        return sides != 0;
    if (world->where[b].rest_boxes.boundary)
        return is_far_from_cells(&q);
    return plane_parts(&q, sup_vec_sub(extent_at(&q, 0, 0)->center, extent_at(&q, 1, 0)->center));
}
