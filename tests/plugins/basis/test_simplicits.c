// The Simplicits basis: what training converges to, what it depends on, and how it fails.
#include <omp.h>
#include <string.h>

#include "core/context.h"
#include "core/random.h"
#include "plugins/basis/simplicits/train.h"
#include "shape/rest.h"
#include "supple/basis.h"
#include "support/support.h"

// A training that takes milliseconds.
#define BRIEF "modes: 3, depth: 2, width: 16, steps: 12, points: 100, transforms: 2"
// One that converges, for two modes.
#define CONVERGING                                                                                 \
    "modes: 2, depth: 2, width: 16, steps: 1200, points: 128, transforms: 4, "                     \
    "learning_rate: 2e-2, final_learning_rate: 0"

// Points along the axis of the bar.
enum { STATIONS = 200 };

static const sup_shape *shape_of(const char *yaml) {
    const sup_shape *shape =
        sup_shape_create(test_context(), test_arena(), test_config("geometry", yaml));
    test_require(shape);
    return shape;
}

static sup_rest *body_of(const char *geometry) {
    static const sup_zone rubber = {NULL, {0.4, 0.4, 1}};
    sup_rest *rest = SUP_NEW(test_arena(), sup_rest, 1);
    *rest = (sup_rest){
        {sup_solid_create(test_context(), test_arena(), shape_of(geometry), 3)}, 1, &rubber};
    test_require(rest->body.solid);
    return rest;
}

static sup_rest *bar(void) { return body_of("{type: box, min: [0, 0, 0], max: [5, 1, 1]}"); }

static void pin(sup_rest *rest, const char *region) {
    static const bool touches[] = {true};
    rest->grips =
        sup_copy(test_arena(), &(sup_grip){shape_of(region), touches}, 1, sizeof(sup_grip));
    rest->body.pin_count = 1;
}

static const sup_basis_vtable *vtable_of(sup_instance basis) { return basis.plugin->vtable; }

static sup_instance create(const sup_rest *rest, const char *keys) {
    return test_instance("basis", sup_format(test_arena(), "{type: simplicits, %s}", keys),
                         &rest->body);
}

static sup_bytes compute(sup_instance basis) {
    sup_bytes bytes = {0};
    test_require(vtable_of(basis)->compute(basis.self, &basis.setup, test_arena(), &bytes));
    return bytes;
}

static sup_instance train(const sup_rest *rest, const char *keys) {
    sup_instance basis = create(rest, keys);
    test_require(vtable_of(basis)->open(basis.self, &basis.setup, compute(basis)));
    return basis;
}

static bool same_bytes(sup_bytes a, sup_bytes b) {
    return a.size == b.size && memcmp(a.data, b.data, a.size) == 0;
}

static sup_shapes evaluate(sup_instance basis, size_t count, const sup_vec3 *points,
                           bool gradients) {
    size_t entries = count * vtable_of(basis)->space(basis.self).width;
    sup_shapes shapes = {count, points, .value = SUP_NEW(test_arena(), double, entries)};
    if (gradients)
        shapes.gradient = SUP_NEW(test_arena(), double, 3 * entries);
    vtable_of(basis)->evaluate(basis.self, test_arena(), &shapes);
    return shapes;
}

// The share of cos(frequency x), along the bar's axis, that lies in the span of three weights.
static double share_in_span(sup_instance basis, double frequency) {
    sup_vec3 points[STATIONS];
    for (size_t p = 0; p < STATIONS; p++)
        points[p] = sup_vec(5 * ((double)p + 0.5) / STATIONS, 0.5, 0.5);
    const double *W = evaluate(basis, STATIONS, points, false).value;
    sup_mat3 gram = {0};
    sup_vec3 moments = {0};
    double norm = 0;
    for (size_t p = 0; p < STATIONS; p++) {
        sup_vec3 w = sup_vec(W[3 * p], W[3 * p + 1], W[3 * p + 2]);
        double wave = cos(frequency * points[p].x);
        gram = sup_mat_add(gram, sup_mat_outer(w, w));
        moments = sup_vec_step(moments, wave, w);
        norm += wave * wave;
    }
    return sup_vec_dot(moments, sup_mat_apply(sup_mat_inverse(gram), moments)) / norm;
}

