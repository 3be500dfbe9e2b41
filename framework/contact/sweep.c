// How far a step may go before a gap of a barrier closes.
#include "contact/state.h"
#include "math/sets.h"

typedef struct sweeper {
    sup_world *world;
    const sup_instant *from, *to;
    const sup_meeting *meeting;
    sup_caution caution;
    double limiting_gap; // at the start, of the pair that set the limit
} sweeper;

static void sweep_vertex(sweeper *s, uint32_t vertex) {
    size_t other = s->meeting->party[1];
    s->caution.limit =
        sup_field_sweep(sup_meeting_field(s->world, s->meeting),
                        sup_pose_undo(&s->from->poses[other], s->from->positions[vertex]),
                        sup_pose_undo(&s->to->poses[other], s->to->positions[vertex]), s->caution);
}

static void sweep_candidate(sweeper *s, const sup_candidate *c) {
    if (c->count == 1) {
        sweep_vertex(s, c->vertex[0]);
        return;
    }
    sup_pair from = sup_candidate_pair(c, s->from->positions),
             to = sup_candidate_pair(c, s->to->positions);
    double time = sup_pair_sweep(&from, &to, s->caution);
    if (time < s->caution.limit &&
        (!sup_meeting_is_own(s->meeting) || sup_own_reach(s->world, s->meeting, c) > 0)) {
        s->caution.limit = time;
        s->limiting_gap = sup_pair_closest(&from).distance - s->caution.offset;
    }
}

// Whether the candidates cover the end of the motion as well as its start. If so, widens the
// meeting's stretch and drift to all of it.
static bool list_serves(const sweeper *s, sup_meeting *meeting) {
    sup_world *world = s->world;
    if (sup_meeting_is_own(meeting))
        return sup_own_list_serves(world, meeting, s->from, s->to);
    double drift = 0, leash = 0;
    for (int side = 0; side < 2; side++) {
        sup_whereabouts *where = &world->where[meeting->party[side]];
        sup_world_follow(world, s->from, meeting->party[side]);
        if (where->foreseen != world->query)
            where->far_drift = sup_world_drift(world, s->to, meeting->party[side]);
        where->foreseen = world->query;
        drift += sup_max(where->drift, where->far_drift);
        leash += where->leash;
    }
    if (drift > leash)
        return false;
    sup_meeting_update(world, meeting, s->from);
    meeting->drift = drift;
    return true;
}

static sup_swept swept_boxes(const sweeper *s, size_t party) {
    sup_whereabouts *where = &s->world->where[party];
    if (where->far_drift == 0 && where->drift == 0 && party >= s->world->parties->body_count) {
        const sup_boxes *still = sup_world_cells(s->world, s->from, party).boxes;
        return (sup_swept){still, still};
    }
    if (where->swept != s->world->query) {
        sup_boxes_fit(&where->ends[0], sup_instant_place(s->from, s->world->parties, party));
        sup_boxes_fit(&where->ends[1], sup_instant_place(s->to, s->world->parties, party));
    }
    where->swept = s->world->query;
    return (sup_swept){&where->ends[0], &where->ends[1]};
}

static void sweep_meeting(sweeper *s, sup_meeting *meeting) {
    sup_world *world = s->world;
    s->meeting = meeting;
    s->caution.offset = meeting->offset;
    if (list_serves(s, meeting)) {
        for (size_t k = 0; k < meeting->near.count; k++) {
            const sup_candidate *c = &meeting->near.list[k];
            if (meeting->stretch * c->distance - meeting->drift < meeting->offset + c->reach / 2)
                sweep_candidate(s, c);
        }
        return;
    }
    const sup_party *body = sup_meeting_party(world, meeting, 0);
    for (size_t v = 0; v < body->boundary.vertex_count && sup_meeting_field(world, meeting); v++)
        sweep_vertex(s, (uint32_t)(body->first + v));
    if (sup_meeting_party(world, meeting, 1)->boundary.cell_count == 0)
        return;
    sup_swept boxes[2] = {swept_boxes(s, meeting->party[0]), swept_boxes(s, meeting->party[1])};
    if (sup_meeting_is_own(meeting))
        sup_own_search(world, meeting, boxes[0], s->from->positions, s->to->positions);
    else
        sup_meeting_search(world, meeting, boxes, s->from->positions, s->to->positions,
                           meeting->offset + s->caution.cushion / 2);
    for (size_t k = 0; k < world->found.count; k++)
        sweep_candidate(s, &world->found.list[k]);
}

static void sweep_groups(sweeper *s, sup_meeting *meeting, sup_groups groups) {
    bool is_body = meeting->party[1] < s->world->parties->body_count;
    uint32_t a = sup_set_find(groups.sets, meeting->party[0]),
             b = is_body ? sup_set_find(groups.sets, meeting->party[1]) : a;
    double limit = s->caution.limit = sup_max(groups.shares[a], groups.shares[b]);
    s->limiting_gap = INFINITY;
    sweep_meeting(s, meeting);
    if (s->caution.limit == limit)
        return;
    if (s->limiting_gap < SUP_PINCHED * s->caution.cushion)
        s->world->where[meeting->party[0]].pinched = s->world->where[meeting->party[1]].pinched = 3;
    sup_set_join(groups.sets, a, b);
    groups.shares[a] = groups.shares[b] =
        sup_min(s->caution.limit, sup_min(groups.shares[a], groups.shares[b]));
}

void sup_world_sweep(sup_world *world, const sup_instant *from, const sup_instant *to,
                     sup_groups groups) {
    const sup_contact_law *law = &world->parties->law;
    sweeper s = {world, from, to, .caution = {0, law->reach, 1}};
    world->query++;
    for (size_t k = 0; k < world->meeting_count && law->is_barrier; k++) {
        sup_meeting *meeting = &world->meetings[k];
        size_t a = meeting->party[0], b = meeting->party[1];
        bool is_still =
            sup_instant_is_at(to, a, from->stamps[a]) && sup_instant_is_at(to, b, from->stamps[b]);
        if (!is_still && !sup_meeting_is_far(world, meeting, from, to, law->reach / 2))
            sweep_groups(&s, meeting, groups);
    }
}
