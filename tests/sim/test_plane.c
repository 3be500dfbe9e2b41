// Plane strain, against the theory of bars and beams, Newton's laws, and a slab that is held in z.
#include "math/surface.h"
#include "shape/skin.h"
#include "supple/quadrature.h"
#include "support/scene.h"

#define PLANE "\ndimensions: 2"
#define STATIC "\nintegrator: {scheme: static, tolerance: 1e-9}"
#define WEIGHTLESS "\ngravity: [0, 0, 0]"
#define DISC "{type: cylinder, axis: [0, 0, 1], center: [0, 0.6, 7], radius: 0.5, height: 0.2}"

static const char *const bases[] = {
    "affine", "{type: rkpm, modes: 4, nodes: 60}",
    "{type: simplicits, modes: 3, depth: 2, width: 16, steps: 100, points: 128}",
    "{type: fem, order: 1, cell: 0.125}", "{type: fem, cell: 0.25}"};

Test(plane, a_stretched_bar_shows_the_modulus_and_contraction_of_plane_strain) {
    const double nu = 0.3, strain = 0.01, force = 1e6 / (1 - nu * nu) * strain * 0.25;
    for (size_t k = 0; k < SUP_COUNT(bases); k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: " BAR ", basis: %s, material: {type: linear, young: 1e6, "
            "poisson: 0.3}, pins: {left: {region: " LEFT ", axes: x}, right: {region: " RIGHT
            ", axes: x, velocity: [0.02, 0, 0]}}}}\ntime: {step: 1}" STATIC WEIGHTLESS PLANE,
            bases[k]);
        test_steps(system, 1);
        sup_vec3 top = test_displacement(system, 0, sup_vec(1, 0.5, 0)),
                 bottom = test_displacement(system, 0, sup_vec(1, 0, 0.4));
        EXPECT_NEAR((top.y - bottom.y) / 0.5, -nu / (1 - nu) * strain, 1e-5);
        EXPECT_NEAR(system->members->pin_forces[1].x, force, 1e-4 * force);
        EXPECT_NEAR(system->state.stored, force * 0.02 / 2, 1e-6 * force);
        cr_assert(top.z == 0 && system->members->pin_forces[1].z == 0);
    }
}

// Of a 2 x 0.125 m cantilever under its own weight, over that of Timoshenko's theory.
static double relative_sag(const char *basis) {
    sup_system *system = test_system(
        "bodies: {a: {geometry: {type: box, max: [2, 0.125, 0.01]}, basis: %s, material: {type: "
        "linear, young: 1e9, poisson: 0.3}, pins: {wall: {region: " LEFT "}}}}" STATIC PLANE,
        basis);
    test_steps(system, 1);
    double modulus = 1e9 / (1 - 0.3 * 0.3), shear = 5.0 / 6 * 1e9 / 2.6;
    return -test_displacement(system, 0, sup_vec(2, 0.0625, 0)).y /
           (9800 * (16 * 12 / (8 * modulus * 0.125 * 0.125) + 4 / (2 * shear)));
}

Test(plane, a_cantilever_nears_the_sag_of_a_beam_as_its_basis_grows) {
    EXPECT_NEAR(relative_sag("{type: fem, cell: 0.03125}"), 1, 0.01);
    double coarse = 1 - relative_sag("{type: fem, order: 1, cell: 0.03125}"),
           fine = 1 - relative_sag("{type: fem, order: 1, cell: 0.015625}");
    EXPECT_NEAR(log2(coarse / fine), 2, 0.35);
    double few = relative_sag("{type: rkpm, modes: 8}"),
           many = relative_sag("{type: rkpm, modes: 48}");
    cr_assert_lt(few, many);
    EXPECT_NEAR(many, 1, 0.03);
}

// The tip of a soft cantilever, well into its fall. `hold` is a further pin.
static sup_vec3 swing(const char *basis, const char *hold, int dimensions) {
    sup_system *system =
        test_system("bodies: {a: {geometry: " BAR ", basis: %s, material: {young: 5e5, poisson: "
                    "0.3}, pins: {wall: {region: " LEFT "}, %s}}}\ntime: {step: 0.05}\nintegrator: "
                    "{tolerance: 1e-8}\ndimensions: %d",
                    basis, hold, dimensions);
    test_steps(system, 8);
    return test_displacement(system, 0, sup_vec(2, 0.25, 0.25));
}

