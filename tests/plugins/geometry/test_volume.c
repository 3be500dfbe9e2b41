// The body that is cut from a volume, and the materials that its values choose.
#include <string.h>
#include <unistd.h>

#include "cli/program.h"
#include "core/npy.h"
#include "fixtures.h"
#include "plugins/geometry/volume/census.h"
#include "shape/solid.h"
#include "support/checks.h"

// Saves a field of the voxels' centres, in steps from the grid's corner.
static void save_array(const char *name, sup_index3 sizes, double (*field)(sup_vec3)) {
    sup_array array = {3,
                       {(size_t)sizes.e[0], (size_t)sizes.e[1], (size_t)sizes.e[2]},
                       SUP_NEW(test_arena(), double, sup_cells_count(sizes))};
    for (size_t n = 0; n < sup_cells_count(sizes); n++) {
        sup_index3 at = sup_cell_index(sizes, n);
        array.data[n] = field(sup_vec(at.e[0] + 0.5, at.e[1] + 0.5, at.e[2] + 0.5));
    }
    test_require(sup_npy_write(test_context(), test_path(name), &array));
}

static const sup_index3 cube = {{24, 24, 24}};

static double ball_distance(sup_vec3 X) {
    return sup_vec_distance(X, sup_vec(12.5, 12.5, 12.5)) - 9.25;
}
static double ball_ct(sup_vec3 X) { return ball_distance(X) < 0 ? 40 + X.x : -1000; }
static double ball_mask(sup_vec3 X) { return sup_clamp(0.5 - ball_distance(X) / 2, 0, 1); }
static double ball_mr(sup_vec3 X) {
    return 10 + (400 + 30 * X.x) * (ball_distance(X) < 0) + sin(X.x * X.y * X.z);
}
static double ball_blurred(sup_vec3 X) { return 20 + 200 * ball_mask(X); }
static double ball_labels(sup_vec3 X) { return ball_distance(X) > 0 ? 0 : X.x < 12 ? 3 : 117; }
static double uniform(sup_vec3 X) { return 7; }

static double volume_of(const char *geometry) { return test_body(geometry)->solid->volume; }

Test(volume, a_ball_has_its_volume_and_box_with_the_default_threshold_of_each_kind_of_values) {
    test_skip_if_sanitized();
    static const struct {
        double (*field)(sup_vec3);
        const char *keys, *reason;
        double threshold, tolerance;
    } cases[] = {{ball_distance, "inside: below", "signed distance", 0, 0.01},
                 {ball_mask, "", "mask", 0.5, 0.01},
                 {ball_blurred, "", "two levels", 120, 0.01},
                 {ball_labels, "", "every label but 0", 0.5, 0.03},
                 {ball_ct, "", "Hounsfield", -300, 0.1},
                 {ball_mr, "", "histogram", NAN, 0.15}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        save_array("ball.npy", cube, cases[k].field);
        const char *geometry = sup_format(
            test_arena(), "{path: ball.npy, spacing: [0.1, 0.2, 0.3], %s}", cases[k].keys);
        const sup_shape *shape = fixture_shape(geometry);
        double threshold = sup_node_number(shape->instance.setup.config, "threshold");
        cr_assert(isnan(cases[k].threshold) ? threshold > 11 && threshold < 999
                                            : threshold == cases[k].threshold);
        test_contains(test_notes(), cases[k].reason);
        EXPECT_NEAR(volume_of(geometry) / (4 * SUP_PI / 3 * pow(9.25, 3) * 0.006), 1,
                    cases[k].tolerance);
        EXPECT_NEAR(sup_vec_distance(shape->bounds.max, sup_vec(2.175, 4.35, 6.525)), 0,
                    k < 2 ? 1e-6 : 0.25);
    }
}

Test(volume, it_passes_supple_check) {
    save_array("ball.npy", cube, ball_mask);
    test_conforms(fixture_shape("ball.npy")->instance.plugin,
                  KEYS(sup_format(test_arena(), "path=%s", test_path("ball.npy"))));
}

// A box of 10^3 with a cavity of 4^3 and a shaft of 2 x 2 along z, a table of 200 voxels, and a
// speck.
static double patient(sup_vec3 X) {
    bool cavity = sup_box_distance((sup_box){{{3, 3, 3}}, {{7, 7, 7}}}, X) == 0,
         shaft = X.x > 8 && X.x < 10 && X.y > 8 && X.y < 10;
    return (sup_box_distance((sup_box){{{1, 1, 1}}, {{11, 11, 11}}}, X) == 0 && !cavity &&
            !shaft) ||
           (X.y == 14.5 && X.x < 20 && X.z < 10) || (X.x == 20.5 && X.y == 20.5 && X.z == 20.5);
}

