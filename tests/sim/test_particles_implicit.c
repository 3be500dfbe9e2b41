// Implicit steps of particles, against mechanics and against explicit ones.
#include <omp.h>
#include <string.h>

#include "sim/record.h"
#include "support/scene.h"

#define PLANE "dimensions: 2\n"
#define BLOCK                                                                                      \
    "geometry: {type: box, min: [0, 0, 0], max: [0.4, 0.2, 0.1]}, basis: {type: mpm, cell: 0.05}"
#define BLOCK_MASS 8.0

static const char *const schemes[] = {"backward_euler", "newmark"};

static sup_vec3 velocity_of(sup_system *system) {
    sup_vitals vitals = sup_system_vitals(system, 0);
    return sup_vec_scale(1 / vitals.mass, vitals.momentum);
}

static double energy_of(sup_system *system) {
    return sup_system_vitals(system, 0).kinetic + system->state.stored;
}

Test(particles_implicit, a_free_fall_is_that_of_the_scheme_however_damped) {
    for (size_t k = 0; k < SUP_COUNT(schemes); k++) {
        sup_system *system =
            test_system(PLANE "time: {step: 0.01}\nbodies: {b: {" BLOCK "}}\n"
                              "integrator: {type: newton, scheme: %s, damping: 0.1}",
                        schemes[k]);
        test_steps(system, 10);
        EXPECT_NEAR(velocity_of(system).y, -0.98, 1e-10);
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(0.1, 0.1, 0.05)).y,
                    -9.8 * 1e-4 * (k ? 50 : 55), 1e-10);
    }
}

static double dot(size_t size, const double *a, const double *b) {
    double sum = 0;
    for (size_t k = 0; k < size; k++)
        sum += a[k] * b[k];
    return sum;
}

// Every term is on: a return map's stand-in, viscosity, a spring, and friction.
Test(particles_implicit, the_gradient_is_the_derivative_of_the_potential) {
    static const char *const matters[] = {
        "material: {type: neo_hookean, young: 1e5}",
        "material: {type: hencky, young: 1e5}, plasticity: {type: von_mises, yield_stress: 300}",
        "material: {type: viscoelastic, young: 1e5}", "material: {type: fluid, viscosity: 5}"};
    for (size_t m = 0; m < 2 * SUP_COUNT(matters); m++) {
        sup_system *system = test_system(
            "dimensions: %zu\ntime: {step: 0.002}\n" FLOOR
            "\nintegrator: {type: newton, damping: 0.01}\n"
            "bodies: {b: {geometry: {type: box, min: [0, 0, 0], max: [0.2, 0.1, 0.1]}, %s,\n"
            "  basis: {type: mpm, cell: 0.1, jitter: 0.5}, velocity: [0.3, -0.1, 0], pins: {p: {\n"
            "  region: {type: box, min: [-1, -1, -1], max: [0.05, 1, 1]}, stiffness: 1e4}}}}",
            2 + m % 2, matters[m / 2]);
        test_require(sup_system_pose_medium(system, 0.002));
        size_t size = sup_system_size(system);
        double *x = SUP_NEW(test_arena(), double, 5 * size), *gradient = x + size,
               *way = gradient + size, *moved = way + size, *unused = moved + size, values[2];
        sup_system_begin(system, 0.002, x);
        sup_system_evaluate(system, x, gradient);
        // What a solve gives is free to move.
        sup_random random = sup_random_create(1, m);
        test_require(sup_system_factor(system, x, SUP_HESSIAN_PROJECTED));
        for (size_t k = 0; k < size; k++)
            way[k] = k % 3 < 2 + m % 2 ? gradient[k] * sup_random_uniform(&random) : 0;
        sup_system_solve(system, way);
        for (int side = 0; side < 2; side++) {
            for (size_t k = 0; k < size; k++)
                moved[k] = x[k] + (side ? 1e-5 : -1e-5) * way[k];
            values[side] = sup_system_evaluate(system, moved, unused);
        }
        double slope = dot(size, gradient, way);
        cr_assert(slope > 0);
        EXPECT_NEAR((values[1] - values[0]) / 2e-5 / slope, 1, 1e-4);
    }
}

Test(particles_implicit, a_stiff_block_rests_on_the_floor_with_its_weight) {
    test_skip_if_sanitized();
    for (size_t k = 0; k < 2; k++) {
        sup_system *system =
            test_system(PLANE FLOOR "\ntime: {step: 0.01}\nintegrator: %s\n"
                                    "bodies: {b: {" BLOCK ", material: {young: 2e9}}}",
                        k ? "newton" : "quasi_newton");
        test_steps(system, 20);
        EXPECT_NEAR(sup_medium_obstacle_forces(system->medium)->y, 9.8 * BLOCK_MASS, 0.1);
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(0.2, 0.1, 0.05)).y, 0, 1e-5);
    }
}

