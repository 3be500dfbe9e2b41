// Skinning eigenmodes, against the eigenfunctions of boxes.
#include "math/dense.h"
#include "support/scene.h"

enum { POINTS = 300 };

// The weights of a body times its ramp, at random points in a box.
typedef struct sampled {
    sup_vec3 points[POINTS];
    size_t width, columns;
    double *value; // [POINTS][columns]; a pin's column is its corrected lift
} sampled;

static sampled sample(const char *scene) {
    const sup_model *model = test_model("%s", scene);
    const sup_held_basis *basis = model->objects->bases;
    test_require(sup_basis_open(model, model->objects, basis, &(sup_build_time){0}));
    sampled s = {.width = sup_basis_space(basis).width};
    s.columns = s.width + basis->rest.body.pin_count;
    s.value = SUP_NEW(test_arena(), double, POINTS *s.columns);
    sup_random random = sup_random_create(1, 0);
    for (size_t p = 0; p < POINTS; p++)
        s.points[p] = sup_random_point(&random, sup_section_bounds(model->objects->solid));
    sup_basis_functions(basis)->evaluate(basis->instance.self, test_arena(),
                                         &(sup_shapes){POINTS, s.points, NULL, s.value});
    for (size_t p = 0; p < POINTS; p++) {
        sup_field ramp, lifts[2];
        sup_body_ramp(&basis->rest.body, 1, &s.points[p], &ramp, lifts);
        for (size_t c = 0; c < s.columns; c++)
            s.value[p * s.columns + c] = ramp.value * s.value[p * s.columns + c] +
                                         (c < s.width ? 0 : lifts[c - s.width].value);
    }
    return s;
}

// The share of a product of cosines, in norm, that `count` weights from `first` on do not span.
static double unspanned(const sampled *s, size_t first, size_t count, sup_vec3 wave, double phase) {
    double *rows = SUP_NEW(test_arena(), double, (count + 1) * POINTS), whole = 0;
    double *target = rows + count * POINTS;
    for (size_t p = 0; p < POINTS; p++) {
        sup_vec3 X = s->points[p];
        for (size_t c = 0; c < count; c++)
            rows[c * POINTS + p] = s->value[p * s->columns + first + c];
        target[p] = cos(SUP_PI * (wave.x * X.x + phase)) * cos(SUP_PI * wave.y * X.y) *
                    cos(SUP_PI * wave.z * X.z);
        whole += target[p] * target[p];
    }
    for (double *row = rows; row < target; row += POINTS)
        for (double *later = row + POINTS; later <= target; later += POINTS)
            sup_axpy(POINTS, -sup_dot(POINTS, row, later) / sup_dot(POINTS, row, row), row, later);
    return sqrt(sup_dot(POINTS, target, target) / whole);
}

static const char *body(const char *geometry, const char *basis, const char *rest) {
    return sup_format(test_arena(),
                      "bodies: {a: {geometry: %s, basis: {type: skinning_eigenmodes, %s}, %s}}",
                      geometry, basis, rest);
}

Test(skinning_eigenmodes, a_box_has_its_cosines_in_order_and_to_second_order_in_the_cell) {
    // By (i / 2)^2 + (j / 1.2)^2 + (k / 0.8)^2: 0, 0.25, 0.69, 0.94, 1, 1.56.
    static const int waves[][3] = {{0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {2, 0, 0}, {0, 0, 1}};
    const char *box = "{type: box, max: [2, 1.2, 0.8]}";
    sampled coarse = sample(body(box, "modes: 5, cell: 0.2", "")),
            fine = sample(body(box, "modes: 5, cell: 0.1", ""));
    cr_assert_eq(fine.width, 6);
    for (size_t m = 0; m < 6; m++) {
        sup_vec3 wave = sup_vec(waves[m][0] / 2.0, waves[m][1] / 1.2, waves[m][2] / 0.8);
        double error = unspanned(&fine, m, 1, wave, 0);
        EXPECT_NEAR(error, 0, m ? 0.02 : 1e-14);
        cr_assert(m == 0 || unspanned(&coarse, m, 1, wave, 0) > 3 * error);
    }
}

Test(skinning_eigenmodes, a_cube_has_every_copy_of_its_repeated_modes) {
    sampled s = sample(body("box", "modes: 6, cell: 0.125", ""));
    for (int k = 0; k < 3; k++) {
        EXPECT_NEAR(unspanned(&s, 1, 3, sup_vec(k == 0, k == 1, k == 2), 0), 0, 0.04);
        EXPECT_NEAR(unspanned(&s, 4, 3, sup_vec(k != 0, k != 1, k != 2), 0), 0, 0.04);
    }
}

Test(skinning_eigenmodes, a_pinned_bar_has_the_waves_of_a_string_in_space_and_in_a_plane) {
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        sampled s = sample(
            sup_format(test_arena(), "dimensions: %d\n%s", dimensions,
                       body(BAR, "modes: 1, cell: 0.1", "pins: {wall: {region: " LEFT "}}")));
        EXPECT_NEAR(unspanned(&s, 0, 1, sup_vec(0.25, 0, 0), -0.5), 0, 0.02);
        EXPECT_NEAR(unspanned(&s, 1, 1, sup_vec(0.75, 0, 0), -0.5), 0, 0.02);
    }
}

