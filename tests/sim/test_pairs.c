// Friction by pair, and the penalty between bodies.
#include "sim/blocks.h"

#define SLIDER "b: {" BRICK ", " STIFF ", velocity: [2, 0, 0]}"
#define SMALL(min, max)                                                                            \
    BOX(min, max)                                                                                  \
    ", basis: affine, quadrature: {points: 64}, contact_points: 60, material: {young: 1e6}"

Test(pairs, a_pair_s_friction_comes_before_an_obstacle_s_and_that_before_the_model_s) {
    const struct {
        const char *obstacle, *contact;
        sup_vec3 acceleration; // in units of g
    } cases[] = {{"", "", {{-0.1}}},
                 {", friction: 0.2", "", {{-0.2}}},
                 {", friction: 0.2", ", pairs: {p: {between: [o, b], friction: 0.4}}", {{-0.4}}},
                 {"", ", pairs: {p: {between: [b, o], ignore: true}}", {{0, -1}}}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        sup_system *system =
            test_system("bodies: {" SLIDER "}\nobstacles: {o: {geometry: " GROUND
                        "%s}}\ncontact: {type: %s, friction: 0.1%s}\ntime: {step: 0.01}",
                        cases[k].obstacle, k % 2 ? "ipc" : "penalty", cases[k].contact);
        test_steps(system, 8);
        EXPECT_NEAR(sup_vec_distance(sup_vec_scale(1 / 9.8, acceleration_of(system, 0, 5)),
                                     cases[k].acceleration),
                    0, 1e-3);
        test_skip_if_sanitized();
    }
}

