// Explicit steps of particles on a device, beside the CPU's, particle by particle.
#include <stdlib.h>
#include <string.h>

#include "../plugins/geometry/splat_sketch.h"
#include "device/rig.h"
#include "live/host.h"
#include "sim/medium/state.h"
#include "sim/particles.h"

// Jitter breaks the ties that round-off would decide.
#define LUMP(basis)                                                                                \
    "geometry: {type: box, min: [0, 0, 0], max: [0.2, 0.1, 0.1]}, basis: {type: mpm, cell: 0.05, " \
    "jitter: 0.5" basis "}"
#define THROWN "velocity: [1, -1.5, 0], spin: {axis: [0, 0, 1], degrees_per_second: 200}"
#define JELLY "material: {type: fixed_corotated, young: 3e4}"
#define SLIPPERY "obstacles: {floor: {geometry: " GROUND ", friction: 0.3}}"
#define END "{type: box, min: [-1, -1, -1], max: [0.05, 1, 1]}"

typedef struct pair {
    sup_system *cpu, *device;
    const char *scene;
    double tolerance;
} pair;

// Within the tolerance of the largest of them, or of `least`.
static void expect_vectors(const pair *both, const char *what, size_t count, const sup_vec3 *got,
                           const sup_vec3 *wanted, double least) {
    double size = least, miss = 0;
    for (size_t k = 0; k < count; k++) {
        size = sup_max(size, sup_vec_norm(wanted[k]));
        miss = isfinite(sup_vec_norm(got[k])) ? sup_max(miss, sup_vec_distance(got[k], wanted[k]))
                                              : INFINITY;
    }
    cr_expect(miss <= both->tolerance * size, "%s: %g off in %g, in %s", what, miss, size,
              both->scene);
}

static sup_vec3 *strains_of(const sup_system *system, size_t body, size_t count) {
    sup_strains *strains = SUP_NEW(test_arena(), sup_strains, count);
    sup_vec3 *both = SUP_NEW(test_arena(), sup_vec3, count);
    sup_system_strains(system, body, strains);
    for (size_t p = 0; p < count; p++)
        both[p] = sup_vec(strains[p].green, strains[p].plastic, 0);
    return both;
}

static void expect_body(const pair *both, size_t body) {
    const sup_system *systems[] = {both->device, both->cpu};
    sup_subject s[2];
    sup_vitals v[2];
    sup_vec3 sums[2][2];
    for (int k = 0; k < 2; k++) {
        s[k] = sup_system_subject_in_motion(systems[k], body);
        v[k] = sup_system_vitals(systems[k], body);
        sup_figures f = sup_system_figures(systems[k], body);
        sums[k][0] = sup_vec(v[k].mass, v[k].kinetic, systems[k]->state.stored);
        sums[k][1] = sup_vec(f.present_volume / sup_max(f.volume, 1e-9), f.plastic_strain, 0);
    }
    size_t functions = s[0].table->functions, points = s[0].table->point_count;
    expect_vectors(both, "places", points, s[0].q, s[1].q, 0);
    expect_vectors(both, "cargo", functions - points, s[0].q + points, s[1].q + points, 0);
    expect_vectors(both, "velocities", functions, s[0].velocity, s[1].velocity, 0);
    expect_vectors(both, "mass and energy", 1, sums[0], sums[1], 0);
    expect_vectors(both, "volume and flow", 1, sums[0] + 1, sums[1] + 1, 0);
    expect_vectors(both, "momentum", 1, &v[0].momentum, &v[1].momentum, 1);
    expect_vectors(both, "pins' forces", s[0].table->object->pin_count, v[0].pin_forces,
                   v[1].pin_forces, 1);
    // These are floats.
    pair rough = {.scene = both->scene, sup_max(both->tolerance, 1e-6)};
    expect_vectors(&rough, "strains", points, strains_of(both->device, body, points),
                   strains_of(both->cpu, body, points), 1);
}

static void expect_same(const pair *both) {
    cr_assert(both->device->medium->swarm.resident && !both->cpu->medium->swarm.resident);
    for (size_t b = 0; b < both->cpu->model->object_count; b++)
        expect_body(both, b);
    expect_vectors(both, "obstacles' forces", both->cpu->model->obstacle_count,
                   both->device->medium->obstacle_forces, both->cpu->medium->obstacle_forces, 1);
}

static sup_system *stepped(const char *scene, int steps) {
    sup_system *system = test_system("time: {step: 0.01}\n%s", scene);
    test_steps(system, steps);
    return system;
}

