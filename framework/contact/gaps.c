// The gaps within reach, and the law's pressure at each.
#include <string.h>

#include "contact/state.h"
#include "core/random.h"

// Edges fade below this sine squared (Li et al. 2020, 24).
static const double PARALLEL = 1e-3;

// Leaves out the corners that have no weight.
static sup_gap gap_of(const sup_meeting *meeting, const sup_candidate *c,
                      const sup_closest *closest, double area) {
    sup_gap gap = {{{meeting->party[c->is_reversed], meeting->party[!c->is_reversed]}},
                   closest->normal,
                   closest->distance - meeting->offset,
                   area,
                   1,
                   meeting->friction};
    sup_link *link = &gap.link;
    for (int i = 0; i < c->count; i++) {
        if (closest->weight[i] == 0)
            continue;
        link->first += i < c->first;
        link->vertex[link->count] = c->vertex[i];
        link->weight[link->count++] = closest->weight[i];
    }
    return gap;
}

static void add(sup_world *world, sup_gap gap) {
    if (!(gap.distance * gap.zoom >= world->parties->law.reach))
        SUP_PUSH(world->arena, world->gaps, world->gap_count, gap);
}

static void add_walls(sup_world *world, const sup_meeting *meeting, const sup_pose *pose,
                      const sup_candidate *c, sup_vec3 point, double area) {
    const sup_distance_field *field = sup_meeting_field(world, meeting);
    double reach = meeting->offset + world->parties->law.reach,
           horizon = field->has_creases ? SUP_DOUBT * reach : reach;
    sup_vec3 own = sup_pose_undo(pose, point);
    sup_wall walls[SUP_MOST_WALLS];
    walls->distance = sup_field_depth(field, meeting->homes ? &meeting->homes[c->index[0]] : NULL,
                                      own, horizon, &walls->normal);
    if (walls->distance >= horizon)
        return;
    for (int k = 0, count = sup_field_walls(field, own, reach, walls); k < count; k++) {
        double slope = field->has_creases ? sup_max(sup_vec_norm(walls[k].normal), 0.5) : 1;
        sup_wall wall = {walls[k].distance / slope, sup_vec_scale(1 / slope, walls[k].normal)};
        sup_gap gap =
            gap_of(meeting, c,
                   &(sup_closest){wall.distance, sup_mat_apply(pose->A, wall.normal), {1}}, area);
        gap.zoom = slope;
        gap.link.foot = sup_vec_step(own, -wall.distance, wall.normal);
        add(world, gap);
    }
}

static void add_depth(sup_world *world, const sup_meeting *meeting, const sup_instant *instant,
                      sup_candidate c) {
    double reach = world->parties->law.reach,
           area = sup_meeting_party(world, meeting, c.is_reversed)->boundary.area[c.index[0]];
    sup_vec3 point = instant->positions[c.vertex[0]];
    sup_closest closest = {.weight = {1}};
    if (sup_meeting_field(world, meeting)) {
        add_walls(world, meeting, &instant->poses[meeting->party[1]], &c, point, area);
        return;
    }
    const sup_party *other = sup_meeting_party(world, meeting, !c.is_reversed);
    sup_drifted cells = sup_world_cells(world, instant, meeting->party[!c.is_reversed]);
    bool inside = sup_boxes_enclose(cells, point);
    const sup_cell *cell =
        inside || reach > 0 ? sup_boxes_nearest(cells, point, inside ? INFINITY : reach, &closest)
                            : NULL;
    if (!cell)
        return;
    for (int k = 0; k < 3; k++)
        c.vertex[1 + k] = (uint32_t)other->first + cell->vertex[k];
    c.count = (uint8_t)(1 + other->boundary.corners);
    closest.distance *= inside ? -1 : 1;
    closest.normal = sup_vec_scale(inside ? -1 : 1, closest.normal);
    add(world, gap_of(meeting, &c, &closest, area / 2));
}

static sup_gap measure(const sup_meeting *meeting, const sup_candidate *c, const sup_vec3 *x,
                       double area) {
    sup_pair pair = sup_candidate_pair(c, x);
    sup_closest closest = sup_pair_closest(&pair);
    return gap_of(meeting, c, &closest, area);
}