Test(simplicits, the_first_weight_is_constant_and_gradients_match_finite_differences) {
    enum { COUNT = 70, COLUMNS = 4 };
    const double h = 1e-6;
    const sup_rest *rest = bar();
    sup_instance basis = train(rest, BRIEF);
    cr_assert_eq(vtable_of(basis)->space(basis.self).layout, SUP_SKINNED);
    cr_assert_eq(vtable_of(basis)->space(basis.self).width, COLUMNS);
    sup_random random = sup_random_create(1, 0);
    sup_vec3 points[COUNT];
    for (size_t p = 0; p < COUNT; p++)
        points[p] = sup_random_point(&random, rest->body.solid->bounds);
    sup_shapes exact = evaluate(basis, COUNT, points, true);
    for (size_t p = 0; p < COUNT; p++) {
        EXPECT_NEAR(exact.value[p * COLUMNS], 1, 0);
        for (size_t k = 0; k < 3; k++) {
            sup_vec3 pair[2] = {points[p], points[p]};
            pair[0].e[k] += h;
            pair[1].e[k] -= h;
            const double *W = evaluate(basis, 2, pair, false).value;
            for (size_t j = 0; j < COLUMNS; j++)
                EXPECT_NEAR(exact.gradient[(3 * p + k) * COLUMNS + j],
                            (W[j] - W[COLUMNS + j]) / (2 * h), 1e-7);
        }
    }
}

static sup_rest *half_pinned_bar(void) {
    sup_rest *rest = bar();
    pin(rest, "{type: box, min: [-1, -1, -1], max: [2.5, 2, 2]}");
    return rest;
}

// `W` holds three columns at each sample of the body, without the ramp.
static void expect_orthonormal(const sup_rest *rest, const double *W) {
    const sup_solid *solid = rest->body.solid;
    sup_field *ramp = SUP_NEW(test_arena(), sup_field, solid->count);
    sup_body_ramp(&rest->body, solid->count, solid->points, ramp, NULL);
    double gram[9] = {0};
    for (size_t p = 0; p < solid->count; p++)
        for (size_t entry = 0; entry < 9; entry++)
            gram[entry] += pow(ramp[p].value, 2) * W[3 * p + entry / 3] * W[3 * p + entry % 3];
    for (size_t entry = 0; entry < 9; entry++)
        EXPECT_NEAR(gram[entry] / gram[0], entry % 4 == 0, 0.03);
}

static void expect_training_to_orthonormalise(const sup_rest *rest) {
    const sup_solid *solid = rest->body.solid;
    const sup_skin_training training = {
        .network = {3, 16, 2, 2, SUP_ELU},
        .steps = 600,
        .points = 128,
        .transforms = 2,
        .learning_rate = {2e-2, 0},
        .neo_hookean = {0, 1},
        .elastic_weight = 1e-3,
        .orthogonality_weight = 1e6,
        .deviation = 0.1,
    };
    float *parameters = SUP_NEW(test_arena(), float, sup_network_size(training.network));
    test_require(sup_skin_train(&training, sup_skin_pool_create(&rest->body, test_arena()),
                                &(sup_setup){test_context(), .body = &rest->body}, test_arena(),
                                parameters));
    sup_network_pass *pass = sup_network_pass_create(test_arena(), training.network, 1);
    double *W = SUP_NEW(test_arena(), double, 3 * solid->count);
    for (size_t p = 0; p < solid->count; p++) {
        sup_vec3 x = sup_skin_frame_apply(sup_skin_frame_of(solid), solid->points[p]);
        const float input[] = {(float)x.x, (float)x.y, (float)x.z};
        const float *outputs = sup_network_forward(pass, parameters, 1, input, false);
        for (size_t j = 0; j < 3; j++)
            W[3 * p + j] = j == 0 ? 1 : outputs[j - 1];
    }
    expect_orthonormal(rest, W);
}

