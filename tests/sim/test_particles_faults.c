// What goes wrong with the material point method in other simulators, and what bad input gets.

#include "cli/program.h"
#include "registry/sample_library.h"
#include "sim/particles.h"

#define BRICK "geometry: {type: box, min: [0, 0.02, 0], max: [0.2, 0.12, 0.1]}"

Test(particle_faults, a_stiff_body_or_a_finer_grid_gets_substeps_that_follow_its_waves) {
    test_skip_if_sanitized();
    static const double youngs[] = {2e7, 2e9, 2e7}, cells[] = {0.05, 0.05, 0.0125};
    for (size_t k = 0; k < 3; k++) {
        sup_system *system =
            test_system(PLANE WEIGHTLESS
                        "time: {step: 0.02}\nbodies: {a: {" BRICK ", basis: {type: mpm, cell: "
                        "%g}, material: {young: %g, poisson: 0}, velocity: [0, -2, 0]}}\n" FLOOR,
                        cells[k], youngs[k]);
        double start = energy_of(system),
               crossing = 0.04 * sqrt(youngs[k] / 1000) / cells[k]; // cells, by a wave
        int substeps = test_steps(system, 2);
        cr_assert(substeps > crossing && substeps < 2 * crossing, "%d, %g", substeps, crossing);
        cr_assert(energy_of(system) <= start && velocity_of(system, 0).y > 0);
    }
}

Test(particle_faults, a_long_run_names_its_cost_in_its_first_step) {
    sup_system *system =
        test_system(PLANE "time: {step: 0.002, steps: 100000}\nbodies: {a: {" BRICK
                          ", basis: {type: mpm, cell: 0.05}, material: {young: 2e9}}}");
    test_steps(system, 1);
    test_contains(test_notes(), "to the end, which will take about");
}

Test(particle_faults, the_grid_follows_particles_that_fly_far) {
    test_skip_if_sanitized();
    static const char *const precisions[] = {"double", "single"};
    for (size_t k = 0; k < 2; k++) {
        sup_system *system = test_system(
            PLANE WEIGHTLESS
            "time: {step: 1}\nbodies: {a: {" BRICK ", basis: {type: mpm, cell: 0.05, "
            "precision: %s}, velocity: [-60, 80, 0]}, b: {geometry: {type: box, min: "
            "[5000, 0, 0], max: [5000.1, 0.1, 0.1]}, basis: {type: mpm, precision: %s}}}",
            precisions[k], precisions[k]);
        test_steps(system, 1);
        sup_box box = bounds_of(places_of(system, 0));
        EXPECT_NEAR(sup_vec_distance(sup_box_center(box), sup_vec(-59.9, 80.07, 0.05)), 0,
                    k ? 0.01 : 1e-9);
        EXPECT_NEAR(sup_box_sides(box).x, 0.175, k ? 1e-3 : 1e-9);
        EXPECT_NEAR(sup_system_figures(system, 1).displacement, 0, 1e-9);
    }
}

// The volume is judged by where the fluid comes to lie, which no particle's own account can fake.
Test(particle_faults, a_fluid_thrown_at_a_wall_at_14_m_s_recovers_its_volume) {
    test_skip_if_sanitized();
    static const char *const precisions[] = {"double", "single"};
    for (size_t k = 0; k < 2; k++) {
        sup_system *system = test_system(
            PLANE
            "time: {step: 0.5}\nbodies: {a: {geometry: {type: box, min: [0.05, 0.1, 0], max: "
            "[0.25, 0.4, 0.1]}, basis: {type: mpm, cell: 0.01, precision: %s}, material: {type: "
            "fluid, young: 1.5e6, poisson: 0, viscosity: 1}, velocity: [14, 0, 0]}}\nobstacles: "
            "{floor: {geometry: " GROUND "}, left: {geometry: {type: halfspace, point: [0, 0, "
            "0], normal: [1, 0, 0]}}, right: {geometry: {type: halfspace, point: [0.4, 0, 0], "
            "normal: [-1, 0, 0]}}, lid: {geometry: {type: halfspace, point: [0, 0.6, 0], "
            "normal: [0, -1, 0]}}}\ncontact: {friction: 0}",
            precisions[k]);
        test_steps(system, 4);
        sup_figures figures = sup_system_figures(system, 0);
        EXPECT_NEAR(figures.present_volume / figures.volume, 1, 0.1);
        EXPECT_NEAR(2 * center_of(places_of(system, 0)).y, 0.06 / 0.4, 0.015);
    }
}