#define STIFF_HALF(material)                                                                       \
    "material: {young: 1e5, density: 1000}, regions: {far: {region: {type: box, min: [1, -1, "     \
    "-1], max: [3, 1, 1]}, material: " material "}}"

// With one speed of sound, the halves have the same wave, at amplitudes that balance the flux.
Test(skinning_eigenmodes, a_stiff_and_heavy_half_moves_less) {
    sampled s =
        sample(body(BAR, "modes: 1, cell: 0.125", STIFF_HALF("{young: 4e5, density: 4000}")));
    for (size_t p = 0; p < POINTS; p++)
        s.value[2 * p + 1] *= s.points[p].x > 1 ? 4 : 1;
    EXPECT_NEAR(unspanned(&s, 1, 1, sup_vec(0.5, 0, 0), 0), 0, 0.01);
}

Test(skinning_eigenmodes, a_pin_s_lift_stretches_springs_in_series) {
    sampled s = sample(body(BAR, "modes: 0, cell: 0.1",
                            STIFF_HALF("{young: 4e5}") ", pins: {left: {region: " LEFT
                                                       "}, right: {region: " RIGHT "}}"));
    for (size_t p = 0; p < POINTS; p++) {
        double x = s.points[p].x;
        EXPECT_NEAR(s.value[3 * p + 2], x < 1 ? 0.8 * x : 0.6 + 0.2 * x, 0.01);
    }
}

// Two tetrahedra that share a face, and a third apart from them.
static const char *three_tetrahedra(void) {
    return test_file("three.mesh", "MeshVersionFormatted 2\nVertices 9\n0 0 0 0\n1 0 0 0\n0 1 0 0\n"
                                   "0 0 1 0\n1 1 1 0\n2 0 0 0\n3 0 0 0\n2 1 0 0\n2 0 1 0\n"
                                   "Tetrahedra 3\n1 2 3 4 0\n2 3 4 5 0\n6 7 8 9 0\n");
}

Test(skinning_eigenmodes, a_geometry_keeps_its_own_mesh_and_each_piece_gets_a_constant) {
    const sup_held_basis *basis =
        test_system("%s", body(three_tetrahedra(), "modes: 0", "quadrature: {points: 200}"))
            ->members->object->bases;
    cr_assert_not(sup_param_given(&basis->instance.setup, "cell"));
    cr_assert_eq(sup_basis_space(basis).width, 2);
    test_contains(test_notes(), "2 separate parts");
    double value[4];
    sup_basis_functions(basis)->evaluate(
        basis->instance.self, test_arena(),
        &(sup_shapes){2, (sup_vec3[]){{{0.5, 0.5, 0.5}}, {{2.2, 0.2, 0.2}}}, NULL, value});
    for (size_t k = 0; k < 4; k++)
        EXPECT_NEAR(value[k], k == 0 || k == 3, 0);
}

Test(skinning_eigenmodes, more_modes_than_the_mesh_has_are_refused) {
    cr_assert_eq(test_run("out", "%s", body(three_tetrahedra(), "modes: 16", "")), SUP_BAD_INPUT);
    test_contains(test_context()->message, "9 vertices that can move, too few for 16 modes");
}

Test(skinning_eigenmodes, a_separate_part_falls_freely_beside_a_pinned_one) {
    const char *pair = test_boxes(
        2, (sup_box[]){{{{0, 0, 0}}, {{0.5, 0.3, 0.3}}}, {{{0.51, 0, 0}}, {{1, 0.3, 0.3}}}});
    sup_system *system = test_system(
        "%s\ntime: {step: 0.1}",
        body(pair, "modes: 4, cell: 0.15",
             "quadrature: {points: 500}, material: {young: 1e8}, pins: {wall: {region: " LEFT
             "}}"));
    test_steps(system, 2);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(0.51, 0.1, 0.1)).y, -9.8 * 0.03, 1e-6);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(0.5, 0.1, 0.1)).y, 0, 1e-3);
}

Test(skinning_eigenmodes, a_body_that_is_pinned_all_over_follows_its_pin) {
    sup_system *system = test_system(
        "%s\ntime: {step: 0.1}",
        body("box", "modes: 2, cell: 0.5",
             "quadrature: {points: 200}, pins: {all: {region: box, velocity: [1, 0, 0]}}"));
    test_steps(system, 1);
    EXPECT_NEAR(test_displacement(system, 0, sup_vec(0.5, 0.5, 0.5)).x, 0.1, 1e-12);
}
