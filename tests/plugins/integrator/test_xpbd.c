// xpbd against analytic motions, conservation laws, and Newton's method on the same mesh.
#include <omp.h>

#include "sim/lumped.h"
#include "support/scene.h"

#define TETS(cell) "basis: {type: fem, order: 1, cell: " #cell "}"
#define WEIGHTLESS "\ngravity: [0, 0, 0]"
#define NO_FRAMES "\noutput: {formats: []}"
#define WALL "pins: {wall: {region: " LEFT "}}"

static const sup_vec3 tip = {{2, 0.25, 0.25}};

static sup_vec3 tip_after(sup_system *system, int steps) {
    test_steps(system, steps);
    return test_displacement(system, 0, tip);
}

// The momentum of all the bodies, and their angular momentum about the origin.
static sup_vec3 momenta(const sup_system *system, sup_vec3 *angular) {
    sup_vec3 sum = *angular = sup_vec(0, 0, 0);
    for (const sup_member *m = system->members; m < system->members + system->member_count; m++)
        for (size_t a = 0; a < m->count; a++) {
            sup_vec3 x = sup_vec_add(sup_basis_space(m->object->bases).nodes[a],
                                     system->state.q[m->first + a]),
                     p = sup_vec_scale(m->linear.mass.first[a].e[3],
                                       system->state.velocity[m->first + a]);
            sum = sup_vec_add(sum, p);
            *angular = sup_vec_add(*angular, sup_vec_cross(x, p));
        }
    return sum;
}

Test(xpbd, a_free_body_falls_as_backward_euler_does_in_its_substeps) {
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        sup_system *system = test_system(
            "dimensions: %d\nbodies: {a: {geometry: " BAR
            ", " TETS(0.5) ", velocity: [1, 0, 0]}}"
                           "\nintegrator: {type: xpbd, substeps: 10, iterations: 2, damping: 0.01}"
                           "\ntime: {step: 0.01}",
            dimensions);
        sup_vec3 expected = sup_vec(0.05, -9.8 * 1e-6 * 50 * 51 / 2, 0);
        EXPECT_NEAR(sup_vec_distance(tip_after(system, 5), expected), 0, 1e-12);
    }
}

Test(xpbd, colours_share_no_node_and_hold_the_whole_volume) {
    test_skip_if_sanitized();
    sup_random random = sup_random_create(1, 0);
    for (int trial = 0; trial < 4; trial++) {
        sup_system *system = test_system(
            "dimensions: %d\nbodies: {a: {geometry: {type: sphere, radius: 1}, basis: {type: fem, "
            "order: 1, cell: %g}, regions: {cap: {region: {type: halfspace, point: [%g, 0, 0], "
            "normal: [1, 1, 0]}, material: {young: 1e7}}}}}\nintegrator: xpbd",
            2 + trial % 2, 0.3 + 0.3 * sup_random_uniform(&random), sup_random_uniform(&random));
        const sup_elements *elements = &system->lumped->bodies->elements;
        size_t *marks = SUP_NEW(test_arena(), size_t, system->size), shared = 0;
        double volume = 0;
        for (size_t c = 0; c < elements->colours; c++)
            for (size_t b = elements->start[c]; b < elements->start[c + 1]; b++)
                for (int p = 0; p < elements->blocks[b].count; p++) {
                    volume += elements->blocks[b].volume[p];
                    for (int k = 0; k < 3 + trial % 2; k++) {
                        shared += marks[elements->blocks[b].node[k][p]] == c + 1;
                        marks[elements->blocks[b].node[k][p]] = c + 1;
                    }
                }
        cr_assert_eq(shared, 0);
        EXPECT_NEAR(volume / system->members->linear.volume, 1, 1e-12);
    }
}

static double spin_lost(int substeps) {
    sup_system *system =
        test_system("bodies: {a: {geometry: " BAR
                    ", " TETS(0.5) ", material: {young: 1e6}, velocity: [0, 0, 1], "
                                   "spin: {axis: [1, 2, 3], degrees_per_second: "
                                   "180}}}\nintegrator: {type: xpbd, substeps: %d}"
                                   "\ntime: {step: 0.1}" WEIGHTLESS,
                    substeps);
    sup_vec3 before, after, momentum = momenta(system, &before);
    test_steps(system, 5);
    EXPECT_NEAR(sup_vec_distance(momenta(system, &after), momentum), 0, 1e-7);
    return sup_vec_distance(after, before) / sup_vec_norm(before);
}

