// PIE-NeRF: Q-GMLS, its cuboids, and cuts.
#include <stdlib.h>
#include <string.h>

#include "experiments/pie_nerf/quadratic.h"
#include "math/dense.h"
#include "math/surface.h"
#include "plugins/basis/qgmls/gmls.h"
#include "shape/cuts.h"
#include "support/scene.h"

#define STATIC "\nintegrator: {type: newton, scheme: static}"

static sup_instance opened(const char *basis, const sup_body *body) {
    sup_instance instance = test_instance("basis", basis, body);
    const sup_basis_vtable *vtable = instance.plugin->vtable;
    test_require(vtable->open(instance.self, &instance.setup, (sup_bytes){0}));
    return instance;
}

static sup_space space_of(sup_instance basis) {
    return ((const sup_basis_vtable *)basis.plugin->vtable)->space(basis.self);
}

// Of f = c + g . X + X . H X / 2, from kernels that carry its exact derivatives.
Test(qgmls, kernels_reproduce_a_quadratic_and_its_gradient_to_round_off) {
    enum { KERNELS = 4, COLUMNS = 10 * KERNELS };
    sup_gmls gmls = sup_gmls_create(2, 3);
    sup_random random = sup_random_create(0, 0);
    for (size_t trial = 0; trial < 40; trial++) {
        sup_mat3 H = sup_mat_symmetric(test_random_matrix(&random, 1));
        sup_vec3 g = sup_random_direction(&random);
        sup_gmls_kernel kernels[KERNELS];
        double q[COLUMNS] = {0}, value[COLUMNS] = {0}, gradient[3][COLUMNS] = {{0}};
        size_t count = 1 + trial % KERNELS;
        for (size_t k = 0; k < count; k++) {
            sup_vec3 X = sup_random_direction(&random), slope = sup_vec_add(g, sup_mat_apply(H, X));
            double l = 0.5 + sup_random_uniform(&random), mixed = sqrt(2) * l * l;
            kernels[k] = (sup_gmls_kernel){10 * k, X, l, sup_random_uniform(&random) + 0.01,
                                           sup_random_direction(&random)};
            const double own[10] = {7 + sup_vec_dot(sup_vec_add(g, slope), X) / 2,
                                    l * slope.x,
                                    l * slope.y,
                                    l * slope.z,
                                    l * l * H.e[0][0],
                                    mixed * H.e[0][1],
                                    mixed * H.e[0][2],
                                    l * l * H.e[1][1],
                                    mixed * H.e[1][2],
                                    l * l * H.e[2][2]};
            sup_axpy(10, 1, own, q + 10 * k);
        }
        sup_gmls_evaluate(&gmls, count, kernels, COLUMNS, value, gradient[0]);
        EXPECT_NEAR(sup_dot(COLUMNS, q, value), 7, 1e-13);
        for (int j = 0; j < 3; j++)
            EXPECT_NEAR(sup_dot(COLUMNS, q, gradient[j]), g.e[j], 1e-12);
    }
}

static double miss_of_quadratic(const char *geometry, const char *basis, int dimensions) {
    const sup_table *table = test_system("dimensions: %d\nbodies: {a: {geometry: %s, basis: %s, "
                                         "quadrature: {points: 600}}}",
                                         dimensions, geometry, basis)
                                 ->members->table;
    return quadratic_miss(table, test_arena());
}

Test(qgmls, a_body_of_any_shape_holds_quadratic_fields_unless_its_kernels_are_affine) {
    test_skip_if_sanitized();
    EXPECT_NEAR(miss_of_quadratic(BAR, "{type: qgmls, kernels: 4}", 3), 0, 1e-11);
    EXPECT_NEAR(miss_of_quadratic(BAR, "{type: qgmls, kernels: 4}", 2), 0, 1e-11);
    EXPECT_NEAR(miss_of_quadratic(test_fork(), "{type: qgmls, kernels: 4, support: 1.5}", 3), 0,
                1e-11);
    cr_assert_gt(miss_of_quadratic(BAR, "{type: qgmls, kernels: 4, order: 1}", 3), 1e-2);
}

