// Splats as a body: shapes of known volume, faults of real captures, and the frames written back.
#include <string.h>

#include "config/yaml.h"
#include "plugins/geometry/splats/solid.h"
#include "shape/solid.h"
#include "splat_sketch.h"
#include "support/checks.h"

static const double ball_volume = 4 * SUP_PI / 3;

static size_t parts_of(const sup_shape *shape) {
    const sup_solid *solid = sup_solid_create(test_context(), test_arena(), shape, 3);
    test_require(solid);
    return solid->part_count;
}

static double volume_of(const sup_shape *shape) {
    sup_lattice lattice = sup_lattice_create(shape->bounds, 50000);
    sup_vec3 sides = sup_lattice_sides(&lattice);
    sup_random random = sup_random_create(3, 0);
    double inside = 0;
    for (size_t v = 0; v < sup_cells_count(lattice.cells); v++) {
        sup_vec3 p =
            sup_random_point(&random, sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, v)));
        inside += fixture_inside(shape, p.x, p.y, p.z);
    }
    return inside * sides.x * sides.y * sides.z;
}

static const sup_shape *expect_volume(const char *geometry, double volume, double tolerance) {
    const sup_shape *shape = fixture_shape(geometry);
    EXPECT_NEAR(volume_of(shape) / volume, 1, tolerance);
    return shape;
}

static const char *warnings_of(const sup_shape *shape) {
    sup_text all = sup_text_create(test_arena());
    for (const char *const *w =
             shape->vtable->contents(shape->instance.self, test_arena()).warnings;
         *w; w++)
        sup_text_print(&all, "%s\n", *w);
    return all.data;
}

Test(splat_bodies, the_field_is_the_sum_of_gaussians_widened_by_the_cell) {
    float scales[] = {9, 2, 4}, rotations[] = {0.7F, 0.1F, -0.5F, 0.5F}, opacity = 0.8F;
    sup_splats one = {1, 1, 0, &(sup_vec3){{20.3, 19, 21.6}}, scales, rotations, &opacity};
    sup_raster field = sup_raster_create(test_arena(), (sup_index3){{40, 41, 42}}, sup_vec(0, 0, 0),
                                         sup_mat_identity());
    sup_opacity_add(&field, test_arena(), (sup_splat_set){&one, 2, (uint32_t[]){0, 0}});
    sup_mat3 axes = sup_splat_axes(&one, 0),
             inverse = sup_mat_inverse(sup_mat_mix(1, sup_mat_mul(axes, sup_mat_transpose(axes)),
                                                   pow(SUP_LEAST_WIDTH, 2), sup_mat_identity()));
    double worst = 0;
    for (size_t v = 0; v < sup_cells_count(field.nodes); v++) {
        sup_vec3 d =
            sup_vec_sub(sup_raster_point(&field, sup_cell_index(field.nodes, v)), one.centers[0]);
        worst = sup_max(worst, fabs(field.values[v] -
                                    1.6 * exp(-0.5 * sup_vec_dot(d, sup_mat_apply(inverse, d)))));
    }
    // The tail beyond three deviations, which is left off.
    EXPECT_NEAR(worst, 0, 1.6 * exp(-4.5) * 1.1);
}

Test(splat_bodies, a_shell_fills_to_its_centres_whatever_the_size_of_its_discs) {
    static const double widths[] = {1e-4, 0.05, 0.15};
    for (size_t w = 0; w < SUP_COUNT(widths); w++) {
        const sup_shape *shape = expect_volume(
            saved(sphere(3000, widths[w], 1), w == 0 ? "" : "cell: 0.05"), ball_volume, 0.01);
        EXPECT_NEAR(sup_box_size(shape->bounds), 2, 0.05);
        test_contains(warnings_of(shape), "it is hollow");
    }
    cr_assert_str_empty(test_notes());
}

