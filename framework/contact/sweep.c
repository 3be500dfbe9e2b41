// How far a step may go before a gap of a barrier closes.
#include "contact/state.h"
#include "math/sets.h"

typedef struct sweeper {
    sup_world *world;
    const sup_instant *from, *to;
    const sup_meeting *meeting;
    sup_caution caution;
    bool only_new, is_pressed; // the second, of the pair that set the limit
    sup_encounter
        *encounters; // if the clouds' vertices, from `first`, each have a limit of their own
    size_t first;
} sweeper;

static void sweep_candidate(sweeper *s, const sup_candidate *c);

static void sweep_vertex(sweeper *s, uint32_t vertex) {
    size_t other = s->meeting->party[1];
    s->caution.limit =
        sup_field_sweep(sup_meeting_field(s->world, s->meeting),
                        sup_pose_undo(&s->from->poses[other], s->from->positions[vertex]),
                        sup_pose_undo(&s->to->poses[other], s->to->positions[vertex]), s->caution);
}

// The motion of the place that a candidate's vertex `own` is nearest to.
static sup_vec3 carried_by(const sweeper *s, const sup_candidate *c, int own) {
    const sup_vec3 *from = s->from->positions, *to = s->to->positions, x = from[c->vertex[own]];
    size_t other = s->meeting->party[1];
    if (c->count == 1)
        return sup_vec_sub(
            sup_pose_apply(&s->to->poses[other], sup_pose_undo(&s->from->poses[other], x)), x);
    sup_pair pair = sup_candidate_pair(c, from);
    sup_closest closest = sup_pair_closest(&pair);
    sup_vec3 sum = {0};
    for (int i = 0; i < c->count; i++)
        sum = sup_vec_step(sum, i == own ? 0 : fabs(closest.weight[i]),
                           sup_vec_sub(to[c->vertex[i]], from[c->vertex[i]]));
    return sum;
}

static void sweep_alone(const sweeper *s, const sup_candidate *c) {
    int own = c->vertex[0] < s->first || c->vertex[0] >= sup_bodies_end(s->world->parties);
    sup_encounter *encounter = &s->encounters[c->vertex[own] - s->first];
    sweeper alone = *s;
    alone.encounters = NULL;
    alone.caution.limit = encounter->time;
    sweep_candidate(&alone, c);
    if (alone.caution.limit < encounter->time)
        *encounter = (sup_encounter){true, alone.caution.limit, carried_by(s, c, own)};
}

