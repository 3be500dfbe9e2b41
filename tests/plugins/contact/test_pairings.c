// Contact is the same for every basis, integrator and scheme.
#include <omp.h>

#include "sim/record.h"
#include "support/scene.h"

static const char SIMPLICITS[] = "{type: simplicits, modes: 6, depth: 3, width: 16, steps: 600, "
                                 "learning_rate: 0.02, points: 200}";
static const char *const bases[] = {"{type: fem, cell: 0.25}",
                                    "{type: voxel, cell: 0.125}",
                                    "{type: rkpm, modes: 4, nodes: 60}",
                                    SIMPLICITS,
                                    "{type: modal, functions: 12, nodes: 60}",
                                    "{type: qgmls, kernels: 4}",
                                    "{type: skinning_eigenmodes, modes: 4, cell: 0.125}",
                                    "affine"};
enum { BASES = SUP_COUNT(bases) };

static double gap_of(const sup_system *system) {
    return sup_touch_distance(system->touch, sup_system_now(system));
}

// A stack of slabs of 125 kg, one of each basis. Friction holds them against a sideways pull.
static sup_system *stack(const char *contact) {
    sup_text bodies = sup_text_create(test_arena());
    for (size_t k = 0; k < BASES; k++)
        sup_text_print(&bodies,
                       "b%zu: {geometry: {type: box, min: [0, 0, 0], max: [1, 0.25, 0.5], "
                       "translate: [%g, %g, 0]}, "
                       "basis: %s, contact_points: 60, material: {young: 1e8}}, ",
                       k, 0.03 * (double)(k % 2), 0.002 + 0.252 * (double)k, bases[k]);
    return test_system("bodies: {%s}\n" FLOOR
                       "\ngravity: [0.5, -10, 0]\ncontact: %s\ntime: {step: 0.05}",
                       bodies.data, contact);
}

Test(pairings, bodies_of_every_basis_carry_each_other) {
    test_skip_if_sanitized();
    sup_system *system = stack("ipc");
    for (int step = 0; step < 12; step++) {
        test_steps(system, 1);
        cr_assert_gt(gap_of(system), 0);
    }
    sup_vec3 force;
    sup_touch_take_forces(system->touch, &force);
    test_steps(system, 4);
    sup_touch_take_forces(system->touch, &force);
    EXPECT_NEAR(force.y, BASES * 1250, 0.005 * BASES * 1250);
    EXPECT_NEAR(force.x, BASES * -62.5, 0.05 * BASES * 62.5);
    // Each gap of 2 mm closes to within the barrier's 1 mm, and the stack shortens by 0.2 mm.
    for (size_t k = 0; k < BASES; k++)
        EXPECT_NEAR(sup_record_mean(&system->members[k], system->state.q).y,
                    -0.0015 * (double)(k + 1), 0.0005 * (double)(k + 1));
}

// Returns about what is left of the 0.2 m between the prongs' tips when they are pressed together.
static double pinch(const char *basis, const char *self) {
    const char *fork = test_boxes(3, (sup_box[]){{{{0, -0.3, 0}}, {{0.3, 0.3, 0.2}}},
                                                 {{{0.2, 0.1, 0}}, {{2, 0.3, 0.2}}},
                                                 {{{0.2, -0.3, 0}}, {{2, -0.1, 0.2}}}});
    sup_system *system = test_system("dimensions: 2\nbodies: {fork: {geometry: %s, basis: %s, "
                                     "material: {young: 1e7}, loads: {down: {force: [0, -4000, 0], "
                                     "region: {type: box, min: [1.5, 0, -1], max: [3, 1, 1]}}, up: "
                                     "{force: [0, 4000, 0], region: {type: box, "
                                     "min: [1.5, -1, -1], max: [3, 0, 1]}}}}}\ngravity: [0, 0, "
                                     "0]\ncontact: {type: ipc, self: %s}\ntime: {step: 0.1}",
                                     fork, basis, self);
    test_steps(system, 3);
    cr_assert(!system->touch || gap_of(system) > 0);
    double least = INFINITY;
    for (int k = 0; k < 8; k++)
        least =
            sup_min(least, 0.2 + test_displacement(system, 0, sup_vec(2 - 0.1 * k, 0.1, 0.1)).y -
                               test_displacement(system, 0, sup_vec(2 - 0.1 * k, -0.1, 0.1)).y);
    return least;
}