Test(plane, it_moves_as_a_slab_that_is_held_in_z) {
    const char *hold = "walls: {region: " BAR ", axes: z}";
    sup_vec3 slab = swing(bases[4], hold, 3);
    cr_assert_lt(slab.y, -0.4);
    EXPECT_NEAR(sup_vec_distance(swing(bases[4], "", 2), slab), 0, -0.005 * slab.y);
    EXPECT_NEAR(sup_vec_distance(swing("rkpm", "", 2), slab), 0, -0.02 * slab.y);
    EXPECT_NEAR(
        sup_vec_distance(
            swing("{type: simplicits, modes: 8, depth: 3, width: 32, steps: 1000, points: 128}", "",
                  2),
            slab),
        0, -0.1 * slab.y);
}

Test(plane, a_spinning_disc_falls_freely) {
    const double mass = 1000 * SUP_PI * 0.25 * 0.2;
    for (size_t k = 0; k < SUP_COUNT(bases); k++) {
        test_require(
            test_run("out",
                     "bodies: {a: {geometry: " DISC
                     ", basis: %s, velocity: [2, 0, 0], spin: {axis: "
                     "[0, 0, 1], degrees_per_second: 180}}}\ntime: {step: 0.01, steps: 5}\n"
                     "integrator: {tolerance: 1e-8}" PLANE,
                     bases[k]) == SUP_OK);
        double *x = NULL, *y = NULL, *z = NULL, *kinetic = NULL;
        test_history("out", "momentum_x", &x);
        test_history("out", "momentum_y", &y);
        test_history("out", "momentum_z", &z);
        test_history("out", "kinetic", &kinetic);
        EXPECT_NEAR(x[0], 2 * mass, 4e-3 * mass);
        EXPECT_NEAR(kinetic[0] / mass, 2 + 0.25 * SUP_PI * SUP_PI / 4, 0.01);
        EXPECT_NEAR(x[5], x[0], 1e-6 * mass);
        EXPECT_NEAR(y[5] - y[0], -9.8 * 0.05 * mass, 1e-3 * mass);
        cr_assert_eq(z[5], 0);
    }
}

Test(plane, only_x_and_y_are_unknowns_and_the_depth_is_no_part_of_the_size) {
    const size_t functions[] = {3, 15, 12, 45, 45}; // 3 a weight, or 9 x 5 nodes
    for (size_t k = 0; k < SUP_COUNT(bases); k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: {type: box, max: [1, 0.5, 30]}, basis: %s}}" PLANE, bases[k]);
        cr_assert_eq(system->members->dofs, 2 * functions[k], "%s: %zu", bases[k],
                     system->members->dofs);
        cr_assert_eq(system->members->object->solid->size, 1);
        EXPECT_NEAR(system->members->linear.volume, 15, 1e-10);
    }
}

Test(plane, every_quadrature_integrates_the_section_of_a_ball_as_a_disc) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin("quadrature", &place));) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: {type: sphere, center: [0, 0, 3], radius: 1}, basis: affine, "
            "quadrature: {type: %s, points: 4000}}}" PLANE,
            plugin->name);
        const sup_rule *rule = &system->members->table->whole_rule;
        double inertia = 0;
        for (size_t p = 0; p < rule->count; p++)
            inertia +=
                rule->weights[p] * pow(sup_vec_distance(rule->points[p], sup_vec(0, 0, 3)), 2);
        EXPECT_NEAR(system->members->linear.volume, 2 * SUP_PI, 0.01);
        EXPECT_NEAR(inertia, SUP_PI, 0.03 * SUP_PI);
        // A fitted rule keeps only the points that the basis needs.
        if (!((const sup_quadrature_vtable *)plugin->vtable)->fit)
            EXPECT_NEAR((double)system->members->table->point_count, 4000, 600);
    }
}

// 0.1 x 0.18 m, with walls of 0.02 m.
static const char *frame(double depth) {
    return test_boxes(4, (sup_box[]){{{{0, 0, 0}}, {{0.1, 0.02, depth}}},
                                     {{{0, 0.16, 0}}, {{0.1, 0.18, depth}}},
                                     {{{0, 0.02, 0}}, {{0.02, 0.16, depth}}},
                                     {{{0.08, 0.02, 0}}, {{0.1, 0.16, depth}}}});
}

Test(plane, a_frame_whose_faces_lie_on_the_grid_is_meshed_exactly) {
    const double depths[] = {0.001, 1}, area = 0.1 * 0.18 - 0.06 * 0.14;
    for (size_t k = 0; k < SUP_COUNT(depths); k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: %s, basis: {type: fem, cell: 0.01}}}" PLANE, frame(depths[k]));
        EXPECT_NEAR(system->members->linear.volume / depths[k], area, 1e-14);
        cr_assert_eq(system->members->count, 21 * 37 - 11 * 27);
        cr_assert_eq(system->members->table->point_count, (size_t)6 * (10 * 18 - 6 * 14));
    }
}