Test(splat_bodies, the_geometry_conforms_and_a_shell_can_stay_hollow) {
    const sup_shape *shell = fixture_shape(saved(sphere(3000, 0.05, 1), "cell: 0.05, fill: false"));
    cr_assert(!fixture_inside(shell, 0, 0, 0) && !fixture_inside(shell, 0.85, 0, 0) &&
              fixture_inside(shell, 1, 0, 0));
    const sup_shape *thinner =
        fixture_shape("{path: a.ply, cell: 0.05, fill: false, threshold: 1.5}");
    cr_assert_lt(volume_of(thinner), 0.7 * volume_of(shell));
    test_conforms(shell->instance.plugin,
                  (const char *[]){sup_format(test_arena(), "path=%s", test_path("a.ply")),
                                   "cell=0.1", NULL});
}

// All six of the paper's rays from its centre meet it.
Test(splat_bodies, a_slanted_fat_torus_keeps_its_hole) {
    sketch k = sketch_create();
    sup_mat3 R = sup_mat_rotation(sup_vec(-0.675, 0.675, 0));
    for (int s = 0; s < 6000; s++) {
        double u = 2 * SUP_PI * sup_random_uniform(&k.random),
               v = 2 * SUP_PI * sup_random_uniform(&k.random);
        sup_vec3 normal = sup_mat_apply(R, sup_vec(cos(v) * cos(u), cos(v) * sin(u), sin(v)));
        add(&k, sup_vec_step(sup_mat_apply(R, sup_vec(cos(u), sin(u), 0)), 0.7, normal), normal,
            0.06, 0.006);
    }
    const sup_shape *shape =
        expect_volume(saved(k, "cell: 0.06"), 2 * SUP_PI * SUP_PI * 0.49, 0.01);
    cr_assert_not(fixture_inside(shape, 0, 0, 0));
}

Test(splat_bodies, a_shell_with_a_hole_or_without_a_bottom_is_filled) {
    // A cap of height h has the volume pi h^2 (1 - h / 3).
    expect_volume(saved(sphere(3000, 0.05, 0.9), "cell: 0.05"),
                  ball_volume - SUP_PI * 0.01 * (1 - 0.1 / 3), 0.02);
    expect_volume(saved(sphere(3000, 0.05, 0.2), "cell: 0.05"),
                  ball_volume - SUP_PI * 0.64 * (1 - 0.8 / 3), 0.1);
}

Test(splat_bodies, splats_throughout_a_box_have_its_volume) {
    sketch k = sketch_create();
    for (size_t s = 0; s < 4000; s++) {
        sup_index3 at = sup_cell_index((sup_index3){{20, 20, 10}}, s);
        add(&k, sup_vec(at.e[0], at.e[1], at.e[2]), sup_vec(0, 0, 1), 0.7, 0.7);
    }
    expect_volume(saved(k, ""), 4000, 0.03);
}

Test(splat_bodies, a_leaf_has_a_thickness_and_stays_joined) {
    sketch k = sphere(3000, 0.05, 1);
    for (int s = 0; s < 200; s++)
        add(&k, sup_random_point(&k.random, (sup_box){{{1, -0.3, 0}}, {{2, 0.3, 0}}}),
            sup_vec(0, 0, 1), 0.05, 1e-9);
    const sup_shape *shape = expect_volume(saved(k, "cell: 0.05"), ball_volume, 0.04);
    cr_assert(fixture_inside(shape, 1.8, 0, 0) && !fixture_inside(shape, 1.8, 0, 0.1));
    cr_assert_eq(parts_of(shape), 1);
}

Test(splat_bodies, floaters_and_degenerate_splats_leave_the_solid_as_it_is) {
    sketch k = sketch_create();
    add(&k, sup_vec(1e9, 0, 0), sup_vec(0, 0, 1), 0.05, 0.05);
    add_sphere(&k, 3000, 0.05, 1);
    for (int s = 0; s < 60; s++) {
        add(&k, sup_vec_scale(1.5 + s / 20.0, direction(&k)), direction(&k), 0.05, 0.05);
        add(&k, sup_vec_scale(s / 80.0, direction(&k)), direction(&k), 0.05, 0.05);
        add(&k, direction(&k), direction(&k), s % 2 ? 1e12 : 1e-30, s % 3 ? 1e-30 : 1e12);
    }
    const sup_shape *shape = expect_volume(saved(k, "cell: 0.05"), ball_volume, 0.01);
    EXPECT_NEAR(sup_box_size(shape->bounds), 2, 0.05);
    test_contains(warnings_of(shape), "and 40 oversized splats");
    sup_splats splats = splats_of(shape);
    cr_assert(splats.count == k.count && splats.centers[splats.moving].x == 1e9);
}