Test(xpbd, momentum_is_kept_and_angular_momentum_to_first_order_in_the_substep) {
    test_skip_if_sanitized();
    // Backward Euler loses the share omega^2 h of a steady spin in a second; this one tumbles too.
    double coarse = spin_lost(100), fine = spin_lost(400);
    cr_assert_lt(coarse, 2 * M_PI * M_PI * 1e-3 * 0.5);
    EXPECT_NEAR(coarse / fine, 4, 0.5);
}

// The tip after 0.1 s, beside Newton's method in `steps` steps with the same lumped masses.
static void expect_convergence(const char *body, const char *rest, const char *keys, int steps) {
    const char *scene = sup_format(
        test_arena(), "bodies: {a: {geometry: " BAR ", " TETS(0.5) ", %s}}\n%s", body, rest);
    sup_system *systems[2],
        *reference = test_system("%s\nintegrator: {type: newton, scheme: newmark, tolerance: 1e-7, "
                                 "%s}\ntime: {step: %g}",
                                 scene, keys, 0.1 / steps);
    for (int k = 0; k < 2; k++)
        systems[k] =
            test_system("%s\nintegrator: {type: xpbd, substeps: %d, %s}\ntime: {step: 0.05}", scene,
                        k ? 200 : 25, keys);
    sup_linear_lump(&reference->members->linear);
    // A moving pin starts consistent masses with other velocities.
    for (size_t a = 0; a < reference->size; a++)
        reference->state.velocity[a] = systems[0]->state.velocity[a];
    sup_vec3 truth = tip_after(reference, steps);
    double coarse = sup_vec_distance(tip_after(systems[0], 2), truth) / sup_vec_norm(truth),
           fine = sup_vec_distance(tip_after(systems[1], 2), truth) / sup_vec_norm(truth);
    cr_expect(fine < coarse / 4 && fine < 0.01, "%g then %g: %s, %s", coarse, fine, rest, body);
}

// A user's material, whose energy is not zero at rest, and is lower still when it has swollen.
SUP_KERNEL sup_jet swelling(sup_lame m, sup_invariants I) {
    return sup_add(sup_mul(m.mu / 2, I.I1), sup_mul(-1.1 * m.mu, sup_log(I.J)),
                   sup_mul(m.lambda / 2, sup_square(sup_log(I.J))), -9 * m.mu);
}
SUP_ENERGY_OF_INVARIANTS(dough_vtable, sup_lame, swelling);
static const sup_plugin dough = {
    SUP_PLUGIN_HEAD,    .kind = "material",        .name = "dough",
    .summary = "rises", .create = sup_lame_create, SUP_VTABLE(dough_vtable),
};

Test(xpbd, a_hanging_bar_and_a_cantilever_of_every_solid_converge_to_newtons) {
    test_skip_if_sanitized();
    test_require(sup_registry_add(test_context(), &dough));
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("material", &place));)
        for (int k = 0; k < 2 && !((const sup_material_vtable *)plugin->vtable)->viscosity; k++)
            expect_convergence(
                sup_format(test_arena(), "material: {type: %s, young: 2e5}, " WALL, plugin->name),
                k ? "gravity: [40, 0, 0]" : "gravity: [0, -40, 0]", "", 100);
}

Test(xpbd, it_converges_to_newtons_with_flow_regions_pins_springs_loads_and_damping) {
    test_skip_if_sanitized();
    const char *busy =
        "material: {young: 2e5}, regions: {end: {region: {type: halfspace, point: [1, 0, 0], "
        "normal: [-1, 0, 0]}, material: {young: 6e5, density: 500}}}, pins: {hand: {region: " LEFT
        ", velocity: [-0.5, 0, 0], until: 0.05}, band: {region: " RIGHT ", axes: [y], stiffness: "
        "1e4, velocity: [0, 0.5, 0]}}, loads: {wind: {force: [2000, 0, 0], from: 0.03}}";
    expect_convergence(busy, "", "damping: 0.01", 1000);
    expect_convergence(busy, "dimensions: 2", "", 1000);
    expect_convergence("material: {type: hencky, young: 1e6}, plasticity: {type: von_mises, "
                       "yield_stress: 8e3}, " WALL,
                       "gravity: [10, 0, 0]", "", 1000);
}