Test(plane, frames_show_the_section_filled_with_triangles_that_face_z) {
    const char *geometries[] = {frame(0.05), DISC,
                                "{type: box, max: [2, 0.5, 1], rotate: [0, 0, 30]}"};
    const double areas[] = {0.0096, SUP_PI / 4, 1}, tolerances[] = {1e-12, 2e-3, 1e-12};
    for (size_t k = 0; k < SUP_COUNT(geometries); k++) {
        const sup_solid *solid =
            test_model("bodies: {a: {geometry: %s, basis: affine}}" PLANE, geometries[k])
                ->objects->solid;
        sup_surface shown = sup_solid_display(solid, test_arena());
        EXPECT_NEAR(sup_surface_area(shown), areas[k], tolerances[k]);
        for (const uint32_t *t = shown.triangles; t < shown.triangles + 3 * shown.triangle_count;
             t += 3) {
            sup_vec3 a = shown.vertices[t[0]];
            cr_assert(sup_vec_cross(sup_vec_sub(shown.vertices[t[1]], a),
                                    sup_vec_sub(shown.vertices[t[2]], a))
                              .z > 0 &&
                      a.z == sup_box_center(solid->bounds).z);
        }
    }
}

Test(plane, the_sides_of_a_cut_move_apart) {
    const char *const parting[] = {"{type: fem, cell: 0.08}", "{type: rkpm, modes: 32}"};
    for (size_t k = 0; k < SUP_COUNT(parting); k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: %s, basis: %s, material: {type: linear, young: 1e8}, pins: "
            "{wall: "
            "{region: " LEFT
            "}}, loads: {up: {region: {type: box, min: [1.9, 0.01, 0], max: [2, 1, 1]}, "
            "force: [0, 1, 0]}, down: {region: {type: box, min: [1.9, -1, 0], max: [2, -0.01, 1]}, "
            "force: [0, -1, 0]}}}}" STATIC WEIGHTLESS PLANE,
            test_fork(), parting[k]);
        test_steps(system, 1);
        // Welded, the forces would cancel. Each prong is a cantilever, though on a root that gives.
        double beam = pow(1.65, 3) / (3 * 1e8 / (1 - 0.16) * 0.2 * pow(0.198, 3) / 12);
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(1.95, 0.1, 0)).y / beam, 1, 0.3);
    }
}

Test(plane, a_dropped_block_comes_to_rest_as_deep_as_its_weight_presses_it) {
    for (size_t k = 0; k < SUP_COUNT(bases); k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: {type: box, min: [0, 0.05, 0], max: [2, 0.55, 0.01]}, basis: "
            "%s, "
            "material: {young: 1e9}}}\ntime: {step: 0.02}\ncontact: {stiffness: 1e7}\n" FLOOR PLANE,
            bases[k]);
        test_steps(system, 30);
        double depth = 9800 * 0.5 / 1e7;
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(1, 0.05, 0)).y, -0.05 - depth,
                    0.15 * depth);
    }
}

Test(plane, an_obstacle_stops_a_fast_block_however_thin_it_is_in_z) {
    // The block's plane is z = 0: through the obstacle, and then in its back and its front.
    const double depths[][2] = {{-0.001, 0.001}, {0, 1}, {-1, 0}};
    for (size_t k = 0; k < SUP_COUNT(depths); k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: {type: box, min: [0, 0.05, -1], max: [2, 0.55, 1]}, basis: "
            "affine, "
            "velocity: [0, -5, 0], material: {young: 1e9}}}\ntime: {step: 0.02}\ncontact: "
            "{stiffness: 1e7}\n"
            "obstacles: {plate: {geometry: {type: box, min: [-1, -1, %g], max: [3, 0, %g]}}}" PLANE,
            depths[k][0], depths[k][1]);
        test_steps(system, 50);
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(1, 0.05, 0)).y, -0.05, 1e-3);
    }
}