Test(volume, specks_and_a_table_are_dropped_and_holes_filled_as_asked) {
    save_array("scan.npy", cube, patient);
    static const sup_vec3 points[] = {
        {{2, 2, 2}}, {{20.5, 20.5, 20.5}}, {{5, 14.5, 5}}, {{5, 5, 5}}, {{9, 9, 5}}};
    static const char *const cases[][2] = {{"", "10100"},
                                           {"smallest_part: 0", "11100"},
                                           {"labels: 1", "11100"},
                                           {"smallest_part: 1", "10000"},
                                           {"fill: cavities", "10110"},
                                           {"fill: slices", "10111"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        const sup_shape *shape = fixture_shape(
            sup_format(test_arena(), "{path: scan.npy, spacing: 1, %s}", cases[k][0]));
        for (size_t p = 0; p < SUP_COUNT(points); p++)
            cr_assert_eq(fixture_inside(shape, points[p].x, points[p].y, points[p].z),
                         cases[k][1][p] == '1', "%s: %zu", cases[k][0], p);
    }
    test_contains(test_notes(), "1 loose part under 5% of the largest");
    EXPECT_NEAR(fixture_shape("{path: scan.npy, spacing: 1, smallest_part: 1}")->bounds.max.y, 11,
                0);
}

static size_t flood(sup_raster *field, size_t n) {
    if (field->values[n] < 0)
        return 0;
    size_t size = 1;
    field->values[n] = -1;
    for (int face = 0; face < 6; face++) {
        sup_index3 offset = {{0}};
        offset.e[face / 2] = face % 2 ? 1 : -1;
        ptrdiff_t other = sup_cell_beside(field->nodes, sup_cell_index(field->nodes, n), offset);
        size += other < 0 ? 0 : flood(field, (size_t)other);
    }
    return size;
}

Test(volume, parts_are_those_that_a_flood_fill_finds) {
    sup_random random = sup_random_create(7, 0);
    for (int trial = 0; trial < 50; trial++) {
        sup_raster field = sup_raster_create(test_arena(),
                                             (sup_index3){{1 + trial % 5, 1 + trial % 7, 9}},
                                             sup_vec(0, 0, 0), sup_mat_identity()),
                   copy = field;
        size_t count = sup_cells_count(field.nodes), parts = 0, voxels = 0;
        for (size_t n = 0; n < count; n++)
            field.values[n] = sup_random_uniform(&random) < 0.4 ? 1 : -1;
        copy.values = sup_copy(test_arena(), field.values, count, sizeof(float));
        for (size_t n = 0; n < count; n++) {
            size_t size = flood(&copy, n);
            parts += size > 0;
            voxels += size;
        }
        sup_change all = sup_parts_drop(test_arena(), &field, 2);
        cr_assert(all.parts == parts && all.voxels == voxels);
    }
}

#define PLACED                                                                                     \
    "NRRD0004\ntype: int\ndimension: 3\nencoding: text\nspace directions: (1000,0,0) (0,1000,0) "  \
    "(0,0,1000)\n"

Test(volume, labels_are_never_mixed_and_a_label_map_is_laid_over_the_patient) {
    save_array("labels.npy", cube, ball_labels);
    const sup_shape *shape = fixture_shape("{path: labels.npy, labels: [3, 117, 9]}");
    test_contains(test_notes(), "no voxel has the label 9");
    const sup_solid *solid = sup_solid_create(test_context(), test_arena(), shape, 3);
    for (size_t s = 0; s < solid->count; s += 7) {
        double label = sup_shape_value(shape, solid->points[s], s % 2);
        cr_assert(label == 3 || label == 117);
    }
    test_file("scan.nrrd", PLACED "sizes: 3 1 1\nspace: LPS\nspace origin: (0,0,0)\n\n10 20 30");
    test_file("map.nrrd", PLACED "sizes: 2 1 1\nspace: RAS\nspace origin: (-2000,0,0)\n\n5 6");
    shape = fixture_shape("{path: scan.nrrd, threshold: 0, label_map: map.nrrd}");
    for (int x = 0; x < 3; x++)
        cr_assert_eq(sup_shape_value(shape, sup_vec(x, 0, 0), true), ((int[]){0, 6, 5}[x]));
    EXPECT_NEAR(sup_shape_value(shape, sup_vec(1.25, 0, 0), false), 22.5, 1e-12);
    EXPECT_NEAR(fixture_shape("{path: scan.nrrd, label_map: map.nrrd, labels: 5}")->bounds.min.x,
                1.5, 1e-12);
}

Test(volume, keys_that_cannot_be_met_are_refused_with_what_would_be_right) {
    save_array("a.npy", cube, ball_labels);
    save_array("b.npy", cube, ball_mask);
    save_array("c.npy", (sup_index3){{2, 2, 2}}, uniform);
    test_file("a.nrrd", PLACED "sizes: 2 1 1\nspace origin: (0,0,0)\n\n1 2");
    test_file("far.nrrd", PLACED "sizes: 2 1 1\nspace origin: (9000,0,0)\n\n1 2");
    static const char *const cases[][2] = {{"a.npy, threshold: 200", "between 0 and 117"},
                                           {"a.npy, labels: [4]", "run from 0 to 117"},
                                           {"a.npy, labels: []", "no voxel"},
                                           {"a.npy, labels: 3, threshold: 1", "keep one way"},
                                           {"a.npy, spacing: [1, 2]", "give one, or [x, y, z]"},
                                           {"a.npy, series: 1", "is not DICOM"},
                                           {"a.nrrd, spacing: 1", "has a spacing of its own"},
                                           {"c.npy", "every voxel is 7"},
                                           {"a.npy, label_map: b.npy", "holds fractions"},
                                           {"a.npy, label_map: c.npy", "differ in size"},
                                           {"a.nrrd, label_map: far.nrrd", "wholly outside"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_null(fixture_try(sup_format(test_arena(), "{path: %s}", cases[k][0])), "%s",
                       cases[k][0]);
        cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
        test_contains(test_context()->message, cases[k][1]);
    }
}

Test(volume, a_bare_folder_stands_on_its_feet_and_takes_the_threshold_that_its_error_asks_for) {
    test_file("scan/a.nhdr", PLACED "sizes: 2 1 1\nspace: LPS\ndata file: a.txt\n");
    test_file("scan/a.txt", "7 7");
    test_contains(SUPPLE(2, "run", "scan/").err, "--set bodies.scan.geometry.threshold=VALUE");
    const char *scene =
        SUPPLE(0, "validate", "scan/", "--set", "bodies.scan.geometry.threshold=0", "--set",
               "bodies.scan.geometry.scale=2", "--set", "bodies.scan.geometry.translate=[0, 0, 9]")
            .out;
    test_contains(scene, "gravity: [0, 0, -9.8]");
    test_contains(scene, "point: [0, 0, -2]");
}

Test(volume, the_torso_has_the_volume_that_nibabel_counts) {
    const char *geometry =
        sup_format(test_arena(), "{path: '%s'}", test_data("volumes/ct_torso.nii.gz"));
    EXPECT_NEAR(volume_of(geometry), 0.0234, 0.03 * 0.0234);
}

// A bar of 2 x 0.5 x 0.5 m, with label 1 up to x = 0.75 and label 2 beyond.
static double bar_labels(sup_vec3 X) { return X.x < 3 ? 1 : 2; }
static double bar_values(sup_vec3 X) { return X.x < 3 ? 40.5 : 700.5; }

#define VOXEL_BAR "{path: values.npy, spacing: 0.25, threshold: 0, label_map: labels.npy"

static void save_bar(void) {
    save_array("labels.npy", (sup_index3){{8, 2, 2}}, bar_labels);
    save_array("values.npy", (sup_index3){{8, 2, 2}}, bar_values);
}

// Springs in series: the force is A d / (L1 / E1 + L2 / E2).
Test(value_regions, a_bar_of_two_materials_stretches_as_springs_in_series) {
    test_skip_if_sanitized();
    save_bar();
    static const struct {
        const char *placing, *where;
        double soft;
    } cases[] = {{"", "labels: [2, 5]", 0.75},
                 {"", "values: {min: 370.5}", 0.75},
                 {", rotate: [0, 0, 180], translate: [2, 0.5, 0]", "values: {max: 370.5}", 1.25},
                 {"", "labels: 2, region: {type: box, min: [0, 0, 0], max: [1.5, 1, 1]}", 1.25}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: " VOXEL_BAR "%s}, basis: {type: fem, order: 1, cell: 0.25}, "
            "material: {type: linear, young: 1e5, poisson: 0}, "
            "regions: {bone: {%s, material: {young: 1e7}}}, pins: {left: {region: " LEFT
            "}, right: {region: " RIGHT ", velocity: [0.02, 0, 0]}}}}\n"
            "time: {step: 1}\ngravity: [0, 0, 0]\nintegrator: {scheme: static, tolerance: 1e-9}",
            cases[k].placing, cases[k].where);
        test_steps(system, 1);
        double force = 0.25 * 0.02 / (cases[k].soft / 1e5 + (2 - cases[k].soft) / 1e7);
        EXPECT_NEAR(system->members->pin_forces[1].x / force, 1, 1e-6);
    }
}