Test(pairs, bad_pairs_are_refused_where_they_stand) {
    test_skip_if_sanitized();
    const char *const cases[][2] = {
        {"p: {between: [b], friction: 1}", "3:32: 'between' takes two names"},
        {"p: {between: [b, flor], friction: 1}",
         "3:36: there is no body or obstacle 'flor'; did you mean 'floor'"},
        {"p: {between: [b, twin], friction: 1}", "'twin' is both a body and an obstacle"},
        {"p: {between: [floor, floor], friction: 1}", "obstacles do not meet each other"},
        {"p: {between: [b, floor]}", "either a 'friction' or 'ignore: true'"},
        {"p: {between: [b, floor], friction: 1, ignore: true}", "either a 'friction' or"},
        {"p: {between: [b, b], friction: 1}", "no body meets itself"},
        {"p: {between: [b, floor], friction: -1}", "'friction'"},
        {"p: {between: [b, floor], friction: 1}, q: {between: [floor, b], ignore: true}",
         "'p' and 'q' are between the same two"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(
            test_run("out",
                     "bodies: {" SLIDER "%s}\nobstacles: {floor: {geometry: " GROUND
                     "}, twin: {geometry: " GROUND "}}\ncontact: {pairs: {%s}}",
                     k == 2 ? ", twin: {" BOX("[1, 1, 1]", "[2, 2, 2]") ", " STIFF "}" : "",
                     cases[k][0]),
            SUP_BAD_INPUT);
        test_contains(sup_context_error(test_context()), cases[k][1]);
    }
}

Test(pairs, a_brick_slides_on_another_body_as_their_pair_s_friction_says) {
    test_skip_if_sanitized();
    for (int way = 0; way < WAYS; way++) {
        sup_system *system = test_system(
            "bodies: {b: {" SMALL(
                "[-0.1, 0.0002, -0.1]",
                "[0.1, 0.05, 0.1]") ", velocity: [1, 0, 0]}, c: {" SMALL("[-0.15, -0.1, -0.15]",
                                                                         "[0.3, 0, 0.15]") "}}"
                                                                                           "\nobsta"
                                                                                           "cles: "
                                                                                           "{o: "
                                                                                           "{geomet"
                                                                                           "ry: "
                                                                                           "{type: "
                                                                                           "halfspa"
                                                                                           "ce, "
                                                                                           "point: "
                                                                                           "[0, "
                                                                                           "-0."
                                                                                           "1002, "
                                                                                           "0]}}}"
                                                                                           "\nconta"
                                                                                           "ct: "
                                                                                           "{type: "
                                                                                           "%s, "
                                                                                           "frictio"
                                                                                           "n: 1, "
                                                                                           "pairs: "
                                                                                           "{p: "
                                                                                           "{betwee"
                                                                                           "n: [b, "
                                                                                           "c], "
                                                                                           "frictio"
                                                                                           "n: "
                                                                                           "0.3}}}"
                                                                                           "\n"
                                                                                           "integra"
                                                                                           "tor: "
                                                                                           "%s\ntim"
                                                                                           "e: "
                                                                                           "{step: "
                                                                                           "0.01}",
            way == BARRIER ? "ipc" : "penalty", way < IMPLICIT_WAYS ? "{}" : "explicit");
        test_steps(system, 6);
        // In explicit steps nothing damps the brick's bouncing, which the friction follows.
        EXPECT_NEAR(acceleration_of(system, 0, 8).x / (0.3 * 9.8), -1,
                    way < IMPLICIT_WAYS ? 0.01 : 0.05);
    }
}

Test(pairs, bodies_that_are_ignored_may_start_in_each_other_and_feel_nothing) {
    sup_system *system = test_system("bodies: {" SLIDER ", c: {" BOX(
        "[0, 0, 0]", "[0.3, 0.3, 0.3]") ", " STIFF
                                        "}}\ncontact: {type: ipc, pairs: {p: {between: [b, c], "
                                        "ignore: true}}}\ngravity: [0, 0, 0]\ntime: {step: 0.01}");
    test_steps(system, 5);
    EXPECT_NEAR(moved_at(system, 0).x, 0.1, 1e-9);
    EXPECT_NEAR(sup_vec_norm(moved_at(system, 1)), 0, 1e-9);
}

Test(pairs, a_stack_rests_under_a_penalty_and_the_floor_bears_its_weight) {
    test_skip_if_sanitized();
    for (int way = 1; way < WAYS; way++) {
        test_require(
            test_run(
                "out",
                "bodies: {a: {" SMALL("[0, 0, 0]", "[0.2, 0.1, 0.2]") "}, b: {" SMALL(
                    "[0, 0.1, 0]",
                    "[0.2, 0.2, 0.2]") "}, c: {" SMALL("[0, 0.2, 0]",
                                                       "[0.2, 0.3, 0.2]") "}}\n" FLOOR
                                                                          "\n%stime: {step: 0.01, "
                                                                          "steps: 20}\n" UNSEEN,
                way_of(way, 0.3)) == SUP_OK);
        double *force = column_of("floor.force_y"), *kinetic = column_of("kinetic"), mean = 0,
               weight = 3 * BRICK_MASS * 9.8;
        for (size_t row = 1; row <= 20; row++) {
            mean += force[row] / 20;
            // No more than the weight does over the sag of a column, rho g h^2 / 2 E.
            cr_assert_lt(kinetic[row], weight * 1000 * 9.8 * 0.09 / 2e6);
        }
        EXPECT_NEAR(mean, weight, 0.03 * weight);
    }
}

Test(pairs, a_blow_under_a_penalty_keeps_momentum_and_makes_no_energy) {
    for (int way = 1; way < WAYS; way++) {
        test_require(test_run("out",
                              "bodies: {" SLIDER
                              ", c: {" SMALL("[0.11, 0.02, -0.05]",
                                             "[0.3, 0.12, 0.15]") "}}\n%sgravity: [0, 0, 0]\ntime: "
                                                                  "{step: 0.01, steps: 5}\n" UNSEEN,
                              way_of(way, 0.3)) == SUP_OK);
        double *kinetic = column_of("kinetic");
        EXPECT_NEAR(column_of("momentum_x")[5], 2 * BRICK_MASS, 1e-4);
        EXPECT_NEAR(column_of("momentum_y")[5], 0, 1e-4);
        double energy = (kinetic[5] + column_of("elastic")[5]) / kinetic[0];
        // A blow that leaves them together keeps 4 / 7.8 of it; friction takes some from any.
        cr_assert(energy > (way < IMPLICIT_WAYS ? 0.5 : 0.9) && energy < 0.9999, "%g", energy);
    }
}
