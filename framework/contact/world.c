// Instants, links, and the making of a world.

#include "contact/state.h"

// A party is anchored anew after this share of its spacing. More would list its own neighbours.
static const double LEASH = 0.15;

sup_instant sup_instant_create(sup_arena *arena, const sup_parties *parties) {
    sup_instant instant = {
        SUP_NEW(arena, sup_pose, parties->count), SUP_NEW(arena, sup_vec3, parties->vertex_count),
        SUP_NEW(arena, bool, parties->count), .stamps = SUP_NEW(arena, uint64_t, parties->count)};
    for (size_t k = 0; k < parties->count; k++)
        instant.poses[k].A = sup_mat_identity();
    return instant;
}

const sup_vec3 *sup_instant_place(const sup_instant *instant, const sup_parties *parties,
                                  size_t party) {
    const sup_boundary *boundary = &parties->list[party].boundary;
    sup_vec3 *x = instant->positions + parties->list[party].first;
    if (instant->placed[party])
        return x;
    if (instant->place && party < parties->body_count)
        instant->place(instant, party);
    else
        for (size_t v = 0; v < boundary->vertex_count; v++)
            x[v] = sup_pose_apply(&instant->poses[party], boundary->rest[v]);
    instant->placed[party] = true;
    return x;
}

sup_vec3 sup_link_span(const sup_link *link, const sup_instant *instant,
                       const sup_parties *parties) {
    sup_vec3 span = {{0}};
    sup_instant_place(instant, parties, link->party[0]);
    if (link->count > link->first)
        sup_instant_place(instant, parties, link->party[1]);
    else
        span = sup_vec_scale(-1, sup_pose_apply(&instant->poses[link->party[1]], link->foot));
    for (int i = 0; i < link->count; i++)
        span = sup_vec_step(span, link->weight[i], instant->positions[link->vertex[i]]);
    return span;
}

void sup_pulls_add(const sup_pulls *pulls, const sup_link *link, sup_vec3 gradient) {
    for (int i = 0; i < link->count; i++)
        pulls->gradient[link->vertex[i]] =
            sup_vec_step(pulls->gradient[link->vertex[i]], link->weight[i], gradient);
    for (int side = 0; side < 2; side++) {
        uint32_t party = link->party[side];
        pulls->touched[party] = true;
        pulls->exerted[party] = sup_vec_step(pulls->exerted[party], side ? -1 : 1, gradient);
    }
}

// Points and shells stand for their body only with their radius. Other cells are its surface, to
// themselves.
static double offset_of(const sup_parties *parties, size_t a, size_t b) {
    const sup_boundary *first = &parties->list[a].boundary;
    return !parties->law.is_barrier || (a == b && !first->is_thick)
               ? 0
               : first->radius + parties->list[b].boundary.radius;
}

static void add_meetings(sup_world *world) {
    const sup_parties *parties = world->parties;
    sup_arena *scratch = sup_arena_create(world->arena);
    sup_instant rest = sup_instant_create(scratch, parties);
    for (uint32_t a = 0; a < parties->body_count; a++)
        for (uint32_t b = a; b < parties->count; b++) {
            sup_meeting meeting = {
                {a, b}, *sup_parties_friction(parties, a, b), offset_of(parties, a, b)};
            if (isnan(meeting.friction))
                continue;
            meeting.near.list = SUP_NEW(
                world->arena, sup_candidate,
                parties->list[b].fields ? sup_size_min(parties->list[a].boundary.vertex_count, 1024)
                                        : 0);
            const sup_distance_field *field = sup_meeting_field(world, &meeting);
            if (field && field->sheet)
                meeting.homes = sup_copy(world->arena, field->homes,
                                         parties->list[a].boundary.vertex_count, sizeof(sup_vec3));
            SUP_PUSH(world->arena, world->meetings, world->meeting_count, meeting);
            if (a == b)
                sup_own_create(world, &meeting, &rest);
        }
    sup_arena_destroy(scratch);
}

static void add_whereabouts(sup_world *world, size_t k) {
    const sup_parties *parties = world->parties;
    const sup_boundary *boundary = &parties->list[k].boundary;
    sup_whereabouts *where = &world->where[k];
    bool is_body = k < parties->body_count, is_barrier = parties->law.is_barrier;
    double spacing = boundary->cell_count ? boundary->spacing : 0.05 * parties->size;
    *where = (sup_whereabouts){is_body ? LEASH * spacing : 0,
                               .anchor = world->anchors + parties->list[k].first,
                               .boxes = sup_boxes_create(world->arena, boundary)};
    for (size_t v = 0; v < boundary->vertex_count; v++)
        where->radius = sup_max(
            where->radius, sup_vec_distance(boundary->rest[v], sup_box_center(boundary->bounds)));
    for (int end = 0; end < 2 && is_barrier; end++)
        where->ends[end] = sup_boxes_create(world->arena, boundary);
    if (is_body || !is_barrier || parties->list[k].fields)
        return;
    where->rest_boxes = sup_boxes_create(world->arena, boundary);
    sup_boxes_fit(&where->rest_boxes, boundary->rest);
}

sup_world *sup_world_create(sup_arena *arena, const sup_parties *parties) {
    enum { ROOM = 2048 }; // for the gaps of a body that lies flat
    sup_world *world = SUP_NEW(arena, sup_world, 1);
    *world = (sup_world){arena,
                         parties,
                         SUP_NEW(arena, sup_whereabouts, parties->count),
                         SUP_NEW(arena, sup_vec3, parties->vertex_count),
                         .cells = {arena},
                         .found = {0, SUP_NEW(arena, sup_candidate, ROOM)},
                         .gaps = SUP_NEW(arena, sup_gap, ROOM),
                         .old_gaps = SUP_NEW(arena, sup_gap, ROOM),
                         .slots = SUP_NEW(arena, uint32_t, 2 * (size_t)ROOM),
                         .distances = SUP_NEW(arena, double, ROOM),
                         .pressures = SUP_NEW(arena, sup_pressure, ROOM),
                         .rubs = SUP_NEW(arena, sup_rub, ROOM),
                         .springs = {0, SUP_NEW(arena, sup_spring, 2 * (size_t)ROOM)},
                         .holds = SUP_NEW(arena, sup_hold, ROOM),
                         .next_holds = SUP_NEW(arena, sup_hold, ROOM)};
    for (size_t k = 0; k < parties->count; k++)
        add_whereabouts(world, k);
    add_meetings(world);
    return world;
}
