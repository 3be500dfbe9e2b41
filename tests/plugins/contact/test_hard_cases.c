// What defeats simpler contact: speed, thinness and crowds.
#include "cli/program.h"
#include "core/memory.h"
#include "core/npy.h"
#include "sim/record.h"
#include "support/scene.h"

#define AFFINE "basis: affine, quadrature: {points: 64}, contact_points: 60"
#define HELD "pins: {all: {region: {type: box, min: [-9, -9, -9], max: [9, 9, 9]}}}"

// A step is ten times the ball's width, and ends with it well beyond the sheet at x = 0.
static void shoot(const char *sheet, const char *obstacle) {
    test_require(
        test_run("out",
                 "bodies: {ball: {geometry: {type: sphere, center: [-0.3, 0.01, 0.02], "
                 "radius: 0.05}, basis: {type: fem, order: 1, cell: 0.04}, material: {young: 1e8}, "
                 "contact_points: 200, "
                 "velocity: [100, 0, 0]}%s\ngravity: [0, 0, 0]\ncontact: ipc\ntime: {step: 0.01, "
                 "steps: 3}\noutput: {every: 1, formats: [ply]}",
                 sheet) == SUP_OK);
    double *gaps = NULL, *momentum = NULL;
    test_history("out", "min_distance", &gaps);
    test_history("out", "momentum_x", &momentum);
    for (size_t row = 0; row < 4; row++)
        cr_assert_gt(gaps[row], 0);
    cr_assert(gaps[1] < 1e-3 && momentum[2] < 0.01 * momentum[0], "it was not stopped");
    sup_array probes;
    test_require(
        sup_npy_read(test_context(), test_arena(), test_path("out/ball/probes.npy"), &probes));
    for (size_t p = 0; p < probes.shape[0] * probes.shape[1]; p++)
        cr_assert_lt(probes.data[3 * p], 0);
    test_contains(run_intersections(0, sup_format(test_arena(), "out %s", obstacle)).out,
                  "0 of 4 frames");
}

Test(hard_cases, a_ball_at_100_metres_a_second_does_not_cross_an_open_mesh) {
    test_skip_if_sanitized();
    test_file("sheet.obj", "v 0 -1 -1\nv 0 1 -1\nv 0 1 1\nv 0 -1 1\nf 1 2 3 4\n");
    shoot("}\nobstacles: {sheet: {geometry: sheet.obj}}", "sheet.obj");
}

Test(hard_cases, a_ball_at_100_metres_a_second_does_not_cross_a_thin_body) {
    test_skip_if_sanitized();
    shoot(", sheet: {geometry: {type: box, min: [0, -0.2, -0.2], max: [0.001, 0.2, 0.2]}, " AFFINE
          ", " HELD "}}",
          "");
}

// Each step may leave an error in velocity of the tolerance times a body's size.
Test(hard_cases, a_glancing_blow_keeps_momentum_to_the_solvers_tolerance) {
    const double tolerance = 1e-7;
    sup_system *system =
        test_system("bodies: {a: {geometry: {type: sphere, radius: 0.5}, " AFFINE
                    ", velocity: [3, 0, 0], spin: {axis: [0, 1, 1], degrees_per_second: 90}}, b: "
                    "{geometry: {type: box, min: [-0.4, -0.4, -0.4], max: [0.4, 0.4, 0.4], rotate: "
                    "[10, 20, 30], translate: [1.05, 0.3, 0.1]}, "
                    "basis: {type: fem, order: 1, cell: 0.5}, contact_points: 60}}\ngravity: [0, "
                    "0, 0]\ncontact: {type: "
                    "ipc, friction: 0}\nintegrator: {tolerance: %g}\ntime: {step: 0.01}",
                    tolerance);
    sup_vec3 before, after;
    double energy = sup_record_motion(system, &before),
           mass = system->members[0].linear.mass.total.e[3] +
                  system->members[1].linear.mass.total.e[3];
    for (int step = 0; step < 12; step++, before = after) {
        test_steps(system, 1);
        cr_assert_leq(sup_record_motion(system, &after), energy * (1 + 1e-6));
        EXPECT_NEAR(sup_vec_distance(after, before), 0, tolerance * mass);
    }
    cr_assert_gt(sup_vec_norm(sup_record_mean(&system->members[1], system->state.velocity)), 0.3);
}

