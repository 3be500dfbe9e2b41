// All that the world keeps and skips, against all pairs, as parties wander, bend and jump.
#include "contact/rig.h"
#include "shape/closed.h"

// A sum that any missing gap changes; and the first time at which something all but touches.
typedef struct oracle {
    sup_world *world;
    const test_view *from, *to;
    const sup_meeting *meeting;
    double sum, time;
} oracle;

enum { MOST = 512 }; // vertices or edges of a party
static const double GRAZE = 1e-7;

static void add_gap(oracle *o, double gap, double reach, double area) {
    o->sum += gap < reach ? area * (3 + gap) : 0;
}

// About all of a simplex's motion, with room for the reach on one side.
static sup_box box_of(const oracle *o, size_t first, const uint32_t *vertices, int count) {
    double margin = o->meeting->offset + o->world->parties->law.reach;
    sup_box box = sup_box_empty();
    for (int i = 0; i < count; i++)
        box = sup_box_include(sup_box_include(box, o->from->truth[first + vertices[i]]),
                              o->to->truth[first + vertices[i]]);
    box.max = sup_vec_add(box.max, sup_vec(margin, margin, margin));
    return box;
}

static bool overlap(const sup_box *a, const sup_box *b) {
    return a->min.x <= b->max.x && b->min.x <= a->max.x && a->min.y <= b->max.y &&
           b->min.y <= a->max.y && a->min.z <= b->max.z && b->min.z <= a->max.z;
}

static void add_pair(oracle *o, sup_candidate c, double area) {
    bool is_own = sup_meeting_is_own(o->meeting);
    double reach = o->world->parties->law.reach, offset = o->meeting->offset;
    sup_pair ends[2] = {sup_candidate_pair(&c, o->from->truth),
                        sup_candidate_pair(&c, o->to->truth)};
    for (int i = 0; i < c.first; i++)
        for (int j = c.first; j < c.count; j++)
            if (c.vertex[i] == c.vertex[j])
                return;
    reach = is_own ? sup_own_reach(o->world, o->meeting, &c) : reach;
    if (reach == 0)
        return;
    add_gap(o, sup_pair_closest(&ends[1]).distance - offset, reach, area);
    o->time = sup_pair_sweep(&ends[0], &ends[1], (sup_caution){offset, GRAZE, o->time});
}

static void add_vertices(oracle *o, const sup_party *a, const sup_party *b) {
    uint32_t base = (uint32_t)b->first;
    sup_box boxes[MOST];
    for (uint32_t v = 0; v < a->boundary.vertex_count; v++)
        boxes[v] = box_of(o, a->first, &v, 1);
    for (size_t k = 0; k < b->boundary.cell_count; k++) {
        const uint32_t *u = b->boundary.cells[k].vertex;
        sup_box box = box_of(o, base, u, 3);
        for (uint32_t v = 0; v < a->boundary.vertex_count; v++)
            if (overlap(&box, &boxes[v]) && (a != b || b->boundary.corners > 1 || v < u[0]))
                add_pair(
                    o,
                    (sup_candidate){{(uint32_t)a->first + v, base + u[0], base + u[1], base + u[2]},
                                    .first = 1,
                                    .count = (uint8_t)(1 + b->boundary.corners)},
                    a->boundary.area[v] / (1 << (a->boundary.corners - 1)));
    }
}

static void add_edges(oracle *o, const sup_party *a, const sup_party *b) {
    uint32_t p = (uint32_t)a->first, q = (uint32_t)b->first;
    sup_box boxes[MOST];
    for (size_t j = 0; j < b->boundary.edge_count; j++)
        boxes[j] = box_of(o, q, b->boundary.edges[j].vertex, 2);
    for (size_t i = 0; i < a->boundary.edge_count; i++) {
        const sup_edge *e = &a->boundary.edges[i];
        sup_box box = box_of(o, p, e->vertex, 2);
        for (size_t j = a == b ? i + 1 : 0; j < b->boundary.edge_count; j++) {
            const sup_edge *f = &b->boundary.edges[j];
            if (overlap(&box, &boxes[j]))
                add_pair(o,
                         (sup_candidate){{p + e->vertex[0], p + e->vertex[1], q + f->vertex[0],
                                          q + f->vertex[1]},
                                         .first = 2,
                                         .count = 4},
                         (e->area + f->area) / 4);
        }
    }
}

static void add_field(oracle *o, const sup_party *a) {
    const sup_distance_field *field = sup_meeting_field(o->world, o->meeting);
    size_t other = o->meeting->party[1];
    for (size_t v = 0; v < a->boundary.vertex_count; v++) {
        sup_vec3 from = sup_pose_undo(&o->from->instant.poses[other], o->from->truth[a->first + v]),
                 to = sup_pose_undo(&o->to->instant.poses[other], o->to->truth[a->first + v]),
                 normal;
        add_gap(o, sup_field_distance(field, to, INFINITY, &normal) - o->meeting->offset,
                o->world->parties->law.reach, a->boundary.area[v]);
        o->time =
            sup_field_sweep(field, from, to, (sup_caution){o->meeting->offset, GRAZE, o->time});
    }
}

