// Meshless particles under xpbi, against mechanics and finite elements.
#include <omp.h>
#include <string.h>

#include "core/memory.h"
#include "sim/particles.h"

// 16 by 8 particles in a plane, and 8 kg.
#define BRICK "geometry: {type: box, min: [0, 0, 0], max: [0.4, 0.2, 0.1]}"
#define MESHLESS BRICK ", basis: {type: particles, spacing: 0.025}"
#define COARSE BRICK ", basis: {type: particles, spacing: 0.05}"
#define JELLY "material: {type: hencky, young: 1e5, poisson: 0.3}"
#define WALL "wall: {region: {type: box, min: [-1, -1, -1], max: [0.1, 1, 1]}"

static double difference(const sup_system *a, const sup_system *b) {
    sup_points first = places_of(a, 0), second = places_of(b, 0);
    double most = 0;
    for (size_t p = 0; p < first.count; p++)
        most = sup_max(most, sup_vec_distance(first.points[p], second.points[p]));
    return most;
}

Test(xpbi, a_free_body_falls_as_backward_euler_does_and_stays_unstrained) {
    sup_system *system = test_system("bodies: {a: {" COARSE ", " JELLY ", velocity: [1, 0, 2]}}\n"
                                     "integrator: {type: xpbi, substep: 0.01}\ntime: {step: 0.02}");
    cr_assert_eq(test_steps(system, 10), 20);
    sup_vec3 expected = sup_vec(0.2, -9.8 * 1e-4 * 20 * 21 / 2, 0.4);
    EXPECT_NEAR(sup_vec_distance(test_displacement(system, 0, sup_vec(0.3, 0.1, 0.05)), expected),
                0, 1e-10);
    EXPECT_NEAR(system->state.stored, 0, 1e-12);
    cr_assert_eq(sup_system_figures(system, 0).dofs, 192);
}

Test(xpbi, bodies_of_unequal_density_collide_and_keep_their_momentum) {
    test_skip_if_sanitized();
    sup_system *system = test_system(
        WEIGHTLESS "bodies: {a: {" COARSE ", " SAND
                   ", velocity: [2, 0.3, 0]}, b: {geometry: {type: "
                   "sphere, center: [0.55, 0.15, 0.07], radius: 0.12}, basis: {type: particles, "
                   "jitter: 0.5}, material: {young: 1e5, density: 300}}}\ntime: {step: 0.02}");
    test_steps(system, 5);
    sup_vec3 taken = sup_system_vitals(system, 1).momentum,
             all = sup_vec_add(sup_system_vitals(system, 0).momentum, taken);
    cr_assert_gt(taken.x, 1);
    EXPECT_NEAR(sup_vec_distance(all, sup_vec(16, 2.4, 0)), 0, 1e-11);
}

// The lowest that a cantilever's centre of mass gets in its first swing.
static double swing_of(const char *way) {
    sup_system *system = test_system(
        PLANE "time: {step: 0.004}\nbodies: {a: {" BRICK ", " JELLY ", pins: {" WALL "}}, %s", way);
    double lowest = 0;
    for (int step = 0; step < 60; step++) {
        test_steps(system, 1);
        lowest = sup_min(lowest, sup_system_figures(system, 0).shift.y);
    }
    return lowest;
}

// A kernel is one-sided at the surface and the pin, so the error is of the first order.
Test(xpbi, a_cantilever_swings_as_far_as_finite_elements_do_in_the_limit) {
    test_skip_if_sanitized();
    double exact = swing_of("basis: {type: fem, order: 2, cell: 0.05}}}\nintegrator: {type: "
                            "newton, scheme: newmark}"),
           coarse = swing_of("basis: {type: particles, spacing: 0.025}}}"),
           fine = swing_of("basis: {type: particles, spacing: 0.0125}}}");
    EXPECT_NEAR((fine - exact) / (coarse - exact), 0.5, 0.1);
    EXPECT_NEAR((2 * fine - coarse) / exact, 1, 0.05);
}