// Returns the device's. The body is `a`.
static sup_system *compare(int steps, const char *body, const char *rest) {
    pair both = {.scene = sup_format(test_arena(), "bodies: {a: {%s}}\n%s", body, rest),
                 strstr(body, "single") ? 1e-3 : 1e-7};
    test_use_cpu();
    both.cpu = stepped(both.scene, steps);
    test_use_device();
    both.device = stepped(both.scene, steps);
    expect_same(&both);
    return both.device;
}

static const char *with(const char *keys, const char *more) {
    return sup_format(test_arena(), "%s, %s", keys, more);
}

Test(device_particles, sand_lands_as_on_the_cpu) {
    sup_system *system = compare(2, LUMP("") ", " THROWN ", " SAND, PLANE SLIPPERY);
    cr_assert_gt(sup_system_figures(system, 0).plastic_strain, 0.01);
}

Test(device_particles, every_material_moves_as_on_the_cpu) {
    test_skip_if_sanitized();
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("material", &place));)
        if (!sup_string_equal(plugin->name, "expression"))
            compare(1,
                    sup_format(test_arena(),
                               LUMP("") ", " THROWN ", material: {type: %s, young: 3e4}",
                               plugin->name),
                    SLIPPERY);
    compare(1, LUMP("") ", " THROWN ", material: {type: fluid, young: 3e4, viscosity: 20}",
            SLIPPERY);
    compare(1, LUMP("") ", " THROWN ", " JELLY,
            SLIPPERY "\nintegrator: {type: explicit, damping: 0.002}");
}

static void compare_maps(const char *law, const char *rest) {
    test_skip_if_sanitized();
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("plasticity", &place));) {
        sup_system *system = compare(
            2,
            sup_format(test_arena(),
                       LUMP("") ", " THROWN ", material: {type: %s, young: 3e4}, plasticity: %s",
                       law, plugin->name),
            rest);
        cr_assert_gt(sup_system_figures(system, 0).plastic_strain, 1e-3, "%s", plugin->name);
    }
}

Test(device_particles, every_return_map_flows_as_on_the_cpu) { compare_maps("hencky", SLIPPERY); }

Test(device_particles, return_maps_are_carried_to_an_energy_of_the_stretches) {
    compare_maps("fixed_corotated", SLIPPERY);
}

Test(device_particles, return_maps_are_carried_to_an_energy_of_the_invariants) {
    compare_maps("mooney_rivlin", PLANE SLIPPERY);
}

Test(device_particles, return_maps_are_carried_to_a_law_with_its_own_derivatives) {
    compare_maps("neo_hookean", PLANE SLIPPERY);
}

Test(device_particles, returns_from_far_and_near_the_tips_of_an_ellipse_are_those_of_the_cpu) {
    enum { BLOCKS = 16 };
    test_skip_if_sanitized();
    const sup_substance *snow =
        test_model("bodies: {a: {" LUMP("") ", material: stvk, plasticity: nacc}}")
            ->objects->materials;
    sup_trial_block trials[BLOCKS];
    sup_random random = sup_random_create(3, 0);
    for (size_t b = 0; b < BLOCKS; b++) {
        trials[b] = (sup_trial_block){.step = 1e-3, snow->law.lame};
        for (int p = 0; p < SUP_BLOCK; p++)
            sup_block_set_vector(
                &trials[b].strain, p,
                sup_vec_step(
                    sup_mat_column(test_random_matrix(&random, 0.1 * pow(0.6, (double)b)), 0),
                    0.003 * (p - 20), sup_vec(1, 1, 1)));
    }
    sup_device *device = test_device();
    sup_flow_room room = {test_arena(), BLOCKS, sup_law_room_create(device, test_arena(), BLOCKS)};
    sup_device_put(device, sup_flow_room_trials(&room), trials, sizeof trials);
    sup_device_relax(&room, snow, BLOCKS);
    for (size_t b = 0; b < BLOCKS; b++) {
        sup_relaxed wanted;
        sup_vec3_block got;
        sup_relax_plugin(&snow->law, &snow->plasticity, trials + b, &wanted, &(sup_flow_block){0});
        sup_device_get(device, &got, room.strain + b, sizeof got);
        for (int p = 0; p < SUP_BLOCK; p++)
            EXPECT_NEAR(
                sup_vec_distance(sup_block_vector(&got, p), sup_block_vector(&wanted.strain, p)), 0,
                1e-9);
    }
}

Test(device_particles, every_transfer_and_precision_is_as_on_the_cpu_in_space_and_in_a_plane) {
    test_skip_if_sanitized();
    static const char *const lumps[] = {LUMP(", transfer: pic"), LUMP(", transfer: flip"),
                                        LUMP(", rpic: 0.7, drag: 3"), LUMP(", precision: single"),
                                        LUMP(", precision: single, transfer: flip")};
    static const char *const matters[] = {
        JELLY, "material: {type: hencky, young: 3e4}, plasticity: drucker_prager",
        "material: {type: fluid, young: 3e4}"};
    for (size_t k = 0; k < SUP_COUNT(lumps); k++)
        for (size_t m = 0; m < (k < 3 ? 2 : 3); m++)
            compare(2, with(with(lumps[k], THROWN), matters[m]),
                    (k + m) % 2 ? PLANE SLIPPERY : SLIPPERY);
}