Test(particle_faults, a_damped_body_falls_at_g) {
    static const char *const matters[] = {"material: {young: 1e5}", SAND, WATER};
    for (size_t k = 0; k < SUP_COUNT(matters); k++) {
        sup_system *system =
            test_system(PLANE "time: {step: 0.02}\nbodies: {a: {" BLOCK
                              ", %s}}\nintegrator: {type: explicit, damping: 0.01}",
                        matters[k]);
        EXPECT_NEAR(acceleration_of(system, 2).y, -9.8, 1e-11);
    }
}

// A brick strikes a floor askew, and leaves it.
static sup_points struck(const char *basis, const char *matter, const char *contact) {
    sup_system *system = test_system(PLANE "time: {step: 0.1}\nbodies: {a: {" BRICK
                                           ", basis: {type: mpm, %s}, %s, velocity: [1, "
                                           "-2, 0]}}\n" FLOOR "\ncontact: {%s}",
                                     basis, matter, contact);
    test_steps(system, 1);
    return places_of(system, 0);
}

static void expect_all_differ(size_t count, const sup_points *results) {
    for (size_t a = 0; a < count; a++) {
        cr_assert_gt(bounds_of(results[a]).min.y, -0.05);
        for (size_t b = 0; b < a; b++)
            cr_assert_gt(sup_vec_distance(results[a].points[0], results[b].points[0]), 1e-10,
                         "results %zu and %zu are the same", a, b);
    }
}

#define CELL "cell: 0.05"
#define JELLY "material: {young: 1e5}"
#define FLUID "material: {type: fluid, young: 1e5"

Test(particle_faults, every_parameter_changes_the_result) {
    test_skip_if_sanitized();
    static const char *const cases[][3] = {{CELL, JELLY, ""},
                                           {"cell: 0.04", JELLY, ""},
                                           {CELL ", particles: 3", JELLY, ""},
                                           {CELL ", jitter: 0.5", JELLY, ""},
                                           {CELL ", transfer: pic", JELLY, ""},
                                           {CELL ", transfer: flip", JELLY, ""},
                                           {CELL ", transfer: flip, flip: 0.5", JELLY, ""},
                                           {CELL ", rpic: 0.5", JELLY, ""},
                                           {CELL ", drag: 1", JELLY, ""},
                                           {CELL ", precision: single", JELLY, ""},
                                           {CELL ", courant: 0.02", JELLY, ""},
                                           {CELL, JELLY, "friction: 0.1"},
                                           {CELL, JELLY, "surface: sticky"},
                                           {CELL, JELLY, "surface: slipping"},
                                           {CELL, FLUID "}", ""},
                                           {CELL, "material: {type: fluid, young: 2e5}", ""},
                                           {CELL, FLUID ", poisson: 0.3}", ""},
                                           {CELL, FLUID ", density: 700}", ""},
                                           {CELL, FLUID ", viscosity: 1}", ""},
                                           {CELL, FLUID ", tension: 0.5}", ""}};
    sup_points results[SUP_COUNT(cases)];
    for (size_t k = 0; k < SUP_COUNT(cases); k++)
        results[k] = struck(cases[k][0], cases[k][1], cases[k][2]);
    expect_all_differ(SUP_COUNT(cases), results);
}

Test(particle_faults, every_material_and_return_map_runs_and_gives_its_own_result) {
    test_skip_if_sanitized();
    cr_assert_eq(sup_context_load(test_context(), SAMPLE_MATTER), SUP_OK);
    sup_points *results = NULL;
    size_t count = 0, place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("material", &place));) {
        const char *keys = sup_string_equal(plugin->name, "expression")
                               ? "energy: '3e4*(I1 - 3) - 6e4*(J - 1) + 1e5*(J - 1)^2'"
                               : "young: 1e5";
        SUP_PUSH(test_arena(), results, count,
                 struck(CELL,
                        sup_format(test_arena(), "material: {type: %s, %s}", plugin->name, keys),
                        ""));
    }
    place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("plasticity", &place));)
        SUP_PUSH(
            test_arena(), results, count,
            struck(CELL, sup_format(test_arena(), JELLY ", plasticity: %s", plugin->name), ""));
    expect_all_differ(count, results);
}