Test(xpbi, an_elastic_bar_that_is_pulled_to_twice_its_length_stays_whole) {
    test_skip_if_sanitized();
    sup_system *system = test_system(
        PLANE WEIGHTLESS "bodies: {a: {" COARSE
                         ", material: {type: neo_hookean, young: 1e5, poisson: 0}, pins: {" WALL
                         "}, grip: {region: "
                         "{type: box, min: [0.3, -1, -1], max: [1, 1, 1]}, velocity: [0.25, 0, "
                         "0]}}}}\ntime: {step: 0.5}");
    test_steps(system, 2);
    // The pinned particles are 0.25 m apart. At a stretch s, the stress is mu (s - 1 / s).
    double mean = 5e4 * 0.02 * (1.75 - 1 / 1.75);
    cr_assert_gt(sup_system_vitals(system, 0).pin_forces[1].x, 0.7 * mean);
    cr_assert_lt(sup_system_vitals(system, 0).pin_forces[1].x, 1.1 * mean);
}

Test(xpbi, a_heap_is_steeper_with_a_greater_friction_angle_and_no_steeper_than_it) {
    test_skip_if_sanitized();
    double last = 0;
    for (int angle = 15; angle <= 45; angle += 15) {
        sup_system *system =
            test_system(PLANE "bodies: {a: {geometry: {type: box, min: [-0.1, 0, 0], max: [0.1, "
                              "0.2, 0.1]}, basis: {type: particles, spacing: 0.0125}, " JELLY
                              ", plasticity: {type: drucker_prager, friction_angle: %d}}}\n" FLOOR
                              "\ncontact: {friction: 1}\ntime: {step: 0.1}",
                        angle);
        test_steps(system, 6);
        // A triangle of area A and slope s has its centre sqrt(A s) / 3 up.
        double slope = pow(3 * center_of(places_of(system, 0)).y, 2) / 0.04;
        cr_assert_gt(slope, 1.3 * last);
        cr_assert_lt(slope, tan(angle * SUP_PI / 180));
        cr_assert_gt(bounds_of(places_of(system, 0)).min.y, 0);
        last = slope;
    }
}

Test(xpbi, a_block_on_a_slope_slides_or_stays_as_coulomb_says) {
    test_skip_if_sanitized();
    static const struct {
        const char *contact;
        double acceleration;
    } cases[] = {
        {"friction: 0", 4}, {"friction: 0.25", 2}, {"friction: 0.7", 0}, {"surface: sticky", 0}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        sup_system *system = test_system(
            PLANE "gravity: [4, -8, 0]\nbodies: {a: {" COARSE ", " RUBBER "}}\n" FLOOR
                  "\ncontact: {%s}\nintegrator: {type: xpbi, xsph: 0.5}\ntime: {step: 0.05}",
            cases[k].contact);
        test_steps(system, 3);
        EXPECT_NEAR(acceleration_of(system, 2).x, cases[k].acceleration, 0.04);
        EXPECT_NEAR(sup_medium_obstacle_forces(system->medium)->y, 8 * BLOCK_MASS, 1);
    }
}

Test(xpbi, a_slipping_surface_keeps_a_block_that_a_separating_one_lets_go) {
    for (int keeps = 0; keeps < 2; keeps++) {
        sup_system *system =
            test_system(PLANE "gravity: [0, 5, 0]\nbodies: {a: {" COARSE ", " RUBBER "}}\n" FLOOR
                              "\ncontact: {surface: %s}\ntime: {step: 0.1}",
                        keeps ? "slipping" : "separating");
        test_steps(system, 1);
        EXPECT_NEAR(velocity_of(system, 0).y, keeps ? 0 : 0.5, 0.03);
    }
}

Test(xpbi, a_moving_plate_thinner_than_the_spacing_lifts_sand_and_lets_none_through) {
    sup_system *system = test_system(
        PLANE "bodies: {a: {" COARSE ", " SAND "}}\nobstacles: {tray: {geometry: {type: box, min: "
              "[-2, -0.005, -1], max: [2, 0, 1]}, velocity: [0, 1, 0]}}\ntime: {step: 0.05}");
    test_steps(system, 6);
    cr_assert_gt(bounds_of(places_of(system, 0)).min.y, 0.3);
}