Test(device_particles, every_kind_of_obstacle_pushes_as_on_the_cpu) {
    test_skip_if_sanitized();
    static const char *const obstacles[] = {
        GROUND ", surface: sticky", GROUND ", surface: slipping, friction: 0.2",
        GROUND ", velocity: [0, 1, 0], from: 0.012",
        "{type: box, min: [-1, -0.013, -1], max: [1, -0.011, 1]}",
        "{type: sphere, radius: 0.2, center: [0.13, -0.2, 0.05]}, spin: {axis: [0, 0, 1], "
        "degrees_per_second: 300}",
        // A corner, whose knots have a stop for each face.
        "{type: sdf, difference: [{type: box, min: [-1, -1, -1], max: [1, 1, 1]}, {type: box, min: "
        "[-0.5, -0.003, -2], max: [0.204, 0.5, 2]}]}"};
    for (size_t k = 0; k < SUP_COUNT(obstacles); k++) {
        sup_system *system = compare(4, LUMP("") ", " THROWN ", " JELLY,
                                     sup_format(test_arena(), "%sobstacles: {o: {geometry: %s}}",
                                                k % 2 ? PLANE : "", obstacles[k]));
        cr_assert_gt(sup_vec_norm(*system->medium->obstacle_forces), 1, "%s", obstacles[k]);
    }
}

Test(device_particles, every_kind_of_pin_holds_as_on_the_cpu) {
    static const char *const pins[] = {
        "stiffness: 2e3, velocity: [0, 1, 0]",
        "velocity: [1, 0.5, 0]",
        "axes: [y]",
        "from: 0.012",
        "spin: {axis: [0, 0, 1], degrees_per_second: 400}",
        "stiffness: 2e3, axes: [x], spin: {axis: [0, 0, 1], degrees_per_second: 400}"};
    for (size_t k = 0; k < SUP_COUNT(pins); k++) {
        sup_system *system =
            compare(3,
                    sup_format(test_arena(),
                               LUMP("") ", " JELLY ", pins: {p: {region: " END
                                        ", %s}}, loads: {l: {force: [3, 0, 0], until: 0.025}}",
                               pins[k]),
                    k < 3 ? PLANE : "");
        cr_assert_gt(sup_vec_norm(*sup_system_vitals(system, 0).pin_forces), 0.1, "%s", pins[k]);
        if (k == 1)
            test_skip_if_sanitized();
    }
}

Test(device_particles, births_sorting_and_the_closing_of_gaps_are_as_on_the_cpu) {
    test_skip_if_sanitized();
    sup_system *system = compare(
        12,
        LUMP("") ", material: {type: fluid, young: 1e4}, velocity: [0, -3, 0], emitter: {from: "
                 "0.015, until: 0.1}",
        PLANE
        "obstacles: {o: {geometry: {type: sphere, radius: 0.15, center: [0.1, -0.2, 0.05]}}}");
    cr_assert(system->medium->sorts > 4 && system->medium->crowds->copies > 2);
}

Test(device_particles, splats_carry_what_they_do_on_the_cpu) {
    test_skip_if_sanitized();
    const char *body = sup_format(test_arena(),
                                  "geometry: %s, basis: {type: mpm, cell: 0.5}, spin: {axis: [1, "
                                  "2, 3], degrees_per_second: 500}, material: {young: 1e6}",
                                  saved(sphere(300, 0.15, 2), "cell: 0.2"));
    cr_assert_eq(compare(2, body, "")->medium->swarm.troops->carries, SUP_CARGO_F);
    cr_assert_eq(compare(2, body, "output: {splats: {covariance: incremental}}")
                     ->medium->swarm.troops->carries,
                 SUP_CARGO_SPLAT);
}

