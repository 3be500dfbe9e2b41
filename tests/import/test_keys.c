// What each of PhysGaussian's keys comes to in the scene, or why it is refused.
#include <string.h>

#include "config/yaml.h"
#include "import/rod.h"
#include "sim/subject.h"

static bool agree(const sup_node *a, const sup_node *b) {
    double x = 0, y = 0;
    if (sup_node_parse_number(a, &x) && sup_node_parse_number(b, &y))
        return fabs(x - y) <= 1e-6 * fabs(y) + 1e-9;
    if (a->kind != b->kind || a->count != b->count)
        return false;
    bool same = a->kind != SUP_NODE_SCALAR || strcmp(a->text, b->text) == 0;
    for (size_t k = 0; same && k < a->count; k++) {
        const sup_node *other =
            a->kind == SUP_NODE_MAP ? sup_node_get(b, a->items[k]->key) : b->items[k];
        same = other && agree(a->items[k], other);
    }
    return same;
}

// `expected` maps paths, as rod_find takes them, to values; null is for what must be absent.
static void expect(const sup_node *scene, const char *expected) {
    const sup_node *map = test_yaml(sup_format(test_arena(), "{%s}", expected));
    for (size_t k = 0; k < map->count; k++) {
        const sup_node *value = map->items[k], *found = rod_find(scene, value->key);
        cr_expect(found ? agree(found, value) : value->kind == SUP_NODE_NULL, "%s is %s",
                  value->key, found ? sup_yaml_line(test_arena(), found) : "absent");
    }
}

Test(imported_keys, an_empty_config_has_their_defaults) {
    expect(rod_import(" "),
           "time: {step: 0.01, steps: 100}, integrator.substep: 1e-4, gravity: [0, 0, -9.8], "
           "~.geometry.min_opacity: 0.02, ~.geometry.scale: 0.03225806452, ~.geometry.fill: false, "
           "~.basis: {type: mpm, cell: 0.04, precision: single, volumes: cells, filling: false}, "
           "~.material: {type: fixed_corotated, young: 1e5, poisson: 0.4, density: 200}, "
           "~.plasticity: null, output.every: 1, output.picture.camera.target: [1, 1, 1], "
           "output.picture.camera.up: [0, 0, 1]");
    test_contains(test_notes(), "there is no 'g'");
}

Test(imported_keys, the_grid_and_the_time_follow_their_keys) {
    expect(rod_import("grid_lim: 3, n_grid: 12, substep_dt: 0.003, frame_dt: 0.01, frame_num: 7, "
                      "g: [1, 2, 3], rpic_damping: 0.5, grid_v_damping_scale: 0.5, pic_damping: 1"),
           "time: {step: 0.009, steps: 7}, integrator.substep: 0.003, gravity: [1, 2, 3], "
           "~.basis.cell: 0.25, ~.basis.rpic: 0.5, ~.basis.drag: 231.0490602");
    test_contains(test_notes(), "a frame is 3 whole substeps");
    test_contains(test_notes(), "'pic_damping' has no effect");
    expect(
        rod_import("substep_dt: 2e-5, frame_dt: 4e-2, rpic_damping: -1, grid_v_damping_scale: 1.1"),
        "time.step: 0.04, ~.basis.transfer: pic, ~.basis.rpic: null, ~.basis.drag: null");
}

// A quarter turn about z and then one about y take (x, y, z) to (z, x, y).
Test(imported_keys, faint_splats_go_the_rest_turn_and_those_in_the_area_are_scaled_and_centred) {
    sup_system *system =
        rod_system(rod_import("opacity_threshold: 0.7, rotation_degree: [90, 90], rotation_axis: "
                              "[2, 1], sim_area: [42.5, 99, 0, 12.5, 0, 99], scale: 0.5"));
    const sup_shape *shape = system->model->objects->shape;
    sup_splats splats = shape->vtable->splats(shape->instance.self);
    cr_assert_eq(splats.count, 384);  // 24 layers of 16
    cr_assert_eq(splats.moving, 132); // 11 layers of 12
    // What is chosen spans 43 to 53, 10 to 12 and 20 to 23.
    EXPECT_NEAR(sup_vec_distance(sup_shape_place(shape, sup_vec(12, 20, 53)),
                                 sup_vec(1.25, 1.05, 1 - 0.075)),
                0, 1e-8);
    cr_assert_not(sup_shape_holds(shape, sup_vec(0.7, 1, 1)));
}

