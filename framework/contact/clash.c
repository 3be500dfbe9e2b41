// Boundaries that touch or cross at rest.
#include "contact/clash.h"

#include "contact/state.h"
#include "shape/cells.h"

// Of one pair; a few would do, were it not that most may be mere touches.
enum { MOST_CROSSINGS = 2000 };

static void add_crossings(sup_world *world, const sup_meeting *meeting, const uint32_t *cells,
                          sup_clash *clash) {
    sup_vec3 x[2][4];
    int corners[2];
    for (int side = 0; side < 2; side++) {
        const sup_boundary *boundary = &sup_meeting_party(world, meeting, side)->boundary;
        corners[side] = boundary->corners;
        for (int k = 0; k < 4; k++)
            x[side][k] = boundary->rest[boundary->cells[cells[side]].vertex[k % 3]];
    }
    for (int side = 0; side < 2 && corners[0] > 1 && corners[1] > 1; side++)
        for (int k = 0; k < (corners[side] == 3 ? 3 : 1); k++) {
            sup_crossing crossing;
            if (!sup_segment_crosses(x[side] + k, x[!side], corners[!side], &crossing.where))
                continue;
            for (int i = 0; i < 2; i++)
                crossing.normals[i] = sup_vec_unit(sup_corners_area(corners[i], x[i]));
            SUP_PUSH(world->arena, clash->crossings, clash->crossing_count, crossing);
            return;
        }
}

static bool has_close_pair(sup_world *world, const sup_meeting *meeting, const sup_instant *rest,
                           double margin, sup_vec3 *where) {
    for (size_t c = 0; c < world->cells.count; c++) {
        world->found.count = 0;
        sup_meeting_refine(world, meeting, c, c + 1, rest->positions, rest->positions, margin);
        for (size_t k = 0; k < world->found.count; k++) {
            sup_pair pair = sup_candidate_pair(&world->found.list[k], rest->positions);
            sup_closest closest = sup_pair_closest(&pair);
            if (!(closest.distance < margin))
                continue;
            *where = sup_vec_step(sup_vec_scale(closest.weight[0], pair.x[0]),
                                  pair.first == 2 ? closest.weight[1] : 0, pair.x[1]);
            return true;
        }
    }
    return false;
}

static sup_clash clash_of(sup_world *world, const sup_meeting *meeting, const sup_instant *rest) {
    // Any closer, and round-off would decide which side they are on.
    double least = 1e-6 * world->parties->law.reach;
    sup_clash clash = {{meeting->party[0], meeting->party[1]}};
    const sup_boxes *a = sup_world_cells(world, rest, meeting->party[0]).boxes,
                    *b = sup_world_cells(world, rest, meeting->party[1]).boxes;
    world->cells.count = 0;
    if (a->boundary->cell_count > 0 && b->boundary->cell_count > 0)
        sup_boxes_meet((sup_swept){a, a}, (sup_swept){b, b}, meeting->offset + least, NULL,
                       &world->cells);
    for (size_t k = 0; k < world->cells.count && clash.crossing_count < MOST_CROSSINGS; k++)
        add_crossings(world, meeting, world->cells.cells[k], &clash);
    if (!world->parties->law.is_barrier)
        return clash;
    bool has_field = sup_meeting_field(world, meeting);
    clash.touches = (has_field && sup_meeting_vertex_gap(world, meeting, rest, 0, least,
                                                         &clash.where) < least) ||
                    has_close_pair(world, meeting, rest, meeting->offset + least, &clash.where);
    if (!clash.touches && clash.crossing_count > 0) {
        clash.touches = true;
        clash.where = clash.crossings->where;
    }
    return clash;
}

size_t sup_parties_clashes(const sup_parties *parties, sup_arena *arena, sup_clash **clashes) {
    sup_parties others = *parties;
    others.friction =
        sup_copy(arena, parties->friction, parties->body_count * parties->count, sizeof(double));
    for (size_t a = 0; a < parties->body_count; a++)
        for (size_t b = a; b < parties->count; b++)
            if (a == b || (b >= parties->body_count && !parties->law.is_barrier))
                *sup_parties_friction(&others, a, b) = NAN;
    sup_world *world = sup_world_create(arena, &others);
    sup_instant rest = sup_instant_create(arena, parties);
    size_t count = 0;
    *clashes = NULL;
    world->query++;
    for (const sup_meeting *m = world->meetings; m < world->meetings + world->meeting_count; m++) {
        if (sup_meeting_is_far(world, m, &rest, &rest, parties->law.reach))
            continue;
        sup_clash clash = clash_of(world, m, &rest);
        if (clash.touches || clash.crossing_count > 0)
            SUP_PUSH(arena, *clashes, count, clash);
    }
    return count;
}