// The edges and vertices that a cell owns, at their weights.
static void add_rim(sup_world *world, const sup_meeting *meeting, const sup_vec3 *x,
                    sup_candidate c, double area) {
    const sup_party *other = sup_meeting_party(world, meeting, !c.is_reversed);
    const sup_cell *cell = &other->boundary.cells[c.index[1]];
    uint32_t base = (uint32_t)other->first;
    for (int k = 0; k < 3; k++) {
        if (cell->edges >> k & 1U) {
            const sup_edge *edge = &other->boundary.edges[cell->edge[k]];
            c.vertex[1] = base + edge->vertex[0];
            c.vertex[2] = base + edge->vertex[1];
            c.count = 3;
            add(world, measure(meeting, &c, x, edge->weight * area));
        }
        if (cell->vertices >> k & 1U) {
            c.vertex[1] = base + cell->vertex[k];
            c.count = 2;
            add(world, measure(meeting, &c, x, other->boundary.weight[cell->vertex[k]] * area));
        }
    }
}

// Two surfaces share an area among four kinds of pair, two outlines among two. An obstacle's
// vertices and edges stand for as much as those of the body that they meet, whatever its size.
static double area_of(const sup_world *world, const sup_meeting *meeting, const sup_candidate *c) {
    const sup_party *a = sup_meeting_party(world, meeting, 0),
                    *b = sup_meeting_party(world, meeting, 1);
    double unit = meeting->party[1] < world->parties->body_count ? 1 : a->vertex_area;
    if (c->first == 2)
        return (a->boundary.edges[c->index[0]].area + unit * b->boundary.edges[c->index[1]].area) /
               4;
    const sup_boundary *own = c->is_reversed ? &b->boundary : &a->boundary;
    return (c->is_reversed ? unit : 1) * own->area[c->index[0]] / (1 << (own->corners - 1));
}

static double squared_length(const sup_boundary *boundary, uint32_t edge) {
    const uint32_t *ends = boundary->edges[edge].vertex;
    return pow(sup_vec_distance(boundary->rest[ends[0]], boundary->rest[ends[1]]), 2);
}

static void add_pair(sup_world *world, const sup_meeting *meeting, const sup_vec3 *x,
                     const sup_candidate *c) {
    const sup_contact_law *law = &world->parties->law;
    sup_pair pair = sup_candidate_pair(c, x);
    sup_closest closest = sup_pair_closest(&pair);
    if (closest.distance - meeting->offset >= c->reach)
        return;
    sup_gap gap = gap_of(meeting, c, &closest, area_of(world, meeting, c));
    if (sup_meeting_is_own(meeting))
        gap.zoom = law->reach / c->reach;
    else if (c->first == 1 && c->count > 2 && !law->repeats)
        add_rim(world, meeting, x, *c, gap.area);
    if (c->first == 2) {
        for (int i = 0; i < 4; i++)
            gap.ends[i] = c->vertex[i];
        gap.parallel =
            PARALLEL *
            squared_length(&sup_meeting_party(world, meeting, 0)->boundary, c->index[0]) *
            squared_length(&sup_meeting_party(world, meeting, 1)->boundary, c->index[1]);
    }
    add(world, gap);
}

// A gap from a vertex to an edge or a vertex, which several cells may have given.
static bool may_repeat(const sup_gap *gap) {
    return gap->parallel == 0 && gap->link.count > 1 && gap->link.count < 4;
}

// The same for either order of an edge's ends.
static uint64_t target_of(const sup_link *link) {
    uint64_t u = link->vertex[1], v = link->vertex[link->count - 1];
    return u < v ? u << 32U | v : v << 32U | u;
}