Test(xpbd, iterations_converge_to_backward_euler_in_a_long_substep) {
    test_skip_if_sanitized();
    const char *scene = "bodies: {a: {geometry: " BAR
                        ", " TETS(0.5) ", material: {young: 1e6}, " WALL "}}\ntime: {step: 0.02}";
    sup_system *reference = test_system("%s\nintegrator: {type: newton, tolerance: 1e-10}", scene),
               *system =
                   test_system("%s\nintegrator: {type: xpbd, substeps: 1, iterations: 200}", scene);
    sup_linear_lump(&reference->members->linear);
    EXPECT_NEAR(sup_vec_distance(tip_after(system, 10), tip_after(reference, 10)), 0, 1e-6);
}

static double last(const char *column) {
    double *values = NULL;
    size_t rows = test_history("out", column, &values);
    return values[rows - 1];
}

Test(xpbd, a_settled_bar_stretches_by_hookes_law_and_its_supports_bear_its_load) {
    test_skip_if_sanitized();
    const char *const holds[] = {"", ", stiffness: 1e6"};
    for (size_t k = 0; k < SUP_COUNT(holds); k++) {
        test_require(
            test_run("out",
                     "bodies: {a: {geometry: " BAR ", " TETS(
                         0.5) ", material: {type: linear, young: 1e6, poisson: 0}, "
                              "pins: {wall: {region: " LEFT "%s}}, loads: {pull: {region: " RIGHT
                              ", force: [1000, 0, 0]}}}}"
                              "\nintegrator: {type: xpbd, substeps: 400, iterations: 3, damping: "
                              "0.06}\ntime: {step: 0.1, steps: 10}" WEIGHTLESS NO_FRAMES,
                     holds[k]) == SUP_OK);
        EXPECT_NEAR(last("a.wall.force_x"), -1000, 1);
        // F^2 L / 2 E A
        EXPECT_NEAR(last("elastic"), 4, 0.04);
    }
}

Test(xpbd, a_bar_pulled_past_yield_bears_its_yield_stress_and_records_its_flow) {
    test_skip_if_sanitized();
    sup_system *system = test_system("bodies: {a: {geometry: " BAR ", " TETS(
        0.5) ", material: {type: hencky, young: 1e6, density: 10}, "
             "plasticity: {type: von_mises, yield_stress: 1e4}, pins: {wall: {region: " LEFT
             ", axes: [x]}, grip: {region: " RIGHT ", axes: [x], velocity: [0.5, 0, 0]}}}}"
             "\nintegrator: {type: xpbd, substeps: 500}\ntime: {step: 0.02}" WEIGHTLESS);
    test_steps(system, 10);
    double uniaxial = sqrt(1.5) * 1e4;
    EXPECT_NEAR(system->members->pin_forces[1].x / (uniaxial * 0.25 / 1.0475), 1, 0.02);
    EXPECT_NEAR(sup_elastic_plastic_strain(system->members->elastic) /
                    (sqrt(1.5) * (log(1.05) - uniaxial / 1e6)),
                1, 0.02);
}

Test(xpbd, a_block_on_a_slope_follows_coulombs_law) {
    test_skip_if_sanitized();
    const double frictions[] = {0, 0.1, 0.3};
    for (size_t k = 0; k < 2 * SUP_COUNT(frictions); k++) {
        double friction = frictions[k / 2], x[3];
        sup_system *system = test_system(
            "dimensions: %zu\nbodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [1, 0.25, "
            "1]}, " TETS(0.5) ", material: {young: 1e7}, contact_points: 100}}\n" FLOOR
                              "\ncontact: {friction: %g}\ngravity: [2, -10, 0]"
                              "\nintegrator: {type: xpbd, damping: 1e-3}\ntime: {step: 0.05}",
            2 + k % 2, friction);
        sup_vec3 force;
        for (int third = 0; third < 3; third++) {
            test_steps(system, third ? 1 : 2);
            sup_touch_take_forces(system->touch, &force);
            x[third] = test_displacement(system, 0, sup_vec(0.5, 0.125, 0.5)).x;
        }
        EXPECT_NEAR((x[2] - 2 * x[1] + x[0]) / (0.05 * 0.05), sup_max(2 - 10 * friction, 0), 0.01);
        EXPECT_NEAR(sup_vec_distance(force, sup_vec(-sup_min(2500 * friction, 500), 2500, 0)), 0,
                    5);
        cr_assert_lt(x[2] - x[1], friction > 0.2 ? 0.05 * 1e-3 : INFINITY);
    }
}