Test(splat_bodies, a_background_asks_for_a_crop_and_the_saved_keys_give_the_same_solid) {
    sketch k = sphere(3000, 0.01, 1);
    for (int s = 0; s < 300; s++)
        add(&k, sup_vec_scale(4, direction(&k)), direction(&k), 0.01, 0.01);
    const sup_shape *shape = expect_volume(saved(k, ""), ball_volume, 0.01);
    test_contains(test_notes(), "set 'crop'");
    cr_assert_eq(splats_of(shape).moving, 3000);
    const char *keys = sup_yaml_line(test_arena(), shape->instance.setup.config);
    test_contains(keys, "threshold");
    cr_assert_arr_eq(&fixture_shape(keys)->bounds, &shape->bounds, sizeof(sup_box));
}

// Each covers the whole raster, so all of them would take 2.5e9 visits.
Test(splat_bodies, a_crowd_of_large_splats_is_sampled_without_bias) {
    enum { COUNT = 20000 };
    float scales[] = {1e3F, 1e3F, 1e3F}, rotations[] = {1, 0, 0, 0}, opacity = 0.5F;
    sup_splats one = {1, 1, 0, &(sup_vec3){{0, 0, 0}}, scales, rotations, &opacity};
    sup_raster field = sup_raster_create(test_arena(), (sup_index3){{50, 50, 50}}, sup_vec(0, 0, 0),
                                         sup_mat_identity());
    sup_opacity_add(&field, test_arena(),
                    (sup_splat_set){&one, COUNT, SUP_NEW(test_arena(), uint32_t, COUNT)});
    EXPECT_NEAR(field.values[0] / (0.5 * COUNT), 1, 0.5); // three deviations of a sample of 30
}

Test(splat_bodies, keys_that_leave_no_solid_are_refused_with_a_remedy) {
    static const char *const cases[][2] = {
        {"crop: {min: [2, 2, 2], max: [3, 3, 3]}", "coordinates they span {min: [-0.9"},
        {"crop: {min: [0, 2, 0], max: [1, 1, 1]}", "not below its 'max' in y"},
        {"cell: 1e-7", "give at least 0.00"},
        {"cell: 1e200", "give at most"},
        {"cell: 0.2, threshold: 1000", "give a lower 'threshold'"}};
    for (size_t c = 0; c < SUP_COUNT(cases); c++) {
        cr_assert_null(fixture_try(saved(sphere(500, 0.1, 1), cases[c][0])));
        test_contains(test_context()->message, cases[c][1]);
    }
    sketch point = sketch_create();
    add(&point, sup_vec(1, 2, 3), sup_vec(0, 0, 1), 0, 0);
    cr_assert_null(fixture_try(saved(point, "")));
    test_contains(test_context()->message, "have no size");
}