// Gaps to the same edge or vertex become one, and go if their areas cancel.
static void merge(sup_world *world, size_t start) {
    size_t size = 16, count = world->gap_count - start, kept = 0;
    while (size < 2 * count)
        size *= 2;
    uint32_t *slots = world->slots = sup_reserve(world->arena, world->slots, size, sizeof *slots);
    memset(slots, 0, size * sizeof *slots);
    sup_gap *gaps = world->gaps + start;
    for (size_t k = 0; k < count; k++) {
        const sup_link *link = &gaps[k].link;
        if (!may_repeat(&gaps[k]))
            continue;
        size_t slot = sup_random_create(target_of(link), link->vertex[0]).state & (size - 1);
        for (; slots[slot]; slot = (slot + 1) & (size - 1)) {
            sup_gap *same = &gaps[slots[slot] - 1];
            if (same->link.vertex[0] != link->vertex[0] ||
                target_of(&same->link) != target_of(link) || same->zoom != gaps[k].zoom)
                continue;
            double sum = same->area + gaps[k].area;
            same->area = fabs(sum) > 1e-9 * fabs(gaps[k].area) ? sum : 0;
            gaps[k].area = 0;
            break;
        }
        if (!slots[slot])
            slots[slot] = (uint32_t)k + 1;
    }
    for (size_t k = 0; k < count; k++)
        if (gaps[k].area != 0)
            gaps[kept++] = gaps[k];
    world->gap_count = start + kept;
}

static void add_meeting(sup_world *world, sup_meeting *meeting, const sup_instant *instant) {
    sup_meeting_update(world, meeting, instant);
    size_t start = world->gap_count;
    bool has_pairs = false;
    for (size_t k = 0; k < meeting->near.count; k++) {
        sup_candidate *c = &meeting->near.list[k];
        if (meeting->stretch * c->distance - meeting->drift > meeting->offset + c->reach)
            continue;
        if (c->count == 1)
            add_depth(world, meeting, instant, *c);
        else
            add_pair(world, meeting, instant->positions, c);
        has_pairs = has_pairs || c->count > 1;
    }
    if (has_pairs)
        merge(world, start);
}

static void add_again(sup_world *world, const sup_meeting *meeting, const sup_instant *instant) {
    size_t count = meeting->gap_count;
    for (int side = 0; side < 2; side++)
        sup_instant_place(instant, world->parties, meeting->party[side]);
    world->gaps = sup_reserve(world->arena, world->gaps, world->gap_count + count, sizeof(sup_gap));
    memcpy(world->gaps + world->gap_count, world->old_gaps + meeting->gap_start,
           count * sizeof(sup_gap));
    world->gap_count += count;
}

// A meeting whose parties have not moved keeps the gaps that it had.
static void find_gaps(sup_world *world, const sup_instant *instant) {
    sup_gap *room = world->old_gaps;
    world->old_gaps = world->gaps;
    world->gaps = room;
    world->gap_count = 0;
    world->query++;
    for (sup_meeting *m = world->meetings; m < world->meetings + world->meeting_count; m++) {
        size_t start = world->gap_count;
        bool is_still = sup_instant_is_at(instant, m->party[0], m->stamp[0]) &&
                        sup_instant_is_at(instant, m->party[1], m->stamp[1]);
        if (is_still && m->gap_count > 0)
            add_again(world, m, instant);
        if (!is_still && !sup_meeting_is_far(world, m, instant, instant, world->parties->law.reach))
            add_meeting(world, m, instant);
        m->gap_start = start;
        m->gap_count = world->gap_count - start;
        for (int side = 0; side < 2; side++)
            m->stamp[side] = instant->stamps[m->party[side]];
    }
}

bool sup_world_press(sup_world *world, const sup_instant *instant) {
    const sup_parties *parties = world->parties;
    find_gaps(world, instant);
    size_t count = world->gap_count;
    world->distances = sup_reserve(world->arena, world->distances, count, sizeof(double));
    world->pressures = sup_reserve(world->arena, world->pressures, count, sizeof(sup_pressure));
    for (size_t k = 0; k < count; k++) {
        world->distances[k] = world->gaps[k].distance * world->gaps[k].zoom;
        if (parties->law.is_barrier && !(world->distances[k] > 0))
            return false;
    }
    parties->vtable->press(parties->self, count, world->distances, world->pressures);
    for (size_t k = 0; k < count; k++) {
        double area = world->gaps[k].area, zoom = world->gaps[k].zoom;
        sup_pressure *p = &world->pressures[k];
        *p = (sup_pressure){area * p->energy, area * zoom * p->pressure,
                            area * zoom * zoom * p->stiffness};
    }
    return true;
}