Test(qgmls, kernels_sit_at_the_centroids_of_their_cells_and_extra_ones_where_asked) {
    sup_space space = space_of(opened(
        "{type: qgmls, kernels: 2, extra: [{points: [[1, 0.1, 0.2]]}, {region: {type: box, min: "
        "[1.9, 0, 0], max: [2, 1, 1]}, kernels: 3}]}",
        test_body(BAR)));
    cr_assert(space.width == 60 && space.node_count == 6);
    EXPECT_NEAR(sup_vec_distance(space.nodes[0], sup_vec(0.5, 0.25, 0.25)), 0, 0.01);
    EXPECT_NEAR(sup_vec_distance(space.nodes[1], sup_vec(1.5, 0.25, 0.25)), 0, 0.01);
    EXPECT_NEAR(sup_vec_distance(space.nodes[2], sup_vec(1, 0.1, 0.2)), 0, 0);
    for (size_t k = 3; k < 6; k++)
        cr_assert_geq(space.nodes[k].x, 1.9);
}

// Over that of plate theory, q L^4 / (8 D).
static double plate_sag(const char *basis, const char *clamp) {
    sup_system *system = test_system("bodies: {a: {geometry: {type: box, min: [0, 0, 0], max: [1, "
                                     "0.01, 0.25]}, basis: {type: qgmls, %s}, "
                                     "quadrature: {points: 800}, material: {young: 1e10, poisson: "
                                     "0}, pins: {wall: {region: " LEFT "%s}}}}" STATIC,
                                     basis, clamp);
    test_steps(system, 1);
    return -test_displacement(system, 0, sup_vec(1, 0.005, 0.1)).y / (98 / (8 * 1e10 * 1e-6 / 12));
}

Test(qgmls, a_thin_plate_bends_as_theory_says_where_affine_kernels_lock) {
    test_skip_if_sanitized();
    EXPECT_NEAR(plate_sag("kernels: 4", ""), 1, 0.03);
    EXPECT_NEAR(plate_sag("kernels: 4", ", stiffness: 1e13"), 1, 0.03);
    cr_assert_lt(plate_sag("kernels: 4, order: 1", ", stiffness: 1e13"), 0.5);
}

// The energy of a quadratic field in a linear material is quadratic in X, so Gauss points are
// exact.
static double energy_of_quadratic(const char *quadrature) {
    sup_system *system =
        test_system("bodies: {a: {geometry: " BAR ", basis: {type: qgmls, kernels: "
                    "2}, material: linear, quadrature: %s}}",
                    quadrature);
    const sup_member *member = system->members;
    sup_vec3 *gradient = SUP_NEW(test_arena(), sup_vec3, member->count);
    return sup_elastic_evaluate(member->elastic, quadratic_fit(member->table, test_arena()),
                                (sup_span){1}, gradient)
        .stored;
}

Test(cuboids, a_few_integrate_the_energy_of_a_quadratic_field) {
    EXPECT_NEAR(energy_of_quadratic("{type: cuboids, points: 64}") /
                    energy_of_quadratic("{points: 200}"),
                1, 3e-3);
}

Test(cuboids, their_centres_include_the_kernels_and_their_gradients_are_linear) {
    const sup_table *table =
        test_system("bodies: {a: {geometry: " BAR ", basis: {type: qgmls, kernels: 3}, quadrature: "
                    "{type: cuboids, points: 160}}}")
            ->members->table;
    cr_assert_eq(table->point_count, 160);
    for (size_t k = 0; k < 3; k++)
        EXPECT_NEAR(sup_vec_distance(table->rule.centers[8 * k],
                                     sup_basis_space(table->object->bases).nodes[k]),
                    0, 0);
    sup_random random = sup_random_create(0, 0);
    sup_vec3 *q = SUP_NEW(test_arena(), sup_vec3, table->functions);
    for (size_t a = 0; a < table->functions; a++)
        q[a] = sup_random_direction(&random);
    sup_mat3_block H;
    table->forward(table, 0, q, &H);
    // Opposite corners have the same mean.
    for (int k = 0; k < 9; k++)
        EXPECT_NEAR(H.e[k][0] + H.e[k][7], H.e[k][1] + H.e[k][6], 1e-3);
}

