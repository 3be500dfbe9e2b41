// A host's forces, on every way to simulate.
#include "live/host.h"
#include "sim/hands.h"

#define WEIGHTLESS "gravity: [0, 0, 0]"
#define WHOLE .point = {0.2, 0.1, 0.1}, .radius = 1
#define END .point = {0.4, 0.1, 0.1}, .radius = 0.12
#define EXPECT_ON(how, actual, expected, tolerance)                                                \
    cr_expect_float_eq(actual, expected, tolerance, "%s, %s: %.9g is not %.9g", (how)->body,       \
                       (how)->integrator, actual, expected)

Test(live_forces, a_free_body_gains_the_impulse_of_a_force_and_keeps_it) {
    for (const method *how = test_methods; how->body; how++) {
        sup_simulation *simulation = host_load(how, "", WEIGHTLESS);
        if (!simulation)
            continue;
        host_steps(simulation, 1);
        host_apply(simulation, 3, (sup_force){END, .force = {20, 0, 0}});
        host_steps(simulation, 4);
        EXPECT_ON(how, host_momentum(simulation).x, 20 * 0.04, 0.004);
        test_require(sup_simulation_apply(simulation, 3, NULL) == SUP_OK);
        host_steps(simulation, 2);
        EXPECT_ON(how, host_momentum(simulation).x, 20 * 0.04, 0.004);
    }
}

// Its frequency is 2 pi over 20 steps, so the mean over those is where it would come to rest.
Test(live_forces, a_body_on_a_spring_swings_about_its_weight_over_the_stiffness) {
    double stiffness = HOST_MASS * pow(2 * SUP_PI / 0.2, 2), sag = HOST_MASS * 9.8 / stiffness;
    for (const method *how = test_methods; how->body; how++) {
        sup_simulation *simulation = host_load(how, "", "");
        if (!simulation)
            continue;
        host_apply(simulation, 0,
                   (sup_force){WHOLE, .stiffness = stiffness, .offset = {0, 0.9 * sag}});
        double mean = 0;
        for (int k = 0; k < 20; k++) {
            host_steps(simulation, 1);
            mean += host_centre(simulation).y / 20;
        }
        EXPECT_ON(how, mean, 0.9 * sag - sag, 0.01 * sag);
    }
}

// At the target's own velocity the spring has nothing to do; a target that jumped would jerk it.
Test(live_forces, a_target_moves_evenly_over_each_step) {
    for (const method *how = test_methods; how->body; how++) {
        sup_simulation *simulation = host_load(how, "velocity: [0.5, 0, 0]", WEIGHTLESS);
        if (!simulation)
            continue;
        for (int k = 0; k <= 4; k++) {
            host_apply(simulation, 0, (sup_force){END, .stiffness = 1e5, .offset = {0.005 * k}});
            host_steps(simulation, k > 0 ? 1 : 0);
        }
        EXPECT_ON(how, host_tip(simulation).x, 0.02, 1e-5);
    }
}

Test(live_forces, springs_and_loads_add_up_in_a_static_scene) {
    method statics = {test_nodal->body, "type: newton, scheme: static", ""};
    sup_simulation *simulation =
        host_load(&statics, "pins: {p: {region: {type: sphere, radius: 5}, stiffness: 1000}}", "");
    host_apply(simulation, 0, (sup_force){WHOLE, .stiffness = 3000, .offset = {0.4}});
    host_apply(simulation, 15, (sup_force){WHOLE, .stiffness = 4000, .force = {0, 0, 80}});
    host_steps(simulation, 1);
    EXPECT_NEAR(host_centre(simulation).x, 0.4 * 3000 / 8000, 1e-3);
    EXPECT_NEAR(host_centre(simulation).y, -HOST_MASS * 9.8 / 8000, 1e-4);
    EXPECT_NEAR(host_centre(simulation).z, 80.0 / 8000, 1e-4);
}

Test(live_forces, elastogen_feels_a_force_too) {
    test_skip_if_sanitized();
    sup_simulation *simulation =
        host_load(&(method){"basis: {type: voxel, cell: 0.1}", "type: elastogen", ""}, "", "");
    host_apply(simulation, 0, (sup_force){WHOLE, .force = {20}});
    host_steps(simulation, 1);
    EXPECT_NEAR(host_momentum(simulation).x, 20 * 0.01, 1e-3);
    host_apply(simulation, 0, (sup_force){WHOLE, .stiffness = 1e6});
    host_steps(simulation, 12);
    EXPECT_NEAR(sup_system_figures(sup_simulation_system(simulation), 0).shift.y,
                -HOST_MASS * 9.8 / 1e6, 1e-6);
}

