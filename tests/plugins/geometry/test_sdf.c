// Formulas and combinations: their boxes, volumes and distances, and their uses in a scene.
#include <string.h>

#include "core/npy.h"
#include "fixtures.h"
#include "math/formula.h"
#include "shape/closed.h"
#include "shape/rest.h"
#include "support/checks.h"

#define TORUS "(x^2 + y^2 + z^2 + 1 - 0.3^2)^2 - 4*(x^2 + z^2)"

static const sup_shape *formula(const char *text) {
    return fixture_shape(sup_format(test_arena(), "{type: sdf, formula: '%s'}", text));
}

static void expect_box(const sup_shape *shape, sup_vec3 min, sup_vec3 max, double slack) {
    for (int i = 0; i < 3; i++) { // never too small
        EXPECT_NEAR(min.e[i] - shape->bounds.min.e[i], slack / 2, slack / 2 + 1e-12);
        EXPECT_NEAR(shape->bounds.max.e[i] - max.e[i], slack / 2, slack / 2 + 1e-12);
    }
}

Test(sdf, the_range_of_a_formula_holds_its_values) {
    static const char *const texts[] = {
        "sin(3*x)*cos(y) - x*x*z", "tan(x) + atan2(y, z)",
        "sqrt(x) - log(y)",        "x/y + z^-2",
        "pow(x, y) + abs(z)^1.5",  "asin(x) + acos(y)*atan(z)",
        "min(x, y)*max(y, z)",     "sinh(x)*cosh(y)/exp(z) - tanh(x)"};
    sup_random random = sup_random_create(1, 0);
    for (size_t k = 0; k < SUP_COUNT(texts); k++) {
        sup_formula_name names[] = {{"x"}, {"y"}, {"z"}};
        const sup_formula *f = sup_formula_compile(
            test_arena(), texts[k], (sup_formula_scope){names, 3, 3}, &(sup_formula_error){0});
        size_t faults = 0, finite = 0;
        for (int trial = 0; trial < 4000; trial++) {
            sup_vec3 p = sup_random_point(&random, (sup_box){{{-2, -2, -2}}, {{2, 2, 2}}});
            sup_limits x[3];
            for (int i = 0; i < 3; i++)
                x[i] = (sup_limits){p.e[i] - pow(sup_random_uniform(&random), 3),
                                    p.e[i] + pow(sup_random_uniform(&random), 3)};
            sup_limits range = sup_formula_range(f, x);
            double value = sup_formula_at(f, p.e, NULL);
            faults += !isnan(value) && !(range.low <= value && value <= range.high);
            finite += isfinite(range.high - range.low);
        }
        cr_assert(faults == 0 && finite > 400, "%s", texts[k]);
    }
}

Test(sdf, boxes_are_found_at_any_size_and_place) {
    expect_box(formula("max(abs(x - 0.3) - 0.3, abs(y) - 0.001, abs(z) - 70)"),
               sup_vec(0, -0.001, -70), sup_vec(0.6, 0.001, 70), 0);
    expect_box(formula(TORUS), sup_vec(-1.3, -0.3, -1.3), sup_vec(1.3, 0.3, 1.3), 0.02);
    expect_box(formula("x^2 + y^2 + z^2 - 1e-10"), sup_vec(-1e-5, -1e-5, -1e-5),
               sup_vec(1e-5, 1e-5, 1e-5), 1e-7);
    expect_box(formula("min(x^2 + y^2 + z^2 - 1, (x - 665000)^2 + y^2 + z^2 - 1e-4)"),
               sup_vec(-1, -1, -1), sup_vec(665000.01, 1, 1), 0.5);
    expect_box(fixture_shape("{type: sdf, difference: [sphere, {type: halfspace, point: [0, 0.3, "
                             "0]}]}"),
               sup_vec(-0.4, 0.3, -0.4), sup_vec(0.4, 0.5, 0.4), 0.01);
    expect_box(fixture_shape("{type: sdf, min: [0, 0, 0], intersection: [{type: halfspace, point: "
                             "[1, 0, 0], normal: [6, 3, 2]}]}"),
               sup_vec(0, 0, 0), sup_vec(1, 2, 3), 0.01);
}

Test(sdf, a_formula_that_is_no_distance_gets_one) {
    const sup_shape *torus = formula(TORUS), *box = formula("max(3*abs(x), abs(y), abs(z)) - 0.6");
    const sup_shape *exact =
        fixture_shape("{type: box, min: [-0.2, -0.6, -0.6], max: [0.2, 0.6, 0.6]}");
    sup_random random = sup_random_create(2, 0);
    for (int trial = 0; trial < 500; trial++) {
        sup_vec3 p = sup_random_point(&random, (sup_box){{{-2, -1, -2}}, {{2, 1, 2}}});
        EXPECT_NEAR(fixture_distance(torus, p), hypot(hypot(p.x, p.z) - 1, p.y) - 0.3, 1e-6);
        if (fixture_distance(exact, p) > 0)
            EXPECT_NEAR(fixture_distance(box, p), fixture_distance(exact, p), 1e-9);
    }
    test_conforms(torus->instance.plugin, KEYS("formula=x^2 + y^2 + z^2 - 1"));
}

