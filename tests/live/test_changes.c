// Keys that a host changes, and the scene that it saves.
#include <malloc.h>
#include <string.h>

#include "live/host.h"

#define END .point = {0.4, 0.1, 0.1}, .radius = 0.12
#define STATICS(how) (&(method){(how)->body, "type: newton, scheme: static", ""})

static bool same(sup_vec3 a, sup_vec3 b) { return sup_vec_distance(a, b) == 0; }

Test(live_changes, the_sag_halves_when_the_modulus_doubles_and_follows_the_weight) {
    const method *methods[] = {STATICS(test_global), STATICS(test_nodal)};
    for (size_t k = 0; k < SUP_COUNT(methods); k++) {
        sup_simulation *simulation = host_load(methods[k], HOST_WALL, "gravity: [0, -0.01, 0]");
        const char *changes[] = {"seed=0", "bodies.bar.material.young=2e5",
                                 "bodies.bar.material.density=3000", "gravity=[0, 0.02, 0]"};
        double shares[] = {1, 0.5, 1.5, -3}, sag = 0;
        for (size_t c = 0; c < SUP_COUNT(changes); c++) {
            host_set(simulation, changes[c]);
            host_steps(simulation, 1);
            sag = c ? sag : host_tip(simulation).y;
            EXPECT_NEAR(host_tip(simulation).y / sag, shares[c], 1e-3);
        }
        cr_expect_eq(sup_simulation_builds(simulation), 1);
        EXPECT_NEAR(sup_simulation_time(simulation), 0.04, 1e-15);
    }
}

// Whatever a system caches of these and does not make anew shows as a difference.
Test(live_changes, numbers_set_in_place_give_the_motion_of_a_scene_that_has_them) {
    const char *changes[] = {"bodies.bar.material.young=3e5", "bodies.bar.material.density=2000",
                             "gravity=[1, -20, 0]",           "time.step=0.004",
                             "integrator.damping=0.001",      NULL};
    for (const method *how = test_methods; how->body; how++) {
        sup_simulation *changed = host_load(how, HOST_WALL, "");
        if (!changed)
            continue;
        changes[4] = strstr(how->integrator, "xpbi") ? NULL : "integrator.damping=0.001";
        sup_simulation *loaded =
            sup_simulation_load(test_context(), test_path("bar.yaml"), changes);
        test_require(loaded != NULL);
        for (const char **change = changes; *change; change++)
            host_set(changed, *change);
        host_steps(changed, 3);
        host_steps(loaded, 3);
        cr_expect_lt(sup_vec_distance(host_tip(changed), host_tip(loaded)),
                     1e-6 * sup_vec_norm(host_tip(loaded)), "%s, %s", how->body, how->integrator);
        cr_expect_eq(sup_simulation_builds(changed), 1);
    }
}

// A kept stiffness only preconditions, so quasi-Newton finds what Newton does.
Test(live_changes, a_slider_and_a_grip_lead_every_solver_to_the_same_place) {
    sup_vec3 tips[2];
    for (int k = 0; k < 2; k++) {
        method how = {test_global->body,
                      k ? "type: newton, tolerance: 1e-8" : "type: quasi_newton, tolerance: 1e-8",
                      ""};
        sup_simulation *simulation = host_load(&how, HOST_WALL, "");
        for (int step = 1; step <= 6; step++) {
            host_set(simulation, sup_format(test_arena(), "bodies.bar.material.young=%de5", step));
            host_apply(simulation, 0,
                       (sup_force){END, .stiffness = 1e3 * step, .offset = {0, 0.1}});
            host_steps(simulation, 1);
        }
        tips[k] = host_tip(simulation);
    }
    EXPECT_NEAR(sup_vec_distance(tips[0], tips[1]), 0, 1e-6);
}

Test(live_changes, a_falling_body_goes_on_falling_through_changes) {
    for (const method *how = test_methods; how->body; how++) {
        sup_simulation *simulation = host_load(how, "", "");
        if (!simulation)
            continue;
        host_steps(simulation, 2);
        sup_vec3 before = host_tip(simulation);
        host_set(simulation, "bodies.bar.material={young: 2e5, poisson: 0.1, density: 500}");
        host_set(simulation, "time.step=0.003");
        cr_expect(same(host_tip(simulation), before), "%s, %s", how->body, how->integrator);
        host_steps(simulation, 2);
        EXPECT_NEAR(sup_simulation_time(simulation), 0.026, 1e-15);
        EXPECT_NEAR(host_momentum(simulation).y, -HOST_MASS / 2 * 9.8 * 0.026, 1e-3);
    }
}