// Its bending is a million times softer than its grid, and is the last thing that a solve finds.
Test(particles_implicit, a_steel_strip_sags_as_beam_theory_says) {
    test_skip_if_sanitized();
    sup_system *system = test_system(
        PLANE "time: {step: 0.01}\nintegrator: newton\n"
              "bodies: {b: {geometry: {type: box, min: [0, 0, 0], max: [2.1, 0.1, 0.1]},\n"
              "  basis: {type: mpm, cell: 0.025}, material: {young: 2e11, poisson: 0},\n"
              "  pins: {p: {region: {type: box, min: [-1, -1, -1], max: [0.1, 1, 1]}}}}}");
    test_steps(system, 6);
    double sag = 1.5 * 9800 * 16 / (2e11 * 0.01);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(2.1, 0.05, 0.05)).y, -sag, 0.03 * sag);
}

Test(particles_implicit, a_block_on_a_slope_follows_coulomb) {
    test_skip_if_sanitized();
    static const double frictions[] = {0, 0.1, 0.19, 0.25};
    for (size_t k = 0; k < SUP_COUNT(frictions); k++) {
        sup_system *system = test_system(
            PLANE FLOOR "\ntime: {step: 0.01}\ngravity: [2, -10, 0]\nintegrator: newton\n"
                        "contact: {friction: %g}\nbodies: {b: {" BLOCK ", material: {young: 1e7}}}",
            frictions[k]);
        test_steps(system, 10);
        double before = velocity_of(system).x;
        test_steps(system, 20);
        EXPECT_NEAR((velocity_of(system).x - before) / 0.2, sup_max(2 - 10 * frictions[k], 0),
                    0.02);
        cr_expect(frictions[k] < 0.2 || velocity_of(system).x < 4e-4, "it creeps past slip_speed");
    }
}

Test(particles_implicit, a_block_leaves_a_separating_floor_and_no_other) {
    static const char *const surfaces[] = {"separating", "slipping", "sticky"};
    for (size_t k = 0; k < SUP_COUNT(surfaces); k++) {
        sup_system *system = test_system(
            PLANE FLOOR "\ntime: {step: 0.01}\ngravity: [0, 0, 0]\nintegrator: newton\n"
                        "contact: {surface: %s, friction: 0}\n"
                        "bodies: {b: {" BLOCK ", material: {young: 1e8}, velocity: [0.1, 0.1, 0]}}",
            surfaces[k]);
        test_steps(system, 4);
        EXPECT_NEAR(velocity_of(system).x, k < 2 ? 0.1 : 0, 1e-3);
        EXPECT_NEAR(velocity_of(system).y, k < 1 ? 0.1 : 0, 1e-3);
    }
}

// A step would carry it across the whole plate, were it not cut.
Test(particles_implicit, a_fast_block_does_not_pass_a_plate) {
    test_skip_if_sanitized();
    sup_system *system = test_system(
        PLANE "time: {step: 0.05}\nintegrator: newton\n"
              "obstacles: {o: {geometry: {type: box, min: [-1, -0.3, -1], max: [1, -0.2, 1]}}}\n"
              "bodies: {b: {" BLOCK ", material: {young: 1e7}, velocity: [0, -10, 0]}}");
    test_steps(system, 2);
    cr_expect(test_displacement(system, 0, sup_vec(0.2, 0.0125, 0.05)).y > -0.25);
    cr_expect(velocity_of(system).y > -0.5);
}

Test(particles_implicit, pins_and_springs_bear_the_weight) {
    test_skip_if_sanitized();
    for (size_t k = 0; k < 4; k++) {
        sup_system *system = test_system(
            PLANE "time: {step: 0.02}\nintegrator: {type: newton, scheme: %s, damping: 0.02}\n"
                  "bodies: {b: {" BLOCK ", material: {young: 1e6}, pins: {top: {%s\n"
                  "  region: {type: box, min: [-1, 0.15, -1], max: [1, 1, 1]}}}}}",
            schemes[k % 2], k / 2 ? "stiffness: 2e4," : "");
        double impulse = 0;
        for (int step = 0; step < 25; step++) {
            test_steps(system, 1);
            impulse += 0.02 * sup_system_vitals(system, 0).pin_forces->y;
        }
        EXPECT_NEAR(impulse - BLOCK_MASS * velocity_of(system).y, 9.8 * BLOCK_MASS * 0.5, 0.1);
        if (k != 3)
            EXPECT_NEAR(test_displacement(system, 0, sup_vec(0.2125, 0.1875, 0.05)).y,
                        k / 2 ? -9.8 * BLOCK_MASS / 2e4 : 0, k / 2 ? 1e-4 : 1e-9);
    }
}