Test(plane, springs_lattices_regions_and_loads_act_on_the_section) {
    sup_system *system = test_system(
        "bodies: {a: {geometry: " BAR
        ", basis: {type: fem, cell: 0.25}, material: {type: linear, young: 1e6, poisson: 0}, "
        "regions: {stiff: {region: {type: halfspace, point: [0.9, 0, 0], normal: [1, 0, 0]}, "
        "material: {young: 3e6}}}, "
        "pins: {left: {region: " LEFT ", stiffness: 1e5}, rail: {region: " BAR
        ", axes: y, stiffness: 1, lattice: 0.25}}, "
        "loads: {pull: {region: " RIGHT
        ", force: [100, 0, 0]}}, probes: {lattice: 0.5}}}" STATIC WEIGHTLESS PLANE);
    test_steps(system, 1);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, 0.1, 0)).x,
                100 / 1e5 + 100 / 0.25 * (0.9 / 3e6 + 1.1 / 1e6), 1e-8);
    cr_assert_eq(system->members->object->pins[1].points.count, (size_t)9 * 3);
    cr_assert_eq(system->members->object->probes.count, (size_t)5 * 2);
}

Test(plane, a_turning_pin_carries_the_body_round_and_lets_it_fly) {
    for (size_t k = 0; k < SUP_COUNT(bases); k++) {
        sup_system *system =
            test_system("bodies: {a: {geometry: " BAR
                        ", basis: %s, material: {young: 1e10}, pins: {hub: {region: " LEFT
                        ", until: 1, spin: {axis: [0, 0, 1], center: [0, 0.25, 9], "
                        "degrees_per_second: 90}}}}}\n"
                        "time: {step: 0.02}\nintegrator: {scheme: bdf2}" WEIGHTLESS PLANE,
                        bases[k]);
        sup_vec3 middle = {{1, 0.25, 0}};
        test_steps(system, 50);
        EXPECT_NEAR(sup_vec_distance(test_displacement(system, 0, middle), sup_vec(-1, 1, 0)), 0,
                    1e-3);
        test_steps(system, 10);
        EXPECT_NEAR(sup_vec_distance(test_displacement(system, 0, middle),
                                     sup_vec(-1 - 0.2 * SUP_PI / 2, 1, 0)),
                    0, 0.01);
    }
}

Test(plane, a_cached_basis_of_the_same_body_in_space_is_not_taken) {
    const char *body = "bodies: {a: {geometry: " BAR ", basis: {type: rkpm, modes: 2, nodes: 30}}}";
    test_system("%s", body);
    cr_assert_eq(test_system("%s" PLANE, body)->members->table->time.spared, 0);
    cr_assert_gt(test_system("%s" PLANE, body)->members->table->time.spared, 0);
}

// Plugins that know nothing of planes.

static void *create_blind(const sup_setup *setup) { return sup_alloc(setup->arena, 1, 1); }

static sup_space global_space(const void *self) { return (sup_space){SUP_DENSE, 4}; }

static sup_space nodal_space(const void *self) {
    static const sup_vec3 nodes[] = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
    return (sup_space){SUP_NODAL, 4, false, 4, nodes};
}

// 1, x + z, y + z and z.
static void evaluate_slanted(const void *self, sup_arena *scratch, const sup_shapes *shapes) {
    static const sup_vec3 slopes[] = {{{0, 0, 0}}, {{1, 0, 1}}, {{0, 1, 1}}, {{0, 0, 1}}};
    for (size_t p = 0; p < shapes->count; p++)
        for (size_t a = 0; a < 4; a++) {
            shapes->value[4 * p + a] = (a == 0) + sup_vec_dot(slopes[a], shapes->points[p]);
            for (size_t j = 0; j < 3 && shapes->gradient; j++)
                shapes->gradient[(3 * p + j) * 4 + a] = slopes[a].e[j];
        }
}

// The eight Gauss points of the body's box.
static sup_rule box_rule(const void *self, const sup_setup *setup) {
    sup_box box = setup->body->solid->bounds;
    sup_vec3 sides = sup_box_sides(box);
    sup_rule rule = {8, SUP_NEW(setup->arena, sup_vec3, 8), SUP_NEW(setup->arena, double, 8)};
    for (unsigned p = 0; p < 8; p++) {
        rule.weights[p] = sides.x * sides.y * sides.z / 8;
        for (unsigned i = 0; i < 3; i++)
            rule.points[p].e[i] =
                sup_box_center(box).e[i] + (p >> i & 1U ? 1 : -1) * sides.e[i] / sqrt(12);
    }
    return rule;
}