Test(sdf, nested_parts_keep_their_placements_and_sharp_edges) {
    test_skip_if_sanitized();
    test_file("torus.obj", fixture_torus(0));
    // Half of a mesh, and beside it a box with a bore.
    const char *yaml =
        "{type: sdf, scale: 2, union: [{type: sdf, translate: [0, 0, 1], intersection: "
        "[torus.obj, halfspace]}, {type: sdf, rotate: [90, 0, 0], difference: [{type: box, min: "
        "[-1, -0.5, -0.5], max: [1, 0, 0.5]}, {type: cylinder, radius: 0.3, height: 2}]}]}";
    double volume =
        8 * (fixture_surface_volume(fixture_shape("torus.obj")) / 2 + 1 - 0.5 * SUP_PI * 0.09);
    const sup_shape *shape = fixture_shape(yaml);
    const sup_solid *solid = sup_solid_create(test_context(), test_arena(), shape, 3);
    EXPECT_NEAR(solid->volume / volume, 1, 0.01);
    cr_assert_eq(solid->part_count, 2);
    EXPECT_NEAR(fixture_distance(shape, sup_vec(0.1, 0, -0.5)), 0.5, 1e-12);
    sup_surface surface = sup_shape_triangles(shape, solid, test_arena());
    double gap = INFINITY;
    for (size_t v = 0; v < surface.vertex_count; v++)
        gap = sup_min(gap, sup_vec_distance(surface.vertices[v], sup_vec(2, 1, -1)));
    EXPECT_NEAR(gap, 0, 1e-3);
}

Test(sdf, a_part_without_a_distance_keeps_its_values_and_is_measured_only_if_bounded) {
    double values[4][4][4];
    for (int k = 0; k < 64; k++)
        values[k / 16][k / 4 % 4][k % 4] = k < 32 ? 1 : 2;
    test_require(
        sup_npy_write(test_context(), test_path("a.npy"), &(sup_array){3, {4, 4, 4}, **values}));
#define VOXELS "{type: volume, path: a.npy, threshold: 0.5, size: 1}"
    const sup_shape *own = fixture_shape(VOXELS),
                    *held = fixture_shape("{type: sdf, translate: [5, 0, 0], union: [" VOXELS "]}");
    for (int end = 0; end < 2; end++) {
        sup_vec3 point = sup_vec_step(sup_box_center(own->bounds), end - 0.5, sup_vec(0.7, 0, 0));
        EXPECT_NEAR(sup_shape_value(held, sup_vec_add(point, sup_vec(5, 0, 0)), false), 1 + end, 0);
    }
    cr_assert(!sup_shape_offers(held, SUP_DISTANCE));
    cr_assert_eq(test_run("out",
                          "bodies: {a: {geometry: box}}\nobstacles: {b: {geometry: {type: sdf, "
                          "union: [halfspace, " VOXELS "]}}}"),
                 SUP_BAD_INPUT);
    test_contains(test_context()->message, "cannot serve as an obstacle: it is endless");
}

Test(sdf, the_files_of_parts_join_the_cache_key) {
    sup_hash hashes[2] = {0};
    for (int k = 0; k < 2; k++) {
        test_file("part.obj", fixture_torus(k));
        test_require(sup_node_hash(
            test_context(),
            test_config("geometry", "{type: sdf, union: [box, {type: sdf, union: [part.obj]}]}"),
            &hashes[k]));
    }
    cr_assert_neq(memcmp(hashes, hashes + 1, sizeof *hashes), 0);
}

Test(sdf, endless_formulas_pin_and_push_as_halfspaces_do) {
    static const char *const regions[] =
        {"{type: halfspace, point: [0.3, 0, 0], normal: [1, 0, 0]}",
         "{type: sdf, formula: exp(x - 0.3) - 1}"},
                             *const floors[] = {"{type: halfspace, point: [0, -0.01, 0]}",
                                                "{type: sdf, formula: 5*y + 0.05}"};
    sup_vec3 tip[2];
    for (int k = 0; k < 2; k++) {
        sup_system *system = test_system("bodies: {a: {geometry: " BAR
                                         ", basis: affine, material: {young: 1e5}, pins: {p: "
                                         "{region: %s}}}}\nobstacles: {b: {geometry: %s}}",
                                         regions[k], floors[k]);
        test_steps(system, 15);
        tip[k] = test_displacement(system, 0, sup_vec(2, 0, 0));
    }
    EXPECT_NEAR(tip[0].y, -0.01, 0.005);
    EXPECT_NEAR(sup_vec_distance(tip[0], tip[1]), 0, 1e-7);
}

Test(sdf, what_has_no_shape_or_no_end_is_refused) {
    static const char *const cases[][2] = {
        {"", "has no shape"},
        {"formula: x, union: [box]", "both 'formula' and 'union'"},
        {"union: []", "'union' is empty"},
        {"union: [box], constants: {r: 1}", "no use for 'constants'"},
        {"formula: x + w", "in the formula, at character 5"},
        {"formula: x, constants: {y: 1}", "would hide a variable"},
        {"formula: x, constants: {r: 1}", "'r' is never used"},
        {"formula: x^2 + 1", "it must be negative inside"},
        {"formula: x, min: [1, 0, 0], max: [2, 1, 1]", "nothing between 'min' and 'max'"},
        {"formula: x, min: [0, 0, 0], max: [1, 0, 1]", "not above 'min' in y"},
        {"difference: [sphere, {type: sphere, radius: 1}]", "the difference holds nothing"},
        {"intersection: [sphere, {type: sphere, center: [3, 0, 0]}]", "holds nothing"},
        {"union: [{type: sphere, radius: -1}]", "'radius' is '-1'"},
        {"formula: x^2 + y^2 - 1", "it is endless"},
        {"union: [box, halfspace]", "it is endless"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(test_run("out", "bodies: {a: {geometry: {type: sdf, %s}}}", cases[k][0]),
                     SUP_BAD_INPUT, "%s", cases[k][0]);
        test_contains(test_context()->message, cases[k][1]);
    }
}