// A free bar on rollers rings with the period 2 L / c. Backward Euler keeps 1 / (1 + (w h)^2) of
// the energy at each step, and the trapezoidal rule all of it.
Test(particles_implicit, a_ringing_bar_loses_what_its_scheme_does) {
    test_skip_if_sanitized();
    for (size_t k = 0; k < SUP_COUNT(schemes); k++) {
        sup_system *system = test_system(
            PLANE
            "time: {step: 0.005}\ngravity: [0, 0, 0]\nintegrator: {type: newton, scheme: %s}\n"
            "bodies: {b: {geometry: {type: box, min: [0, 0, 0], max: [1, 0.05, 0.1]},\n"
            "  basis: {type: mpm, cell: 0.025}, material: {young: 1e5, poisson: 0},\n"
            "  pins: {end: {region: {type: box, min: [-1, -1, -1], max: [0.1, 1, 1]}}},\n"
            "  loads: {push: {force: [0.5, 0, 0], until: 0.18}}}}",
            schemes[k]);
        test_steps(system, 40);
        double before = energy_of(system), turn = 0.005 * SUP_PI / 2 * 10 / 0.9;
        test_steps(system, 72);
        EXPECT_NEAR(energy_of(system) / before, k ? 1 : pow(1 + turn * turn, -72), 0.02);
    }
}

Test(particles_implicit, the_trapezoidal_rule_gives_a_stiff_block_no_energy) {
    test_skip_if_sanitized();
    sup_system *system = test_system(
        PLANE FLOOR "\ntime: {step: 0.02}\nintegrator: {type: newton, scheme: newmark}\n"
                    "bodies: {b: {" BLOCK ", material: {young: 3e7}, velocity: [0, -2, 0]}}");
    double start = energy_of(system);
    for (int step = 0; step < 30; step++) {
        test_steps(system, 1);
        cr_assert(energy_of(system) < 1.05 * start);
    }
}

// Other transfers damp at each substep, and so damp explicit steps more.
#define SAND                                                                                       \
    PLANE FLOOR "\ncontact: {surface: sticky}\ntime: {step: 0.001}\nintegrator: %s\n"              \
                "bodies: {b: {geometry: {type: box, min: [0, 0, 0], max: [0.1, 0.2, 0.1]},\n"      \
                "  basis: {type: mpm, cell: 0.025, transfer: flip, flip: 1},\n"                    \
                "  material: {type: hencky, young: 1e6},\n"                                        \
                "  plasticity: {type: drucker_prager%s}}}"

static double slump(const char *integrator, const char *treatment) {
    sup_system *system = test_system(SAND, integrator, treatment);
    test_steps(system, 120);
    return sup_system_figures(system, 0).displacement;
}

Test(particles_implicit, eci_and_its_network_let_sand_fall_as_explicit_steps_do) {
    test_skip_if_sanitized();
    double truth = slump("explicit", ""), eci = slump("newton", "");
    EXPECT_NEAR(eci / truth, 1, 0.1);
    EXPECT_NEAR(slump("quasi_newton", "") / eci, 1, 0.01);
    EXPECT_NEAR(
        slump("newton", ", treatment: learned, network: {steps: 1500, width: 16, depth: 2}") / eci,
        1, 0.05);
    cr_expect(slump("newton", ", treatment: semi_implicit") < 0.5 * truth);
}

Test(particles_implicit, threads_change_no_bit) {
    test_skip_if_sanitized();
    sup_subject ends[2];
    for (int k = 0; k < 2; k++) {
        omp_set_num_threads(1 + 2 * k);
        sup_system *system = test_system(FLOOR "\ntime: {step: 0.01}\nintegrator: newton\n"
                                               "bodies: {b: {" BLOCK
                                               ", velocity: [1, -1, 0.5], plasticity: von_mises}}");
        test_steps(system, 3);
        ends[k] = sup_system_subject(system, 0);
    }
    cr_expect(memcmp((const char *)ends[0].q, (const char *)ends[1].q,
                     ends->table->functions * sizeof(sup_vec3)) == 0);
}
