// What a mesh fills, whatever state it is in, and what it shows.
#include <string.h>

#include "core/random.h"
#include "fixtures.h"
#include "shape/solid.h"

static const char square[] = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 1 2 3 4\n";

// A cube from 0 to 4, and a cube of side 2 from (x, 1, 1).
static const sup_shape *two_cubes(unsigned first_inward, double x, unsigned second_inward) {
    sup_text obj = sup_text_create(test_arena());
    fixture_add_cube(&obj, sup_vec(0, 0, 0), 4, first_inward);
    fixture_add_cube(&obj, sup_vec(x, 1, 1), 2, second_inward);
    return fixture_mesh(obj.data);
}

Test(mesh, a_cube_is_solid_and_shown_outward_however_its_faces_wind) {
    for (unsigned inward = 0; inward <= ALL_FACES; inward++) {
        sup_text obj = sup_text_create(test_arena());
        fixture_add_cube(&obj, sup_vec(0, 0, 0), 1, inward);
        const sup_shape *cube = fixture_mesh(obj.data);
        EXPECT_NEAR(fixture_distance(cube, sup_vec(0.1, 0.3, 0.6)), -0.1, 1e-15);
        EXPECT_NEAR(fixture_surface_volume(cube), 1, 1e-12);
    }
    cr_assert_str_empty(test_notes());
}

Test(mesh, overlapping_parts_make_their_union_even_if_one_is_inside_out) {
    for (unsigned which = 0; which < 4; which++) {
        const sup_shape *both = two_cubes(which % 2 * ALL_FACES, 3, which / 2 * ALL_FACES);
        cr_assert(fixture_inside(both, 1, 2, 2.1) && fixture_inside(both, 3.5, 2, 2.1) &&
                  fixture_inside(both, 4.5, 2, 2.1));
        cr_assert_not(fixture_inside(both, 4.5, 0.5, 2));
    }
}

Test(mesh, a_cavity_stays_hollow_even_if_the_whole_is_inside_out) {
    for (unsigned outer = 0; outer <= ALL_FACES; outer += ALL_FACES) {
        const sup_shape *hollow = two_cubes(outer, 1, ALL_FACES - outer);
        EXPECT_NEAR(fixture_distance(hollow, sup_vec(2, 2.25, 2.1)), 0.75, 1e-15);
        cr_assert(fixture_inside(hollow, 0.5, 2, 2.1));
        EXPECT_NEAR(fixture_surface_volume(hollow), 64 - 8, 1e-10);
    }
}

Test(mesh, a_part_within_another_that_faces_the_same_way_is_no_cavity) {
    cr_assert(fixture_inside(two_cubes(0, 1, 0), 2, 2.25, 2.1));
    cr_assert(fixture_inside(two_cubes(ALL_FACES, 1, ALL_FACES), 2, 2.25, 2.1));
}

Test(mesh, cubes_that_share_faces_are_one_solid_without_walls) {
    sup_text obj = sup_text_create(test_arena());
    for (int i = 0; i < 3; i++)
        fixture_add_cube(&obj, sup_vec(i, 0, 0), 1, 0);
    const sup_shape *row = fixture_mesh(obj.data);
    EXPECT_NEAR(fixture_distance(row, sup_vec(1, 0.5, 0.4)), -0.4, 1e-15);
    EXPECT_NEAR(fixture_surface_volume(row), 3, 1e-12);
}

Test(mesh, faces_that_are_given_twice_or_with_both_sides_count_once) {
    for (unsigned inward = 0; inward <= ALL_FACES; inward += ALL_FACES) {
        sup_text obj = sup_text_create(test_arena());
        fixture_add_cube(&obj, sup_vec(0, 0, 0), 1, 0);
        fixture_add_cube(&obj, sup_vec(0, 0, 0), 1, inward);
        const sup_shape *cube = fixture_mesh(obj.data);
        cr_assert(fixture_inside(cube, 0.5, 0.3, 0.6));
        EXPECT_NEAR(fixture_surface_volume(cube), 1, 1e-12);
    }
}

Test(mesh, a_soup_of_faces_that_do_not_meet_is_filled) {
    sup_random random = sup_random_create(1, 0);
    sup_text obj = sup_text_create(test_arena());
    for (int i = 0; i < 24; i++) {
        unsigned v = fixture_cube_faces[i / 4][3 - i % 4];
        sup_vec3 jitter = sup_random_point(&random, (sup_box){{{0}}, {{1e-3, 1e-3, 1e-3}}});
        sup_text_print(&obj, "v %g %g %g\n%s", jitter.x + (v & 1U), jitter.y + (v >> 1U & 1U),
                       jitter.z + (v >> 2U), i % 4 == 3 ? "f -4 -3 -2 -1\n" : "");
    }
    const sup_shape *cube = fixture_mesh(obj.data);
    cr_assert(fixture_inside(cube, 0.5, 0.5, 0.5) && fixture_inside(cube, 0.05, 0.9, 0.5));
    EXPECT_NEAR(fixture_surface_volume(cube), 1, 0.01);
}

