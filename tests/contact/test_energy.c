// The energy of the gaps: its gradient, and what a sliding vertex feels.
#include <stdlib.h>

#include "contact/rig.h"

static void expect_gradient(sup_world *world, test_view *view, double nudge) {
    const sup_parties *parties = view->parties;
    sup_random random = sup_random_create(8, 0);
    sup_vec3 *gradient, *unused;
    double energy = test_energy(world, view, &gradient), largest = 0;
    cr_assert(energy > 0 && isfinite(energy));
    for (size_t v = 0; v < parties->vertex_count; v++)
        largest = sup_max(largest, sup_vec_norm(gradient[v]));
    for (size_t k = 0; k < parties->count; k++)
        for (size_t v = parties->list[k].first;
             v < parties->list[k].first + parties->list[k].boundary.vertex_count; v++) {
            sup_vec3 way = sup_vec_unit(test_random_vector(&random, 1)), x = view->truth[v];
            double ends[3];
            for (int side = 0; side < 3; side++) {
                view->truth[v] = sup_vec_step(x, side == 2 ? 0 : side ? nudge : -nudge, way);
                test_view_moved(view, k);
                ends[side] = side < 2 ? test_energy(world, view, &unused) : 0;
            }
            EXPECT_NEAR((ends[1] - ends[0]) / (2 * nudge), sup_vec_dot(gradient[v], way),
                        1e-5 * largest);
        }
}

static size_t count_fading(const sup_world *world, const test_view *view) {
    size_t count = 0;
    for (size_t k = 0; k < world->gap_count; k++)
        count += sup_gap_fade(&world->gaps[k], view->truth) < 0.9;
    return count;
}

Test(contact_energy, the_gradient_is_the_slope_where_edges_are_nearly_parallel) {
    for (int repeats = 0; repeats < 2; repeats++) {
        const sup_parties *parties =
            test_parties(repeats ? "distance: 0.1, repeats: true" : "distance: 0.1", 2, 2,
                         (sup_hull[]){test_sheet(4), test_sheet(4)});
        sup_world *world = sup_world_create(test_arena(), parties);
        test_view *view = test_view_create(parties);
        test_view_bend(
            view, 1,
            (test_bending){{{0.02, 0.03, 0.05}}, {{0.004, 0.003, 0.015}}, .height = 0.002});
        expect_gradient(world, view, 1e-7);
        cr_assert(count_fading(world, view) > 10);
    }
}

Test(contact_energy, the_gradient_is_the_slope_for_folds_outlines_and_clouds) {
    sup_hull hulls[][2] = {{test_sheet(6), test_torus(8)},
                           {test_loop(30), test_loop(17)},
                           {test_cloud(10, 1e-3), test_cloud(8, 1e-3)}};
    for (size_t k = 0; k < SUP_COUNT(hulls); k++) {
        const sup_parties *parties = test_parties("distance: 0.2", 2, 2, hulls[k]);
        test_view *view = test_view_create(parties);
        test_view_bend(view, 0, (test_bending){.phase = {{1, 2, 3}}, .height = 0.4});
        test_view_bend(view, 1, (test_bending){{{0.4, 0.3, 0.6}}, {{0.1, 0.2, 0.3}}});
        expect_gradient(sup_world_create(test_arena(), parties), view, 1e-8);
    }
}

// The least and the most energy, over that of one gap, as a point goes across a mesh at a constant
// distance from the roof z = -slope |x|, whose ridge is a line of the mesh. An outline has y for z.
static void slide(const char *keys, sup_hull roof, double slope, double *range) {
    const double gap = 0.05;
    int up = roof.corners - 1;
    for (size_t v = 0; v < roof.vertices.count; v++)
        roof.vertices.points[v].e[up] = -slope * fabs(roof.vertices.points[v].x);
    sup_hull point = {.vertices = {1, (sup_vec3[]){{{0}}}},
                      .corners = 1,
                      .cell_count = 1,
                      .cells = (uint32_t[]){0},
                      .breadth = 1};
    const sup_parties *parties = test_parties(keys, 2, 2, (sup_hull[]){point, roof});
    sup_world *world = sup_world_create(test_arena(), parties);
    test_view *view = test_view_create(parties);
    sup_pressure one;
    parties->vtable->press(parties->self, 1, &gap, &one);
    range[0] = INFINITY;
    range[1] = 0;
    for (int k = 0; k < 41 * 9; k++) {
        // Some places are right above vertices and edges, and some are round the ridge.
        int column = k % 41 - 20, row = k / 41 - 4;
        double x = abs(column) > 4 ? column / 40.0 : 0,
               angle = atan(slope) * sup_clamp(column / 4.0, -1, 1);
        sup_vec3 *gradient, normal = sup_vec(sin(angle), 0, 0), foot = sup_vec(x, row / 16.0, 0);
        normal.e[up] = cos(angle);
        foot.e[up] = -slope * fabs(x);
        view->truth[0] = sup_vec_step(foot, gap, normal);
        test_view_moved(view, 0);
        double share = test_energy(world, view, &gradient) / one.energy;
        range[0] = sup_min(range[0], share);
        range[1] = sup_max(range[1], share);
        if (!parties->law.repeats)
            EXPECT_NEAR(sup_vec_distance(gradient[0], sup_vec_scale(-one.pressure, normal)), 0,
                        1e-9 * one.pressure);
    }
}

static sup_hull line(void) {
    sup_hull hull = test_loop(9);
    hull.cell_count--;
    for (int v = 0; v < 9; v++)
        hull.vertices.points[v] = sup_vec(v / 4.0 - 1, 0, 0);
    return hull;
}

Test(contact_energy, a_vertex_that_slides_over_a_flat_or_creased_mesh_feels_one_gap) {
    double range[2];
    for (int k = 0; k < 4; k++) {
        slide("distance: 0.2, self: false", k < 2 ? test_sheet(9) : line(), k % 2 * 0.7, range);
        EXPECT_NEAR(range[0], 1, 1e-9);
        EXPECT_NEAR(range[1], 1, 1e-9);
    }
    // Right above a vertex, each of its six triangles counts.
    slide("distance: 0.2, self: false, repeats: true", test_sheet(9), 0, range);
    cr_assert(range[1] >= 6 - 1e-9 && range[0] < 4);
}
