// How far apart the parties are, and whether any two clash at the start.
#include "contact/state.h"

// The least gap from one side's vertices to the other side, if it is below `least`.
static double side_gap(sup_world *world, const sup_meeting *meeting, const sup_instant *instant,
                       int side, double least, sup_vec3 *where) {
    const sup_boundary *own = &sup_meeting_party(world, meeting, side)->boundary;
    const sup_distance_field *field = side == 0 ? sup_meeting_field(world, meeting) : NULL;
    const sup_vec3 *x = sup_instant_place(instant, world->parties, meeting->party[side]);
    sup_drifted cells = sup_world_cells(world, instant, meeting->party[!side]);
    sup_box box = world->where[meeting->party[!side]].anchor_box;
    // A few vertices far apart come first, which gives a limit that spares most of the others.
    for (size_t stride = 97; stride > 0; stride /= 97)
        for (size_t v = 0; v < own->vertex_count; v += stride) {
            double limit = least + meeting->offset;
            sup_closest closest = {INFINITY};
            if (!(own->area[v] > 0))
                continue;
            if (field)
                closest.distance = sup_field_distance(
                    field, sup_pose_undo(&instant->poses[meeting->party[1]], x[v]), limit,
                    &closest.normal);
            else if (sup_box_distance(box, x[v]) < limit + cells.drift)
                sup_boxes_nearest(cells, x[v], limit, &closest);
            if (closest.distance < limit) {
                least = closest.distance - meeting->offset;
                *where = x[v];
            }
        }
    return least;
}

double sup_world_distance(sup_world *world, const sup_instant *instant) {
    double least = INFINITY;
    sup_vec3 where;
    sup_world_press(world, instant);
    for (size_t k = 0; k < world->gap_count; k++)
        least = sup_min(least, world->gaps[k].distance);
    for (size_t k = 0; k < world->meeting_count && world->gap_count == 0; k++) {
        const sup_meeting *meeting = &world->meetings[k];
        for (int side = 0; side < 2 && !sup_meeting_is_own(meeting); side++)
            if (!sup_meeting_is_far(world, meeting, instant, instant, least))
                least = side_gap(world, meeting, instant, side, least, &where);
    }
    return least;
}

static bool cell_crosses(const sup_party *a, const sup_cell *cell, const sup_party *b,
                         const sup_cell *other, sup_vec3 *where) {
    const sup_vec3 *x = a->boundary.rest, *y = b->boundary.rest,
                   corners[3] = {y[other->vertex[0]], y[other->vertex[1]], y[other->vertex[2]]};
    for (int k = 0; k < 3 && b->boundary.corners > 1; k++)
        if (sup_segment_crosses((sup_vec3[]){x[cell->vertex[k]], x[cell->vertex[(k + 1) % 3]]},
                                corners, b->boundary.corners, where))
            return true;
    return false;
}

static bool clashes(sup_world *world, const sup_meeting *meeting, const sup_instant *rest,
                    sup_clash *clash) {
    const sup_party *a = sup_meeting_party(world, meeting, 0),
                    *b = sup_meeting_party(world, meeting, 1);
    // Any closer, and round-off would decide which side they are on.
    double least = 1e-6 * world->parties->law.reach;
    *clash = (sup_clash){{meeting->party[0], meeting->party[1]}, .room = meeting->offset};
    double gap = b->fields ? side_gap(world, meeting, rest, 0, least, &clash->where) : least;
    if (gap < least) {
        clash->crosses = gap + meeting->offset < -least;
        return true;
    }
    const sup_boxes *first = sup_world_cells(world, rest, meeting->party[0]).boxes,
                    *second = sup_world_cells(world, rest, meeting->party[1]).boxes;
    sup_meeting_search(world, meeting, (sup_swept[]){{first, first}, {second, second}},
                       rest->positions, rest->positions, meeting->offset + least);
    for (size_t k = 0; k < world->found.count; k++) {
        sup_pair pair = sup_candidate_pair(&world->found.list[k], rest->positions);
        sup_closest closest = sup_pair_closest(&pair);
        clash->where = sup_vec_step(sup_vec_scale(closest.weight[0], pair.x[0]),
                                    pair.first == 2 ? closest.weight[1] : 0, pair.x[1]);
        if (closest.distance < meeting->offset + least)
            return true;
    }
    for (size_t k = 0; k < world->cells.count && !clash->crosses; k++) {
        const sup_cell *p = &a->boundary.cells[world->cells.cells[k][0]],
                       *q = &b->boundary.cells[world->cells.cells[k][1]];
        clash->crosses =
            cell_crosses(a, p, b, q, &clash->where) || cell_crosses(b, q, a, p, &clash->where);
    }
    return clash->crosses;
}

bool sup_world_clash(sup_arena *scratch, const sup_parties *parties, sup_clash *clash) {
    sup_parties others = *parties;
    others.friction =
        sup_copy(scratch, parties->friction, parties->body_count * parties->count, sizeof(double));
    for (size_t b = 0; b < parties->body_count; b++)
        *sup_parties_friction(&others, b, b) = NAN;
    sup_world *world = sup_world_create(scratch, &others);
    sup_instant rest = sup_instant_create(scratch, parties);
    world->query++;
    for (const sup_meeting *m = world->meetings; m < world->meetings + world->meeting_count; m++)
        if (!sup_meeting_is_far(world, m, &rest, &rest, world->parties->law.reach) &&
            clashes(world, m, &rest, clash))
            return true;
    return false;
}
