// Point clouds as solids: scans, sheets and samples of volumes.
#include "core/npy.h"
#include "fixtures.h"
#include "math/grid.h"
#include "shape/solid.h"
#include "support/checks.h"

typedef struct cloud {
    size_t count;
    sup_vec3 *points;
    sup_random random;
} cloud;

static void add(cloud *c, sup_vec3 point) { SUP_PUSH(test_arena(), c->points, c->count, point); }

static const sup_shape *shape_of(const cloud *c, const char *keys) {
    test_require(sup_npy_write(test_context(), test_path("cloud.npy"),
                               &(sup_array){2, {c->count, 3}, c->points->e}));
    return fixture_shape(sup_format(test_arena(), "{path: cloud.npy, %s}", keys));
}

static double volume_of(const sup_shape *shape) {
    sup_lattice lattice = sup_lattice_create(shape->bounds, 12000);
    sup_random random = sup_random_create(9, 0);
    double count = 0;
    for (size_t cell = 0; cell < sup_cells_count(lattice.cells); cell++)
        count += sup_shape_holds(
            shape, sup_random_point(
                       &random, sup_lattice_cell(&lattice, sup_cell_index(lattice.cells, cell))));
    sup_vec3 sides = sup_lattice_sides(&lattice);
    return count * sides.x * sides.y * sides.z;
}

static const char *first_fact(const sup_shape *shape) {
    return shape->vtable->contents(shape->instance.self, test_arena()).facts[0];
}

// Of radii 1 and 0.4, about z.
static const double torus_volume = 2 * SUP_PI * SUP_PI * 0.16;
static const sup_box about_torus = {{{-1.4, -1.4, -0.4}}, {{1.4, 1.4, 0.4}}};

static cloud scan_torus(size_t count, double noise, sup_vec3 center) {
    cloud c = {.random = sup_random_create(1, 0)};
    while (c.count < count) {
        double u = 2 * SUP_PI * sup_random_uniform(&c.random),
               v = 2 * SUP_PI * sup_random_uniform(&c.random),
               r = 0.4 + noise * sup_random_normal(&c.random);
        add(&c, sup_vec_add(center, sup_vec((1 + r * cos(v)) * cos(u), (1 + r * cos(v)) * sin(u),
                                            r * sin(v))));
    }
    return c;
}

static bool in_torus(sup_vec3 p) { return hypot(hypot(p.x, p.y) - 1, p.z) < 0.4; }

Test(points, a_scan_without_normals_is_filled_wherever_it_lies_and_despite_strays) {
    sup_vec3 far = sup_vec(665000, 5648000, 240);
    cloud near = scan_torus(2000, 0, sup_vec(0, 0, 0)), away = scan_torus(2000, 0, far);
    const sup_shape *shape = shape_of(&near, ""), *moved = shape_of(&away, "");
    double volume = volume_of(shape);
    EXPECT_NEAR(volume / torus_volume, 1, 0.03);
    EXPECT_NEAR(volume_of(moved) / volume, 1, 1e-3);
    cr_assert_eq(sup_shape_surface(moved, test_arena()).vertices[7].y, away.points[7].y);
    cr_assert_eq(moved->vtable->contents(moved->instance.self, test_arena()).up.z, 1);
    for (int stray = 0; stray < 40; stray++)
        add(&near, sup_vec_scale(1.5, sup_random_point(&near.random, about_torus)));
    EXPECT_NEAR(volume_of(shape_of(&near, "")) / torus_volume, 1, 0.05);
    cr_assert_str_empty(test_notes());
}

Test(points, noise_as_wide_as_the_spacing_does_not_make_a_scan_hollow) {
    cloud c = scan_torus(12000, 0.035, sup_vec(0, 0, 0));
    const sup_shape *shape = shape_of(&c, "");
    test_contains(first_fact(shape), "of a surface");
    EXPECT_NEAR(volume_of(shape) / torus_volume, 1, 0.05);
}