// Without a barrier: a point is inside where the triangles' solid angles add up to a sphere's.
static void add_depths(oracle *o, const sup_party *a, const sup_party *b) {
    for (size_t v = 0; v < a->boundary.vertex_count; v++) {
        double least = INFINITY, angle = 0;
        for (size_t k = 0; k < b->boundary.cell_count; k++) {
            sup_pair pair = sup_cell_pair(o->to->truth[a->first + v], &b->boundary.cells[k], 3,
                                          o->to->truth + b->first);
            sup_vec3 p = sup_vec_unit(sup_vec_sub(pair.x[1], pair.x[0])),
                     q = sup_vec_unit(sup_vec_sub(pair.x[2], pair.x[0])),
                     r = sup_vec_unit(sup_vec_sub(pair.x[3], pair.x[0]));
            angle += 2 * atan2(sup_vec_dot(p, sup_vec_cross(q, r)),
                               1 + sup_vec_dot(p, q) + sup_vec_dot(q, r) + sup_vec_dot(r, p));
            least = sup_min(least, sup_pair_closest(&pair).distance);
        }
        add_gap(o, lround(angle / (4 * SUP_PI)) % 2 ? -least : least, o->world->parties->law.reach,
                a->boundary.area[v] / 2);
    }
}

static oracle ask_all(sup_world *world, const test_view *from, const test_view *to) {
    oracle o = {world, from, to, .time = 1};
    for (o.meeting = world->meetings; o.meeting < world->meetings + world->meeting_count;
         o.meeting++) {
        const sup_party *a = sup_meeting_party(world, o.meeting, 0),
                        *b = sup_meeting_party(world, o.meeting, 1);
        if (b->fields) {
            add_field(&o, a);
        } else if (!world->parties->law.is_barrier) {
            add_depths(&o, a, b);
            add_depths(&o, b, a);
        } else {
            if (b->boundary.corners >= a->boundary.corners)
                add_vertices(&o, a, b);
            if (a != b && a->boundary.corners > 1)
                add_vertices(&o, b, a);
            add_edges(&o, a, b);
        }
    }
    return o;
}

static double sum_of_gaps(sup_world *world, const test_view *view) {
    double sum = 0;
    sup_world_press(world, &view->instant);
    for (size_t k = 0; k < world->gap_count; k++)
        sum += world->gaps[k].area * (3 + world->gaps[k].distance);
    return sum;
}

// How far the parties stray from the origin, and how high their waves get.
typedef struct walk {
    int rounds;
    double spread, height;
} walk;

// Steps are of every size, from far within a list's margin to all across the scene.
static test_bending stray(sup_random *random, test_bending b, walk w, double step) {
    double keep = sqrt(1 - step * step);
    return (test_bending){sup_vec_step(test_random_vector(random, step * w.spread), keep, b.shift),
                          sup_vec_add(test_random_vector(random, step), b.turn),
                          sup_vec_add(test_random_vector(random, 2 * step), b.phase),
                          keep * b.height + step * w.height * sup_random_normal(random)};
}

static void wander(const sup_parties *parties, walk w) {
    sup_random random = sup_random_create(6, parties->vertex_count);
    sup_world *world = sup_world_create(test_arena(), parties);
    test_view *from = test_view_create(parties), *to = test_view_create(parties);
    test_bending now[3] = {0}, next[3];
    int pressed = 0, stopped = 0;
    for (int round = 0; round < w.rounds; round++) {
        double step = round % 12 == 0 ? 1 : pow(10, -0.7 - 2 * sup_random_uniform(&random));
        test_view_copy(to, from);
        for (size_t k = 0; k < parties->count; k++) {
            bool moves =
                round == 0 || sup_random_uniform(&random) < (k < parties->body_count ? 0.8 : 0.4);
            next[k] = moves ? stray(&random, now[k], w, step) : now[k];
            if (moves)
                test_view_bend(to, k, next[k]);
        }
        // The first motion starts with the parties on top of each other.
        oracle o = ask_all(world, round ? from : to, to);
        if (parties->law.is_barrier && round > 0) {
            double time = 1;
            sup_world_sweep(world, &from->instant, &to->instant,
                            (sup_groups){(uint32_t[3]){0}, &time});
            bool is_closed = !sup_world_press(world, &from->instant);
            cr_assert(is_closed || time <= o.time + 1e-4, "round %d: %g is after %g", round, time,
                      o.time);
            stopped += !is_closed && o.time < 1;
        }
        double sum = sum_of_gaps(world, to);
        cr_assert(fabs(sum - o.sum) <= 1e-9 * o.sum, "round %d: %.12g, not %.12g", round, sum,
                  o.sum);
        pressed += o.sum > 0;
        // As in a line search, some trials are dropped.
        if (round % 5 == 4)
            continue;
        test_view_copy(from, to);
        for (size_t k = 0; k < parties->count; k++)
            now[k] = next[k];
    }
    cr_log_info("%d pressed and %d stopped, of %d", pressed, stopped, w.rounds);
    cr_assert(pressed > w.rounds / 20, "only %d pressed", pressed);
    cr_assert(!parties->law.is_barrier || stopped > w.rounds / 50, "only %d stopped", stopped);
}