Test(pairings, a_body_of_every_basis_that_bends_meets_itself) {
    test_skip_if_sanitized();
    cr_assert_lt(pinch(bases[0], "false"), -0.02);
    for (size_t k = 0; k + 1 < BASES; k++) {
        double gap = pinch(bases[k], "true");
        cr_expect(fabs(gap) < 0.005, "%s leaves %g m", bases[k], gap);
    }
}

// Two squares of 1 m, 1 cm apart. With a Poisson's ratio of 0 they act as rods.
static sup_system *rods(const char *first, const char *second, const char *integrator,
                        const char *scheme) {
#define ROD                                                                                        \
    "basis: {type: voxel, cell: 0.25}, contact_points: 40, material: {type: corotated, young: "    \
    "1e6, poisson: 0}"
    return test_system(
        "dimensions: 2\nbodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [1, 1, 1]}, " ROD
        ", %s}, "
        "b: {geometry: {type: box, min: [1.01, 0, 0], max: [2.01, 1, 1]}, " ROD
        ", %s}}\ngravity: [0, 0, 0]\n"
        "contact: {type: ipc, friction: 0}\nintegrator: {type: %s, scheme: %s}\ntime: {step: 0.01}",
        first, second, integrator, scheme);
}

static const char *const integrators[] = {"newton", "quasi_newton", "projective",
                                          "elastogen, tuning: 100"};

// Equal rods swap their speeds, less what the scheme damps.
Test(pairings, every_integrator_finds_the_same_collision_in_every_scheme) {
    test_skip_if_sanitized();
    static const char *const schemes[] = {"backward_euler", "bdf2", "newmark"};
    for (size_t s = 0; s < SUP_COUNT(schemes); s++) {
        double newtons = 0;
        for (size_t i = 0; i < SUP_COUNT(integrators); i++) {
            sup_system *system = rods("velocity: [1, 0, 0]", "", integrators[i], schemes[s]);
            for (int step = 0; step < 12; step++) {
                test_steps(system, 1);
                cr_assert_gt(gap_of(system), 0);
            }
            double a = sup_record_mean(system->members, system->state.velocity).x,
                   b = sup_record_mean(system->members + 1, system->state.velocity).x;
            newtons = i == 0 ? b : newtons;
            cr_assert(b > 0.6 && b < 1.001, "%s, %s: %g m/s", integrators[i], schemes[s], b);
            EXPECT_NEAR(a + b, 1, 12 * 2e-5);
            EXPECT_NEAR(b, newtons, 0.005);
        }
    }
}

Test(pairings, a_static_squeeze_gives_the_force_of_two_rods_in_series) {
    for (size_t i = 0; i < 3; i++) { // elastogen has no static scheme
        sup_system *system =
            rods("pins: {p: {region: {type: box, min: [-1, -1, -1], max: [0, 2, 2]}, velocity: [1, "
                 "0, 0]}}",
                 "pins: {p: {region: {type: box, min: [2.01, -1, -1], max: [3, 2, 2]}}}",
                 integrators[i], "static");
        test_steps(system, 4);
        double force = 1e6 * (0.04 - 0.01 + gap_of(system)) / 2;
        EXPECT_NEAR(system->members[0].pin_forces->x, force, 0.01 * force);
        EXPECT_NEAR(system->members[1].pin_forces->x, -force, 0.01 * force);
    }
}

Test(pairings, contact_gives_the_same_bytes_on_one_thread_and_two) {
    static const char *const contacts[] = {"ipc", "penalty"};
    for (size_t c = 0; c < SUP_COUNT(contacts); c++) {
        sup_system *systems[2];
        for (int k = 0; k < 2; k++) {
            omp_set_num_threads(1 + k);
            systems[k] = test_system("bodies: {a: {geometry: {type: box, min: [0, 0.002, 0], max: "
                                     "[1, 0.25, 1]}, %s, contact_points: 600}, b: {geometry: "
                                     "{type: sphere, center: [0.4, 0.56, 0.5], radius: 0.3}, %s, "
                                     "contact_points: 600, velocity: [1, -2, 0]}}\n" FLOOR
                                     "\ncontact: %s\ntime: {step: 0.01}",
                                     test_layouts[2], test_layouts[0], contacts[c]);
            test_steps(systems[k], 3);
        }
        cr_assert_gt(sup_record_mean(systems[0]->members + 1, systems[0]->state.velocity).y, -1.9);
        cr_assert_arr_eq(systems[0]->state.q, systems[1]->state.q,
                         systems[0]->size * sizeof(sup_vec3));
    }
}