Test(xpbi, pins_and_springs_give_the_momentum_that_weight_and_loads_do_not) {
    for (int is_sprung = 0; is_sprung < 2; is_sprung++) {
        sup_system *system = test_system(PLANE "bodies: {a: {" COARSE ", " JELLY
                                               ", loads: {pull: {force: [30, 0, 0]}}, pins: {" WALL
                                               ", velocity: [0, 0.1, 0]%s}}}}\ntime: {step: 0.05}",
                                         is_sprung ? ", stiffness: 1e6" : "");
        test_steps(system, 1);
        sup_vec3 net = sup_vec_scale(BLOCK_MASS, acceleration_of(system, 1)),
                 given = sup_vec_add(*sup_system_vitals(system, 0).pin_forces,
                                     sup_vec(30, -9.8 * BLOCK_MASS, 0));
        EXPECT_NEAR(sup_vec_distance(net, given), 0, 1e-8);
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(0.025, 0.1, 0.05)).y, 0.01, 1e-3);
    }
}

Test(xpbi, poured_sand_keeps_its_distance) {
    test_skip_if_sanitized();
    sup_system *system = test_system(
        PLANE "bodies: {a: {geometry: {type: box, min: [0, 0.3, 0], max: [0.1, 0.35, 0.1]}, basis: "
              "{type: particles, spacing: 0.025}, " SAND ", velocity: [0, -1, 0], emitter: {until: "
              "0.5}}}\n" FLOOR "\ntime: {step: 0.1}");
    test_steps(system, 8);
    sup_points places = places_of(system, 0);
    cr_assert_eq(places.count, 80);
    double least = INFINITY;
    for (size_t p = 0; p < places.count; p++)
        for (size_t b = 0; b < p; b++)
            least = sup_min(least, sup_vec_distance(places.points[p], places.points[b]));
    EXPECT_NEAR(least / 0.025, 0.75, 0.05);
}

static sup_system *dropped(const char *basis, const char *matter, const char *integrator) {
    sup_system *system =
        test_system(PLANE "bodies: {a: {" BRICK
                          ", basis: {type: particles, %s}, %s, velocity: [0.5, -2, 0]}}\n" FLOOR
                          "\nintegrator: {type: xpbi, %s}\ntime: {step: 0.03}",
                    basis, matter, integrator);
    test_steps(system, 2);
    return system;
}

Test(xpbi, every_key_changes_the_result) {
    test_skip_if_sanitized();
    static const char *const keys[] = {"iterations: 3", "substep: 0.001", "solver: jacobi",
                                       "xsph: 0.1",     "distance: 0",    "kernels: present"};
    const char *coarse = "spacing: 0.05";
    const sup_system *plain = dropped(coarse, SAND, "");
    EXPECT_NEAR(difference(plain, dropped(coarse, SAND, "")), 0, 0);
    for (size_t k = 0; k < SUP_COUNT(keys); k++)
        cr_expect_gt(difference(plain, dropped(coarse, SAND, keys[k])), 1e-6, "%s", keys[k]);
    cr_expect_gt(difference(plain, dropped("spacing: 0.05, jitter: 0.3", SAND, "")), 1e-6);
    cr_expect_gt(
        difference(plain, dropped(coarse,
                                  "material: {type: hencky, young: 2e5, poisson: 0.3}, plasticity: "
                                  "{type: drucker_prager, treatment: semi_implicit}",
                                  "")),
        1e-6);
}

// Each must bear the blow: the block is slowed, keeps most of its height, and gains no energy.
Test(xpbi, every_material_and_return_map_takes_a_blow) {
    test_skip_if_sanitized();
    for (int flows = 0; flows < 2; flows++) {
        size_t place = 0;
        for (const sup_plugin *plugin;
             (plugin = test_next_plugin(flows ? "plasticity" : "material", &place));) {
            bool needs_keys = false;
            for (const sup_param *param = plugin->params; param && param->name; param++)
                needs_keys = needs_keys || (param->flags & SUP_REQUIRED);
            if (needs_keys)
                continue;
            const sup_system *system =
                dropped("spacing: 0.05",
                        sup_format(test_arena(),
                                   flows ? JELLY ", plasticity: %s"
                                         : "material: {type: %s, young: 1e5, poisson: 0.3}",
                                   plugin->name),
                        "");
            cr_expect_gt(velocity_of(system, 0).y, -1.8, "%s", plugin->name);
            cr_expect_gt(bounds_of(places_of(system, 0)).max.y, 0.08, "%s", plugin->name);
            cr_expect_lt(energy_of(system), BLOCK_MASS * (4.25 / 2 + 9.8 * 0.1), "%s",
                         plugin->name);
        }
    }
}