static void sweep_candidate(sweeper *s, const sup_candidate *c) {
    if (s->encounters) {
        sweep_alone(s, c);
        return;
    }
    if (c->count == 1) {
        sweep_vertex(s, c->vertex[0]);
        return;
    }
    sup_pair from = sup_candidate_pair(c, s->from->positions),
             to = sup_candidate_pair(c, s->to->positions);
    double time = sup_pair_sweep(&from, &to, s->caution);
    if (!(time < s->caution.limit))
        return;
    double reach = sup_meeting_is_own(s->meeting) ? sup_own_reach(s->world, s->meeting, c)
                                                  : s->caution.cushion;
    bool is_pressed = sup_pair_closest(&from).distance - s->caution.offset < reach;
    if (reach == 0 || (is_pressed && s->only_new))
        return;
    s->caution.limit = time;
    s->is_pressed = is_pressed;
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

// A part of the motion, and all positions at its ends.
typedef struct slice {
    double start, end;
    const sup_vec3 *x[2];
} slice;

static sup_swept swept_boxes(const sweeper *s, slice part, size_t party) {
    sup_whereabouts *where = &s->world->where[party];
    if (where->far_drift == 0 && where->drift == 0 && party >= s->world->parties->body_count) {
        const sup_boxes *still = sup_world_cells(s->world, s->from, party).boxes;
        return (sup_swept){still, still};
    }
    bool is_whole = part.end - part.start == 1;
    for (int end = 0; end < 2 && !(is_whole && where->swept == s->world->query); end++)
        sup_boxes_fit(&where->ends[end], part.x[end] + s->world->parties->list[party].first);
    where->swept = is_whole ? s->world->query : 0;
    return (sup_swept){&where->ends[0], &where->ends[1]};
}

static void set_positions(const sweeper *s, sup_vec3 *x, double time) {
    for (int side = 0; side < 2 - sup_meeting_is_own(s->meeting); side++) {
        const sup_party *party = sup_meeting_party(s->world, s->meeting, side);
        const sup_vec3 *from = s->from->positions, *to = s->to->positions;
        for (size_t v = party->first; v < party->first + party->boundary.vertex_count; v++)
            x[v] = sup_vec_step(from[v], time, sup_vec_sub(to[v], from[v]));
    }
}

// Sets the world's pairs of cells for a part of the motion.
static slice pair_cells(const sweeper *s, double start, double end) {
    sup_world *world = s->world;
    slice part = {start, end, {s->from->positions, s->to->positions}};
    for (int k = 0; k < 2 && end - start < 1; k++) {
        part.x[k] = world->slice[k] = sup_reserve(world->arena, world->slice[k],
                                                  world->parties->vertex_count, sizeof(sup_vec3));
        set_positions(s, world->slice[k], k ? end : start);
    }
    sup_swept first = swept_boxes(s, part, s->meeting->party[0]);
    if (sup_meeting_is_own(s->meeting))
        sup_own_pair_cells(world, s->meeting, first, part.x[0], part.x[1]);
    else
        sup_meeting_pair_cells(world, s->meeting,
                               (sup_swept[]){first, swept_boxes(s, part, s->meeting->party[1])},
                               s->caution.offset + s->caution.cushion / 2);
    return part;
}

// Boxes are loose about a long motion. Where they give a crowd of pairs, and half of the motion
// gives far fewer, the halves are searched in turn; an impact then spares all that comes after it.
static void sweep_slice(sweeper *s, slice part) {
    enum { CROWD = 16, BATCH = 256 };
    const double shortest = 1.0 / 16;
    sup_world *world = s->world;
    size_t count = world->cells.count,
           cells = sup_size_min(sup_meeting_party(world, s->meeting, 0)->boundary.cell_count,
                                sup_meeting_party(world, s->meeting, 1)->boundary.cell_count);
    if (count > CROWD * (cells + BATCH) && part.end - part.start > shortest) {
        double middle = (part.start + part.end) / 2;
        slice first = pair_cells(s, part.start, middle);
        if (3 * world->cells.count < 2 * count || s->caution.limit <= middle) {
            sweep_slice(s, first);
            if (s->caution.limit > middle)
                sweep_slice(s, pair_cells(s, middle, part.end));
            return;
        }
        part = pair_cells(s, part.start, part.end);
    }
    for (size_t start = 0; start == 0 || start < count; start += BATCH) {
        sup_meeting_refine(world, s->meeting, start, sup_size_min(start + BATCH, count), part.x[0],
                           part.x[1], s->caution.offset + s->caution.cushion / 2);
        for (size_t k = 0; k < world->found.count; k++)
            sweep_candidate(s, &world->found.list[k]);
        world->found.count = 0;
    }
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
        sweep_candidate(s, &(sup_candidate){{(uint32_t)(body->first + v)}, .first = 1, 1});
    if (sup_meeting_party(world, meeting, 1)->boundary.cell_count > 0)
        sweep_slice(s, pair_cells(s, 0, 1));
}

static void sweep_groups(sweeper *s, sup_meeting *meeting, sup_groups groups) {
    bool is_body = meeting->party[1] < s->world->parties->body_count;
    uint32_t a = sup_set_find(groups.sets, meeting->party[0]),
             b = is_body ? sup_set_find(groups.sets, meeting->party[1]) : a;
    double limit = s->caution.limit = sup_max(groups.shares[a], groups.shares[b]);
    s->is_pressed = false;
    sweep_meeting(s, meeting);
    if (s->caution.limit == limit)
        return;
    for (int side = 0; side < 2 && s->is_pressed; side++)
        s->world->where[meeting->party[side]].stopped = true;
    sup_set_join(groups.sets, a, b);
    groups.shares[a] = groups.shares[b] =
        sup_min(s->caution.limit, sup_min(groups.shares[a], groups.shares[b]));
}

bool sup_world_sweep(sup_world *world, const sup_instant *from, const sup_instant *to,
                     sup_groups groups) {
    const sup_contact_law *law = &world->parties->law;
    sweeper s = {world, from, to, .caution = {0, law->reach, 1}, groups.only_new};
    world->query++;
    for (size_t k = 0; k < world->parties->count && !groups.only_new; k++)
        world->where[k].stopped = false;
    for (size_t k = 0; k < world->meeting_count && law->is_barrier; k++) {
        sup_meeting *meeting = &world->meetings[k];
        size_t a = meeting->party[0], b = meeting->party[1];
        bool is_still =
            sup_instant_is_at(to, a, from->stamps[a]) && sup_instant_is_at(to, b, from->stamps[b]);
        if (!is_still && !sup_meeting_is_far(world, meeting, from, to, law->reach / 2))
            sweep_groups(&s, meeting, groups);
    }
    for (size_t k = 0; k < world->parties->count; k++)
        if (world->where[k].stopped)
            return true;
    return false;
}

// By boxes, or by a distance that cannot fall faster than the vertex moves.
static void find_near(sweeper *s, sup_meeting *meeting, int side, double margin) {
    sup_world *world = s->world;
    const sup_party *cloud = sup_meeting_party(world, meeting, side);
    const sup_distance_field *field = sup_meeting_field(world, meeting);
    sup_encounter *encounters = s->encounters + (cloud->first - s->first);
    s->meeting = meeting;
    s->caution = (sup_caution){meeting->offset, 2 * margin, 1};
    list_serves(s, meeting);
    for (size_t v = 0; v < cloud->boundary.vertex_count && field; v++) {
        size_t other = meeting->party[1];
        sup_vec3 from = sup_pose_undo(&s->from->poses[other], s->from->positions[cloud->first + v]),
                 to = sup_pose_undo(&s->to->poses[other], s->to->positions[cloud->first + v]),
                 normal;
        double needed = meeting->offset + margin + sup_vec_distance(from, to) / 2;
        encounters[v].is_near |=
            sup_field_distance(field, sup_vec_scale(0.5, sup_vec_add(from, to)), needed, &normal) <
            needed;
    }
    if (field || sup_meeting_party(world, meeting, !side)->boundary.cell_count == 0)
        return;
    pair_cells(s, 0, 1);
    for (size_t k = 0; k < world->cells.count; k++)
        encounters[cloud->boundary.cells[world->cells.cells[k][side]].vertex[0]].is_near = true;
}

void sup_world_encounter(sup_world *world, const sup_instant *from, const sup_instant *to,
                         size_t cloud, double margin, sup_encounter *encounters) {
    const sup_parties *parties = world->parties;
    sweeper s = {world,
                 from,
                 to,
                 .caution = {0, parties->law.reach, 1},
                 .encounters = encounters,
                 parties->list[cloud].first};
    for (size_t v = s.first; v < sup_bodies_end(parties); v++)
        encounters[v - s.first] = (sup_encounter){.time = 1};
    world->query++;
    for (sup_meeting *m = world->meetings; m < world->meetings + world->meeting_count; m++) {
        int side = m->party[0] < cloud;
        if (m->party[side] < cloud || m->party[side] >= parties->body_count ||
            sup_meeting_is_far(world, m, from, to, sup_max(margin, parties->law.reach / 2)))
            continue;
        if (margin > 0)
            find_near(&s, m, side, margin);
        else
            sweep_meeting(&s, m);
    }
}