Test(points, normals_turn_outward_across_sharp_edges_and_thin_walls) {
    cloud c = {.random = sup_random_create(2, 0)};
    const sup_box slab = {{{0, 0, 0}}, {{1, 1, 0.08}}};
    while (c.count < 3000) {
        sup_vec3 p = sup_random_point(&c.random, slab);
        int axis = c.count % 14 < 2 ? (int)(c.count % 14) : 2;
        p.e[axis] = sup_random_uniform(&c.random) < 0.5 ? 0 : slab.max.e[axis];
        add(&c, p);
    }
    EXPECT_NEAR(volume_of(shape_of(&c, "")) / 0.08, 1, 0.05);
}

Test(points, the_normals_of_a_file_make_a_cavity_and_are_mended_if_their_signs_are_random) {
    sup_random random = sup_random_create(3, 0);
    for (int scrambled = 0; scrambled < 2; scrambled++) {
        sup_text text = sup_text_create(test_arena());
        for (int p = 0; p < 2000; p++) {
            sup_vec3 n = sup_random_direction(&random);
            double r = p % 4 || scrambled ? 1 : -0.6;
            r *= scrambled && p % 3 ? -1 : 1;
            sup_text_print(&text, "%g %g %g %g %g %g\n", r * n.x, r * n.y, r * n.z, n.x, n.y, n.z);
        }
        test_file("ball.xyz", text.data);
        EXPECT_NEAR(volume_of(fixture_shape("ball.xyz")) / (4 * SUP_PI / 3),
                    scrambled ? 1 : 1 - 0.216, 0.02);
    }
}

Test(points, a_scan_of_one_side_gets_a_thickness_and_a_note) {
    cloud c = {.random = sup_random_create(4, 0)};
    for (int row = 0; row < 50; row++)
        for (int column = 0; column < 50; column++)
            add(&c,
                sup_vec((row + 0.5) / 50, 0.6 * (column + 0.5) / 50, 0.8 * (column + 0.5) / 50));
    shape_of(&c, "");
    test_contains(test_notes(), "so it is given a thickness of 0.02");
    const sup_shape *shape = shape_of(&c, "thickness: 0.1");
    // A unit square, with half a cylinder along its edges.
    EXPECT_NEAR(volume_of(shape), 0.1 + 2 * SUP_PI * 0.0025 + 4 * SUP_PI * 1.25e-4 / 3, 0.003);
    EXPECT_NEAR(fixture_distance(shape, sup_vec(0.5, 0.3 + 0.8, 0.4 - 0.6)), 0.95, 1e-3);
}

Test(points, samples_of_a_volume_are_not_inflated) {
    cloud random = {.random = sup_random_create(5, 0)}, lattice = {0};
    while (random.count < 5000) {
        sup_vec3 p = sup_random_point(&random.random, about_torus);
        if (in_torus(p))
            add(&random, p);
    }
    const sup_shape *shape = shape_of(&random, "");
    test_contains(first_fact(shape), "of a volume");
    EXPECT_NEAR(volume_of(shape) / torus_volume, 1, 0.05);
    test_conforms(shape->instance.plugin,
                  KEYS(sup_format(test_arena(), "path=%s", test_path("cloud.npy"))));
    sup_lattice cells = {{{{0, 0, 0}}, {{5, 1, 1}}}, {{40, 8, 8}}};
    for (size_t k = 0; k < sup_cells_count(cells.cells); k++)
        add(&lattice, sup_box_center(sup_lattice_cell(&cells, sup_cell_index(cells.cells, k))));
    shape = shape_of(&lattice, "");
    EXPECT_NEAR(volume_of(shape), 5, 0.1);
    EXPECT_NEAR(sup_vec_distance(shape->bounds.max, cells.box.max), 0, 0.04);
    cr_assert_str_empty(test_notes());
    test_contains(first_fact(shape_of(&lattice, "samples: surface")), "of a surface");
    cr_assert_null(fixture_try("{path: cloud.npy, samples: volume, thickness: 1}"));
    cloud scan = scan_torus(2000, 0, sup_vec(0, 0, 0));
    cr_assert(!fixture_inside(shape_of(&scan, "samples: volume"), 1, 0, 0));
}