Test(value_regions, a_basis_sees_them_and_is_not_taken_from_the_cache_of_others) {
    save_bar();
    static const char *const wheres[] = {"labels: 1", "labels: 2", "values: {min: 100}",
                                         "values: {min: 600}"};
    for (size_t k = 0; k < SUP_COUNT(wheres); k++) {
        const char *scene =
            sup_format(test_arena(),
                       "bodies: {a: {geometry: " VOXEL_BAR
                       ", scale: 2}, basis: {modes: 1, nodes: 20}, quadrature: {points: 100}, "
                       "material: {young: 1e5, poisson: 0}, regions: {bone: {%s, material: {young: "
                       "1e7, density: 2000}}}}}",
                       wheres[k]);
        sup_matter matter[2];
        const sup_system *system = test_system("%s", scene);
        sup_body_matter(&system->model->objects->bases->rest.body, 2,
                        (sup_vec3[]){{{1, 0.5, 0.5}}, {{2, 0.5, 0.5}}}, matter);
        cr_assert(matter[k > 0].mu == 50 && matter[k > 0].density == 2 && matter[k == 0].mu == 0.5);
        const char **bases = sup_folder_list(
            test_arena(), sup_path_join(test_arena(), sup_cache_folder(test_arena()), "bases"));
        cr_assert(bases && bases[k] && !bases[k + 1]);
    }
}