Test(imported_keys, any_list_of_turns_is_applied_in_its_order) {
    test_skip_if_sanitized();
    sup_random random = sup_random_create(7, 0);
    for (int trial = 0; trial < 3; trial++) {
        int axes[3], degrees[3];
        sup_vec3 v = sup_vec(1, 2, 3);
        for (int k = 0; k < 3; k++) {
            int axis = axes[k] = (int)(sup_random_next(&random) % 3);
            degrees[k] = (int)(sup_random_next(&random) % 360);
            double angle = degrees[k] * SUP_PI / 180, a = v.e[(axis + 1) % 3],
                   b = v.e[(axis + 2) % 3];
            v.e[(axis + 1) % 3] = cos(angle) * a - sin(angle) * b;
            v.e[(axis + 2) % 3] = sin(angle) * a + cos(angle) * b;
        }
        const sup_node *scene =
            rod_import("rotation_degree: [%d, %d, %d], rotation_axis: [%d, %d, %d]", degrees[0],
                       degrees[1], degrees[2], axes[0], axes[1], axes[2]);
        sup_node *geometry = sup_check_plugin(test_context(), test_arena(),
                                              rod_find(scene, "~.geometry"), "geometry");
        const sup_shape *shape = sup_shape_create(test_context(), test_arena(), geometry);
        EXPECT_NEAR(sup_vec_distance(sup_mat_apply(shape->rotation, sup_vec(1, 2, 3)), v), 0, 1e-7);
        EXPECT_NEAR(
            sup_vec_distance(sup_shape_place(shape, sup_vec(11.5, 21.5, 45.5)), sup_vec(1, 1, 1)),
            0, 1e-7);
    }
}

