// Particles and other bodies in one minimisation, with a barrier between them.
#include <omp.h>
#include <string.h>

#include "sim/record.h"
#include "support/scene.h"

#define PLANE "dimensions: 2\n"
#define WEIGHTLESS "gravity: [0, 0, 0]\n"
#define GRAINS(keys)                                                                               \
    "grains: {geometry: {type: box, min: [0, 0.002, 0], max: [0.2, 0.102, 0.1]},\n"                \
    "  basis: {type: mpm, cell: 0.05}, material: {young: 1e6}" keys "}"
#define GRAINS_MASS 2.0

static double gap_of(sup_system *system) {
    return sup_touch_distance(system->touch, sup_system_now(system));
}

// The particles are written first, and become the last body.
Test(coupled, a_collision_with_any_basis_keeps_momentum_and_a_gap) {
    static const char *const bases[] = {"{type: fem, cell: 0.1}", "affine",
                                        "{type: rkpm, modes: 4, nodes: 60}"};
    for (size_t k = 0; k < 2 * SUP_COUNT(bases); k++) {
        sup_system *system = test_system(
            "dimensions: %zu\n" WEIGHTLESS
            "time: {step: 0.004}\ncontact: {distance: 0.002, self: false}\n"
            "bodies: {" GRAINS(
                ", velocity: [0.2, -1, 0]") ",\n"
                                            "  slab: {geometry: {type: box, min: [-0.1, -0.1, "
                                            "-0.05], max: [0.3, -0.004, 0.15]},\n"
                                            "    basis: %s, material: {young: 1e6}, "
                                            "contact_points: 60}}",
            2 + k % 2, bases[k / 2]);
        for (int step = 0; step < 5; step++) {
            test_steps(system, 1);
            cr_assert(gap_of(system) > 0);
        }
        sup_vec3 momentum;
        sup_record_motion(system, &momentum);
        EXPECT_NEAR(sup_vec_distance(momentum, sup_vec(0.2 * GRAINS_MASS, -GRAINS_MASS, 0)), 0,
                    1e-3);
        cr_expect(sup_system_vitals(system, 0).momentum.y < -0.5 * GRAINS_MASS,
                  "the slab is not hit");
        test_skip_if_sanitized();
    }
}

// A closed mesh is a grid's obstacle too, but this is a hundredth of a cell thick.
Test(coupled, no_particle_passes_a_sheet_at_100_m_s) {
    test_skip_if_sanitized();
    sup_system *system = test_system(
        PLANE
        "time: {step: 0.002}\ncontact: ipc\nintegrator: newton\n"
        "obstacles: {o: {geometry: {type: box, min: [-1, -0.0505, -1], max: [1, -0.05, 1]}}}\n"
        "bodies: {grains: {geometry: {type: box, min: [0, 0, 0], max: [0.2, 0.1, 0.1]},\n"
        "  basis: {type: mpm, cell: 0.05}, material: {young: 1e9}, velocity: [0, -100, 0]}}");
    for (int step = 0; step < 3; step++) {
        sup_step_report report;
        cr_assert(sup_system_step(system, &report, &(bool){0}), "%s", report.cause);
        sup_subject now = sup_system_subject(system, 0);
        for (size_t p = 0; p < now.table->point_count; p++)
            cr_assert(now.table->rule.points[p].y + now.q[p].y > -0.05 + 0.0125);
    }
}

Test(coupled, a_block_on_a_slope_follows_coulomb_within_a_thousandth) {
    test_skip_if_sanitized();
    static const double frictions[] = {0, 0.1, 0.19};
    for (size_t k = 0; k < SUP_COUNT(frictions); k++) {
        sup_system *system = test_system(
            PLANE FLOOR "\ngravity: [2, -10, 0]\ntime: {step: 0.01}\nbodies: {" GRAINS(
                "") "}\n"
                    "contact: {type: ipc, distance: 0.002, friction: %g, friction_iterations: 5}\n"
                    "integrator: {type: newton, damping: 0.01}",
            frictions[k]);
        test_steps(system, 25);
        double before = sup_system_vitals(system, 0).momentum.x, expected = 2 - 10 * frictions[k];
        test_steps(system, 10);
        EXPECT_NEAR((sup_system_vitals(system, 0).momentum.x - before) / (0.1 * GRAINS_MASS),
                    expected, 1e-3 * expected);
    }
}

Test(coupled, a_body_s_pin_bears_the_sand_on_it) {
    test_skip_if_sanitized();
    sup_system *system =
        test_system(PLANE "time: {step: 0.01}\ncontact: {distance: 0.002, friction: 1}\n"
                          "integrator: {type: newton, damping: 0.02}\n"
                          "bodies: {" GRAINS(", plasticity: {type: drucker_prager, cohesion: "
                                             "0.001}") ",\n"
                                                       "  slab: {geometry: {type: box, min: [-0.2, "
                                                       "-0.1, 0], max: [0.4, 0, 0.1]},\n"
                                                       "    basis: {type: fem, cell: 0.1}, "
                                                       "material: {young: 1e6},\n"
                                                       "    pins: {base: {region: {type: "
                                                       "halfspace, point: [0, -0.1, 0], normal: "
                                                       "[0, 1, 0]}}}}}");
    test_steps(system, 25);
    EXPECT_NEAR(sup_system_vitals(system, 0).pin_forces->y, 9.8 * (6 + GRAINS_MASS), 0.05);
}