// A playing card, 1 mm above a table without friction. It lands after 0.014 s.
static void lay_card(const char *table) {
    for (int falls = 0; falls < 2; falls++) {
        sup_system *system = test_system("bodies: {card: {geometry: {type: box, min: [0, 0.001, "
                                         "0], max: [0.09, 0.0013, 0.06]}, basis: "
                                         "{type: fem, cell: 0.045}, material: "
                                         "{young: 3e9}}%s\ngravity: [0, %g, 0]\n"
                                         "contact: {type: ipc, friction: 0}\ntime: {step: 0.01}",
                                         table, -9.8 * falls);
        cr_assert_lt(test_steps(system, 20), 20 * 15);
        sup_vec3 moved = sup_record_mean(system->members, system->state.q),
                 velocity = sup_record_mean(system->members, system->state.velocity);
        double reach = system->model->parties.law.reach;
        EXPECT_NEAR(moved.y, falls * (reach / 2 - 0.001), falls ? reach / 2 : 1e-12);
        // Less than its own thickness in a second.
        EXPECT_NEAR(sup_vec_norm(velocity), 0, falls ? 3e-4 : 1e-12);
        EXPECT_NEAR(hypot(moved.x, moved.z), 0, falls ? 0.2 * 3e-4 : 1e-12);
    }
}

#define TABLE "{type: box, min: [-0.2, -0.05, -0.3], max: [0.3, 0, 0.2]}"

Test(hard_cases, a_card_lies_still_on_a_halfspace) { lay_card("}\n" FLOOR); }

Test(hard_cases, a_card_lies_still_on_a_box) {
    test_skip_if_sanitized();
    lay_card("}\nobstacles: {table: {geometry: " TABLE "}}");
}

Test(hard_cases, a_card_lies_still_on_a_mesh) {
    test_skip_if_sanitized();
    test_boxes(
        1, &(sup_box){{{-0.2, -0.05, -0.2}}, {{0.3, 0, 0.3}}}); // its diagonal is under the card
    lay_card("}\nobstacles: {table: {geometry: boxes.obj}}");
}

Test(hard_cases, a_card_lies_still_on_a_body) {
    test_skip_if_sanitized();
    lay_card(", table: {geometry: " TABLE ", " AFFINE ", " HELD "}}");
}

// Four columns of three cubes of 0.1 m, each 0.02 m above what is below it, and a little askew.
static sup_system *pile(void) {
    sup_text bodies = sup_text_create(test_arena());
    for (int k = 0; k < 12; k++) {
        int level = k / 4, row = k / 2 % 2;
        sup_text_print(
            &bodies,
            "b%d: {geometry: {type: box, min: [0, 0, 0], max: [0.1, 0.1, 0.1], rotate: [0, %d, 0], "
            "translate: [%g, %g, %g]}, " AFFINE ", material: {young: 1e7}}, ",
            k, 4 * level, 0.11 * (k % 2) + 0.015 * level, 0.02 + 0.12 * level,
            0.11 * row + 0.01 * level);
    }
    return test_system("bodies: {%s}\n" FLOOR "\ncontact: ipc\ntime: {step: 0.01}", bodies.data);
}

Test(hard_cases, a_dozen_bodies_fall_at_g_and_settle_in_flat_memory) {
    test_skip_if_sanitized();
    sup_system *system = pile();
    // Level k has 0.02 (k + 1) m to fall, and backward Euler falls g h^2 n (n + 1) / 2 in n steps.
    for (int n = 1; n <= 10; n++) {
        test_steps(system, 1);
        double fall = 9.8e-4 * n * (n + 1) / 2;
        for (size_t k = 0, level = 0; k < 12; level = ++k / 4)
            if (fall < 0.02 * (double)(level + 1) - 0.001)
                EXPECT_NEAR(sup_record_mean(&system->members[k], system->state.q).y, -fall, 1e-5);
    }
    test_steps(system, 15);
    size_t allocations = sup_arena_allocations(test_arena());
    test_steps(system, 25);
    cr_assert_eq(sup_arena_allocations(test_arena()), allocations);
    for (size_t k = 0, level = 0; k < 12; level = ++k / 4) {
        EXPECT_NEAR(sup_record_mean(&system->members[k], system->state.q).y,
                    -0.02 * (double)(level + 1), 5e-4);
        EXPECT_NEAR(sup_vec_norm(sup_record_mean(&system->members[k], system->state.velocity)), 0,
                    system->model->parties.slip_speed);
    }
}
