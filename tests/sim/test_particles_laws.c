// Explicit steps of particles against the laws of mechanics.
#include "sim/medium/state.h"
#include "sim/particles.h"

typedef struct totals {
    double mass;
    sup_vec3 momentum, turning;
} totals;

// APIC's particle has the angular momentum of its affine motion too, with the inertia cell^2 / 4.
static totals totals_of(const sup_system *system) {
    const sup_swarm *swarm = &system->medium->swarm;
    totals sum = {0};
    for (size_t t = 0; t < swarm->troop_count; t++)
        for (sup_particle at = sup_particle_before(swarm, t); sup_particle_next(&at);) {
            double mass = sup_particle_mass(&at);
            sup_vec3 v = sup_particle_vector(&at, SUP_V);
            sup_mat3 C = sup_particle_matrix(&at, SUP_C);
            sup_vec3 curl =
                sup_vec(C.e[2][1] - C.e[1][2], C.e[0][2] - C.e[2][0], C.e[1][0] - C.e[0][1]);
            sum.mass += mass;
            sum.momentum = sup_vec_step(sum.momentum, mass, v);
            sum.turning =
                sup_vec_step(sum.turning, mass,
                             sup_vec_step(sup_vec_cross(sup_particle_position(&at), v),
                                          at.troop->transfer.affine * swarm->cell / 4, curl));
        }
    return sum;
}

// Two spinning balls strike each other off centre, while both cross several blocks of the grid.
static sup_system *collision(sup_random *random, int dimensions, const char *basis,
                             const char *matter) {
    sup_text bodies = sup_text_create(test_arena());
    for (int side = -1; side < 2; side += 2) {
        sup_vec3 r = sup_random_direction(random);
        sup_text_print(&bodies,
                       "  b%d: {geometry: {type: sphere, radius: 0.1, center: [%g, %g, 0]}, basis: "
                       "{type: mpm, cell: 0.06, jitter: 1, %s}, %s, velocity: [%g, %g, %g], spin: "
                       "{axis: [%g, 0, 1], degrees_per_second: %g}}\n",
                       side + 1, 0.15 * side, 0.04 * side, basis, matter, 6 - 1.5 * side,
                       3 + r.y / 2, (dimensions - 2) * r.z, (dimensions - 2) * r.x,
                       400 + 200 * r.x);
    }
    return test_system("dimensions: %d\nseed: %d\n" WEIGHTLESS "time: {step: 0.05}\nbodies:\n%s",
                       dimensions, (int)(sup_random_next(random) % 1000), bodies.data);
}

static void expect_conservation(sup_random *random, int dimensions, const char *basis,
                                const char *matter) {
    sup_system *system = collision(random, dimensions, basis, matter);
    totals before = totals_of(system);
    double speed = velocity_of(system, 0).x;
    test_steps(system, 2);
    totals after = totals_of(system);
    double scale = sup_vec_norm(before.momentum), // times a metre, for what turns
        moved = sup_vec_distance(after.momentum, before.momentum) / scale,
           turned = sup_vec_distance(after.turning, before.turning) / scale;
    cr_assert_lt(velocity_of(system, 0).x, speed - 0.3, "%s: the balls did not meet", matter);
    cr_assert(fabs(after.mass / before.mass - 1) < 1e-14 && moved < 1e-13 && turned < 1e-13,
              "%s in %dD: momentum is off by %g, and angular momentum by %g", matter, dimensions,
              moved, turned);
}

Test(particle_laws, every_material_keeps_mass_momentum_and_angular_momentum) {
    test_skip_if_sanitized();
    sup_random random = sup_random_create(1, 0);
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("material", &place));)
        // Hooke's law in the small strain has a torque once it turns, whatever the basis.
        for (int dimensions = 2; dimensions <= 3 && !(plugin->offers & SUP_SMALL_STRAIN);
             dimensions++)
            expect_conservation(
                &random, dimensions, "transfer: apic",
                sup_format(test_arena(), "material: {type: %s, %s}", plugin->name,
                           sup_string_equal(plugin->name, "expression")
                               ? "energy: '3e4*(I1 - 3) - 6e4*(J - 1) + 1e5*(J - 1)^2'"
                               : "young: 2e5"));
}

Test(particle_laws, every_return_map_keeps_mass_momentum_and_angular_momentum) {
    test_skip_if_sanitized();
    static const char *const materials[] = {"hencky", "neo_hookean", "viscoelastic"};
    sup_random random = sup_random_create(2, 0);
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("plasticity", &place));)
        for (size_t k = 0; k < SUP_COUNT(materials); k++)
            expect_conservation(&random, 2 + (int)((place + k) % 2), "transfer: apic",
                                sup_format(test_arena(),
                                           "material: {type: %s, young: 2e5}, plasticity: %s",
                                           materials[k], plugin->name));
}

Test(particle_laws, viscosity_and_rigid_transfers_keep_them_too) {
    sup_random random = sup_random_create(3, 0);
    expect_conservation(&random, 2, "rpic: 0.5", SAND);
    expect_conservation(&random, 3, "rpic: 1",
                        "material: {type: fluid, young: 5e4, viscosity: 20}");
}