#define APART "distance: 0.03, repeats: true, self: false"
#define ALONE "distance: 0.02, repeats: true"

Test(lists, surfaces_miss_no_pair) {
    wander(test_parties(APART, 2, 2, (sup_hull[]){test_torus(8), test_sheet(6)}),
           (walk){200, 0.6, 0.1});
}

Test(lists, a_surface_that_folds_on_itself_misses_no_pair) {
    test_skip_if_sanitized();
    wander(test_parties(ALONE, 1, 1, (sup_hull[]){test_sheet(12)}), (walk){150, 1, 0.25});
}

Test(lists, slivers_and_a_long_reach_miss_no_pair) {
    test_skip_if_sanitized();
    sup_random random = sup_random_create(7, 0);
    sup_hull hull = test_sheet(7);
    for (size_t v = 0; v < hull.vertices.count; v++)
        hull.vertices.points[v] =
            sup_vec_add(hull.vertices.points[v], test_random_vector(&random, 0.06));
    wander(test_parties(ALONE, 1, 1, &hull), (walk){100, 1, 0.2});
    wander(test_parties("distance: 0.3, repeats: true", 1, 1, &hull), (walk){100, 1, 0.2});
}

Test(lists, outlines_miss_no_pair) {
    wander(test_parties(ALONE, 3, 2, (sup_hull[]){test_loop(70), test_loop(9), test_loop(20)}),
           (walk){200, 1.2, 0.25});
}

Test(lists, clouds_miss_no_pair) {
    sup_hull hulls[] = {test_cloud(12, 0.01), test_sheet(4), test_cloud(10, 0.02)};
    wander(test_parties(APART, 3, 3, hulls), (walk){200, 0.7, 0.1});
    wander(test_parties(ALONE, 1, 1, (sup_hull[]){test_cloud(16, 0.02)}), (walk){200, 1, 0.3});
}

Test(lists, a_moving_mesh_misses_no_pair) {
    sup_hull hulls[] = {test_sheet(3), test_torus(10)};
    for (size_t v = 0; v < hulls[1].vertices.count; v++)
        hulls[1].vertices.points[v] = sup_vec_scale(4, hulls[1].vertices.points[v]);
    wander(test_parties(APART, 2, 1, hulls), (walk){400, 1.5, 0.1});
}

// Every cell of a fine sheet passes many of another's on its slanting way down to it, so the search
// cuts the motion up. One vertex is ahead of the rest, and lands at a known time.
Test(lists, a_long_slanting_motion_stops_at_its_first_impact) {
    const sup_parties *parties = test_parties("distance: 1e-4, self: false", 2, 2,
                                              (sup_hull[]){test_sheet(21), test_sheet(21)});
    sup_world *world = sup_world_create(test_arena(), parties);
    test_view *from = test_view_create(parties), *to = test_view_create(parties);
    for (int k = 1; k < 20; k += 2) {
        double impact = k / 20.0, time = 1;
        test_view_bend(from, 0, (test_bending){{{-0.4, -0.3, 0.5 * impact + 0.01}}});
        test_view_bend(to, 0, (test_bending){{{0.4, 0.3, 0.5 * impact + 0.01 - 0.5}}});
        for (test_view *view = from; view; view = view == from ? to : NULL) {
            view->truth[220].z -= 0.01;
            test_view_moved(view, 0);
        }
        sup_world_sweep(world, &from->instant, &to->instant, (sup_groups){(uint32_t[2]){0}, &time});
        cr_assert(time < impact && time > impact - 1e-3, "%g for %g", time, impact);
    }
    cr_assert(world->slice[0], "the motion was never cut");
}

static sup_parties *with_field(sup_parties *parties, const char *geometry) {
    sup_distance_field *fields = SUP_NEW(test_arena(), sup_distance_field, parties->body_count);
    const sup_shape *shape = sup_shape_create_measured(
        test_context(), test_arena(), test_config("geometry", geometry), "an obstacle");
    test_require(shape);
    for (size_t b = 0; b < parties->body_count; b++)
        fields[b].shape = shape;
    parties->list[parties->body_count].fields = fields;
    return parties;
}

Test(lists, a_moving_distance_misses_no_vertex) {
    sup_hull hulls[] = {test_torus(8), {.corners = 3}};
    wander(with_field(test_parties(APART, 2, 1, hulls),
                      "{type: halfspace, point: [0, -1, 0], normal: [0, 1, 0]}"),
           (walk){1000, 0.5, 0.1});
    wander(with_field(test_parties(APART, 2, 1, hulls), "{type: sphere, radius: 0.7}"),
           (walk){1000, 0.6, 0.1});
}

Test(lists, without_a_barrier_no_point_inside_is_missed) {
    sup_parties *parties = test_parties(APART, 2, 2, (sup_hull[]){test_torus(10), test_torus(8)});
    parties->law.is_barrier = false;
    wander(parties, (walk){100, 0.5, 0.1});
    parties->law.reach = 0;
    wander(parties, (walk){100, 0.5, 0.1});
}
