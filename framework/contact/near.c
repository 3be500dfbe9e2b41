// Anchors, and keeping the lists of candidates between two parties true.
#include <string.h>

#include "contact/state.h"

SUP_VECTORISED static double farthest(size_t count, const sup_vec3 *a, const sup_vec3 *b) {
    double most = 0;
#pragma omp simd reduction(max : most)
    for (size_t v = 0; v < count; v++) {
        sup_vec3 move = sup_vec_sub(a[v], b[v]);
        most = sup_max(most, sup_vec_dot(move, move));
    }
    return sqrt(most);
}

double sup_world_drift(const sup_world *world, const sup_instant *instant, size_t party) {
    const sup_whereabouts *where = &world->where[party];
    const sup_vec3 *x = sup_instant_place(instant, world->parties, party);
    if (where->epoch == 0)
        return INFINITY;
    if (party < world->parties->body_count)
        return farthest(world->parties->list[party].boundary.vertex_count, x, where->anchor);
    return sup_pose_equal(&instant->poses[party], &where->anchor_pose) ? 0 : INFINITY;
}

const sup_whereabouts *sup_world_follow(sup_world *world, const sup_instant *instant,
                                        size_t party) {
    sup_whereabouts *where = &world->where[party];
    if (where->seen == world->query)
        return where;
    where->seen = world->query;
    sup_instant_place(instant, world->parties, party);
    if (sup_instant_is_at(instant, party, where->stamp))
        return where;
    where->stamp = instant->stamps[party];
    where->drift = sup_world_drift(world, instant, party);
    if (where->drift <= where->leash)
        return where;
    const sup_party *who = &world->parties->list[party];
    memcpy(where->anchor, instant->positions + who->first,
           who->boundary.vertex_count * sizeof(sup_vec3));
    where->anchor_pose = instant->poses[party];
    where->anchor_box = sup_box_empty();
    for (size_t v = 0; v < who->boundary.vertex_count; v++)
        where->anchor_box = sup_box_include(where->anchor_box, where->anchor[v]);
    where->drift = 0;
    where->epoch++;
    return where;
}

sup_drifted sup_world_cells(sup_world *world, const sup_instant *instant, size_t party) {
    sup_whereabouts *where = &world->where[party];
    sup_world_follow(world, instant, party);
    if (where->fitted != where->epoch)
        sup_boxes_fit(&where->boxes, where->anchor);
    where->fitted = where->epoch;
    return (sup_drifted){&where->boxes, instant->positions + world->parties->list[party].first,
                         where->drift};
}

static void keep_close(sup_world *world, sup_meeting *meeting, const sup_vec3 *x, double margin) {
    for (sup_candidate *c = world->found.list; c < world->found.list + world->found.count; c++) {
        sup_pair pair = sup_candidate_pair(c, x);
        c->distance = sup_pair_closest(&pair).distance;
        c->reach = world->parties->law.reach;
        if (c->distance < margin)
            SUP_PUSH(world->arena, meeting->near.list, meeting->near.count, *c);
    }
}

// The signed distance of an anchored point from a party's distance or its inside.
static double depth_at(sup_world *world, const sup_meeting *meeting, const sup_instant *instant,
                       int side, uint32_t vertex, double margin) {
    sup_vec3 point = world->where[meeting->party[side]].anchor[vertex];
    const sup_whereabouts *other = &world->where[meeting->party[!side]];
    const sup_distance_field *field = sup_meeting_field(world, meeting);
    sup_closest closest;
    double doubt = field && field->has_creases ? (SUP_DOUBT - 1) * world->parties->law.reach : 0;
    if (field)
        return -doubt + sup_field_depth(field, meeting->homes ? &meeting->homes[vertex] : NULL,
                                        sup_pose_undo(&other->anchor_pose, point), margin + doubt,
                                        &closest.normal);
    if (sup_box_distance(other->anchor_box, point) > margin)
        return INFINITY;
    sup_drifted cells = {sup_world_cells(world, instant, meeting->party[!side]).boxes,
                         other->anchor};
    if (sup_boxes_enclose(cells, point))
        return -INFINITY;
    sup_boxes_nearest(cells, point, margin, &closest);
    return closest.distance;
}

static void list_vertices(sup_world *world, sup_meeting *meeting, const sup_instant *instant,
                          int side, double margin) {
    const sup_party *party = sup_meeting_party(world, meeting, side);
    for (uint32_t v = 0; v < party->boundary.vertex_count; v++) {
        if (!(party->boundary.area[v] > 0))
            continue;
        double distance = depth_at(world, meeting, instant, side, v, margin);
        if (distance < margin)
            SUP_PUSH(world->arena, meeting->near.list, meeting->near.count,
                     ((sup_candidate){{(uint32_t)party->first + v},
                                      {v},
                                      1,
                                      1,
                                      side == 1,
                                      distance,
                                      world->parties->law.reach}));
    }
}

static void list(sup_world *world, sup_meeting *meeting, const sup_instant *instant) {
    const sup_whereabouts *a = &world->where[meeting->party[0]],
                          *b = &world->where[meeting->party[1]];
    double margin = meeting->offset + world->parties->law.reach + a->leash + b->leash;
    bool has_field = sup_meeting_field(world, meeting), is_barrier = world->parties->law.is_barrier;
    meeting->near.count = 0;
    if (has_field || !is_barrier)
        list_vertices(world, meeting, instant, 0, margin);
    if (!has_field && !is_barrier)
        list_vertices(world, meeting, instant, 1, margin);
    if (!is_barrier || sup_box_sides_apart(a->anchor_box, b->anchor_box, margin))
        return;
    const sup_boxes *first = sup_world_cells(world, instant, meeting->party[0]).boxes,
                    *second = sup_world_cells(world, instant, meeting->party[1]).boxes;
    sup_meeting_search(world, meeting, (sup_swept[]){{first, first}, {second, second}},
                       world->anchors, world->anchors, margin);
    keep_close(world, meeting, world->anchors, margin);
}

void sup_meeting_update(sup_world *world, sup_meeting *meeting, const sup_instant *instant) {
    if (sup_meeting_is_own(meeting)) {
        sup_own_update(world, meeting, instant);
        return;
    }
    const sup_whereabouts *a = sup_world_follow(world, instant, meeting->party[0]),
                          *b = sup_world_follow(world, instant, meeting->party[1]);
    if (meeting->epoch[0] != a->epoch || meeting->epoch[1] != b->epoch)
        list(world, meeting, instant);
    meeting->epoch[0] = a->epoch;
    meeting->epoch[1] = b->epoch;
    meeting->stretch = 1;
    meeting->drift = a->drift + b->drift;
}
