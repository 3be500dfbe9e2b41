// Pins, springs, loads and emitters of particles, in explicit steps.
#include <stdlib.h>

#include "sim/particles.h"

#define END "{type: box, min: [-1, -1, -1], max: [0.1, 1, 1]}"
#define TOP "{type: box, min: [-1, 0.2, -1], max: [1, 1, 1]}"
#define SOFT "material: {young: 2e5}"

Test(particle_pins, a_pin_takes_its_particles_exactly_where_its_drive_says) {
    static const struct {
        const char *drive;
        double degrees;
        sup_vec3 shift;
    } cases[] = {{"until: 9"},
                 {"velocity: [1, 2, 0]", 0, {{0.1, 0.2}}},
                 {"spin: {axis: [0, 0, 1], center: [0, 0, 0], degrees_per_second: 300}", 30},
                 {"center: [0, 0, 0], keyframes: [{time: 0.033, translate: [0.05, 0, 0]}, {time: "
                  "0.077, translate: [0, 0.03, 0], rotate: [0, 0, -10]}]",
                  -10,
                  {{0, 0.03}}}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        sup_system *system = test_system("dimensions: %zu\ntime: {step: 0.05}\nbodies: {a: {" BLOCK
                                         ", " SOFT ", pins: {p: {region: " END ", %s}}}}",
                                         2 + k / 3, cases[k].drive);
        test_steps(system, 2);
        sup_points places = places_of(system, 0);
        const sup_vec3 *rest = sup_system_subject(system, 0).table->rule.points;
        sup_mat3 turn = sup_mat_rotation(sup_vec(0, 0, cases[k].degrees * SUP_PI / 180));
        for (size_t p = 0; p < places.count; p++) {
            double miss = sup_vec_distance(
                places.points[p], sup_vec_add(sup_mat_apply(turn, rest[p]), cases[k].shift));
            cr_assert(rest[p].x < 0.1 ? miss < 1e-12 : miss < 0.2, "%s: %g", cases[k].drive, miss);
        }
    }
}

Test(particle_pins, a_pin_holds_only_its_axes) {
    sup_system *system =
        test_system(PLANE "gravity: [3, -9.8, 0]\ntime: {step: 0.1}\nbodies: {a: {" BLOCK ", " SOFT
                          ", pins: {rail: {region: " TOP ", axes: [y]}}}}");
    test_steps(system, 4);
    EXPECT_NEAR(velocity_of(system, 0).x, 1.2, 1e-12);
    EXPECT_NEAR(center_of(places_of(system, 0)).y, 0.1, 0.003);
}

Test(particle_pins, a_pin_on_a_face_bears_the_weight_from_and_until_its_times) {
    test_skip_if_sanitized();
    test_require(
        test_run("out",
                 PLANE "time: {step: 0.05, steps: 12}\nbodies: {a: {" BLOCK
                       ", material: {young: 5e5}, pins: {p: {region: " TOP ", from: 0.05, until: "
                       "0.5}}}}\nintegrator: {type: explicit, damping: 0.005}\noutput: {formats: "
                       "[]}") == SUP_OK);
    double *force = NULL, *momentum = NULL, weight = 9.8 * BLOCK_MASS;
    test_history("out", "a.p.force_y", &force);
    test_history("out", "momentum_y", &momentum);
    cr_assert(force[1] == 0 && force[11] == 0);
    EXPECT_NEAR(momentum[1], -0.05 * weight, 1e-6);
    EXPECT_NEAR(force[10], weight, 1e-3 * weight);
    EXPECT_NEAR(momentum[12], -0.1 * weight, 1e-3 * weight);
}

Test(particle_pins, a_spring_stretches_by_the_weight_over_its_stiffness) {
    test_skip_if_sanitized();
    static const char *const regions[] = {TOP, TOP ", lattice: 0.1",
                                          "{type: sphere, radius: 9}, lattice: 0.1",
                                          "{type: sphere, radius: 9}"};
    for (size_t k = 0; k < SUP_COUNT(regions); k++) {
        sup_system *system = test_system(
            PLANE
            "time: {step: 0.25}\nbodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [0.4, "
            "0.2, 0.1]}, basis: {type: mpm, cell: 0.05, drag: 40}, material: {young: 5e6}, "
            "pins: {p: {stiffness: 3200, region: %s}}}}",
            regions[k]);
        test_steps(system, 3);
        double weight = 9.8 * BLOCK_MASS;
        EXPECT_NEAR(center_of(places_of(system, 0)).y, 0.1 - weight / 3200, 0.01 * weight / 3200);
        EXPECT_NEAR(sup_system_vitals(system, 0).pin_forces->y, weight, 0.01 * weight);
    }
}

