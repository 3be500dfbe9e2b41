// Obstacles of every geometry: solids, creases, wires and open meshes.
#include "contact/field.h"
#include "core/npy.h"
#include "core/random.h"
#include "shape/obstacle.h"
#include "sim/blocks.h"

#define QUAD "v -1 0 -1\nv 1 0 -1\nv 1 0 1\nv -1 0 1\nf 1 2 3 4\n"
// A box without a lid, whose floor is y = 0. Its winding number is above a half within it.
#define TRAY                                                                                       \
    "v -.2 0 -.2\nv .2 0 -.2\nv .2 0 .2\nv -.2 0 .2\nv -.2 .4 -.2\nv .2 .4 -.2\nv .2 .4 .2\n"      \
    "v -.2 .4 .2\nf 1 2 3 4\nf 1 5 6 2\nf 2 6 7 3\nf 3 7 8 4\nf 4 8 5 1\n"
#define WALL(normal) "{type: halfspace, point: [0, 0, 0], normal: " normal "}"
#define NEEDLE "{type: cylinder, center: [0.003, -0.52, 0.007], radius: 0.0005, height: 1}"

static sup_system *brick_on(const char *geometry, int way, const char *keys) {
    return test_system("bodies: {b: {" BRICK ", " STIFF "%s}}\nobstacles: {o: {geometry: %s}}\n%s"
                       "time: {step: 0.01}",
                       keys, geometry, way_of(way, 0.5));
}

// The obstacle's top is 2 cm below the brick, which would fall 7 cm in the time.
static void expect_to_hold(const char *geometry, double tolerance) {
    for (int way = 0; way < IMPLICIT_WAYS; way++) {
        sup_system *system = brick_on(geometry, way, "");
        test_steps(system, 12);
        cr_expect_lt(fabs(moved_at(system, 0).y + 0.02), tolerance, "%s, way %d: it fell %g",
                     geometry, way, -moved_at(system, 0).y);
    }
}

Test(obstacles, each_shape_with_a_formula_stops_a_brick_at_its_top) {
    expect_to_hold("{type: box, min: [-1, -1, -1], max: [1, -0.02, 1]}", 1e-3);
    test_skip_if_sanitized();
    expect_to_hold("{type: sphere, center: [0, -0.32, 0], radius: 0.3}", 1e-3);
    expect_to_hold("{type: sdf, formula: 'exp(30*(y + 0.02)) - 1'}", 1e-3);
}

Test(obstacles, each_shape_from_a_file_stops_a_brick_at_its_top) {
    test_skip_if_sanitized();
    test_file("one.mesh", "MeshVersionFormatted 1\nDimension 3\nVertices\n4\n-1 0 -1 0\n1 0 -1 0\n"
                          "0 0 1 0\n0 -1 0 0\nTetrahedra\n1\n1 2 3 4 0\nEnd\n");
    expect_to_hold("{path: one.mesh, translate: [0, -0.02, 0]}", 1e-3);
    double voxels[5 * 5 * 5] = {0};
    for (int k = 0; k < 27; k++)
        voxels[31 + 25 * (k / 9) + 5 * (k / 3 % 3) + k % 3] = 1;
    test_require(
        sup_npy_write(test_context(), test_path("scan.npy"), &(sup_array){3, {5, 5, 5}, voxels}));
    // The level 0.5 is on the voxels' faces, 4 spacings up.
    expect_to_hold("{type: volume, path: scan.npy, spacing: 0.2, threshold: 0.5, translate: [-0.5, "
                   "-0.82, -0.5]}",
                   2e-3);
}

Test(obstacles, a_needle_or_a_wire_finer_than_a_body_s_vertices_does_not_pass_a_barrier) {
    test_skip_if_sanitized();
    const char *geometries[] = {
        NEEDLE, "{type: cylinder, center: [0, -0.02, 0.007], axis: [1, 0, 0.3], radius: 0.0005}",
        ("{type: sdf, union: [{type: halfspace, point: [0, -1, 0]}, " NEEDLE "]}"),
        ("{type: sdf, union: [{type: box, min: [-1, -2, -1], max: [1, -0.9, 1]}, " NEEDLE "]}")};
    for (size_t k = 0; k < SUP_COUNT(geometries); k++) {
        sup_system *system = brick_on(geometries[k], BARRIER, ", velocity: [0, -3, 0]");
        test_steps(system, 3);
        cr_expect_gt(test_displacement(system, 0, sup_vec(0.003, 0.0002, 0.007)).y, -0.021, "%zu",
                     k);
    }
}