Test(value_regions, one_that_can_hold_nothing_is_refused) {
    save_bar();
    static const char *const cases[][3] = {
        {BAR, "labels: 1", "the geometry 'box' has no values or labels"},
        {VOXEL_BAR "}", "labels: 7",
         "holds no material; choose among the body's labels, which run from 1 to 2"},
        {VOXEL_BAR "}", "values: {min: 800}", "values, which run from 40.5 to 700.5"},
        {VOXEL_BAR "}", "labels: 1, region: " RIGHT, "or move its 'region'"},
        {VOXEL_BAR "}", "values: {min: 2, max: 1}", "is no range"},
        {VOXEL_BAR "}", "values: [1, 2]", "a map of keys such as 'min'"},
        {VOXEL_BAR "}", "labels: []", "is empty"},
        {BAR, "elastic: true", "has no 'region', 'values' or 'labels'"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(
            test_run("out", "bodies: {a: {geometry: %s, regions: {b: {%s, material: {young: 1}}}}}",
                     cases[k][0], cases[k][1]),
            SUP_BAD_INPUT);
        test_contains(test_context()->message, cases[k][2]);
    }
}

Test(value_regions, the_spine_in_the_manual_holds_while_the_liver_sags) {
    test_skip_if_sanitized();
    const char *page = strstr(test_read(SOURCE_FOLDER "/docs/volumes.md"), "```yaml\n") + 8;
    static const char *const names[] = {"ct_abdomen_3mm.nii.gz", "ct_abdomen_3mm_labels.nii.gz"};
    for (size_t k = 0; k < SUP_COUNT(names); k++)
        cr_assert_eq(symlink(test_data(sup_format(test_arena(), "volumes/%s", names[k])),
                             test_path(names[k])),
                     0);
    SUPPLE(0, "run",
           test_file("a.yaml", sup_format(test_arena(), "%.*s", (int)strcspn(page, "`"), page)),
           "--out", "out", "--set", "bodies.abdomen.basis={modes: 8, nodes: 200}", "--set",
           "output.formats=[]");
    sup_array probes;
    test_require(
        sup_npy_read(test_context(), test_arena(), test_path("out/abdomen/probes.npy"), &probes));
    // A column of height h sinks by rho g h^2 / 2 M, with M from E if it is free to 2.14 E if
    // confined.
    double bone = probes.data[2] - probes.data[8], liver = probes.data[5] - probes.data[11],
           column = 1000 * 9.8 * 0.087 * 0.087 / (2 * 2e4);
    cr_assert(liver > column / 2.14 && liver < column && fabs(bone) < liver / 10, "%g %g", bone,
              liver);
}