Test(simplicits, under_a_light_elastic_loss_training_alone_makes_the_weights_orthonormal) {
    expect_training_to_orthonormalise(bar());
}

Test(simplicits, with_a_pin_it_is_the_products_with_the_ramp_that_are_trained) {
    expect_training_to_orthonormalise(half_pinned_bar());
}

Test(simplicits, weights_that_the_elastic_loss_has_shrunk_are_handed_over_orthonormal) {
    const sup_rest *rest = half_pinned_bar();
    const sup_solid *solid = rest->body.solid;
    sup_instance basis = train(rest, CONVERGING ", orthogonality_weight: 0");
    expect_orthonormal(rest, evaluate(basis, solid->count, solid->points, false).value);
}

// Under small random translations the elastic loss is the Dirichlet energy, whose orthonormal
// minimisers are the Laplacian's lowest eigenfunctions.
Test(simplicits, translations_alone_teach_a_free_bar_its_lowest_cosines) {
    sup_instance basis = train(bar(), CONVERGING ", translations_only: true, energy: linear");
    cr_assert_gt(share_in_span(basis, SUP_PI / 5), 0.995);
    cr_assert_gt(share_in_span(basis, 2 * SUP_PI / 5), 0.99);
}

Test(simplicits, weights_vary_less_in_stiff_material) {
    sup_rest *rest = bar();
    const sup_zone zones[] = {
        rest->zones[0],
        {shape_of("{type: box, min: [2.5, -1, -1], max: [6, 2, 2]}"), {40, 40, 1}},
    };
    rest->zones = zones;
    rest->zone_count = 2;
    sup_instance basis = train(rest, CONVERGING ", elastic_weight: 0.01");
    const sup_vec3 middles[] = {sup_vec(1.25, 0.5, 0.5), sup_vec(3.75, 0.5, 0.5)};
    const double *gradient = evaluate(basis, 2, middles, true).gradient;
    cr_assert_lt(hypot(gradient[10], gradient[11]), 0.2 * hypot(gradient[1], gradient[2]));
}

Test(simplicits, the_weights_do_not_depend_on_units_or_position) {
    sup_instance metres = train(bar(), BRIEF);
    sup_instance moved =
        train(body_of("{type: box, min: [8192, 0, 0], max: [13312, 1024, 1024]}"), BRIEF);
    sup_vec3 point = sup_vec(1, 0.25, 0.75);
    sup_vec3 image = sup_vec_step(sup_vec(8192, 0, 0), 1024, point);
    sup_shapes a = evaluate(metres, 1, &point, true), b = evaluate(moved, 1, &image, true);
    for (size_t j = 0; j < 4; j++) {
        EXPECT_NEAR(b.value[j], a.value[j], 1e-4);
        EXPECT_NEAR(1024 * b.gradient[j], a.gradient[j], 1e-4);
    }
}

Test(simplicits, every_parameter_and_the_seed_change_the_network) {
    static const char *const settings[] = {
        BRIEF,
        BRIEF ", activation: siren",
        BRIEF ", learning_rate: 2e-3, final_learning_rate: 1e-3",
        BRIEF ", final_learning_rate: 0",
        BRIEF ", deviation: 0.2",
        BRIEF ", translations_only: true",
        BRIEF ", energy: linear",
        BRIEF ", energy: neo_hookean",
        BRIEF ", elastic_weight: 0",
        BRIEF ", orthogonality_weight: 0",
        "modes: 4, depth: 2, width: 16, steps: 12, points: 100, transforms: 2",
        "modes: 3, depth: 3, width: 16, steps: 12, points: 100, transforms: 2",
        "modes: 3, depth: 2, width: 17, steps: 12, points: 100, transforms: 2",
        "modes: 3, depth: 2, width: 16, steps: 13, points: 100, transforms: 2",
        "modes: 3, depth: 2, width: 16, steps: 12, points: 101, transforms: 2",
        "modes: 3, depth: 2, width: 16, steps: 12, points: 100, transforms: 3",
    };
    const sup_rest *rest = bar();
    sup_bytes results[SUP_COUNT(settings)];
    for (size_t i = 0; i < SUP_COUNT(settings); i++) {
        results[i] = compute(create(rest, settings[i]));
        for (size_t j = 0; j < i; j++)
            cr_assert_not(same_bytes(results[i], results[j]), "%s", settings[i]);
    }
    sup_instance reseeded = create(rest, BRIEF);
    reseeded.setup.seed = 1;
    cr_assert_not(same_bytes(compute(reseeded), results[0]));
}