static sup_vec3 driven_into(const char *obstacles, int way) {
    sup_system *system = test_system(
        "bodies: {b: {" BOX("[0.01, 0.012, 0.014]",
                            "[0.21, 0.212, 0.214]") ", " SOFT "}}\nobstacles: {%s}\ngravity: [-30, "
                                                    "-30, -30]\n%stime: {step: 0.01}",
        obstacles, way_of(way, 0));
    test_steps(system, 8);
    return moved_at(system, 0);
}

Test(obstacles, a_block_driven_into_a_hollow_corner_meets_it_as_three_walls) {
    test_skip_if_sanitized();
    const char *corners[] = {
        "o: {geometry: {type: sdf, formula: 'min(x, min(3*y, z))'}}",
        "o: {geometry: {type: sdf, difference: [{type: halfspace, point: [0, 1, 0]}, box]}}"};
    for (int way = 0; way < IMPLICIT_WAYS; way++) {
        sup_vec3 apart = driven_into(
            "x: {geometry: " WALL("[1, 0, 0]") "}, y: {geometry: " GROUND
                                               "}, z: {geometry: " WALL("[0, 0, 1]") "}",
            way);
        for (size_t k = 0; k < SUP_COUNT(corners); k++)
            EXPECT_NEAR(sup_vec_distance(driven_into(corners[k], way), apart), 0, 5e-5);
    }
}

static sup_distance_field field_of(const char *geometry) {
    const sup_shape *shape =
        sup_obstacle_create(test_context(), test_arena(), test_config("geometry", geometry));
    test_require(shape);
    return (sup_distance_field){shape, .has_creases = true};
}

// Of (reach - gap)^2 / 2 over the walls, and its gradient.
static double energy_at(const sup_distance_field *field, sup_vec3 x, double reach,
                        sup_vec3 *slope) {
    sup_wall walls[SUP_MOST_WALLS];
    walls->distance = sup_field_distance(field, x, INFINITY, &walls->normal);
    double energy = 0;
    *slope = sup_vec(0, 0, 0);
    for (int k = sup_field_walls(field, x, reach, walls) - 1; k >= 0; k--) {
        double depth = sup_max(reach - walls[k].distance, 0);
        energy += depth * depth / 2;
        *slope = sup_vec_step(*slope, -depth, walls[k].normal);
    }
    return energy;
}

Test(obstacles, the_energy_has_no_kink_in_a_groove_of_any_angle) {
    sup_random random = sup_random_create(1, 0);
    for (int trial = 0; trial < 12; trial++) {
        double rise = 0.02 * pow(1.6, trial), reach = trial % 3 == 2 ? 0 : 1e-3, h = 1e-8;
        sup_distance_field field = field_of(sup_format(
            test_arena(), "{type: sdf, union: [" WALL("[%g, 1, 0]") ", " WALL("[%g, 1, 0]") "]}",
            rise, -rise));
        for (int k = 0; k < 20; k++) {
            double height = (reach > 0 ? 1 : -1) * 1e-3 * (0.1 + 0.8 * sup_random_uniform(&random));
            // The first point is on the crease's middle plane, where the distance has its kink.
            sup_vec3 x = sup_vec(k ? 0.3 * height * sup_random_uniform(&random) : 0,
                                 height * hypot(1, rise), 0),
                     slope, unused;
            energy_at(&field, x, reach, &slope);
            for (int i = 0; i < 2; i++) {
                sup_vec3 way = sup_vec(i == 0, i == 1, 0);
                EXPECT_NEAR((energy_at(&field, sup_vec_step(x, h, way), reach, &unused) -
                             energy_at(&field, sup_vec_step(x, -h, way), reach, &unused)) /
                                (2 * h),
                            slope.e[i], 1e-7);
            }
        }
    }
}

Test(obstacles, an_open_mesh_stops_a_fast_brick_from_either_side_without_a_note) {
    test_file("quad.obj", QUAD);
    for (int way = 0; way < WAYS; way++)
        for (int side = way % 2; side < 2; side += way == 1 ? 1 : 2) {
            sup_system *system =
                brick_on(side ? "{path: quad.obj, translate: [0, 0.1012, 0]}"
                              : "{path: quad.obj, translate: [0, -0.0008, 0]}",
                         way, side ? ", velocity: [0, 15, 0]" : ", velocity: [0, -15, 0]");
            test_steps(system, 3);
            cr_expect_lt((side ? 1 : -1) * moved_at(system, 0).y, 0.02, "way %d, side %d", way,
                         side);
        }
    cr_assert_str_empty(test_notes());
}

