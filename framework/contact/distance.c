// How far apart the parties are.
#include "contact/state.h"

// Over the smallest body's size: how much a distance may be too long. It lets ties be passed over.
static const double TOLERANCE = 1e-6;

double sup_meeting_vertex_gap(sup_world *world, const sup_meeting *meeting,
                              const sup_instant *instant, int side, double least, sup_vec3 *where) {
    const sup_boundary *own = &sup_meeting_party(world, meeting, side)->boundary;
    const sup_distance_field *field = side == 0 ? sup_meeting_field(world, meeting) : NULL;
    if (own->vertex_count == 0)
        return least;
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

// A search of two hierarchies together, which enters the nearest boxes first.
typedef struct descent {
    const sup_boxes *boxes[2];
    const sup_vec3 *x[2];
    double tolerance;
    sup_closest closest; // its normal is from the second to the first
    size_t tried;
    bool is_done;
} descent;

// A cell on level 0, and above that a packet of the level below.
typedef struct node {
    int level;
    size_t index;
    sup_box box;
} node;

static void try_pair(descent *d, sup_pair pair, int side) {
    sup_closest closest = sup_pair_closest(&pair);
    closest.normal = sup_vec_scale(side ? -1 : 1, closest.normal);
    if (closest.distance < d->closest.distance)
        d->closest = closest;
}

// Whether the normal of the nearest pair so far parts these vertices by as much. Without `indices`,
// they are all of them.
static bool are_parted(const descent *d, const uint32_t *const *indices) {
    double reach[2] = {INFINITY, INFINITY};
    for (int side = 0; side < 2; side++) {
        sup_vec3 normal = sup_vec_scale(side ? -1 : 1, d->closest.normal);
        for (size_t k = 0; k < (indices ? 3 : d->boxes[side]->boundary->vertex_count); k++)
            reach[side] = sup_min(reach[side],
                                  sup_vec_dot(normal, d->x[side][indices ? indices[side][k] : k]));
    }
    return reach[0] + reach[1] >= d->closest.distance - d->tolerance;
}

static void try_cells(descent *d, const node *nodes) {
    const sup_cell *cells[2] = {&d->boxes[0]->boundary->cells[nodes[0].index],
                                &d->boxes[1]->boundary->cells[nodes[1].index]};
    const uint32_t *u = cells[0]->vertex, *v = cells[1]->vertex;
    // Two tilted faces have many pairs at one distance, which boxes cannot tell apart.
    if (++d->tried >= 64 && (d->tried & (d->tried - 1)) == 0)
        d->is_done = are_parted(d, NULL);
    if (are_parted(d, (const uint32_t *[]){u, v}))
        return;
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < 3; k++)
            if (cells[side]->vertices >> k & 1U)
                try_pair(d,
                         sup_cell_pair(d->x[side][cells[side]->vertex[k]], cells[!side],
                                       d->boxes[!side]->boundary->corners, d->x[!side]),
                         side);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            if (cells[0]->edges >> i & cells[1]->edges >> j & 1U)
                try_pair(d,
                         (sup_pair){2,
                                    4,
                                    {d->x[0][u[i]], d->x[0][u[(i + 1) % 3]], d->x[1][v[j]],
                                     d->x[1][v[(j + 1) % 3]]}},
                         0);
}

static void descend(descent *d, const node *nodes) {
    if (nodes[0].level == 0 && nodes[1].level == 0) {
        try_cells(d, nodes);
        return;
    }
    int side = nodes[1].level > nodes[0].level, level = nodes[side].level - 1;
    const sup_packet *packet =
        &d->boxes[side]->packets[d->boxes[side]->start[level] + nodes[side].index];
    const sup_box *other = &nodes[!side].box;
    double squares[SUP_PACKET] = {0};
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < SUP_PACKET; k++) {
            double beyond = sup_max(
                sup_max(packet->min[i][k] - other->max.e[i], other->min.e[i] - packet->max[i][k]),
                0);
            squares[k] += beyond * beyond;
        }
    while (!d->is_done) {
        int next = 0;
        for (int k = 1; k < SUP_PACKET; k++)
            next = squares[k] < squares[next] ? k : next;
        if (!(sqrt(squares[next]) < d->closest.distance - d->tolerance))
            return;
        squares[next] = INFINITY;
        node pair[2] = {nodes[0], nodes[1]};
        pair[side] = (node){level, SUP_PACKET * nodes[side].index + (size_t)next};
        for (int i = 0; i < 3; i++) {
            pair[side].box.min.e[i] = packet->min[i][next];
            pair[side].box.max.e[i] = packet->max[i][next];
        }
        descend(d, pair);
    }
}