// Each would go through the other within a step, were that not pushed ahead of it.
Test(coupled, what_is_driven_pushes_what_is_free) {
    test_skip_if_sanitized();
    static const char *const scenes[] = {
        "obstacles: {o: {geometry: halfspace, velocity: [0, 1, 0]}}\nbodies: {" GRAINS("") "}",
        "bodies: {" GRAINS(", pins: {all: {region: {type: sphere, radius: 1}, velocity: [0, 1, "
                           "0]}}") ",\n"
                                   "  lid: {geometry: {type: box, min: [0, 0.105, 0], max: [0.2, "
                                   "0.2, 0.1]}, basis: affine,\n"
                                   "    material: {young: 1e7}}}"};
    for (size_t k = 0; k < SUP_COUNT(scenes); k++) {
        sup_system *system = test_system(
            PLANE "time: {step: 0.01}\ncontact: {type: ipc, distance: 0.001}\n%s", scenes[k]);
        test_steps(system, 10);
        cr_expect(gap_of(system) > 0);
        cr_expect(sup_system_figures(system, 0).shift.y > 0.095);
    }
}

// With the trapezoidal rule, two equal bars trade their velocities.
Test(coupled, bars_of_particles_and_of_elements_rebound_alike) {
    test_skip_if_sanitized();
    sup_system *system =
        test_system(PLANE WEIGHTLESS
                    "time: {step: 0.0005}\nintegrator: {scheme: newmark}\n"
                    "contact: {distance: 0.001, friction: 0, self: false}\n"
                    "bodies: {a: {geometry: {type: box, min: [-0.5, 0, 0], max: [0, 0.05, 0.1]},\n"
                    "    basis: {type: fem, cell: 0.05}, material: &m {young: 1e6, poisson: 0}},\n"
                    "  b: {geometry: {type: box, min: [0.002, 0, 0], max: [0.502, 0.05, 0.1]},\n"
                    "    basis: {type: mpm, cell: 0.025}, material: *m, velocity: [-0.5, 0, 0]}}");
    test_steps(system, 100);
    EXPECT_NEAR(sup_system_vitals(system, 0).momentum.x / 2.5, -0.5, 0.025);
    EXPECT_NEAR(sup_system_vitals(system, 1).momentum.x / 2.5, 0, 0.025);
}

#define SLAB "slab: {geometry: {type: box, min: [0, -0.1, 0], max: [0.2, 0, 0.1]}, basis: affine}"

Test(coupled, a_run_repeats_from_its_saved_config_on_other_threads) {
    test_skip_if_sanitized();
    const char *histories[2];
    for (int k = 0; k < 2; k++) {
        omp_set_num_threads(1 + 2 * k);
        test_require(test_run(k ? "b" : "a", "%s",
                              k ? test_read(test_path("a/config.yaml"))
                                : PLANE "time: {step: 0.004, steps: 4}\n"
                                        "bodies: {" GRAINS(
                                            ", velocity: [0, -1, 0]") ", " SLAB "}") == SUP_OK);
        histories[k] = test_read(test_path(k ? "b/history.csv" : "a/history.csv"));
    }
    cr_expect_str_eq(histories[0], histories[1]);
    test_contains(test_read(test_path("a/metrics.json")), "\"energy_lost\"");
}

Test(coupled, what_cannot_be_coupled_is_refused_with_the_reason) {
    static const char *const cases[][2] = {
        {"contact: penalty\nbodies: {" GRAINS("") ", " SLAB "}",
         "cannot keep the particles of 'grains' from the body 'slab'; use 'ipc'"},
        {"contact: grid\nbodies: {" GRAINS("") ", " SLAB "}", "use 'ipc'"},
        {"integrator: explicit\nbodies: {" GRAINS("") ", " SLAB "}", "cannot take explicit steps"},
        {"bodies: {" GRAINS(", velocity: [0, 1, 0], emitter: {}") ", " SLAB "}",
         "'emitter' is for the contact model 'grid'"},
        {"contact: ipc\nobstacles: {o: {geometry: halfspace, surface: sticky}}\nbodies: {" GRAINS(
             "") "}",
         "'surface' is for the contact model 'grid'"},
        {"contact: {pairs: {p: {between: [grains, grains], friction: 0}}}\nbodies: {" GRAINS(
             "") ", " SLAB "}",
         "particles meet on the grid that they share"},
        {"bodies: {" GRAINS("") ", slab: {geometry: {type: sphere, radius: 0.1}, basis: affine}}",
         "start intersecting"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_expect(test_run("out", "%s", cases[k][0]) == SUP_BAD_INPUT, "case %zu", k);
        test_contains(test_context()->message, cases[k][1]);
        test_skip_if_sanitized();
    }
}