Test(splat_bodies, frames_hold_the_cropped_splats_turned_with_the_body_and_the_rest_as_they_were) {
    sketch k = sketch_create();
    for (int s = 0; s < 100; s++)
        add(&k, sup_vec(0.01 * s, -1.2, 0), sup_vec(0, 1, 0), 0.1, 0.01);
    add_sphere(&k, 500, 0.12, 1);
    const char *geometry = saved(k, "cell: 0.1, crop: {min: [-2, -1.1, -2], max: [2, 2, 2]}");
    sup_splats rest = splats_of(fixture_shape(geometry));
    cr_assert(rest.count == 600 && rest.moving == 500 && rest.centers[599].x == 0.99);
    test_require(
        test_run(
            "out",
            "{time: {step: 0.5, steps: 2}, output: {every: 2, formats: [splats]}, bodies: {ball: "
            "{geometry: %s, basis: affine, quadrature: {type: grid, points: 200}, pins: {all: "
            "{region: {type: sphere, radius: 3}, spin: "
            "{axis: [2, 1, 2], center: [0, 0, 0], degrees_per_second: 60}}}}}}",
            geometry) == SUP_OK);
    sup_splats first = read_frame("out/ball/frame_0000.splats.ply"),
               last = read_frame("out/ball/frame_0001.splats.ply");
    cr_assert(first.count == 600 && last.count == 600 && last.degree == 1);
    sup_mat3 R = sup_mat_rotation(sup_vec_scale(SUP_PI / 9, sup_vec(2, 1, 2)));
    for (size_t s = 0; s < 600; s++) {
        EXPECT_NEAR(miss_of(&rest, &first, s, sup_mat_identity()), 0, 1e-5);
        EXPECT_NEAR(miss_of(&rest, &last, s, s < 500 ? R : sup_mat_identity()), 0, 1e-5);
    }
    const char *header = test_read(test_path("out/ball/frame_0001.splats.ply"));
    test_contains(header, "float z\nproperty float nx\nproperty float ny\nproperty float "
                          "nz\nproperty float f_dc_0\n");
    test_contains(header, "float f_rest_8\nproperty float opacity\nproperty float scale_0\n");
    cr_assert_str_empty(test_notes());
}

Test(splat_bodies, a_body_without_splats_is_written_as_round_ones_with_a_note) {
    test_require(
        test_run("out", "{time: {steps: 0}, output: {formats: [splats]}, bodies: {ball: {geometry: "
                        "{type: sphere, radius: 1}, basis: affine}}}") == SUP_OK);
    test_contains(test_notes(), "the geometry of 'ball' has no splats");
    expect_volume("{path: out/ball/frame_0000.splats.ply, cell: 0.05}", ball_volume, 0.01);
}

static sup_vec3 tear(const void *data, size_t index, sup_vec3 X, sup_mat3 *F) {
    *F = sup_mat_diagonal(-1e6, 2, 0);
    return X;
}

Test(splat_bodies, a_torn_splat_stays_bounded) {
    sup_splats rest = {1,
                       1,
                       0,
                       &(sup_vec3){{0, 0, 0}},
                       (float[]){1, 1, 1},
                       (float[]){1, 0, 0, 0},
                       NULL,
                       (float[3]){0}};
    sup_splats torn = sup_splats_move(test_arena(), &rest,
                                      &(sup_splat_motion){1, sup_mat_identity(), .move = tear});
    EXPECT_NEAR(sup_vec_distance(sup_splat_sizes(&torn, 0), sup_vec(0, 2, SUP_MOST_SPLAT_STRETCH)),
                0, 1e-6);
}

static const char *shared(const char *name) {
    return sup_format(test_arena(), "{path: '%s'}",
                      test_data(sup_format(test_arena(), "splats/%s", name)));
}

Test(splat_bodies, real_objects_are_one_solid_and_real_scenes_ask_for_a_crop) {
    test_skip_if_sanitized();
    // Keenan Crane's mesh has a volume of 0.718 and a length of 1.718; the splats' is 1.
    const sup_shape *spot = expect_volume(shared("spot_10k.splat"), 0.718 / pow(1.718, 3), 0.02);
    cr_assert_eq(spot->vtable->contents(spot->instance.self, test_arena()).up.y, -1);
    cr_assert_eq(parts_of(fixture_shape(shared("plant.splat"))), 1);
    cr_assert_str_empty(test_notes());
    const sup_shape *desk = fixture_shape(shared("yashica-t4.spz"));
    cr_assert_eq(desk->vtable->contents(desk->instance.self, test_arena()).up.y, 1);
    test_contains(test_notes(), "looks like a scene with a background");
}