Test(plane, plugins_that_know_nothing_of_planes_work_or_are_refused) {
    static const sup_basis_vtable global = {global_space, evaluate_slanted},
                                  nodal = {nodal_space, evaluate_slanted};
    static const sup_quadrature_vtable corners = {box_rule};
    static const sup_plugin plugins[] = {
        {SUP_PLUGIN_HEAD, "basis", "slanted", "global", .create = create_blind, SUP_VTABLE(global)},
        {SUP_PLUGIN_HEAD, "basis", "tetrahedron", "nodal", .create = create_blind,
         SUP_VTABLE(nodal)},
        {SUP_PLUGIN_HEAD, "quadrature", "corners", "eight", .create = create_blind,
         SUP_VTABLE(corners)}};
    for (size_t k = 0; k < SUP_COUNT(plugins); k++)
        test_require(sup_registry_add(test_context(), &plugins[k]));
    sup_system *system = test_system(
        "bodies: {a: {geometry: " BAR ", basis: slanted, quadrature: corners, material: {type: "
        "linear, young: 1e6, poisson: 0.3}, "
        "pins: {left: {region: " LEFT ", stiffness: 1e3}}, loads: {pull: {region: " RIGHT
        ", force: [100, 0, 0]}}}}" STATIC WEIGHTLESS PLANE);
    test_steps(system, 1);
    cr_assert_eq(system->members->dofs, 6);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, 0.25, 0)).x,
                100 / 1e3 + 100 * 2 * (1 - 0.3 * 0.3) / (1e6 * 0.25), 1e-6);
    cr_assert_eq(test_run("out", "bodies: {a: {geometry: " BAR ",\nbasis: tetrahedron}}" PLANE),
                 SUP_BAD_INPUT);
    test_contains(sup_context_error(test_context()),
                  ":2:8: the basis 'tetrahedron' puts nodes outside the plane");
}

#define PIN(keys) "pins: {p: {region: " LEFT ",\n" keys "}}}}"
#define OBSTACLE(geometry) "}}\nobstacles: {o: {geometry: " geometry "}}"

Test(plane, what_would_leave_the_plane_is_refused_where_it_is_written) {
    static const struct {
        const char *rest, *message;
    } cases[] = {
        {"}}\ngravity: [0, 0, -9.8]", ":2:10: 'gravity' has a part along z"},
        {"\nvelocity: [0, 0, 1]}}", ":2:11: 'velocity' has a part along z"},
        {"\nspin: {axis: [0, 1, 1], degrees_per_second: 1}}}", ":2:14: 'spin' turns about x or y"},
        {"loads: {l: {\nforce: [0, 0, 1]}}}}", ":2:8: 'force' has a part along z"},
        {"\nprobes: [[1, 0.2, 3]]}}", ":2:10: probe 0"},
        {PIN("velocity: [0, 0, 1]"), ":2:11: 'velocity' has a part along z"},
        {PIN("axes: [z]"), ":2:7: the pin 'p' holds only z"},
        {PIN("keyframes: [{time: 1, translate: [0, 0, 1]}]"), ":2:34: 'translate' has a part"},
        {PIN("keyframes: [{time: 1, rotate: [9, 0, 0]}]"), ":2:31: 'rotate' turns about x or y"},
        {PIN("keyframes: [{time: 1, rotate: {axis: [1, 0, 0], degrees: 9}}]"),
         ":2:38: 'rotate' turns"},
        {"pins: {p: {\nregion: {type: box, max: [1, 1, 0.1]}}}}}",
         ":2:9: the pin 'p' holds no material"},
        {OBSTACLE("{type: halfspace, normal: [0, 1, 0.1]}"),
         ":2:27: the obstacle 'o' misses the plane z = 0.25"},
        {OBSTACLE("{type: halfspace, point: [0, 0, 9], normal: [0, 0, 1]}"), ":2:27: the obstacle"},
        {OBSTACLE("{type: box, min: [0, -1, 0.25], max: [2, 0, 0.25]}"), ":2:27: the obstacle"},
        {"},\nb: {geometry: {type: box, max: [1, 1, 0]}}}", ":2:15: the body has no depth in z"},
        {OBSTACLE("{type: sphere, center: [1, -1, 0]}"), ":2:27: the obstacle"},
        {OBSTACLE("{type: box, min: [0, -1, 0.3], max: [2, 0, 1]}"), ":2:27: the obstacle"},
    };
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(test_run("out", "bodies: {a: {geometry: " BAR ", basis: affine, %s" PLANE,
                              cases[k].rest),
                     SUP_BAD_INPUT, "%s", cases[k].rest);
        test_contains(sup_context_error(test_context()), cases[k].message);
    }
    cr_assert_eq(
        test_model(
            "bodies: {a: {geometry: " BAR ", basis: affine}}\nobstacles: {ball: {geometry: {type: "
            "sphere, center: [1, -1, 0.25]}}, rod: {geometry: {type: cylinder, axis: [0, 0, 1]}}, "
            "plate: {geometry: {type: box, min: [0, -2, 0.2], max: [2, 0, 0.3]}}}" PLANE)
            ->obstacle_count,
        3);
}