Test(obstacles, a_tray_holds_a_brick_within_it_and_its_saved_scene_repeats_the_run) {
    test_skip_if_sanitized();
    test_file("tray.obj", TRAY);
    for (int way = 0; way < IMPLICIT_WAYS; way++) {
        test_require(
            test_run(
                "out",
                "bodies: {b: {" BRICK ", " STIFF ", velocity: [3, 0, 0]}}\n"
                "obstacles: {o: {geometry: tray.obj}}\n%stime: {step: 0.01, steps: 8}\n" UNSEEN,
                way_of(way, 0)) == SUP_OK);
        cr_expect_leq(column_of("momentum_x")[8], 1e-3);
        test_require(test_run("again", "%s", test_read(test_path("out/config.yaml"))) == SUP_OK);
        cr_expect_str_eq(test_read(test_path("out/history.csv")),
                         test_read(test_path("again/history.csv")));
    }
    cr_assert_str_empty(test_notes());
    cr_assert_eq(test_run("out", "bodies: {b: {" BRICK ", " STIFF "}}\ncontact: ipc\n"
                                 "obstacles: {o: {geometry: {path: tray.obj, open: false}}}"),
                 SUP_BAD_INPUT);
}

Test(obstacles, half_of_a_sheet_s_thickness_is_on_each_side) {
    test_file("quad.obj", QUAD);
    expect_to_hold("{path: quad.obj, thickness: 0.02, scale: 2, translate: [0, -0.04, 0]}", 5e-4);
}

Test(obstacles, a_brick_slides_off_the_rim_of_a_sheet_and_falls_freely) {
    test_skip_if_sanitized();
    test_file("quad.obj", QUAD);
    for (int way = 0; way < WAYS; way++) {
        sup_system *system =
            brick_on("{path: quad.obj, scale: 0.15}", way, ", velocity: [2, 0, 0]");
        test_steps(system, 25);
        EXPECT_NEAR(sup_vec_distance(acceleration_of(system, 0, 2), sup_vec(0, -9.8, 0)), 0, 0.02);
    }
}

Test(obstacles, an_open_gutter_holds_a_brick_by_its_corners_in_plane_strain) {
    test_file("gutter.obj", "v -.5 .38 -1\nv -.5 .38 1\nv 0 -.12 -1\nv 0 -.12 1\nv .5 .38 -1\n"
                            "v .5 .38 1\nf 1 2 4 3\nf 3 4 6 5\n");
    for (int way = 0; way < IMPLICIT_WAYS; way++) {
        sup_system *system =
            test_system("bodies: {b: {" BRICK ", " STIFF "}}\ndimensions: 2\n"
                        "obstacles: {o: {geometry: gutter.obj}}\n%stime: {step: 0.01}",
                        way_of(way, 0.5));
        test_steps(system, 15);
        // A penalty's points are 3 mm apart, and a corner may lie between two.
        EXPECT_NEAR(moved_at(system, 0).y, -0.0202, way == BARRIER ? 4e-4 : 2e-3);
    }
}

Test(obstacles, a_body_sinks_into_a_barrier_alike_whichever_body_is_listed_first) {
    test_skip_if_sanitized();
    const char *small = "b: {" BRICK ", " STIFF "}",
               *large = "c: {" BOX("[5, 5, 5]", "[25, 25, 25]") ", " STIFF "}";
    double sunk[2];
    for (size_t k = 0; k < 2; k++) {
        sup_system *system = test_system(
            "bodies: {%s, %s}\nobstacles: {o: {geometry: {type: box, min: [-0.05, -1, -0.05], max: "
            "[0.05, 0, 0.05]}}}\ncontact: {type: ipc, stiffness: 1e4}\ntime: {step: 0.02}",
            k ? large : small, k ? small : large);
        test_steps(system, 5);
        sunk[k] = moved_at(system, k).y;
    }
    cr_assert_lt(sunk[0], -1e-5);
    EXPECT_NEAR(sunk[1], sunk[0], 1e-6);
}

Test(obstacles, a_flat_box_is_refused_by_a_penalty) {
    cr_assert_eq(test_run("out", "bodies: {b: {" BRICK ", " STIFF "}}\n"
                                 "obstacles: {o: {" BOX("[-1, 0, -1]", "[1, 0, 1]") "}}"),
                 SUP_BAD_INPUT);
    test_contains(sup_context_error(test_context()), "test.yaml:2:27: the obstacle 'o' is flat");
}
