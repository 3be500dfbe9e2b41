// Small meshes, and instants for them.
#include "contact/rig.h"

#include <string.h>

#include "core/text.h"

static sup_hull hull_of(size_t vertices, int corners, size_t cells) {
    return (sup_hull){.vertices = {vertices, SUP_NEW(test_arena(), sup_vec3, vertices)},
                      .corners = corners,
                      .cell_count = cells,
                      .cells = SUP_NEW(test_arena(), uint32_t, (size_t)corners * cells),
                      .breadth = 1};
}

static sup_hull grid(size_t rows, size_t columns, bool wraps) {
    size_t across = columns - !wraps, quads = (rows - !wraps) * across;
    sup_hull hull = hull_of(rows * columns, 3, 2 * quads);
    for (size_t corner = 0; corner < 6 * quads; corner++) {
        static const size_t down[] = {0, 1, 1, 0, 1, 0}, right[] = {0, 0, 1, 0, 1, 1};
        size_t i = corner / 6 / across + down[corner % 6],
               j = corner / 6 % across + right[corner % 6];
        hull.cells[corner] = (uint32_t)(i % rows * columns + j % columns);
    }
    return hull;
}

sup_hull test_torus(size_t n) {
    size_t m = n / 2;
    sup_hull hull = grid(n, m, true);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < m; j++) {
            double u = 2 * SUP_PI * (double)i / (double)n, v = 2 * SUP_PI * (double)j / (double)m,
                   ring = 0.7 + 0.3 * cos(v);
            hull.vertices.points[i * m + j] = sup_vec(ring * cos(u), ring * sin(u), 0.3 * sin(v));
        }
    return hull;
}

sup_hull test_sheet(size_t n) {
    sup_hull hull = grid(n, n, false);
    double step = 2 / (double)(n - 1);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            hull.vertices.points[i * n + j] =
                sup_vec((double)i * step - 1, (double)j * step - 1, 0);
    return hull;
}

sup_hull test_loop(size_t n) {
    sup_hull hull = hull_of(n, 2, n);
    for (size_t v = 0; v < n; v++) {
        double u = 2 * SUP_PI * (double)v / (double)n;
        hull.vertices.points[v] = sup_vec(cos(u), 0.5 * sin(u), 0);
        hull.cells[2 * v] = (uint32_t)v;
        hull.cells[2 * v + 1] = (uint32_t)((v + 1) % n);
    }
    return hull;
}

sup_hull test_cloud(size_t n, double radius) {
    sup_points points = test_torus(n).vertices;
    sup_hull hull = hull_of(points.count, 1, points.count);
    hull.vertices = points;
    hull.radius = radius;
    for (uint32_t v = 0; v < points.count; v++)
        hull.cells[v] = v;
    return hull;
}

sup_parties *test_parties(const char *keys, size_t count, size_t bodies, const sup_hull *hulls) {
    static const sup_scales scales = {2, 1, 1};
    sup_arena *arena = test_arena();
    sup_node *config = test_config("contact", sup_format(arena, "{type: ipc, %s}", keys));
    sup_instance ipc;
    test_require(
        sup_instance_create(&ipc, (sup_setup){test_context(), arena, config, .scales = &scales}));
    const sup_contact_vtable *vtable = ipc.plugin->vtable;
    sup_parties *parties = SUP_NEW(arena, sup_parties, 1);
    *parties = (sup_parties){.count = count,
                             .body_count = bodies,
                             .list = SUP_NEW(arena, sup_party, count),
                             .friction = SUP_NEW(arena, double, bodies *count),
                             .vtable = vtable,
                             .self = ipc.self,
                             .law = vtable->law(ipc.self),
                             .size = scales.size};
    for (size_t k = 0; k < count; k++) {
        parties->list[k] =
            (sup_party){sup_boundary_create(arena, &hulls[k]), parties->vertex_count};
        parties->list[k].vertex_area = 1;
        parties->vertex_count += parties->list[k].boundary.vertex_count;
        if (k < bodies && parties->law.ignores_self)
            *sup_parties_friction(parties, k, k) = NAN;
    }
    return parties;
}