Test(cuboids, the_gradient_of_f_carries_bending_on_any_global_basis) {
    test_skip_if_sanitized();
    static const char *const bases[] = {"{type: qgmls, kernels: 2}",
                                        "{type: rkpm, modes: 2, nodes: 60}"};
    static const char *const rules[] = {"{points: 1000}", "{type: cuboids, points: 800}"};
    for (size_t b = 0; b < 2; b++) {
        double sag[2];
        for (size_t r = 0; r < 2; r++) {
            sup_system *system = test_system(
                "bodies: {a: {geometry: " BAR ", basis: %s, quadrature: %s, material: {type: "
                "neo_hookean, young: 1e7}, pins: {wall: {region: " LEFT "}}}}" STATIC,
                bases[b], rules[r]);
            test_steps(system, 1);
            sag[r] = test_displacement(system, 0, sup_vec(2, 0.25, 0.25)).y;
        }
        EXPECT_NEAR(sag[1] / sag[0], 1, 0.05);
    }
}

static double squeezed_volume(const char *material) {
    test_require(
        test_run("out",
                 "bodies: {a: {geometry: " BAR
                 ", basis: {type: qgmls, kernels: 1}, quadrature: {points: 200}, "
                 "material: {%s, young: 1e9}, pins: {left: {region: " LEFT
                 ", axes: [x]}, right: {region: " RIGHT
                 ", axes: [x], velocity: [-0.2, 0, 0]}}}}\ngravity: [0, 0, 0]\ntime: {step: 1, "
                 "steps: 4}\n"
                 "integrator: newton\noutput: {formats: []}",
                 material) == SUP_OK);
    const char *key = "\"present_volume\":",
               *at = strstr(test_read(test_path("out/metrics.json")), key);
    cr_assert(at);
    return strtod(at + strlen(key), NULL) / 0.5;
}

// With free sides and a stretch of 0.6, Neo-Hookean's J has mu (J / 0.6 - 1) + lambda log J = 0.
Test(qgmls, squeezed_arap_loses_the_volume_that_neo_hookean_keeps) {
    test_skip_if_sanitized();
    EXPECT_NEAR(squeezed_volume("type: arap, poisson: 0"), 0.6, 1e-4);
    double J = squeezed_volume("type: neo_hookean, poisson: 0.45");
    EXPECT_NEAR(J / 0.6 - 1 + 9 * log(J), 0, 1e-3);
}

#define SLASH "cuts: {slash: {point: [1, 0.25, 0.25], normal: [2, 1, 0]}}"

Test(cuts, what_is_cut_off_falls_freely_and_leaves_the_rest_behind) {
    static const char *const bases[] = {"{type: qgmls, kernels: 2}",
                                        "{type: rkpm, modes: 3, nodes: 60}"};
    for (int k = 0; k < 3; k++) {
        sup_system *system = test_system(
            "dimensions: %d\nbodies: {a: {geometry: " BAR ", basis: %s, quadrature: {points: 400}, "
            "material: {young: 1e9}, " SLASH ", pins: {wall: {region: " LEFT
            ", velocity: [-1, 0, 0]}}}}\ntime: {step: 0.1}",
            k ? 3 : 2, bases[k / 2]);
        test_steps(system, 2);
        EXPECT_NEAR(sup_vec_distance(test_displacement(system, 0, sup_vec(1.0001, 0.25, 0.5)),
                                     sup_vec(0, -9.8 * 0.03, 0)),
                    0, 1e-5);
        EXPECT_NEAR(sup_vec_distance(test_displacement(system, 0, sup_vec(0.9999, 0.25, 0.5)),
                                     sup_vec(-0.2, 0, 0)),
                    0, 1e-3);
    }
}

Test(cuts, a_slit_opens_as_two_beams_do) {
    sup_system *system = test_system(
        "dimensions: 2\ngravity: [0, 0, 0]\nbodies: {a: {geometry: {type: box, min: [0, -0.1, 0], "
        "max: "
        "[2, 0.1, 1]}, basis: {type: qgmls, kernels: 24}, quadrature: {points: 2000}, material: "
        "{young: 1e9, poisson: 0}, cuts: "
        "{slit: {point: [0, 0, 0], normal: [0, 1, 0], region: {type: box, min: [0.3, -1, -1], max: "
        "[3, 1, 2]}}}, "
        "pins: {wall: {region: {type: halfspace, point: [0.3, 0, 0], normal: [1, 0, 0]}}}, loads: "
        "{lift: "
        "{region: {type: box, min: [2, 0.001, 0], max: [3, 1, 1]}, force: [0, 100, 0]}}}}" STATIC);
    cr_assert_eq(system->members->object->solid->part_count, 1);
    test_steps(system, 1);
    double lift = 100 * pow(1.7, 3) / (3 * 1e9 * 1e-3 / 12); // F L^3 / (3 E I)
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, 0.001, 0.5)).y, lift, 0.1 * lift);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, -0.001, 0.5)).y, 0, 0.1 * lift);
}