Test(points, a_neck_one_point_thick_holds_but_a_gap_does_not) {
    for (size_t parts = 1; parts <= 2; parts++) {
        cloud c = {0};
        for (size_t k = 0; k < (size_t)24 * 9 * 9; k++) {
            sup_index3 at = sup_cell_index((sup_index3){{24, 9, 9}}, k);
            if (at.e[0] < 9 || at.e[0] >= 15 || (parts == 1 && at.e[1] == 4 && at.e[2] == 4))
                add(&c, sup_vec(at.e[0], at.e[1], at.e[2]));
        }
        const sup_solid *solid =
            sup_solid_create(test_context(), test_arena(), shape_of(&c, ""), 3);
        cr_assert_eq(solid->part_count, parts);
        EXPECT_NEAR(solid->volume / (double)c.count, 1, 0.05);
    }
}

Test(points, clouds_that_span_nothing_still_give_a_solid_or_a_refusal) {
    static const char *const texts[] = {
        "0 0 0\n1 0 0\n0 1 0\n0 0 1\n", "0 0 0\n1 0 0\n2 0 0\n3 0 0\n4 0 0\n",
        "0 0 0\n1 0 0\n0 1 0\n1 1 0\n", "0 0 0\n1e-9 0 0\n0 1e-9 0\n0 0 1e-9\n1e3 0 0\n"};
    static const char *const keys[] = {"auto", "surface", "volume"};
    for (size_t k = 0; k < 3 * SUP_COUNT(texts); k++) {
        test_file("few.xyz", texts[k / 3]);
        const sup_shape *shape =
            fixture_try(sup_format(test_arena(), "{path: few.xyz, samples: %s}", keys[k % 3]));
        if (shape)
            cr_assert(isfinite(sup_box_size(shape->bounds)) && sup_box_size(shape->bounds) > 0,
                      "%zu", k);
        else
            test_contains(test_context()->message, "few.xyz: its points are");
    }
}

Test(points, real_files_match_their_sources) {
    static const struct {
        const char *name;
        size_t count;
        sup_box box;
        bool coloured, is_sheet;
    } files[] = {
        {"bun0_normals.pcd",
         397,
         {{{-0.093938, 0.03742, -0.055026}}, {{0.059562, 0.1845, 0.057803}}},
         false,
         true},
        {"milk.pcd",
         13704,
         {{{-0.14008, -0.26378, 0.714}}, {{0.013807, -0.011729, 0.891}}},
         false,
         true},
        {"car6.pcd", 10031, {{{-40.169, -68.56, -6.99}}, {{-33.95, -61.88, -5.43}}}, false, false},
        {"lamppost.pcd",
         1771,
         {{{-11.172, -0.375, -5.448}}, {{-9.7656, 0.59375, 0.467}}},
         false,
         true},
        {"colored_cloud.pcd",
         1000,
         {{{-0.8871, -0.65074, 0.882}}, {{0.4888, -0.37549, 1.532}}},
         true,
         true},
        {"pond_normals.ply",
         70051,
         {{{-1.5021, 0.57137, -2.6317}}, {{1.9765, 1.0916, 0.50994}}},
         true,
         true},
        {"agisoft_utm.xyz",
         100,
         {{{665171.375, 5648340.499, 233.514072}}, {{665187.8709, 5648381.899, 245.90329}}},
         true,
         true},
        {"points_emptyface.ply",
         1024,
         {{{-138.56, -107.85, -42.191}}, {{126.95, 101.54, 125.63}}},
         false,
         false}};
    test_skip_if_sanitized();
    for (size_t k = 0; k < SUP_COUNT(files); k++) {
        const sup_shape *shape =
            fixture_shape(test_data(sup_format(test_arena(), "points/%s", files[k].name)));
        sup_contents contents = shape->vtable->contents(shape->instance.self, test_arena());
        cr_assert_eq(contents.count, files[k].count);
        EXPECT_NEAR(sup_vec_distance(contents.bounds.min, files[k].box.min) +
                        sup_vec_distance(contents.bounds.max, files[k].box.max),
                    0, 1e-4 * sup_box_size(files[k].box));
        cr_assert_eq(sup_shape_surface(shape, test_arena()).colours != NULL, files[k].coloured);
        cr_assert_eq(sup_shape_offers(shape, SUP_DISTANCE), files[k].is_sheet, "%s", files[k].name);
    }
}