// The least gap between any two cells, or `least`.
static double cell_gap(sup_world *world, const sup_meeting *meeting, const sup_instant *instant,
                       double least) {
    descent d = {.tolerance = TOLERANCE * world->parties->size, {least + meeting->offset}};
    node roots[2];
    for (int side = 0; side < 2; side++) {
        sup_whereabouts *where = &world->where[meeting->party[side]];
        if (where->boxes.boundary->cell_count == 0)
            return least;
        d.x[side] = sup_instant_place(instant, world->parties, meeting->party[side]);
        d.boxes[side] = where->ends;
        if (where->measured != world->query)
            sup_boxes_fit(where->ends, d.x[side]);
        where->measured = world->query;
        roots[side] = (node){
            where->ends->levels, 0,
            sup_pose_box(&instant->poses[meeting->party[side]], where->boxes.boundary->bounds)};
    }
    descend(&d, roots);
    return d.closest.distance - meeting->offset;
}

static double measure(sup_world *world, const sup_meeting *meeting, const sup_instant *instant) {
    bool is_barrier = world->parties->law.is_barrier, has_field = sup_meeting_field(world, meeting);
    double least = INFINITY;
    sup_vec3 where;
    if (has_field || !is_barrier)
        least = sup_meeting_vertex_gap(world, meeting, instant, 0, least, &where);
    if (is_barrier)
        return cell_gap(world, meeting, instant, least);
    return has_field ? least : sup_meeting_vertex_gap(world, meeting, instant, 1, least, &where);
}

// How a party has moved since the last distance: by a shift, and no more than a spread beyond that.
static void follow(sup_world *world, const sup_instant *instant, size_t party) {
    sup_whereabouts *where = &world->where[party];
    const sup_pose *now = &instant->poses[party], *was = &where->measured_pose;
    const sup_boundary *boundary = &world->parties->list[party].boundary;
    sup_vec3 center = boundary->vertex_count ? sup_box_center(boundary->bounds) : sup_vec(0, 0, 0);
    sup_mat3 turn = sup_mat_sub(now->A, was->A);
    double size = sqrt(sup_mat_dot(turn, turn));
    where->shift = sup_vec_sub(sup_pose_apply(now, center), sup_pose_apply(was, center));
    where->spread = size > 0 && world->parties->list[party].fields
                        ? INFINITY
                        : size * where->radius + now->slack + was->slack;
    where->measured_pose = *now;
}

// Each meeting keeps a bound from below, so those that are far, or move together, are not measured.
double sup_world_distance(sup_world *world, const sup_instant *instant) {
    double least = INFINITY;
    sup_world_press(world, instant);
    for (size_t k = 0; k < world->gap_count; k++)
        least = sup_min(least, world->gaps[k].distance);
    if (world->gap_count > 0)
        return least;
    for (size_t k = 0; k < world->parties->count; k++)
        follow(world, instant, k);
    sup_meeting *end = world->meetings + world->meeting_count, *first = world->nearest;
    for (sup_meeting *m = world->meetings; m < end; m++) {
        const sup_whereabouts *a = &world->where[m->party[0]], *b = &world->where[m->party[1]];
        m->least_gap -= sup_vec_distance(a->shift, b->shift) + a->spread + b->spread;
    }
    if (first)
        least = first->least_gap = measure(world, first, instant);
    for (sup_meeting *m = world->meetings; m < end; m++) {
        if (sup_meeting_is_own(m) || m->least_gap >= least - TOLERANCE * world->parties->size ||
            sup_meeting_is_far(world, m, instant, instant, least))
            continue;
        m->least_gap = measure(world, m, instant);
        world->nearest = m->least_gap < least ? m : world->nearest;
        least = sup_min(least, m->least_gap);
    }
    return least;
}
