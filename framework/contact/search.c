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

SUP_KERNEL void add_vertices(const search *s, int side, const uint32_t *cells) {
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

SUP_KERNEL void add_edges(const search *s, const uint32_t *cells) {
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

// The least and the most of a cell along a direction.
SUP_KERNEL void project(const sup_cell *cell, const sup_vec3 *x, sup_vec3 direction, double *span) {
    double a = sup_vec_dot(x[cell->vertex[0]], direction),
           b = sup_vec_dot(x[cell->vertex[1]], direction),
           c = sup_vec_dot(x[cell->vertex[2]], direction);
    span[0] = sup_min(a, sup_min(b, c));
    span[1] = sup_max(a, sup_max(b, c));
}

// Whether one triangle's normal parts two cells at both ends. Boxes are loose about tilted ones.
SUP_KERNEL bool face_parts(const search *s, int side, const uint32_t *cells) {
    const sup_party *own = s->party[side], *other = s->party[!side];
    const sup_cell *face = &own->boundary.cells[cells[side]];
    const sup_vec3 *x = s->from + own->first, origin = x[face->vertex[0]];
    sup_vec3 normal = sup_vec_cross(sup_vec_sub(x[face->vertex[1]], origin),
                                    sup_vec_sub(x[face->vertex[2]], origin));
    double margin = s->margin * sup_vec_norm(normal), a[2], b[2];
    unsigned sides = 3;
    for (int end = 0; end < 1 + (s->to != s->from) && sides; end++) {
        const sup_vec3 *all = end ? s->to : s->from;
        project(face, all + own->first, normal, a);
        project(&other->boundary.cells[cells[!side]], all + other->first, normal, b);
        sides &= (unsigned)(a[0] > b[1] + margin) | (unsigned)(b[0] > a[1] + margin) << 1U;
    }
    return sides != 0;
}

SUP_KERNEL bool are_joined(const sup_boundary *boundary, const uint32_t *cells) {
    const uint32_t *u = boundary->cells[cells[0]].vertex, *v = boundary->cells[cells[1]].vertex;
    unsigned shared = 0;
    for (int k = 0; k < 9; k++)
        shared |= u[k / 3] == v[k % 3];
    return shared;
}

// A point is never the target of a surface, and two clouds meet once.
static bool presses(const sup_world *world, const sup_meeting *meeting, int side) {
    const sup_party *first = sup_meeting_party(world, meeting, 0),
                    *second = sup_meeting_party(world, meeting, 1);
    return side == 1 ? first->boundary.corners > 1
                     : !second->fields && second->boundary.corners >= first->boundary.corners;
}

SUP_VECTORISED static void refine(const search *s, size_t start, size_t end, bool forward,
                                  bool backward) {
    int face = s->party[1]->boundary.corners == 3;
    bool has_faces = s->party[face]->boundary.corners == 3;
    for (size_t k = start; k < end; k++) {
        const uint32_t *cells = s->world->cells.cells[k];
        if (has_faces && !(s->is_own && are_joined(&s->party[0]->boundary, cells)) &&
            face_parts(s, face, cells))
            continue;
        if (forward)
            add_vertices(s, 0, cells);
        if (backward)
            add_vertices(s, 1, cells);
        add_edges(s, cells);
    }
}

void sup_meeting_refine(sup_world *world, const sup_meeting *meeting, size_t start, size_t end,
                        const sup_vec3 *from, const sup_vec3 *to, double margin) {
    search s = {
        world,  {sup_meeting_party(world, meeting, 0), sup_meeting_party(world, meeting, 1)},
        from,   to,
        margin, sup_meeting_is_own(meeting)};
    refine(&s, start, end, presses(world, meeting, 0), presses(world, meeting, 1));
}

void sup_meeting_pair_cells(sup_world *world, const sup_meeting *meeting, const sup_swept *boxes,
                            double margin) {
    world->found.count = 0;
    world->cells.count = 0;
    if (presses(world, meeting, 0) || presses(world, meeting, 1))
        sup_boxes_meet(boxes[0], boxes[1], margin, NULL, &world->cells);
}

void sup_meeting_search(sup_world *world, const sup_meeting *meeting, const sup_swept *boxes,
                        const sup_vec3 *from, const sup_vec3 *to, double margin) {
    sup_meeting_pair_cells(world, meeting, boxes, margin);
    sup_meeting_refine(world, meeting, 0, world->cells.count, from, to, margin);
}