Test(imported_keys, each_material_takes_its_own_keys_and_names_the_others) {
    test_skip_if_sanitized();
    static const char *const cases[][2] = {
        {"material: metal, hardening: 0, xi: 3", "~.material.type: hencky, ~.plasticity: {type: "
                                                 "von_mises, yield_stress: 30, hardening: 0}"},
        {"material: sand, friction_angle: 40",
         "~.basis.volumes: even, ~.plasticity: {type: drucker_prager, friction_angle: 40}"},
        {"material: foam", "~.plasticity: {type: von_mises, yield_stress: 24.49489743}"},
        {"material: snow, hardening: 1, xi: 4", "~.plasticity: {type: snow, hardening: 4}"},
        {"material: plasticine, softening: 50, "
         "additional_material_params: [{point: [1, 1, 1], size: [1, 1, 0.1], E: 500, nu: 0}]",
         "~.material: {type: fixed_corotated, young: 1000, poisson: 0.25, density: 3}, "
         "~.plasticity.hardening: -0.0625, ~.regions.part_0: {region: {type: box, min: [0, 0, "
         "0.9], "
         "max: [2, 2, 1.1]}, material: {young: 500, poisson: 0, density: 3}, "
         "plasticity: {hardening: -0.1}}"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++)
        expect(rod_import("E: 1000, nu: 0.25, density: 3, yield_stress: 30, %s", cases[k][0]),
               cases[k][1]);
    test_contains(test_notes(), "'xi' has no effect: 'hardening' is not 1");
    test_contains(test_notes(), "'yield_stress' has no effect: sand does not use it");
    test_contains(test_notes(), "at a plastic shear of 0.6 no strength is left");
}

static const sup_rule *particles_of(const sup_node *scene) {
    return &sup_system_subject(rod_system(scene), 0).table->rule;
}

// The filling's cells are 0.5 / 16, with eight particles in each: four to the grid's 1/16.
Test(imported_keys, filling_has_their_spacing_and_keeps_within_their_boundary) {
    const sup_node *scene = rod_import(
        ROD "particle_filling: {n_grid: 16, max_partciels_per_cell: 8, search_threshold: 2, "
            "density_threshold: 1.5, boundary: [0.75, 1.25, 0.75, 1.25, 0.6, 0.8], smooth: true, "
            "search_exclude_direction: -1, ray_cast_direction: 2, visualize: true}");
    expect(scene, "~.geometry.fill: true, ~.geometry.cell: 1, ~.geometry.threshold: 1.5, "
                  "~.basis.particles: 4, output.splats.filling: true");
    const sup_rule *rule = particles_of(scene);
    cr_assert_gt(rule->count, ROD_SPLATS + 500);
    for (size_t p = ROD_SPLATS; p < rule->count; p++)
        EXPECT_NEAR(rule->points[p].z, 0.7, 0.1);
    static const char *const idle[] = {"search_threshold", "smooth", "search_exclude_direction",
                                       "ray_cast_direction"};
    for (size_t k = 0; k < SUP_COUNT(idle); k++)
        test_contains(test_notes(), sup_format(test_arena(), "'%s' has no effect", idle[k]));
}

Test(imported_keys, filling_gives_way_where_it_would_lose_the_body_or_pass_its_limit) {
    test_skip_if_sanitized();
    const sup_node *scene =
        rod_import(ROD "particle_filling: {search_threshold: 90, density_threshold: 99, "
                       "max_particles_num: 2000}");
    expect(scene, "~.geometry.threshold: null, ~.geometry.cell: 0.5, output.splats.filling: false");
    test_contains(test_notes(), "a 'search_threshold' of 90 would lose part of the body");
    test_contains(test_notes(), "to keep within 'max_particles_num'");
    cr_assert_leq(particles_of(scene)->count, ROD_SPLATS + 2000);
}

Test(imported_keys, conditions_that_cannot_act_are_left_out_and_named) {
    const sup_node *scene = rod_import(
        ROD "boundary_conditions: [\n"
            "{type: enforce_particle_translation, point: [0, 0, 0], size: [0.1, 1, 1], velocity: "
            "[0, 0, 0]},\n"
            "{type: particle_impulse, force: [1, 0, 0], num_dt: 0},\n"
            "{type: bounding_box, start_time: 2, end_time: 1},\n"
            "{type: cuboid, point: [1, 1, 1.03], size: [1, 1, 0.01], velocity: [0, 0, 0]},\n"
            "{type: surface_collider, point: [1, 1, 1], normal: [0, 1, 0], surface: cut, friction: "
            "1, start_time: 1, end_time: 2}]");
    expect(scene,
           "~.pins: null, ~.loads: null, obstacles: {collider_4: {geometry: {type: halfspace, "
           "point: [1, 0.96875, 1], normal: [0, 1, 0]}, surface: sticky, hidden: true, from: 1, "
           "until: 2}}");
    test_contains(test_notes(), "config.json:2:1: translation_0 holds none of the body");
    test_contains(test_notes(), "config.json:3:1: impulse_1 lasts no time");
    test_contains(test_notes(), "wall_2 ends no later than it starts");
    test_contains(test_notes(), "config.json:5:1: cuboid_3 is too thin");
    test_contains(test_notes(), "'cut' is taken for 'sticky'");
    test_contains(test_notes(), "'friction' has no effect");
}

// Azimuth 0 is along the file's (1, 1, 1) less its upward part, which the turn makes (-1, 1, 0).
// Azimuth 90 is then along that x up, which is (1, 1, 0). The radius is in the file's units.
Test(imported_keys, a_camera_on_a_sphere_has_their_axes_and_rates) {
    expect(rod_import(ROD "rotation_degree: [90], rotation_axis: [2], default_camera_index: -1, "
                          "mpm_space_viewpoint_center: [1, 2, 3], init_azimuthm: 45, "
                          "init_elevation: 30, init_radius: 64, move_camera: true, delta_a: 1, "
                          "delta_e: 2, delta_r: 4, mpm_space_vertical_upward_axis: [0, 0, 5]"),
           "output.picture.camera: {field_of_view: 40, position: [1, 3.732050808, 4], "
           "target: [1, 2, 3], up: [0, 0, 1], orbit: {azimuth: -100, elevation: 200, distance: "
           "12.5}}");
}

// The second is 64 from the rod's middle along x, and looks back at it with z up.
Test(imported_keys, a_saved_camera_is_placed_as_the_splats_are) {
    test_file("cameras.json",
              "[{}, {\"id\": 1, \"img_name\": \"b\", \"width\": 300, \"height\": 200, \"fx\": 100, "
              "\"fy\": 100, \"position\": [75.5, 21.5, 45.5], "
              "\"rotation\": [[0, 0, -1], [1, 0, 0], [0, -1, 0]]}]");
    expect(rod_import(ROD "rotation_degree: [90], rotation_axis: [2], default_camera_index: 1, "
                          "show_hint: true, init_radius: 2, move_camera: true"),
           "output.picture: {floor: false, width: 300, height: 200, camera: {field_of_view: 90, "
           "position: [1, 3, 1], target: [1, 2, 1], up: [0, 0, 1]}}");
    test_contains(test_notes(), "is at init_azimuthm 45, init_elevation");
    test_contains(test_notes(), "init_radius 64");
    test_contains(test_notes(), "there is no use for 'init_radius', 'move_camera'");
    cr_assert_null(rod_import("default_camera_index: 2"));
    test_contains(sup_context_error(test_context()), "cameras.json lists 2");
}

Test(imported_keys, what_cannot_be_honoured_is_refused_at_its_line) {
    static const char *const cases[][2] = {
        {"init_azimuth: 3",
         "unknown key 'init_azimuth' in the config; did you mean 'init_azimuthm'"},
        {"particle_filling: {max_particles_per_cell: 1}", "did you mean 'max_partciels_per_cell'"},
        {"material: jely", "did you mean 'jelly'"},
        {"move_camera: 1", "'move_camera' is '1'; give true or false"},
        {"g: 9.8", "give three numbers"},
        {"nu: 0.5", "below 0.5"},
        {"E: 1, E: 2", "'E' is given twice"},
        {"frame_dt: 1e-5", "shorter than a substep"},
        {"rotation_degree: [1, 2], rotation_axis: [0]", "give an axis for each angle"},
        {"sim_area: [0, 1]", "six numbers"},
        {"sim_area: [0, 1, 1, 0, 0, 1]", "'sim_area' is empty in y"},
        {"sim_area: [0, 1, 0, 1, 0, 1]", "no splat of"},
        {"mpm_space_vertical_upward_axis: [0, 0, 0]", "is zero"},
        {"default_camera_index: -1", "there is no 'init_azimuthm'"},
        {"material: plasticine, yield_stress: 1, softening: 1e6", "keep its fall under 2 mu"},
        {"boundary_conditions: [3]", "give a map with a 'type'"},
        {"boundary_conditions: [{type: cubiod}]", "did you mean 'cuboid'"},
        {"boundary_conditions: [{type: particle_impulse}]", "has no 'force'"},
        {"boundary_conditions: [{type: bounding_box, padding: 3}]", "unknown key 'padding'"},
        {"boundary_conditions: [{type: release_particles_sequentially, normal: [1, 1, 0], "
         "start_position: 0, end_position: 1, end_time: 1}]",
         "along x, y or z"},
        {"boundary_conditions: [{type: release_particles_sequentially, normal: [1, 0, 0], "
         "start_position: 0, end_position: 1, end_time: 1, num_layers: 65}]",
         "give fewer 'num_layers'"},
        {"material: snow, hardening: 1, xi: 1000", "at most 100"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_null(rod_import("\n\n%s", cases[k][0]), "%s", cases[k][0]);
        cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
        test_contains(sup_context_error(test_context()), "config.json:3:");
        test_contains(sup_context_error(test_context()), cases[k][1]);
    }
}

Test(imported_keys, the_keys_that_an_import_writes_are_refused_where_they_mean_nothing) {
    test_skip_if_sanitized();
    rod_save("rod.splat");
    static const char *const cases[][2] = {
        {"geometry: box, basis: {type: mpm, volumes: cells}", "for particles that are splats"},
        {"geometry: rod.splat, basis: {type: mpm, filling: {min: [0, 1, 0], max: [1, 0, 1]}}",
         "empty in y"},
        {"geometry: box, basis: affine, pins: {p: {region: box, overrides: true}}",
         "'overrides' is for bodies of particles"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(test_run("out", "bodies: {a: {%s}}", cases[k][0]), SUP_BAD_INPUT);
        test_contains(sup_context_error(test_context()), cases[k][1]);
    }
}