// The spring alone would swing 12 times in a step, far faster than the material.
Test(live_forces, a_stiff_spring_shortens_explicit_substeps) {
    for (const method *how = test_methods; how->body; how++) {
        sup_simulation *simulation =
            sup_string_equal(how->integrator, "type: explicit") ? host_load(how, "", "") : NULL;
        if (!simulation)
            continue;
        host_apply(simulation, 0, (sup_force){WHOLE, .stiffness = 1e9});
        host_steps(simulation, 1);
        EXPECT_ON(how, host_centre(simulation).y, 0.0, 3 * HOST_MASS * 9.8 / 1e9);
    }
}

Test(live_forces, a_force_that_misses_the_body_acts_on_the_nearest_material) {
    sup_simulation *simulation = host_load(test_nodal, "", WEIGHTLESS);
    host_apply(simulation, 0, (sup_force){.point = {7, 0.1, 0.1}, .force = {0, 5, 0}});
    host_steps(simulation, 2);
    EXPECT_NEAR(host_momentum(simulation).y, 5 * 0.02, 1e-4);
    cr_expect_gt(host_tip(simulation).y, 4 * fabs(host_centre(simulation).y));
}

Test(live_forces, in_plane_strain_a_force_stays_in_the_plane) {
    const method *methods[] = {test_global, test_nodal, test_particles};
    for (size_t k = 0; k < SUP_COUNT(methods); k++) {
        sup_simulation *simulation = host_load(methods[k], "", "dimensions: 2, " WEIGHTLESS);
        if (!simulation)
            continue;
        host_apply(simulation, 0, (sup_force){.point = {0.4, 0.1, 3}, 0.1, {20, 0, 7}});
        host_steps(simulation, 3);
        EXPECT_NEAR(host_momentum(simulation).x, 20 * 0.03, 0.003);
        cr_expect_eq(host_tip(simulation).z, 0);
    }
}

Test(live_forces, a_body_that_is_dragged_into_the_floor_stays_behind_the_barrier) {
    test_skip_if_sanitized();
    sup_simulation *simulation = host_load(
        test_nodal, "contact_points: 100",
        "contact: ipc, obstacles: {floor: {geometry: {type: halfspace, point: [0, -0.01, 0], "
        "normal: [0, 1, 0]}}}");
    const sup_system *system = sup_simulation_system(simulation);
    for (int k = 0; k < 6; k++) {
        host_apply(simulation, 0, (sup_force){END, .stiffness = 1e4, .offset = {0, -0.1 * k}});
        host_steps(simulation, 1);
        cr_expect_gt(sup_touch_distance(system->touch, sup_system_now(system)), 0);
    }
    cr_expect_lt(host_tip(simulation).y, -0.02);
}

Test(live_forces, moving_a_target_takes_no_memory_and_keeps_the_factor) {
    sup_simulation *simulation = host_load(test_global, HOST_WALL, "");
    host_apply(simulation, 0, (sup_force){END, .stiffness = 100});
    host_steps(simulation, 2);
    size_t before = sup_arena_allocations(test_arena());
    host_apply(simulation, 0, (sup_force){END, .stiffness = 100, .offset = {0.1}, .force = {1}});
    cr_expect_eq(sup_arena_allocations(test_arena()), before);
    sup_hands_open((sup_system *)sup_simulation_system(simulation));
    cr_expect(sup_system_has_factor(sup_simulation_system(simulation)));
}

static void refuse(sup_simulation *simulation, size_t slot, sup_force force, const char *words) {
    force.size = force.size ? force.size : sizeof force;
    cr_expect_eq(sup_simulation_apply(simulation, slot, &force), SUP_BAD_INPUT);
    test_contains(sup_context_error(test_context()), words);
}

Test(live_forces, a_bad_force_is_refused_and_the_one_before_goes_on) {
    sup_simulation *simulation = host_load(test_nodal, "", WEIGHTLESS);
    host_apply(simulation, 0, (sup_force){WHOLE, .force = {3}});
    refuse(simulation, SUP_FORCE_SLOTS, (sup_force){WHOLE}, "no slot 16");
    refuse(simulation, 0, (sup_force){8}, "sizeof(sup_force)");
    refuse(simulation, 0, (sup_force){.body = 1}, "no body 1");
    refuse(simulation, 0, (sup_force){.point = {NAN}}, "'point'");
    refuse(simulation, 0, (sup_force){.force = {0, INFINITY}}, "'force'");
    refuse(simulation, 0, (sup_force){.offset = {0, 0, NAN}}, "'offset'");
    refuse(simulation, 0, (sup_force){.radius = -1}, "'radius'");
    refuse(simulation, 0, (sup_force){.stiffness = -1}, "'stiffness'");
    host_steps(simulation, 1);
    cr_expect_str_empty(sup_context_error(test_context()));
    EXPECT_NEAR(host_momentum(simulation).x, 3 * 0.01, 1e-5);
}
