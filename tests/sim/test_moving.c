// Obstacles and pins that move, and the forces that obstacles exert.
#include "sim/blocks.h"

#define ON(obstacle) "bodies: {b: {" BRICK ", " STIFF "}}\nobstacles: {o: {" obstacle "}}\n"
#define PRESS(speed)                                                                               \
    "bodies: {b: {" BRICK ", basis: affine, quadrature: {points: 64}, contact_points: 200, "       \
    "material: {type: linear, young: 1e6, poisson: 0}}}\ngravity: [0, 0, 0]\n"                     \
    "obstacles: {o: {geometry: " GROUND                                                            \
    "}, p: {" BOX("[-0.3, 0.1004, -0.3]", "[0.3, 0.3, 0.3]") ", velocity: [0, -" speed             \
                                                             ", 0]}}\n" UNSEEN
#define GRIP(speed)                                                                                \
    ", pins: {top: {region: {type: box, min: [-1, 0.1, -1], max: [1, 1, 1]}, velocity: [0, "       \
    "-" speed ", 0]}}"

Test(moving, a_conveyor_drags_a_brick_at_mu_g) {
    for (int way = 0; way < WAYS; way++) {
        sup_system *system =
            test_system(ON("geometry: " GROUND ", velocity: [2, 0, 0]") "%stime: {step: 0.01}",
                        way_of(way, 0.3));
        test_steps(system, 10);
        EXPECT_NEAR(acceleration_of(system, 0, 15).x, 0.3 * 9.8, 0.01 * 0.3 * 9.8);
    }
}

Test(moving, a_turntable_carries_a_brick_round_at_its_own_rate) {
    test_skip_if_sanitized();
    for (int way = 0; way < WAYS; way += 2) {
        sup_system *system = test_system(
            ON("geometry: {type: cylinder, center: [-0.3, -0.1, 0], height: 0.2, radius: 0.6}, "
               "spin: {axis: [0, 1, 0], degrees_per_second: 90}") "%stime: {step: 0.01}",
            way_of(way, 0.8));
        double angles[2];
        for (int k = 0; k < 2; k++) {
            test_steps(system, 12);
            angles[k] = atan2(-moved_at(system, 0).z, 0.3 + moved_at(system, 0).x);
        }
        EXPECT_NEAR((angles[1] - angles[0]) / 0.12, SUP_PI / 2, 0.01);
    }
}

Test(moving, a_brick_stays_on_a_tilting_floor_until_the_angle_of_friction) {
    test_skip_if_sanitized();
    for (int way = 0; way < WAYS; way += 2) {
        sup_system *system =
            test_system(ON("geometry: " GROUND ", center: [0, 0.05, 0], keyframes: [{time: 0.8, "
                           "rotate: [0, 0, 24]}]") "%stime: {step: 0.02}",
                        way_of(way, 0.3));
        test_steps(system, 26); // 15.6 degrees, and atan 0.3 is 16.7
        EXPECT_NEAR(sup_vec_norm(moved_at(system, 0)), 0, 5e-4);
        test_steps(system, 14);
        // The acceleration is g sin(angle - atan 0.3) / cos(atan 0.3), and that angle is small.
        double rate = SUP_PI / 6, time = 0.8 - atan(0.3) / rate,
               slid = 9.8 * hypot(1, 0.3) * rate * pow(time, 3) / 6;
        // Backward Euler runs a step ahead.
        EXPECT_NEAR(sup_vec_norm(moved_at(system, 0)), slid,
                    (way < IMPLICIT_WAYS ? 0.35 : 0.1) * slid);
    }
}

Test(moving, a_spinning_drum_lifts_a_brick_with_its_wall) {
    test_skip_if_sanitized();
    for (int way = 0; way < IMPLICIT_WAYS; way++) {
        // The brick's lower corners are on the wall, 0.2828 below the axis.
        sup_system *system =
            test_system(ON("geometry: {type: sdf, formula: '0.3 - sqrt(x^2 + (y - 0.2828)^2)'}, "
                           "spin: {axis: [0, 0, 1], center: [0, 0.2828, 0], degrees_per_second: "
                           "60}") "%stime: {step: 0.01}\ndimensions: 2",
                        way_of(way, 1));
        double angles[2];
        for (int k = 0; k < 2; k++) {
            test_steps(system, 15);
            angles[k] = atan2(moved_at(system, 0).x, 0.2326 - moved_at(system, 0).y);
        }
        EXPECT_NEAR((angles[1] - angles[0]) / 0.15, SUP_PI / 3, 0.02);
    }
}

Test(moving, a_paddle_at_50_m_s_sends_a_brick_off_at_once_to_twice_its_speed) {
    test_file("quad.obj", "v -1 0 -1\nv 1 0 -1\nv 1 0 1\nv -1 0 1\nf 1 2 3 4\n");
    for (int way = 0; way < WAYS; way++) {
        test_require(
            test_run("out",
                     ON("geometry: %s, velocity: [0, 50, 0]") "%sgravity: [0, 0, 0]\ntime: {step: "
                                                              "0.01, steps: 4}\n" UNSEEN,
                     way == 1 ? "{path: quad.obj, translate: [0, -0.1, 0]}"
                              : "{type: box, min: [-1, -0.2, -1], max: [1, -0.1, 1]}",
                     way_of(way, 0)) == SUP_OK);
        EXPECT_NEAR(column_of("momentum_y")[4] / BRICK_MASS, 75, 25.01);
    }
    cr_assert_str_empty(test_notes());
}