Test(cuts, a_shade_is_continuous_but_across_the_cut_and_has_its_gradient) {
    const sup_solid *solid = test_model("dimensions: 2\nbodies: {a: {geometry: " BAR
                                        ", cuts: {notch: {point: [1, 0, 0], "
                                        "normal: [1, 0, 0], region: {type: halfspace, point: [0, "
                                        "0.2, 0], normal: [0, -1, 0]}}}}}")
                                 ->objects->solid;
    sup_vec3 kernel = sup_vec(0.8, 0.1, 0.25);
    EXPECT_NEAR(sup_cuts_shade(solid, kernel, sup_vec(0.999, 0.4, 0.25), 0.1).value, 1, 0);
    EXPECT_NEAR(sup_cuts_shade(solid, kernel, sup_vec(1.001, 0.4, 0.25), 0.1).value, 0, 1e-3);
    EXPECT_NEAR(sup_cuts_shade(solid, kernel, sup_vec(1.1, 0.2001, 0.25), 0.1).value, 1, 1e-2);
    sup_field low = sup_cuts_shade(solid, kernel, sup_vec(1.1, 0.23, 0.25), 0.1),
              high = sup_cuts_shade(solid, kernel, sup_vec(1.1, 0.23 + 1e-7, 0.25), 0.1);
    cr_assert_lt(low.gradient.y, -1);
    EXPECT_NEAR((high.value - low.value) / 1e-7, low.gradient.y, 1e-3);
}

Test(cuts, the_surface_parts_at_them_and_each_piece_is_closed) {
    const sup_object *object = test_model("bodies: {a: {geometry: " BAR
                                          ", cuts: {across: {point: [0.5, 0, 0], normal: [1, 0, "
                                          "0]}, along: {point: [0, 0.2, 0], normal: [0, 1, 0]}}}}")
                                   ->objects;
    cr_assert_eq(object->solid->part_count, 4);
    sup_surface surface = sup_object_display(object, test_arena());
    EXPECT_NEAR(sup_surface_area(surface), 4.5 + 2 * 0.25 + 2 * 1, 0.01);
    double volumes[4] = {0};
    for (size_t t = 0; t < surface.triangle_count; t++) {
        sup_vec3 corners[3];
        uint32_t parts[3];
        for (size_t k = 0; k < 3; k++) {
            corners[k] = surface.vertices[surface.triangles[3 * t + k]];
            parts[k] = object->solid->part[sup_solid_locate(object->solid, corners[k])];
        }
        if (parts[0] != parts[1] || parts[1] != parts[2])
            cr_assert_fail("triangle %zu spans a cut", t);
        volumes[parts[0]] += sup_vec_dot(corners[0], sup_vec_cross(corners[1], corners[2])) / 6;
    }
    static const double expected[] = {0.225, 0.15, 0.075, 0.05};
    for (size_t part = 0; part < 4; part++)
        EXPECT_NEAR(volumes[part], expected[part], 1e-3);
}

Test(cuts, bad_cuts_and_kernels_are_refused_with_their_cause) {
    static const char *const cases[][2] = {
        {"cuts: {c: {point: [3, 0, 0], normal: [1, 0, 0]}}", "the cut 'c' crosses no material"},
        {"cuts: {c: {point: [1, 0, 0], normal: [0, 0, 0]}}", "needs a 'normal'"},
        {SLASH ", basis: fem", "'fem' would hold the sides of a cut together"},
        {"basis: {type: qgmls, extra: [{kernels: 2}]}", "either a 'region' or some 'points'"},
        {"basis: {type: qgmls, extra: [{points: [[1, 2, 0]]}]}", "[1, 2, 0] is outside the body"},
        {"basis: {type: qgmls, extra: [{points: [[1, 0, 0]], kernels: 2}]}", "remove 'kernels'"},
        {"basis: {type: qgmls, extra: [{region: {type: sphere, center: [9, 0, 0]}}]}",
         "holds no material"}};
    for (size_t k = 0; k < SUP_COUNT(cases); k++) {
        cr_assert_eq(
            test_run("out", "dimensions: 2\nbodies: {a: {geometry: " BAR ", %s}}", cases[k][0]),
            SUP_BAD_INPUT);
        test_contains(test_context()->message, cases[k][1]);
    }
}