Test(mesh, a_box_without_a_lid_is_filled_and_the_user_is_told) {
    sup_text obj = sup_text_create(test_arena());
    fixture_add_cube(&obj, sup_vec(0, 0, 0), 1, 0);
    *strrchr(obj.data, 'f') = '\0';
    const sup_solid *solid =
        sup_solid_create(test_context(), test_arena(), fixture_mesh(obj.data), 3);
    test_require(solid);
    EXPECT_NEAR(solid->volume, 1, 0.005);
    test_contains(test_notes(), "model has 4 open edges, and is filled");
}

Test(mesh, an_open_sheet_is_given_a_thickness_and_the_user_is_told) {
    const sup_shape *sheet = fixture_mesh(square);
    test_contains(test_notes(), "model is an open sheet, so it is given a thickness of 0.04");
    EXPECT_NEAR(sup_node_number(sheet->instance.setup.config, "thickness"), 0.04, 0);
    EXPECT_NEAR(fixture_distance(sheet, sup_vec(1, 1.5, -0.5)), 0.48, 1e-15);
    const sup_solid *solid = sup_solid_create(test_context(), test_arena(), sheet, 3);
    test_require(solid);
    // Steiner's formula: a slab, half a cylinder along each side, and a ball between the corners.
    double r = 0.02, volume = 4 * 2 * r + 8 * SUP_PI * r * r / 2 + 4 * SUP_PI * r * r * r / 3;
    EXPECT_NEAR(solid->volume / volume, 1, 0.005);
    cr_assert_eq(solid->part_count, 1);
}

Test(mesh, a_curved_sheet_is_a_sheet_too) {
    sup_text obj = sup_text_create(test_arena());
    for (int i = 0; i <= 20; i++)
        sup_text_print(&obj, "v %g %g 0\nv %g %g 3\n%s", cos(SUP_PI * i / 20), sin(SUP_PI * i / 20),
                       cos(SUP_PI * i / 20), sin(SUP_PI * i / 20), i ? "f -4 -2 -1 -3\n" : "");
    const sup_shape *gutter = fixture_mesh(obj.data);
    cr_assert(fixture_inside(gutter, 0, 1.02, 1) && !fixture_inside(gutter, 0, 0.9, 1.5));
}

Test(mesh, a_given_thickness_makes_a_closed_mesh_a_shell_and_zero_fills_a_sheet) {
    test_file("torus.obj", fixture_torus(0));
    const sup_shape *tube = fixture_shape("{path: torus.obj, thickness: 0.1}");
    cr_assert(fixture_inside(tube, 1.44, 0, 0) && fixture_inside(tube, 1.36, 0, 0));
    cr_assert_not(fixture_inside(tube, 1, 0, 0));
    EXPECT_NEAR(tube->bounds.max.x, 1.45, 1e-15);
    test_file("square.obj", square);
    cr_assert_not(fixture_inside(fixture_shape("{path: square.obj, thickness: 0}"), 1, 0.5, 0.001));
    cr_assert_str_empty(test_notes());
}

Test(mesh, coordinates_far_from_the_origin_keep_their_precision) {
    sup_text obj = sup_text_create(test_arena());
    fixture_add_cube(&obj, sup_vec(4500000.123, -650000.456, 1e7), 0.01, 0);
    const sup_shape *cube = fixture_mesh(obj.data);
    EXPECT_NEAR(cube->bounds.min.x, 4500000.123, 0);
    EXPECT_NEAR(fixture_distance(cube, sup_vec(4500000.125, -650000.451, 1e7 + 0.004)), -0.002,
                1e-8);
}

Test(mesh, a_concave_face_keeps_its_outline) {
    // A U, from each of its corners in turn: a fan would cover its notch.
    for (int first = 0; first < 8; first++) {
        sup_text obj = sup_text_create(test_arena());
        sup_text_add(&obj,
                     "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 2 3 0\nv 2 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nf");
        for (int i = 0; i < 8; i++)
            sup_text_print(&obj, " %d", 1 + (first + i) % 8);
        const sup_shape *sheet = fixture_mesh(obj.data);
        for (int x = 0; x < 9; x++)
            for (int y = 0; y < 9; y++)
                cr_assert_eq(fixture_inside(sheet, (x + 0.5) / 3, (y + 0.5) / 3, 0),
                             x / 3 != 1 || y < 3);
    }
}

Test(mesh, the_surface_keeps_the_files_vertices_in_order_and_adds_only_to_a_coarse_mesh) {
    sup_text obj = sup_text_create(test_arena());
    fixture_add_cube(&obj, sup_vec(0, 0, 0), 1, 0);
    sup_surface cube = sup_shape_surface(fixture_mesh(obj.data), test_arena());
    cr_assert_gt(cube.vertex_count, 1000);
    for (unsigned v = 0; v < 8; v++)
        EXPECT_NEAR(sup_vec_distance(cube.vertices[v], sup_vec(v & 1U, v >> 1U & 1U, v >> 2U)), 0,
                    0);
    sup_surface torus = sup_shape_surface(fixture_mesh(fixture_torus(0)), test_arena());
    cr_assert_eq(torus.vertex_count, (size_t)48 * 24);
}

Test(mesh, a_stray_vertex_does_not_stretch_the_bounds) {
    sup_text obj = sup_text_create(test_arena());
    sup_text_add(&obj, "v 1e9 0 0\n");
    fixture_add_cube(&obj, sup_vec(0, 0, 0), 1, 0);
    EXPECT_NEAR(fixture_mesh(obj.data)->bounds.max.x, 1, 0);
}