Test(device_particles, hands_and_live_changes_act_as_on_the_cpu) {
    test_skip_if_sanitized();
    sup_simulation *runs[2];
    for (int k = 0; k < 2; k++) {
        (k ? test_use_device : test_use_cpu)();
        sup_simulation *run = runs[k] = host_load(test_particles, HOST_WALL, "");
        host_apply(run, 0,
                   (sup_force){.point = {0.4, 0.1, 0.1}, 0.1, .stiffness = 1e5, {0, 0.05, 0}});
        host_steps(run, 1);
        host_apply(run, 1, (sup_force){.point = {0.2, 0.2, 0.1}, 0.1, {0, 0, 90}});
        host_set(run, "bodies.bar.material.young=4e4");
        host_steps(run, 1);
        test_require(sup_simulation_reset(run) == SUP_OK);
        host_steps(run, 1);
        host_set(run, "gravity=[3, 0, 0]");
        test_require(sup_simulation_apply(run, 0, NULL) == SUP_OK);
        host_steps(run, 1);
    }
    expect_same(&(pair){(sup_system *)sup_simulation_system(runs[0]),
                        (sup_system *)sup_simulation_system(runs[1]), "the bar", 1e-7});
    cr_assert_gt(host_tip(runs[1]).y, 0.01);
}

Test(device_particles, a_collision_keeps_mass_and_momentum) {
    test_skip_if_sanitized();
    test_use_device();
    sup_system *system =
        stepped(WEIGHTLESS "bodies: {a: {" LUMP(
                    "") ", " JELLY ", velocity: [2, 1, 0.5]}, b: {geometry: {type: box, min: "
                        "[0.25, 0, 0], max: [0.35, 0.1, 0.1]}, basis: mpm, " SAND "}}",
                4);
    sup_vitals a = sup_system_vitals(system, 0), b = sup_system_vitals(system, 1);
    EXPECT_NEAR(a.mass, 2, 1e-12);
    EXPECT_NEAR(b.mass, 1, 1e-12);
    EXPECT_NEAR(sup_vec_distance(sup_vec_add(a.momentum, b.momentum), sup_vec(4, 2, 1)), 0, 1e-12);
    cr_assert_gt(b.momentum.x, 0.3);
}

// In substeps so short that nothing is sorted, and no stiffness is found anew.
static size_t substep_traffic(double width) {
    sup_system *system = stepped(
        sup_format(test_arena(),
                   PLANE "bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [%g, 0.2, 0.1]}, "
                         "basis: {type: mpm, cell: 0.05}, " JELLY ", pins: {p: {region: " END
                         "}, s: {region: {type: box, min: [0.1, 0, -1], max: [99, 1, 1]}, "
                         "stiffness: 100}}}}\n" SLIPPERY,
                   width),
        1);
    sup_device *device = test_device();
    size_t start = 0;
    for (int k = -2; k < 5; k++) {
        start = k == 0 ? device->traffic : start;
        cr_assert_neq(sup_medium_substep(system->medium, 1e-6), SUP_SUBSTEP_REFUSED);
    }
    return (device->traffic - start) / 5;
}

Test(device_particles, a_few_numbers_cross_in_a_substep_however_many_the_particles) {
    test_use_device();
    size_t few = substep_traffic(0.2);
    cr_assert_leq(few, 8 * sizeof(double), "%zu", few);
    cr_assert_eq(substep_traffic(4), few);
}

Test(device_particles, what_has_no_device_code_says_so_or_is_refused) {
    static const char *const cases[][2] = {
        {"bodies: {a: {" LUMP("") "}}\nintegrator: newton", "implicit steps"},
        {"bodies: {a: {" LUMP("") "}}\ncontact: ipc\nintegrator: imex", "coupled"},
        {"bodies: {a: {geometry: box, basis: {type: particles, spacing: 0.25}}}", "meshless"},
        {"bodies: {a: {" LUMP("") ", material: viscoelastic, plasticity: von_mises}}",
         "that yield"},
        {"bodies: {a: {" LUMP("") ", material: hencky, plasticity: {type: von_mises, return_map: "
                                  "learned, network: {width: 4, depth: 1, steps: 1}}}}",
         "learned return"}};
    test_use_device();
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_null(test_system(PLANE "%s", cases[k][0])->medium->swarm.resident);
        test_contains(test_notes(), cases[k][1]);
    }
    cr_assert_eq(
        test_run("out", "bodies: {a: {" LUMP("") ", material: {type: expression, energy: '5e4*(I1 "
                                                 "- 3) - 1e5*log(J)', young: 2e5, poisson: 0}}}"),
        SUP_BAD_INPUT);
    test_contains(test_context()->message, "no device code");
}

Test(device_particles, a_device_that_fills_up_during_a_run_ends_it_with_that_cause) {
    test_use_emulation();
    sup_system *system = stepped(
        PLANE "bodies: {a: {" LUMP(
            "") ", " JELLY
                ", plasticity: von_mises, velocity: [0, -5, 0], emitter: {until: 1}}}\n" SLIPPERY,
        1);
    setenv("SUPPLE_EMULATED_MEMORY", "1", 1);
    sup_step_report report;
    bool retried = false;
    for (int k = 0; k < 5 && sup_system_step(system, &report, &retried); k++)
        continue;
    test_contains(test_context()->message, "out of memory");
}