Test(live_changes, a_region_of_another_density_weighs_what_it_should_in_explicit_steps) {
    sup_simulation *simulation =
        host_load(&(method){test_global->body, "type: explicit", ""},
                  "regions: {end: {region: {type: box, min: [0.2, -1, -1], max: [1, 1, 1]}, "
                  "material: {density: 1000}}}",
                  "");
    host_set(simulation, "bodies.bar.regions.end.material.density=3000");
    host_steps(simulation, 3);
    EXPECT_NEAR(host_tip(simulation).y, -9.8 * 0.03 * 0.03 / 2, 1e-7);
    EXPECT_NEAR(host_momentum(simulation).y, -2 * HOST_MASS * 9.8 * 0.03, 1e-6);
    cr_expect_eq(sup_simulation_builds(simulation), 1);
}

Test(live_changes, a_bar_yields_once_its_yield_stress_is_lowered_and_stays_bent) {
    sup_simulation *simulation =
        host_load(test_nodal, HOST_WALL ", plasticity: {type: von_mises, yield_stress: 1e9}", "");
    const sup_system *system = sup_simulation_system(simulation);
    host_steps(simulation, 5);
    cr_expect_eq(sup_system_figures(system, 0).plastic_strain, 0);
    host_set(simulation, "bodies.bar.plasticity.yield_stress=1000");
    host_steps(simulation, 2);
    double flowed = sup_system_figures(system, 0).plastic_strain;
    cr_expect_gt(flowed, 1e-3);
    host_set(simulation, "bodies.bar.plasticity.yield_stress=1e9");
    host_steps(simulation, 1);
    cr_expect_eq(sup_system_figures(system, 0).plastic_strain, flowed);
}

Test(live_changes, a_body_whose_pin_is_removed_falls_freely_from_where_it_is) {
    for (const method *how = test_methods; how->body; how++) {
        sup_simulation *simulation = host_load(how, HOST_WALL, "");
        if (!simulation)
            continue;
        host_apply(simulation, 0, (sup_force){END, .force = {0, 30, 0}});
        host_steps(simulation, 3);
        const sup_system *system = sup_simulation_system(simulation);
        sup_vec3 shift = sup_system_figures(system, 0).shift, momentum = host_momentum(simulation);
        host_set(simulation, "bodies.bar.pins.wall=null");
        system = sup_simulation_system(simulation);
        EXPECT_NEAR(sup_system_figures(system, 0).shift.y, shift.y, 1e-12);
        EXPECT_NEAR(host_momentum(simulation).y, momentum.y, 1e-9);
        host_steps(simulation, 2);
        EXPECT_NEAR(host_momentum(simulation).y, momentum.y + (30 - HOST_MASS * 9.8) * 0.02, 0.01);
        cr_expect_eq(sup_simulation_builds(simulation), 1U + (how->body == test_global->body));
        cr_expect_null(sup_node_get(system->model->objects->config, "pins"));
        test_require(sup_simulation_reset(simulation) == SUP_OK);
        host_steps(simulation, 1);
        EXPECT_NEAR(host_momentum(simulation).y, (30 - HOST_MASS * 9.8) * 0.01, 0.01);
    }
}

Test(live_changes, a_global_basis_hands_its_plastic_history_to_the_next) {
    sup_simulation *simulation =
        host_load(test_global, HOST_WALL ", plasticity: {type: von_mises, yield_stress: 1000}", "");
    host_steps(simulation, 4);
    double flowed = sup_system_figures(sup_simulation_system(simulation), 0).plastic_strain;
    cr_expect_gt(flowed, 1e-3);
    host_set(simulation, "bodies.bar.pins=null");
    cr_expect_eq(sup_simulation_builds(simulation), 2);
    cr_expect_eq(sup_system_figures(sup_simulation_system(simulation), 0).plastic_strain, flowed);
    host_steps(simulation, 1);
}

Test(live_changes, any_other_key_starts_again_with_the_same_forces) {
    sup_simulation *simulation = host_load(test_nodal, "", "gravity: [0, 0, 0]");
    host_apply(simulation, 2, (sup_force){END, .force = {10}});
    host_steps(simulation, 2);
    host_set(simulation, "bodies.bar.basis=affine");
    cr_expect_eq(sup_simulation_builds(simulation), 2);
    cr_expect_eq(sup_simulation_time(simulation), 0);
    host_steps(simulation, 1);
    EXPECT_NEAR(host_momentum(simulation).x, 10 * 0.01, 1e-4);
}

Test(live_changes, a_refused_change_leaves_the_motion_as_it_would_have_been) {
    const char *refused[] = {"bodies.bar.material.young=-1",
                             "bodies.bar.material.yuong=1",
                             "bodies.bar.pins.wal=null",
                             "bodies.bar.pins.wall.region.min=[-1, 0.9, 0]",
                             "gravity=[0, 0, 1]",
                             "gravity",
                             NULL};
    sup_simulation *simulation = host_load(test_nodal, HOST_WALL, "dimensions: 2"),
                   *other = host_load(test_nodal, HOST_WALL, "dimensions: 2");
    for (size_t k = 0; k < SUP_COUNT(refused); k++) {
        cr_expect_eq(sup_simulation_set(simulation, refused[k]), SUP_BAD_INPUT, "%s", refused[k]);
        cr_expect_str_not_empty(sup_context_error(test_context()));
        host_steps(simulation, 1);
        host_steps(other, 1);
        cr_expect(same(host_tip(simulation), host_tip(other)));
    }
}