static void place(const sup_instant *instant, size_t body) {
    const test_view *view = (const test_view *)instant;
    const sup_party *party = &view->parties->list[body];
    memcpy(instant->positions + party->first, view->truth + party->first,
           party->boundary.vertex_count * sizeof(sup_vec3));
}

static void forget(test_view *view, size_t party) {
    const sup_party *who = &view->parties->list[party];
    view->instant.placed[party] = false;
    for (size_t v = 0; v < who->boundary.vertex_count; v++)
        view->instant.positions[who->first + v] = sup_vec(NAN, NAN, NAN);
}

test_view *test_view_create(const sup_parties *parties) {
    test_view *view = SUP_NEW(test_arena(), test_view, 1);
    *view = (test_view){sup_instant_create(test_arena(), parties), parties,
                        SUP_NEW(test_arena(), sup_vec3, parties->vertex_count)};
    view->instant.place = place;
    for (size_t k = 0; k < parties->count; k++)
        test_view_bend(view, k, (test_bending){0});
    return view;
}

void test_view_moved(test_view *view, size_t party) {
    static uint64_t stamp;
    const sup_boundary *boundary = &view->parties->list[party].boundary;
    sup_vec3 *x = view->truth + view->parties->list[party].first;
    sup_pose *pose = &view->instant.poses[party];
    if (party < view->parties->body_count)
        *pose = sup_pose_fit(boundary->vertex_count, boundary->rest, x);
    else
        for (size_t v = 0; v < boundary->vertex_count; v++)
            x[v] = sup_pose_apply(pose, boundary->rest[v]);
    view->instant.stamps[party] = ++stamp;
    forget(view, party);
}

void test_view_copy(test_view *view, const test_view *from) {
    memcpy(view->truth, from->truth, view->parties->vertex_count * sizeof(sup_vec3));
    for (size_t k = 0; k < view->parties->count; k++) {
        view->instant.poses[k] = from->instant.poses[k];
        view->instant.stamps[k] = from->instant.stamps[k];
        forget(view, k);
    }
}

void test_view_bend(test_view *view, size_t party, test_bending b) {
    const sup_party *who = &view->parties->list[party];
    bool is_flat = view->parties->list->boundary.corners == 2;
    b.shift.z *= !is_flat;
    sup_pose *pose = &view->instant.poses[party];
    *pose = (sup_pose){sup_mat_rotation(is_flat ? sup_vec(0, 0, b.turn.z) : b.turn), b.shift};
    for (size_t v = 0; v < who->boundary.vertex_count; v++) {
        sup_vec3 X = who->boundary.rest[v],
                 wave = sup_vec(sin(3 * X.x + X.y + b.phase.x), sin(2 * X.x - 3 * X.y + b.phase.y),
                                0.3 * sin(2 * X.x + 3 * X.y + 4 * X.z + b.phase.z));
        wave.z *= !is_flat;
        view->truth[who->first + v] = sup_pose_apply(pose, sup_vec_step(X, b.height, wave));
    }
    test_view_moved(view, party);
}

double test_energy(sup_world *world, const test_view *view, sup_vec3 **gradient) {
    const sup_parties *parties = view->parties;
    sup_pulls pulls = {SUP_NEW(test_arena(), sup_vec3, parties->vertex_count),
                       SUP_NEW(test_arena(), bool, parties->count),
                       SUP_NEW(test_arena(), sup_vec3, parties->count)};
    *gradient = pulls.gradient;
    return sup_world_energy(world, &view->instant, &pulls);
}

sup_vec3 test_random_vector(sup_random *random, double deviation) {
    sup_vec3 v;
    for (int i = 0; i < 3; i++)
        v.e[i] = deviation * sup_random_normal(random);
    return v;
}
