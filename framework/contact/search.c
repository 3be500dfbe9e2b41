// From pairs of cells whose boxes meet, to the vertices, cells and edges that may touch.
#include "contact/state.h"

typedef struct search {
    sup_world *world;
    const sup_party *party[2];
    const sup_vec3 *from, *to;
    double margin;
    bool is_own;
} search;

// The axes on which the first simplex is beyond the second by the margin, and those the other way.
SUP_KERNEL unsigned sides_apart(const uint32_t *vertex, int first, const sup_vec3 *x,
                                double margin) {
    const sup_vec3 *a = &x[vertex[0]], *b = &x[vertex[first - 1]], *c = &x[vertex[first]],
                   *d = &x[vertex[2]], *e = &x[vertex[3]];
    unsigned sides = 0;
    for (int i = 0; i < 3; i++) {
        double low = sup_min(c->e[i], sup_min(d->e[i], e->e[i])),
               high = sup_max(c->e[i], sup_max(d->e[i], e->e[i]));
        sides |= (unsigned)(sup_min(a->e[i], b->e[i]) > high + margin) << i |
                 (unsigned)(sup_max(a->e[i], b->e[i]) < low - margin) << (3 + i);
    }
    return sides;
}

SUP_KERNEL void consider(const search *s, sup_candidate c) {
    for (int i = 0; i < c.first && s->is_own; i++)
        if (c.vertex[i] == c.vertex[c.first] || c.vertex[i] == c.vertex[2] ||
            c.vertex[i] == c.vertex[3])
            return;
    unsigned sides = sides_apart(c.vertex, c.first, s->from, s->margin);
    if (sides && (s->to == s->from || sides & sides_apart(c.vertex, c.first, s->to, s->margin)))
        return;
    SUP_PUSH(s->world->arena, s->world->found.list, s->world->found.count, c);
}

static void add_vertices(const search *s, int side, const uint32_t *cells) {
    const sup_party *own = s->party[side], *other = s->party[!side];
    const sup_cell *cell = &own->boundary.cells[cells[side]];
    const uint32_t *corners = other->boundary.cells[cells[!side]].vertex;
    uint32_t base = (uint32_t)other->first;
    for (unsigned bits = cell->vertices; bits; bits &= bits - 1) {
        uint32_t v = cell->vertex[__builtin_ctz(bits)];
        if (own->boundary.area[v] > 0)
            consider(s, (sup_candidate){{(uint32_t)own->first + v, base + corners[0],
                                         base + corners[1], base + corners[2]},
                                        {v, cells[!side]},
                                        1,
                                        (uint8_t)(1 + other->boundary.corners),
                                        side == 1});
    }
}

static void add_edges(const search *s, const uint32_t *cells) {
    const sup_boundary *a = &s->party[0]->boundary, *b = &s->party[1]->boundary;
    uint32_t first_a = (uint32_t)s->party[0]->first, first_b = (uint32_t)s->party[1]->first;
    for (unsigned these = a->cells[cells[0]].edges; these; these &= these - 1)
        for (unsigned those = b->cells[cells[1]].edges; those; those &= those - 1) {
            uint32_t i = a->cells[cells[0]].edge[__builtin_ctz(these)],
                     j = b->cells[cells[1]].edge[__builtin_ctz(those)];
            const uint32_t *u = a->edges[i].vertex, *v = b->edges[j].vertex;
            if (a->edges[i].area > 0 && b->edges[j].area > 0)
                consider(s, (sup_candidate){
                                {first_a + u[0], first_a + u[1], first_b + v[0], first_b + v[1]},
                                {i, j},
                                2,
                                4});
        }
}

void sup_meeting_search(sup_world *world, const sup_meeting *meeting, const sup_swept *boxes,
                        const sup_vec3 *from, const sup_vec3 *to, double margin) {
    search s = {
        world,  {sup_meeting_party(world, meeting, 0), sup_meeting_party(world, meeting, 1)},
        from,   to,
        margin, sup_meeting_is_own(meeting)};
    int corners[2] = {s.party[0]->boundary.corners, s.party[1]->boundary.corners};
    // A point is never the target of a surface, and two clouds meet once.
    bool forward = !s.party[1]->fields && corners[1] >= corners[0], backward = corners[0] > 1;
    world->found.count = 0;
    world->cells.count = 0;
    if (!forward && !backward)
        return;
    sup_boxes_meet(boxes[0], boxes[1], margin, &world->cells);
    for (size_t k = 0; k < world->cells.count; k++) {
        if (forward)
            add_vertices(&s, 0, world->cells.cells[k]);
        if (backward)
            add_vertices(&s, 1, world->cells.cells[k]);
        add_edges(&s, world->cells.cells[k]);
    }
}

double sup_candidate_own_reach(const sup_world *world, const sup_meeting *meeting,
                               const sup_candidate *candidate) {
    const sup_party *party = sup_meeting_party(world, meeting, 0);
    sup_candidate local = *candidate;
    for (int i = 0; i < 4; i++) {
        local.vertex[i] -= (uint32_t)party->first;
        if (world->where[meeting->party[0]].is_seam[local.vertex[i]])
            return 0;
    }
    sup_pair pair = sup_candidate_pair(&local, party->boundary.rest);
    double half = sup_pair_closest(&pair).distance / 2, reach = world->parties->law.reach;
    return party->boundary.corners > 1      ? sup_min(reach, half)
           : half < meeting->offset + reach ? 0
                                            : reach;
}