Test(particle_faults, a_learned_return_map_moves_particles_nearly_as_the_exact_one) {
    test_skip_if_sanitized();
#define METAL JELLY ", plasticity: {type: von_mises, yield_stress: 5e3"
    sup_vec3 elastic = center_of(struck(CELL, JELLY, "")),
             exact = center_of(struck(CELL, METAL "}", "")),
             learned = center_of(struck(
                 CELL, METAL ", return_map: learned, network: {width: 16, depth: 2, steps: 2000}}",
                 ""));
    double miss = sup_vec_distance(learned, exact);
    cr_assert(miss > 0 && miss < 0.2 * sup_vec_distance(elastic, exact), "%g, %g", miss,
              sup_vec_distance(elastic, exact));
}

Test(particle_faults, hard_blows_make_no_energy_in_what_stiffens_or_is_alone) {
    test_skip_if_sanitized();
    static const char *const matters[] = {"ogden}",
                                          "holzapfel, fibre: [1, 1, 0], k2: 5}",
                                          "neo_hookean}",
                                          "hencky, poisson: 0.49}",
                                          "fluid}",
                                          "fixed_corotated}, plasticity: snow",
                                          "hencky}, plasticity: nacc",
                                          "hencky}, plasticity: drucker_prager"};
    static const char *const bases[] = {"cell: 0.04", "cell: 0.04, precision: single, jitter: 1",
                                        "cell: 0.2, particles: 1, precision: single"};
    sup_random random = sup_random_create(4, 0);
    for (size_t k = 0; k < SUP_COUNT(matters) * SUP_COUNT(bases); k++) {
        sup_system *system = test_system(
            PLANE WEIGHTLESS "time: {step: 0.02}\nbodies: {a: {" BRICK ", basis: {type: mpm, %s}, "
                             "material: {young: 1e5, type: %s, velocity: [3, %g, 0]}}\n" FLOOR,
            bases[k % 3], matters[k / 3], -8 - 8 * sup_random_uniform(&random));
        double start = energy_of(system);
        for (int step = 0; step < 8; step++) {
            test_steps(system, 1);
            cr_assert_leq(energy_of(system), 1.01 * start, "%s, %s", bases[k % 3], matters[k / 3]);
        }
    }
}

static const char BUSY[] =
    "time: {step: 0.04, steps: 3}\nbodies:\n  sand: {geometry: {type: sphere, radius: 0.1}, basis: "
    "{type: mpm, cell: 0.03, jitter: 1}, " SAND ", velocity: [0, -3, 0], emitter: {}}\n  jelly: "
    "{geometry: {type: box, min: [-0.2, -0.25, -0.1], max: [0.1, -0.15, 0.1]}, basis: {type: mpm, "
    "transfer: flip}, " JELLY
    ", pins: {p: {region: {type: sphere, center: [-0.2, -0.2, 0], radius: "
    "0.1}, stiffness: 1e4}}}\nobstacles: {plate: {geometry: {type: box, min: [-1, -0.281, -1], "
    "max: "
    "[1, -0.28, 1]}, velocity: [0, 0.1, 0]}}\noutput: {every: 1, formats: []}\n";

Test(particle_faults, a_run_gives_the_same_bytes_again_on_three_threads_and_from_its_saved_config) {
    test_skip_if_sanitized();
    test_file("busy.yaml", BUSY);
    run_shell(0, "supple run busy.yaml --out one --threads 1\n"
                 "supple run busy.yaml --out three --threads 3\n"
                 "supple validate one/config.yaml\n"
                 "supple run one/config.yaml --out again --threads 1\n"
                 "for file in history.csv sand/probes.npy jelly/probes.npy config.yaml; do\n"
                 "cmp one/$file three/$file; cmp one/$file again/$file; done");
}

Test(particle_faults, a_run_that_fails_keeps_its_frames_and_names_the_cause) {
    cr_assert_eq(test_run("out",
                          PLANE "time: {step: 0.005, steps: 20}\nbodies: {a: {" BRICK
                                ", basis: {type: mpm, cell: 0.02}, velocity: [0, -3, 0], material: "
                                "{type: expression, energy: '3e4*(I1 - 3) - 6e4*(J - 1) + "
                                "1e5*(J - 1)^2 + (J - 1)^3*sqrt(J - 0.95)'}}}\nobstacles: {floor: "
                                "{geometry: {type: halfspace, point: [0, -0.1, 0], normal: [0, 1, "
                                "0]}}}\noutput: {every: 1}"),
                 SUP_FAILED);
    test_contains(test_context()->message, "its energy is undefined");
    test_contains(test_read(test_path("out/metrics.json")), "\"failed\"");
    cr_assert(last_of("time") > 0.02 && isfinite(last_of("kinetic")));
    test_contains(test_read(test_path("out/a/a.pvd")), "0004.vtu");
}