Test(xpbd, bodies_that_collide_keep_their_momentum_and_part) {
    test_skip_if_sanitized();
    sup_system *system =
        test_system("bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [1, 1, 1]}, " TETS(
            0.5) ", material: {young: 1e6}, velocity: [1, 0.2, 0], contact_points: 100}, b: "
                 "{geometry: {type: box, min: [1.02, 0.1, 0], "
                 "max: [2.02, 1.1, 1]}, " TETS(
                     0.5) ", material: {young: 1e6}, contact_points: 100}}\ncontact: {friction: "
                          "0.3}"
                          "\nintegrator: xpbd\ntime: {step: 0.01}" WEIGHTLESS);
    sup_vec3 angular;
    for (int step = 0; step < 20; step++) {
        test_steps(system, 1);
        EXPECT_NEAR(sup_vec_distance(momenta(system, &angular), sup_vec(1000, 200, 0)), 0, 1e-6);
        cr_assert_gt(sup_touch_distance(system->touch, sup_system_now(system)), -0.005);
    }
    cr_assert_gt(sup_touch_distance(system->touch, sup_system_now(system)), 0);
    cr_assert_gt(test_displacement(system, 1, sup_vec(1.5, 0.5, 0.5)).x, 0.08);
}

Test(xpbd, it_gives_the_same_bytes_on_any_number_of_threads) {
    test_skip_if_sanitized();
    sup_system *systems[2];
    for (int k = 0; k < 2; k++) {
        omp_set_num_threads(1 + 2 * k);
        systems[k] = test_system("bodies: {a: {geometry: " BAR ", " TETS(
            0.05) ", material: hencky, plasticity: von_mises, velocity: [0, -1, 0], " WALL
                  "}}\n" FLOOR
                  "\nintegrator: {type: xpbd, substeps: 2, iterations: 2}\ntime: {step: 0.001}");
        test_steps(systems[k], 2);
    }
    // Smaller colours than these are not shared among threads.
    const sup_elements *elements = &systems[0]->lumped->bodies->elements;
    cr_assert_geq(elements->start[elements->colours], 16 * elements->colours);
    cr_assert_arr_eq(systems[0]->state.q, systems[1]->state.q, systems[0]->size * sizeof(sup_vec3));
}

Test(xpbd, too_few_substeps_are_told_and_an_inverted_element_is_a_failure) {
    cr_assert_eq(
        test_run("out",
                 "bodies: {a: {geometry: " BAR ", " TETS(
                     1) ", material: {type: neo_hookean, young: 1e9}, "
                        "pins: {wall: {region: " LEFT "}, ram: {region: " RIGHT
                        ", velocity: [-30, 0, 0]}}}}"
                        "\nintegrator: {type: xpbd, substeps: 2}\ntime: {step: 0.01}" NO_FRAMES),
        SUP_FAILED);
    test_contains(test_context()->message, "inside out");
    test_contains(test_notes(), "softer than its material");
}

Test(xpbd, what_it_cannot_do_is_refused_with_the_reason) {
    const char *const cases[][3] = {
        {"basis: affine", "", "give it 'basis: {type: fem, order: 1}'"},
        {"basis: {type: fem, order: 2}", "", "works on linear tetrahedra"},
        {"basis: {type: mpm, cell: 0.25}", "", "needs a fixed mesh"},
        {TETS(0.5), "contact: ipc", "cross the barrier"},
        {TETS(0.5), "contact: {friction_iterations: 3}", "friction does not lag"},
        {TETS(0.5) ", material: fluid", "", "particles"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(
            test_run(
                "out",
                "bodies: {a: {geometry: " BAR ", %s}}\nobstacles: {floor: {geometry: "
                "{type: halfspace, point: [0, -1, 0], normal: [0, 1, 0]}}}\nintegrator: xpbd\n%s",
                cases[k][0], cases[k][1]),
            SUP_BAD_INPUT, "case %zu", k);
        test_contains(test_context()->message, cases[k][2]);
    }
}