Test(moving, a_penalty_says_when_an_obstacle_outruns_it_or_crushes_a_body) {
    test_model(ON(BOX(
        "[-1, -0.2, -1]",
        "[1, -0.1, 1]") ", spin: {axis: [0, 1, 0], degrees_per_second: 90}") "time: {step: 0.01}");
    cr_assert_str_empty(test_notes());
    test_model(
        ON(BOX("[-1, -0.2, -1]", "[1, -0.1, 1]") ", velocity: [0, 50, 0]") "time: {step: 0.01}");
    test_contains(test_notes(), "moves 0.5 m in a step");
    test_require(test_run("out", PRESS("1") "time: {step: 0.02, steps: 8}") == SUP_OK);
    test_contains(test_notes(), "m inside an obstacle");
}

Test(moving, a_press_feels_the_stiffness_of_what_it_squeezes) {
    test_skip_if_sanitized();
    for (int way = 1; way < 5; way++) {
        test_require(
            test_run("out",
                     PRESS("0.02") "contact: %s\nintegrator: %s\ntime: {step: 0.02, steps: 10}",
                     way % 2 ? "ipc" : "penalty",
                     way < 2   ? "{}"
                     : way < 4 ? "{scheme: static}"
                               : "explicit") == SUP_OK);
        // E A / L times the travel between the two rows. The contact is in series with it.
        double *press = column_of("p.force_y"), rise = 1e6 * 0.04 / 0.1 * 0.002;
        EXPECT_NEAR(press[5] - press[10], rise, 0.06 * rise);
        EXPECT_NEAR(column_of("o.force_y")[10], -press[10], -0.01 * press[10]);
    }
}

Test(moving, a_pin_drives_a_body_onto_another_and_the_floor_bears_it) {
    test_skip_if_sanitized();
    for (int way = 0; way < IMPLICIT_WAYS; way++) {
        test_require(
            test_run("out",
                     "bodies: {b: {" BRICK ", " SOFT GRIP("0.05") "}, c: {" BOX(
                         "[-0.15, -0.1, -0.15]",
                         "[0.15, 0, 0.15]") ", " STIFF
                                            "}}\nobstacles: {o: {geometry: {type: halfspace, "
                                            "point: [0, -0.1002, 0]}}}\n%sgravity: [0, 0, "
                                            "0]\ntime: {step: 0.02, steps: 6}\n" UNSEEN,
                     way_of(way, 0)) == SUP_OK);
        double pin = column_of("b.top.force_y")[6];
        cr_assert_lt(pin, -1e5 * 0.04 * 0.05);
        EXPECT_NEAR(column_of("o.force_y")[6], -pin, -0.01 * pin);
    }
}

Test(moving, a_pin_that_goes_through_the_floor_fails_with_that_cause) {
    test_skip_if_sanitized();
    cr_assert_eq(
        test_run(
            "out",
            "bodies: {b: {" BRICK ", " SOFT GRIP(
                "5") "}}\n" FLOOR
                     "\ncontact: {type: ipc, self: false}\ntime: {step: 0.05, steps: 2}\n" UNSEEN),
        SUP_FAILED);
    test_contains(sup_context_error(test_context()), "they have no way out");
}

Test(moving, an_obstacle_s_force_is_the_weight_and_the_change_of_momentum) {
    const char *const integrators[] = {"{}", "{scheme: newmark}", "explicit"};
    for (int k = 0; k < 5; k++) {
        test_require(test_run("out",
                              "bodies: {b: {" BRICK ", " STIFF
                              ", velocity: [0, -0.3, 0]}}\nobstacles: {o: {geometry: " GROUND
                              ", velocity: [1, 0.1, 0]}}\ncontact: {type: %s, friction: "
                              "0.3}\nintegrator: %s\ntime: {step: 0.01, steps: 12}\n" UNSEEN,
                              k < 3 ? "penalty" : "ipc", integrators[k % 3]) == SUP_OK);
        for (int axis = 0; axis < 2; axis++) {
            double *force = column_of(axis ? "o.force_y" : "o.force_x"),
                   *momentum = column_of(axis ? "momentum_y" : "momentum_x");
            for (size_t row = 1; row <= 12; row++)
                EXPECT_NEAR(force[row] - axis * BRICK_MASS * 9.8,
                            (momentum[row] - momentum[row - 1]) / 0.01,
                            0.01 * (fabs(force[row]) + BRICK_MASS * 9.8));
        }
    }
}

Test(moving, obstacles_that_move_have_frames_of_their_own) {
    test_file("quad.obj", "v -1 0 -1\nv 1 0 -1\nv 1 0 1\nv -1 0 1\nf 1 2 3 4\n");
    test_require(
        test_run("out",
                 "bodies: {b: {" BRICK ", " STIFF
                 "}}\nobstacles: {lift: {geometry: quad.obj, velocity: [0, -25, 0]}, "
                 "wall: {geometry: {type: halfspace, point: [-1, 0, 0], normal: [1, 0, 0]}, "
                 "velocity: [-1, 0, 0]}, still: {geometry: {type: sphere, center: [5, 0, 0]}}}\n"
                 "time: {step: 0.01, steps: 2}\noutput: {every: 1, formats: [obj, vtu]}") ==
        SUP_OK);
    test_contains(test_read(test_path("out/obstacles/lift/frame_0002.obj")), "v -1 -0.5 -1\n");
    test_contains(test_read(test_path("out/obstacles/wall/frame_0002.obj")), "v -1.02 ");
    test_contains(test_read(test_path("out/obstacles/lift/lift.pvd")), "timestep=\"0.02\"");
    cr_assert_not(sup_file_exists(test_path("out/obstacles/still/frame_0000.obj")));
}