Test(particle_laws, pic_loses_spin_and_flip_loses_less_energy_but_both_keep_momentum) {
    test_skip_if_sanitized();
    static const char *const transfers[] = {"apic", "flip", "pic"};
    double energy[3], turning[3];
    for (size_t k = 0; k < 3; k++) {
        sup_system *system = test_system(
            PLANE WEIGHTLESS
            "time: {step: 0.05}\nbodies: {a: {geometry: {type: sphere, radius: "
            "0.2}, basis: {type: mpm, cell: 0.05, transfer: %s}, material: {young: "
            "1e5}, velocity: [0.1, 0, 0], spin: {axis: [0, 0, 1], degrees_per_second: 180}}}",
            transfers[k]);
        totals before = totals_of(system);
        double start = energy_of(system);
        test_steps(system, 4);
        EXPECT_NEAR(sup_vec_distance(totals_of(system).momentum, before.momentum), 0, 1e-12);
        energy[k] = energy_of(system) / start;
        turning[k] = totals_of(system).turning.z / before.turning.z;
    }
    EXPECT_NEAR(turning[0], 1, 1e-13);
    cr_assert(turning[2] < 0.5 && energy[2] < 0.5, "%g, %g", turning[2], energy[2]);
    cr_assert(energy[1] > 2 * energy[2] && energy[1] <= 1 && energy[0] > 0.99, "%g, %g", energy[1],
              energy[0]);
}

// A bar that is held at one end and set moving has a momentum like a triangular wave, of period
// 4 length / sqrt(young / density).
Test(particle_laws, a_bar_rings_at_its_analytic_frequency) {
    test_skip_if_sanitized();
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        sup_system *system = test_system(
            "dimensions: %d\n" WEIGHTLESS "time: {step: 0.004}\nbodies: {a: {geometry: {type: box, "
            "min: [0, 0, 0], max: [1, 0.05, "
            "0.05]}, basis: {type: mpm, cell: 0.025}, material: {young: 1e5, poisson: 0}, "
            "velocity: "
            "[0.01, 0, 0]}}\nobstacles: {wall: {geometry: {type: halfspace, point: [0, 0, 0], "
            "normal: [1, 0, 0]}, surface: sticky}}",
            dimensions);
        double crossings[5], last = 0.01;
        for (size_t count = 0; count < SUP_COUNT(crossings);) {
            test_steps(system, 1);
            double now = velocity_of(system, 0).x;
            if (now * last < 0)
                crossings[count++] = system->state.time - 0.004 * now / (now - last);
            last = now;
            cr_assert_lt(system->state.time, 2);
        }
        EXPECT_NEAR(2 / (crossings[4] - crossings[0]), 2.5, 0.02 * 2.5);
    }
}

// A triangle of area A and slope s has its centre at the height sqrt(A s) / 3.
Test(particle_laws, the_slope_of_a_heap_of_sand_rises_with_the_friction_angle) {
    test_skip_if_sanitized();
    double last = 0;
    for (int angle = 15; angle <= 45; angle += 10) {
        sup_system *system = test_system(
            PLANE "time: {step: 0.8}\nbodies: {a: {geometry: {type: box, min: [-0.1, 0, 0], max: "
                  "[0.1, 0.2, 0.1]}, basis: {type: mpm, cell: 0.0125}, material: {type: hencky, "
                  "young: 2e5, poisson: 0.3}, plasticity: {type: drucker_prager, friction_angle: "
                  "%d}}}\n" FLOOR "\ncontact: {surface: sticky}",
            angle);
        test_steps(system, 1);
        double slope = atan(pow(3 * center_of(places_of(system, 0)).y, 2) / 0.04) * 180 / SUP_PI;
        cr_assert_lt(sup_system_vitals(system, 0).kinetic, 1e-3, "it still moves at %d", angle);
        cr_assert(slope > last + 3, "%g degrees at %d, after %g", slope, angle, last);
        last = slope;
    }
}

#define TANK                                                                                       \
    "obstacles: {floor: {geometry: " GROUND "}, left: {geometry: {type: halfspace, point: [0, 0, " \
    "0], normal: [1, 0, 0]}}, right: {geometry: {type: halfspace, point: [0.2, 0, 0], normal: "    \
    "[-1, "                                                                                        \
    "0, 0]}}}\ncontact: {friction: 0}\n"