Test(xpbi, enough_particles_for_threads_to_share_give_the_same_bytes_on_any_number) {
    test_skip_if_sanitized();
    sup_system *systems[2];
    for (int k = 0; k < 2; k++) {
        omp_set_num_threads(1 + 2 * k);
        systems[k] = test_system("bodies: {a: {" BRICK
                                 ", basis: {type: particles, spacing: 0.0125, jitter: 0.5}, " SAND
                                 ", velocity: [0, -2, 0]}}\n" FLOOR
                                 "\nintegrator: {type: xpbi, iterations: 2}\ntime: {step: 0.002}");
        test_steps(systems[k], 1);
    }
    cr_assert_gt(places_of(systems[0], 0).count, 4000);
    EXPECT_NEAR(difference(systems[0], systems[1]), 0, 0);
}

Test(xpbi, a_substep_that_is_too_long_is_cut_with_a_note) {
    sup_system *system = test_system(
        PLANE WEIGHTLESS
        "bodies: {a: {" COARSE
        ", velocity: [10, 0, 0]}}\nintegrator: {type: xpbi, substep: 0.1}\ntime: {step: 0.1}");
    cr_assert_gt(test_steps(system, 1), 10);
    EXPECT_NEAR(sup_system_figures(system, 0).shift.x, 1, 1e-10);
    test_contains(test_notes(), "shorter than integrator.substep");
}

Test(xpbi, what_it_cannot_go_with_is_refused_with_the_reason) {
#define OTHER ", b: {geometry: {type: sphere, center: [3, 0, 0]}, basis: "
    static const char *const cases[][2] = {
        {"basis: particles}}\nintegrator: explicit", "needs shape functions or a grid"},
        {"basis: particles}}\nintegrator: newton", "use the integrator 'xpbi'"},
        {"basis: mpm}}\nintegrator: xpbi", "does not work on the basis 'mpm'"},
        {"basis: fem}}\nintegrator: xpbi", "the basis 'particles'"},
        {"basis: particles}" OTHER "mpm}}", "feel only their own kind"},
        {"basis: particles}" OTHER "affine}}", "feel only their own kind"},
        {"basis: particles}" OTHER "{type: particles, spacing: 0.3}}}", "shares a kernel"},
        {"basis: particles}}\n" FLOOR "\ncontact: ipc", "needs surfaces"},
        {"basis: particles}}\n" FLOOR "\ncontact: penalty", "use the contact model 'grid'"},
        {"basis: particles, plasticity: {type: snow, treatment: eci}}}", "needs no stand-in"},
        {"basis: particles, material: {type: fluid, viscosity: 1}}}", "viscosity has none"},
        {"basis: {type: particles, spacing: 1e-5}}}", "use a larger one"},
        {"basis: {type: particles, spacing: 5}}}", "use a smaller spacing"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(test_run("out", "bodies: {a: {" BRICK ", %s", cases[k][0]), SUP_BAD_INPUT,
                     "%s", cases[k][0]);
        test_contains(test_context()->message, cases[k][1]);
    }
}

Test(xpbi, a_run_reports_the_spacing_of_a_lattice) {
    cr_assert_eq(test_run("out", PLANE "bodies: {a: {" MESHLESS ", " JELLY
                                       "}}\ntime: {step: 0.001, steps: 1}"),
                 SUP_OK);
    const char *found = strstr(test_read(test_path("out/metrics.json")), "\"spacing\": ");
    cr_assert_not_null(found);
    EXPECT_NEAR(strtod(found + 11, NULL), 0.025, 1e-9);
}
