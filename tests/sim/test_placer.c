// Contact points from coefficients, their bound, and what the bound saves.
#include "contact/rig.h"
#include "core/text.h"
#include "sim/placer.h"
#include "sim/system.h"
#include "support/scene.h"

#define BALL "geometry: {type: sphere, center: [0, 0.52, 0], radius: 0.5}, contact_points: 300"
#define REDUCED "basis: {type: rkpm, modes: 4, nodes: 60}, quadrature: {points: 500}"

Test(placer, every_point_is_where_the_map_says_and_within_the_pose) {
    const char *bases[] = {"basis: affine", REDUCED,
                           "basis: {type: qgmls, kernels: 3}, quadrature: {points: 800}"};
    sup_random random = sup_random_create(1, 0);
    for (size_t k = 0; k < SUP_COUNT(bases); k++) {
        const sup_system *system =
            test_system("{bodies: {a: {" BALL ", %s}}, contact: ipc, " FLOOR "}", bases[k]);
        const sup_boundary *boundary = &system->model->parties.list->boundary;
        sup_placer placer = sup_placer_create(system->members->table, test_arena(), boundary);
        sup_vec3 *q = SUP_NEW(test_arena(), sup_vec3, placer.map.width),
                 *x = SUP_NEW(test_arena(), sup_vec3, placer.map.count),
                 *moves = SUP_NEW(test_arena(), sup_vec3, placer.map.count);
        for (int round = 0; round < 20; round++) {
            for (size_t a = 0; a < placer.map.width; a++)
                q[a] = test_random_vector(&random, round % 2 || a == (size_t)round ? 0.1 : 0);
            sup_placer_place(&placer, q, x);
            sup_map_apply(&placer.map, q, moves);
            sup_pose pose = sup_placer_pose(&placer, q);
            double miss = 0, error = 0;
            for (size_t v = 0; v < placer.map.count; v++) {
                sup_vec3 move = {{0}};
                for (size_t a = 0; a < placer.map.width; a++)
                    move = sup_vec_step(move, placer.map.value[v * placer.map.width + a], q[a]);
                error = sup_max(error,
                                sup_vec_distance(moves[v], move) +
                                    sup_vec_distance(x[v], sup_vec_add(boundary->rest[v], move)));
                miss =
                    sup_max(miss, sup_vec_distance(x[v], sup_pose_apply(&pose, boundary->rest[v])));
            }
            EXPECT_NEAR(error, 0, 1e-10);
            cr_assert(miss <= pose.slack + 1e-10, "%s: %g is beyond %g", bases[k], miss,
                      pose.slack);
            cr_assert(pose.slack < 20 * miss + 1e-8, "%s: %g is loose for %g", bases[k], pose.slack,
                      miss);
        }
    }
}

// The ball glides 2 cm above an obstacle, with a corner of its box well inside it.
Test(placer, a_reduced_body_that_spins_past_a_floor_places_no_point) {
    test_skip_if_sanitized();
    const char *mesh = sup_format(test_arena(), "obstacles: {floor: {geometry: %s}}",
                                  test_boxes(1, &(sup_box){{{-3, -1, -3}}, {{3, 0, 3}}}));
    const char *cases[][2] = {{"ipc", FLOOR}, {"penalty", FLOOR}, {"ipc", mesh}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        sup_system *system = test_system(
            "{gravity: [0, 0, 0], time: {step: 0.01}, contact: %s, %s, bodies: {a: {" BALL
            ", " REDUCED ", material: {young: 1e7}, velocity: [1, -0.1, 0], spin: {axis: [1, 1, "
            "1], degrees_per_second: 90}}}}",
            cases[k][0], cases[k][1]);
        size_t before = sup_touch_placings(system->touch);
        test_steps(system, 12);
        cr_assert_eq(sup_touch_placings(system->touch), before, "case %zu", k);
        test_steps(system, 12);
        cr_assert(sup_touch_placings(system->touch) > before, "case %zu never lands", k);
    }
}