Test(simplicits, training_gives_the_same_bytes_at_any_thread_count) {
    sup_instance basis = create(bar(), "modes: 8, steps: 5");
    omp_set_num_threads(1);
    sup_bytes alone = compute(basis);
    for (int threads = 2; threads <= 3; threads++) {
        omp_set_num_threads(threads);
        cr_assert(same_bytes(compute(basis), alone));
    }
}

Test(simplicits, more_steps_allocate_no_more_memory) {
    const sup_rest *rest = bar();
    size_t allocations[2];
    for (size_t i = 0; i < 2; i++) {
        sup_instance basis = create(rest, i ? "depth: 1, steps: 9" : "depth: 1, steps: 1");
        size_t before = sup_arena_allocations(test_arena());
        compute(basis);
        allocations[i] = sup_arena_allocations(test_arena()) - before;
    }
    cr_assert_eq(allocations[0], allocations[1]);
}

Test(simplicits, a_training_that_diverges_fails_and_says_what_to_lower) {
    sup_instance basis = create(bar(), BRIEF ", learning_rate: 1e6");
    cr_assert_not(
        vtable_of(basis)->compute(basis.self, &basis.setup, test_arena(), &(sup_bytes){0}));
    cr_assert_eq(test_context()->status, SUP_FAILED);
    test_contains(test_context()->message, "diverged at step");
    test_contains(test_context()->message, "learning_rate");
}

Test(simplicits, a_body_that_is_pinned_all_over_has_finite_weights) {
    sup_rest *rest = bar();
    pin(rest, "{type: box, min: [-1, -1, -1], max: [6, 2, 2]}");
    const double *W = evaluate(train(rest, BRIEF), 1, rest->body.solid->points, false).value;
    cr_assert(isfinite(W[1] + W[2] + W[3]));
}

Test(simplicits, a_stored_network_that_is_cut_off_or_of_another_version_is_refused) {
    sup_instance basis = create(bar(), BRIEF);
    sup_bytes whole = compute(basis);
    unsigned char *other = sup_copy(test_arena(), whole.data, whole.size, 1);
    other[0]++;
    const sup_bytes damaged[] = {{whole.data, whole.size - 1}, {NULL, 0}, {other, whole.size}};
    for (size_t i = 0; i < SUP_COUNT(damaged); i++)
        cr_assert_not(vtable_of(basis)->open(basis.self, &basis.setup, damaged[i]));
    test_contains(test_context()->message, "damaged");
}

Test(simplicits, settings_that_cannot_train_are_bad_input) {
    static const char *const cases[][2] = {
        {"{type: simplicits, elastic_weight: 0, orthogonality_weight: 0}", "nothing to train"},
        {"{type: simplicits, modes: 65}", "width of at least 65"},
        {"{type: simplicits, modes: 8, points: 8}", "at least 9"},
    };
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        sup_setup setup = {test_context(), test_arena(), test_config("basis", cases[i][0])};
        cr_assert_not(sup_instance_create(&(sup_instance){0}, setup));
        cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
        test_contains(test_context()->message, cases[i][1]);
    }
}