Test(live_changes, the_scene_of_the_model_has_the_present_values_and_their_defaults) {
    sup_simulation *simulation = host_load(test_nodal, "", FLOOR);
    const sup_node *scene = sup_simulation_system(simulation)->model->config;
    double stiffness = sup_node_number(sup_node_get(scene, "contact"), "stiffness");
    host_set(simulation, "bodies.bar.material.young=1e6");
    host_set(simulation, "bodies.bar.material.density=1e4");
    const sup_node *bar = sup_node_get(sup_node_get(scene, "bodies"), "bar");
    cr_expect_eq(sup_node_number(sup_node_get(bar, "material"), "young"), 1e6);
    cr_expect_eq(sup_node_number(sup_node_get(scene, "contact"), "stiffness"), 10 * stiffness);
}

static size_t bytes_in_use(void) { return mallinfo2().uordblks + mallinfo2().hblkhd; }

static void play(sup_simulation *simulation, int rounds) {
    for (int k = 0; k < rounds; k++) {
        host_set(simulation,
                 k % 2 ? "bodies.bar.material.young=1e5" : "bodies.bar.material.young=2e5");
        cr_assert_neq(sup_simulation_set(simulation, "time.step=0"), SUP_OK);
        host_apply(simulation, 0, (sup_force){.point = {0.1 * (k % 4)}, 0.1, .stiffness = 10});
        host_steps(simulation, 1);
        host_tip(simulation);
        if (k % 4 == 3)
            test_require(sup_simulation_reset(simulation) == SUP_OK);
    }
}

// The C library keeps a few freed blocks at hand, and counts them as in use. The least that
// could leak is 128 bytes a round.
Test(live_changes, memory_stays_flat) {
    test_skip_if_sanitized();
    const method *methods[] = {test_global, test_nodal, test_particles};
    for (size_t k = 0; k < SUP_COUNT(methods); k++) {
        sup_simulation *simulation = host_load(methods[k], HOST_WALL, k ? "dimensions: 2" : FLOOR);
        play(simulation, 160);
        size_t before = bytes_in_use();
        play(simulation, 120);
        cr_expect_lt(bytes_in_use(), before + (size_t)120 * 100, "%zu more",
                     bytes_in_use() - before);
    }
}

Test(live_changes, a_saved_scene_settles_where_the_live_one_has) {
    sup_simulation *simulation =
        host_load(STATICS(test_nodal), HOST_WALL ", loads: {force_1: {force: [0, 0, 9]}}", "");
    host_set(simulation, "bodies.bar.material.young=4e5");
    host_apply(simulation, 0,
               (sup_force){END, .stiffness = 2000, .offset = {0, 0.05}, .force = {50}});
    host_apply(simulation, 1, (sup_force){.point = {0.2, 3, 0}, .stiffness = 500});
    host_steps(simulation, 1);
    test_require(sup_simulation_save(simulation, test_path("saved.yaml")) == SUP_OK);
    cr_expect_null(strstr(test_read(test_path("saved.yaml")), "seed"));
    sup_simulation *again = sup_simulation_load(test_context(), test_path("saved.yaml"), NULL);
    test_require(again != NULL);
    host_steps(again, 1);
    EXPECT_NEAR(sup_vec_distance(host_tip(again), host_tip(simulation)), 0, 1e-7);
}

Test(live_changes, a_saved_scene_finds_its_files_from_another_folder) {
    test_file("corner.obj",
              "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n");
    const char *files[] = {test_file("scene.yaml",
                                     "bodies: {body.1: {geometry: corner.obj, basis: affine}}"),
                           test_path("corner.obj")},
               *overrides[][2] = {{"bodies.body.1.material.young=1e5"},
                                  {"bodies.corner.basis=affine"}},
               *saved = test_path("elsewhere/saved.yaml");
    test_require(sup_folder_create(test_context(), test_path("elsewhere")));
    for (size_t k = 0; k < SUP_COUNT(files); k++) {
        sup_simulation *simulation = sup_simulation_load(test_context(), files[k], overrides[k]);
        test_require(simulation && sup_simulation_save(simulation, saved) == SUP_OK);
        test_require(sup_simulation_load(test_context(), saved, NULL) != NULL);
        cr_expect_neq(sup_simulation_save(simulation, test_path("nowhere/saved.yaml")), SUP_OK);
        cr_expect_eq(sup_simulation_save(simulation, NULL), SUP_BAD_INPUT);
    }
}