Test(particle_pins, a_spring_far_stiffer_than_its_body_is_stable) {
    sup_system *system = test_system(PLANE "time: {step: 0.02}\nbodies: {a: {" BLOCK ", " SOFT
                                           ", pins: {p: {region: " TOP ", stiffness: 1e8}}}}");
    test_steps(system, 2);
    cr_assert_lt(sup_system_figures(system, 0).displacement, 0.003);
}

Test(particle_pins, a_load_gives_its_impulse_wherever_and_whenever_it_acts) {
    static const char *const regions[] = {
        "", "region: " END ",", "region: " TOP ",",
        "region: {type: box, min: [0.199, -1, -1], max: [0.201, 1, 1]},"};
    for (size_t k = 0; k < SUP_COUNT(regions); k++) {
        sup_system *system = test_system(
            PLANE WEIGHTLESS "time: {step: 0.03}\nbodies: {a: {" BLOCK ", " SOFT
                             ", loads: {push: {%s force: [40, 0, 0], from: 0.013, until: 0.038}}}}",
            regions[k]);
        test_steps(system, 2);
        EXPECT_NEAR(sup_system_vitals(system, 0).momentum.x, 1, 1e-12);
    }
}

// 0.1 by 0.05 by 0.1 m, at 2 m/s: a copy of 0.5 kg each 0.025 s.
#define NOZZLE                                                                                     \
    "bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [0.1, 0.05, 0.1]}, basis: {type: "    \
    "mpm, "                                                                                        \
    "cell: 0.025}, material: {type: fluid, young: 1e4}, velocity: [0, -2, 0], emitter: "

static int by_height(const void *a, const void *b) {
    double first = ((const sup_vec3 *)a)->y, second = ((const sup_vec3 *)b)->y;
    return (first > second) - (first < second);
}

Test(particle_emitter, a_stream_has_the_mass_rate_of_its_nozzle_and_no_gap_or_overlap) {
    sup_system *system = test_system(PLANE WEIGHTLESS "time: {step: 0.07, steps: 4}\n" NOZZLE
                                                      "{from: 0.011, until: 0.211}}}");
    test_steps(system, 4);
    EXPECT_NEAR(sup_system_vitals(system, 0).mass, 1000 * 0.01 * 2 * 0.2, 1e-12);
    sup_points places = places_of(system, 0);
    qsort(places.points, places.count, sizeof *places.points, by_height);
    // Rows of 8 particles, half a cell apart.
    cr_assert_eq(places.count, 256);
    for (size_t p = 0; p < places.count; p++)
        EXPECT_NEAR(places.points[p].y, -2 * (0.28 - 0.011) + 0.0125 * (floor((double)p / 8) + 0.5),
                    1e-9);
}

Test(particle_emitter, each_of_its_keys_changes_what_is_born) {
    static const struct {
        const char *keys;
        double copies;
    } cases[] = {{"", 4}, {"every: 0.05", 2}, {"from: 0.03", 3}, {"until: 0.02", 1}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        sup_system *system =
            test_system(PLANE "time: {step: 0.1, steps: 1}\n" NOZZLE "{%s}}}", cases[k].keys);
        test_steps(system, 1);
        EXPECT_NEAR(sup_system_vitals(system, 0).mass, 0.5 * cases[k].copies, 1e-12);
    }
}

Test(particle_emitter, a_run_in_which_nothing_is_born_yet_has_frames_and_says_so) {
    test_require(test_run("out", PLANE "time: {steps: 2}\n" NOZZLE "{from: 5}}}\n" FLOOR
                                       "\noutput: {every: 1}") == SUP_OK);
    test_contains(test_notes(), "starts after the run has ended");
    cr_assert(last_of("kinetic") == 0 && last_of("floor.force_y") == 0);
    test_contains(test_read(test_path("out/metrics.json")), "\"mass\": 0.0");
}