// The pressure is K log(1 / J) / J. A wall bears the integral of the weight above each height.
Test(particle_laws, a_fluid_at_rest_has_hydrostatic_pressure) {
    test_skip_if_sanitized();
    test_require(
        test_run("out", PLANE TANK
                 "time: {step: 0.1, steps: 5}\nbodies: {a: {geometry: {type: box, min: [0, "
                 "0, 0], max: [0.2, 0.4, 0.1]}, basis: {type: mpm, cell: 0.02, drag: 40}, "
                 "material: {type: fluid, young: 1.2e6, poisson: 0}}}\noutput: {formats: []}") ==
        SUP_OK);
    double weight = 1000 * 9.8 * 0.4, thrust = weight * 0.4 / 2 * 0.1,
           stored = weight * weight / (6 * 4e5) * 0.008;
    EXPECT_NEAR(last_of("floor.force_y"), weight * 0.02, 1e-3 * weight * 0.02);
    EXPECT_NEAR(last_of("left.force_x"), thrust, 0.03 * thrust);
    EXPECT_NEAR(last_of("right.force_x"), -thrust, 0.03 * thrust);
    EXPECT_NEAR(last_of("elastic"), stored, 0.05 * stored);
}

// Far from its ends, a film of depth h has the speed density g (h y - y^2 / 2) / viscosity.
Test(particle_laws, a_viscous_film_runs_down_a_slope_as_nusselt_says) {
    test_skip_if_sanitized();
    sup_system *system = test_system(
        PLANE
        "gravity: [1, 0, 0]\ntime: {step: 0.15}\nbodies: {a: {geometry: {type: box, min: [-0.4, "
        "0, 0], max: [0.4, 0.1, 0.1]}, basis: {type: mpm, cell: 0.0125}, material: {type: "
        "fluid, young: 1e4, viscosity: 200, tension: 1}}}\n" FLOOR "\ncontact: {surface: sticky}");
    test_steps(system, 1);
    sup_subject now = sup_system_subject_in_motion(system, 0);
    double top = 1000 * 0.1 * 0.1 / 2 / 200;
    for (size_t p = 0; p < now.table->point_count; p++) {
        sup_vec3 X = now.table->rule.points[p];
        if (fabs(X.x) < 0.02)
            EXPECT_NEAR(now.velocity[p].x, 1000 * (0.1 * X.y - X.y * X.y / 2) / 200, 0.05 * top);
    }
}

// A bar is stretched at once and held. With poisson 0, shear and pressure relax at different rates,
// but both are gone long after; at first the transient modulus adds to the lasting one.
Test(particle_laws, a_viscoelastic_bar_that_is_held_stretched_relaxes) {
    test_skip_if_sanitized();
    static const char *const materials[] = {
        "hencky, young: 1e6", "hencky, young: 3e6",
        "viscoelastic, young: 1e6, transient_young: 2e6, relaxation_time: 1e3",
        "viscoelastic, young: 1e6, transient_young: 2e6, relaxation_time: 0.01"};
    double force[4];
    for (size_t k = 0; k < 4; k++) {
        sup_system *system = test_system(
            PLANE WEIGHTLESS
            "time: {step: 0.1}\nbodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [0.6, 0.1, "
            "0.1]}, basis: {type: mpm, cell: 0.025, drag: 100}, material: {type: %s, poisson: 0}, "
            "pins: {wall: {region: {type: box, min: [-1, -1, -1], max: [0.1, 1, 1]}}, grip: "
            "{region: "
            "{type: box, min: [0.5, -1, -1], max: [1, 1, 1]}, keyframes: [{time: 0.02, translate: "
            "[0.001, 0, 0]}]}}}}",
            materials[k]);
        test_steps(system, 3);
        force[k] = sup_system_vitals(system, 0).pin_forces[1].x;
    }
    // Each pin stiffens up to half a cell beyond it.
    EXPECT_NEAR(force[0], 1e6 * 0.01 * 0.001 / 0.4, 2.5);
    EXPECT_NEAR(force[2], force[1], 0.01 * force[1]);
    EXPECT_NEAR(force[3], force[0], 0.01 * force[0]);
}

// Each layer of a column sinks by the integral of the weight above it over its own modulus.
Test(particle_laws, regions_and_bodies_on_one_grid_keep_their_own_materials) {
    test_skip_if_sanitized();
#define COLUMN(low, high, young)                                                                   \
    "geometry: {type: box, min: [0, " low ", 0], max: [0.2, " high ", 0.1]}, basis: {type: mpm, "  \
    "cell: 0.025, drag: 80}, material: {young: " young ", poisson: 0}"
    static const char *const bodies[] = {
        "a: {" COLUMN("0", "0.4",
                      "2e6") ", regions: {soft: {region: {type: halfspace, point: [0, "
                             "0.2, 0], normal: [0, 1, 0]}, material: {young: 5e5, density: 500}}}}",
        "a: {" COLUMN("0.2", "0.4", "2e6") "}, b: {" COLUMN("0", "0.2", "5e5, density: 500") "}"};
    for (size_t k = 0; k < SUP_COUNT(bodies); k++) {
        sup_system *system =
            test_system(PLANE "time: {step: 0.4}\nbodies: {%s}\n" FLOOR, bodies[k]);
        test_steps(system, 1);
        double sag = 9.8 * 0.04 * ((1000 + 500 / 2.0) / 5e5 + 1000 / 2.0 / 2e6);
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(0.1, 0.39, 0.05)).y, -sag, 0.05 * sag);
    }
}
