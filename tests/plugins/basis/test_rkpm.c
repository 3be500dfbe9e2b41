// RKPM: its shape functions, its eigenmodes, and gaps in the body.
#include "plugins/basis/rkpm/rkpm.h"
#include "support/scene.h"

static void expect_linear_reproduction(const char *geometry, double tolerance) {
    const sup_solid *solid = test_body(geometry)->solid;
    sup_rkpm_space space = sup_rkpm_place(test_arena(), solid, 150, cbrt(solid->volume / 750));
    sup_vec3 points[SUP_PATCH];
    for (size_t p = 0; p < SUP_PATCH; p++)
        points[p] = solid->points[p * solid->count / SUP_PATCH];
    sup_rkpm_patches patches = sup_rkpm_patches_create(test_arena(), &space, SUP_PATCH, points);
    const sup_rkpm_patch *patch = sup_rkpm_patch_fill(&patches, 0, true);
    for (size_t p = 0; p < SUP_PATCH; p++) {
        double one = 0, x = 0, slope = 0;
        for (size_t k = 0; k < patch->width; k++) {
            one += patch->value[p * patch->width + k];
            x += patch->value[p * patch->width + k] * space.nodes[patch->nodes[k]].position.x;
            slope +=
                patch->gradient[3 * p * patch->width + k] * space.nodes[patch->nodes[k]].position.x;
        }
        EXPECT_NEAR(one, 1, 1e-9);
        EXPECT_NEAR(x, points[patch->points[p]].x, tolerance);
        EXPECT_NEAR(slope, 1, 10 * tolerance);
    }
}

Test(rkpm, shape_functions_reproduce_linear_functions_in_thick_flat_and_forked_bodies) {
    expect_linear_reproduction(BAR, 1e-6);
    expect_linear_reproduction("{type: box, min: [0, 0, 0], max: [1, 1, 1e-5]}", 1e-6);
    expect_linear_reproduction(test_fork(), 1e-5);
}

// Compares a weight along the bar's axis with a wave, up to scale.
static void expect_wave(const char *pins, size_t column, double wavenumber, double phase) {
    const sup_held_basis *basis =
        test_system(
            "bodies: {a: {geometry: " BAR
            ", basis: {type: rkpm, modes: 2, nodes: 300}, quadrature: {points: 200}, pins: {%s}}}",
            pins)
            ->members->object->bases;
    size_t columns = 3 + basis->rest.body.pin_count;
    sup_vec3 points[21];
    sup_field ramp[21];
    double values[21 * 4];
    for (size_t p = 0; p < 21; p++)
        points[p] = sup_vec(0.1 * (double)p, 0.2, 0.3);
    sup_basis_functions(basis)->evaluate(basis->instance.self, test_arena(),
                                         &(sup_shapes){21, points, NULL, values});
    sup_body_ramp(&basis->rest.body, 21, points, ramp, NULL);
    double scale = sin(2 * wavenumber + phase) / (ramp[20].value * values[20 * columns + column]);
    for (size_t p = 0; p < 21; p++)
        EXPECT_NEAR(scale * ramp[p].value * values[p * columns + column],
                    sin(wavenumber * points[p].x + phase), 0.02);
}

Test(rkpm, the_weights_of_a_bar_are_the_waves_of_a_string) {
    expect_wave("", 0, 0, SUP_PI / 2);
    expect_wave("", 1, SUP_PI / 2, SUP_PI / 2);
    expect_wave("", 2, SUP_PI, SUP_PI / 2);
    expect_wave("wall: {region: " LEFT "}", 0, SUP_PI / 4, 0);
    expect_wave("wall: {region: " LEFT "}", 1, 3 * SUP_PI / 4, 0);
}

// Both this basis and fem must keep the sides of a gap apart.
static const char *const careful[] = {"{type: rkpm, modes: 8, nodes: 400}",
                                      "{type: fem, cell: 0.15}"};

Test(gaps, a_load_on_one_prong_of_a_fork_leaves_the_other_behind) {
    for (size_t k = 0; k < SUP_COUNT(careful); k++) {
        sup_system *system = test_system(
            "bodies: {a: {geometry: %s, basis: %s, material: {young: 1e7, poisson: 0}, pins: "
            "{wall: {region: {type: halfspace, point: [0.3, 0, 0], normal: [1, 0, 0]}}},"
            "loads: {lift: {region: {type: box, min: [2, 0.002, 0], max: [3, 1, 1]}, force: [0, 0, "
            "10]}}}}\nintegrator: {scheme: static}\ngravity: [0, 0, 0]",
            test_fork(), careful[k]);
        test_steps(system, 1);
        // Welded, each would sag by half. They share only what lies within a cell or kernel of the
        // crotch.
        double sag = 10 * pow(1.7, 3) / (3 * 1e7 * 0.198 * pow(0.2, 3) / 12); // F L^3 / (3 E I)
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, 0.002, 0.1)).z, sag, 0.1 * sag);
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(2, -0.002, 0.1)).z, 0, 0.15 * sag);
    }
}

Test(gaps, a_separate_part_falls_freely_beside_a_pinned_one) {
    const char *pair = test_boxes(
        2, (sup_box[]){{{{0, 0, 0}}, {{0.5, 0.3, 0.3}}}, {{{0.51, 0, 0}}, {{1, 0.3, 0.3}}}});
    for (size_t k = 0; k < SUP_COUNT(careful); k++) {
        sup_system *system =
            test_system("bodies: {a: {geometry: %s, basis: %s, material: {young: 1e8}, pins: "
                        "{wall: {region: " LEFT "}}}}\ntime: {step: 0.1}",
                        pair, careful[k]);
        test_steps(system, 2);
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(0.51, 0.1, 0.1)).y, -9.8 * 0.03, 1e-6);
        EXPECT_NEAR(test_displacement(system, 0, sup_vec(0.5, 0.1, 0.1)).y, 0, 1e-3);
    }
}