#define ONE(keys) "bodies: {a: {" BLOCK ", " keys "}}\n"
#define BESIDE(keys)                                                                               \
    "bodies: {a: {" BLOCK                                                                          \
    "}, b: {geometry: {type: box, min: [0, 0.3, 0], max: [0.4, 0.5, 0.1]}, " keys "}}"

Test(particle_faults, what_cannot_work_is_refused_before_the_run_with_its_cause) {
    static const char *const cases[][2] = {
        {BESIDE("basis: fem") "\nintegrator: explicit", "cannot take explicit steps"},
        {BESIDE("basis: {type: mpm, cell: 0.1}"), "shares a grid with 'a'"},
        {"bodies: {a: {" BRICK ", basis: fem, material: fluid}}", "needs particles"},
        {"bodies: {a: {" BRICK ", basis: fem, emitter: {every: 1}}}", "is for bodies of particles"},
        {"bodies: {a: {" BRICK ", basis: {type: mpm, cell: 1e300}}}", "a speck in a cell"},
        {"bodies: {a: {" BRICK ", basis: {type: mpm, cell: 1e-7}}}", "use larger ones"},
        {"bodies: {a: {" BRICK ", basis: {type: mpm, cell: 2e-4}, velocity: [0, 9e3, 0], emitter: "
         "{}}}",
         "an earlier 'until'"},
        {ONE("emitter: {every: 1e-9}"), "raise 'every'"},
        {ONE("emitter: {}"), "makes no stream"},
        {ONE("emitter: {every: 1, from: 2, until: 1}"), "ends before it starts"},
        {ONE("material: fluid, plasticity: snow"), "nothing to yield"},
        {ONE("cuts: {c: {point: [0.2, 0, 0], normal: [1, 0, 0]}}"), "sides of a cut"},
        {ONE("contact_points: 100"), "no use with particles"},
        {ONE("regions: {vein: {region: {type: box, min: [0.195, -1, -1], max: [0.205, 1, 1]}, "
             "material: {young: 1e7}}}"),
         "'vein' gets no particle"},
        {ONE(JELLY) FLOOR "\ncontact: penalty", "needs surfaces"},
        {ONE(JELLY) FLOOR "\ncontact: {slip_speed: 1}", "friction is exact"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(test_run("out", PLANE "%s", cases[k][0]), SUP_BAD_INPUT, "%s", cases[k][0]);
        test_contains(test_context()->message, cases[k][1]);
        test_contains(test_context()->message, "test.yaml:");
    }
}

Test(particle_faults, what_is_unlikely_to_be_meant_draws_a_note) {
    static const char *const cases[][2] = {
        {ONE(JELLY) FLOOR "\ncontact: {surface: sticky, friction: 0.5}",
         "model's 'friction' has no"},
        {ONE(JELLY) "obstacles: {o: {geometry: " GROUND ", surface: sticky, friction: 1}}",
         "'o' is sticky"},
        {ONE(JELLY) "obstacles: {o: {geometry: {type: box, min: [-9, -9, -9], max: [9, 9, 9]}}}",
         "100% of 'a' starts inside"},
        {"bodies: {a: {" BLOCK "}, b: {" BLOCK "}}", "'a' and 'b' start in each other"},
        {ONE("velocity: [0, -1, 0], emitter: {every: 0.05}"), "before the last has left"},
        {"bodies: {a: {" BRICK ", basis: {type: mpm, courant: 5}}}", "can skip cells"},
        {ONE("quadrature: grid"), "replace the quadrature"}};
    test_model(PLANE BESIDE(
        "basis: mpm, velocity: [1, 0, 0], emitter: {}") "\n" FLOOR "\ncontact: {surface: sticky}");
    cr_assert_str_empty(test_notes());
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        test_model(PLANE "%s", cases[k][0]);
        test_contains(test_notes(), cases[k][1]);
    }
}
