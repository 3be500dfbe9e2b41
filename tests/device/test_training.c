// Training on the device against the CPU, from the same seeds.
#include <stdlib.h>
#include <string.h>

#include "cli/program.h"
#include "device/network.h"
#include "device/rig.h"
#include "matter/point.h"
#include "plugins/basis/simplicits/loss.h"
#include "plugins/basis/simplicits/train.h"
#include "support/scene.h"

static float *draw(sup_random *random, size_t count, double low, double high) {
    float *values = SUP_NEW(test_arena(), float, count);
    for (size_t i = 0; i < count; i++)
        values[i] = (float)(low + (high - low) * sup_random_uniform(random));
    return values;
}

static void *mirror(const void *items, size_t count, size_t size) {
    return sup_device_mirror(test_device(), test_arena(), items, count, size);
}

// Sums in another order differ by a part of the largest of them.
static void expect_same(const float *there, const float *here, size_t count) {
    float *back = SUP_NEW(test_arena(), float, count);
    sup_device_get(test_device(), back, there, count * sizeof *back);
    test_require(sup_device_check(test_context()));
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = sup_max(largest, fabsf(here[i]));
    cr_assert_gt(largest, 0);
    for (size_t i = 0; i < count; i++)
        EXPECT_NEAR(back[i], here[i], 1e-4 * largest);
}

static sup_skin_pool pool_of(size_t count, bool is_plane) {
    sup_random random = sup_random_create(7, 0);
    sup_skin_pool pool = {count, (sup_skin_sample *)draw(&random, 9 * count, -1, 1), is_plane};
    for (sup_skin_sample *s = pool.samples; s < pool.samples + count; s++) {
        s->ramp += 1;
        s->mu += 1;
        s->lambda += 2;
        if (is_plane)
            s->x[2] = s->ramp_gradient[2] = 0;
    }
    return pool;
}

Test(device_training, any_network_goes_forward_and_back_as_on_the_cpu) {
    for (uint64_t seed = 0; seed < 12; seed++) {
        sup_random random = sup_random_create(seed, 0);
        sup_network network = {1 + seed % 5, 1 + sup_random_next(&random) % 40, 1 + seed / 4,
                               1 + sup_random_next(&random) % 20, (sup_activation)(seed % 3)};
        bool tangents = seed % 2;
        size_t size = sup_network_size(network), points = 1 + sup_random_next(&random) % 50,
               outputs = points * sup_network_channels(network, tangents) * network.outputs;
        float *parameters = draw(&random, size, -0.5, 0.5), *gradient = draw(&random, size, -1, 1),
              *inputs = draw(&random, points * network.inputs, -1, 1),
              *by_outputs = draw(&random, outputs, -1, 1),
              *transposed = SUP_NEW(test_arena(), float, size);
        float *resident = mirror(parameters, size, 4), *sum = mirror(gradient, size, 4);
        sup_network_pass *here = sup_network_pass_create(test_arena(), network, points),
                         *there = sup_network_pass_create_on(sup_network_loops_of(test_device()),
                                                             test_arena(), network, points);
        expect_same(sup_network_forward(there, resident, points,
                                        mirror(inputs, points * network.inputs, 4), tangents),
                    sup_network_forward(here, parameters, points, inputs, tangents), outputs);
        sup_network_transpose(network, parameters, transposed);
        sup_network_backward(here, transposed, by_outputs, gradient);
        sup_network_backward(there, resident, mirror(by_outputs, outputs, 4), sum);
        expect_same(sum, gradient, size);
    }
}

static void compare_losses(sup_network network, size_t points, size_t transforms,
                           sup_skin_batch batch) {
    sup_random random = sup_random_create(points, 0);
    size_t size = sup_network_size(network), entries = 12 * transforms * (network.outputs + 1);
    float *parameters = draw(&random, size, -0.5, 0.5);
    batch.samples = pool_of(points, false).samples;
    batch.transforms = draw(&random, entries, -0.1, 0.1);
    sup_skin_terms terms[2];
    float *gradients[2];
    for (int k = 0; k < 2; k++) {
        sup_device *device = k ? test_device() : NULL;
        if (device) {
            batch.samples = mirror(batch.samples, points, sizeof *batch.samples);
            batch.transforms = mirror(batch.transforms, entries, sizeof(float));
        }
        sup_learner learner = sup_learner_create(device, test_arena(), size, parameters);
        sup_skin_loss *loss =
            sup_skin_loss_create(device, test_arena(), network, points, transforms);
        // Twice, so that anything left over from one call would show in the next.
        for (int call = 0; call < 2; call++)
            sup_skin_loss_evaluate(loss, learner.parameters, &batch, learner.gradient);
        terms[k] = sup_skin_loss_terms(loss, test_arena());
        gradients[k] = learner.gradient;
    }
    EXPECT_NEAR(terms[1].elastic / terms[0].elastic, 1, 1e-4);
    EXPECT_NEAR(terms[1].orthogonality / terms[0].orthogonality, 1, 1e-4);
    expect_same(gradients[1], gradients[0], size);
}

Test(device_training, each_loss_and_its_gradient_are_those_of_the_cpu) {
    const sup_skin_batch batches[] = {
        {.elastic_weight = 1},
        {.neo_hookean = 1, .elastic_weight = 1},
        {.orthogonality_weight = 1},
        {.neo_hookean = 0.3, .elastic_weight = 7, .orthogonality_weight = 2}};
    for (size_t k = 0; k < 2 * SUP_COUNT(batches); k++)
        compare_losses((sup_network){3, 20, 2, 1 + k, k % 2 ? SUP_SINE : SUP_ELU}, 41 + 23 * k, 3,
                       batches[k / 2]);
}

// A block holds 352 points at so many transforms.
Test(device_training, a_batch_too_large_for_the_device_goes_in_blocks) {
    test_skip_if_sanitized();
    compare_losses((sup_network){3, 4, 1, 1, SUP_ELU}, 400, 1000,
                   (sup_skin_batch){.elastic_weight = 1, .orthogonality_weight = 1});
}

static const sup_skin_training brief = {.network = {3, 16, 2, 3, SUP_ELU},
                                        .steps = 12,
                                        .points = 70,
                                        .transforms = 2,
                                        .learning_rate = {2e-3, 1e-3},
                                        .neo_hookean = {0, 1},
                                        .elastic_weight = 0.1,
                                        .orthogonality_weight = 1e6,
                                        .deviation = 0.1};

static bool trains(sup_skin_training training, sup_skin_pool pool, float **parameters) {
    *parameters = SUP_NEW(test_arena(), float, sup_network_size(training.network));
    return sup_skin_train(&training, pool, &(sup_setup){test_context(), .seed = 5}, test_arena(),
                          *parameters);
}

static const float *train(sup_skin_training training, sup_skin_pool pool) {
    float *parameters = NULL;
    test_require(trains(training, pool, &parameters));
    return parameters;
}

// Adam makes a whole step of a gradient that is only rounding, so the measure is over all of them.
Test(device_training, one_seed_trains_the_same_network_under_each_option) {
    for (int k = 0; k < 14; k++) {
        int option = k / 2;
        sup_skin_training training = brief;
        training.network.activation = k % 2 ? SUP_SINE : SUP_ELU;
        training.neo_hookean[0] = option == 1;
        training.neo_hookean[1] = option != 2;
        training.translations_only = option == 3;
        training.elastic_weight *= option != 4;
        training.orthogonality_weight *= option != 5;
        sup_skin_pool pool = pool_of(500, option == 6);
        test_use_device();
        const float *there = train(training, pool);
        test_use_cpu();
        const float *here = train(training, pool);
        training.steps = 0;
        const float *start = train(training, pool);
        double moved = 0, apart = 0;
        for (size_t i = 0; i < sup_network_size(training.network); i++) {
            moved += pow(here[i] - start[i], 2);
            apart += pow(here[i] - there[i], 2);
        }
        EXPECT_NEAR(sqrt(apart / moved), 0, 1e-3);
    }
}

Test(device_training, only_one_word_crosses_in_a_step) {
    const sup_device *device = test_device();
    size_t crossed[2];
    for (size_t k = 0; k < 2; k++) {
        sup_skin_training training = brief;
        training.steps = 2 + 3 * k;
        training.points = 50 + 400 * k;
        size_t before = device->traffic;
        train(training, pool_of(500, false));
        crossed[k] = device->traffic - before;
    }
    cr_assert_eq(crossed[1] - crossed[0], 3 * sizeof(int));
}

Test(device_training, divergence_is_reported_as_on_the_cpu) {
    sup_skin_training training = brief;
    training.learning_rate[0] = 1e30;
    test_use_device();
    cr_assert_not(trains(training, pool_of(500, false), &(float *){NULL}));
    test_contains(test_context()->message, "diverged at step 2 of 12");
}

static void break_device(void *user, const char *task, size_t done, size_t total) {
    if (done == *(size_t *)user)
        (void)SUP_DEVICE_NEW(test_device(), test_arena(), char, SIZE_MAX);
}

static void expect_fault_after(size_t step) {
    test_use_emulation();
    test_context()->listener = (sup_listener){.user = &step, .progress = break_device};
    cr_assert_not(trains(brief, pool_of(500, false), &(float *){NULL}));
    test_contains(test_context()->message, "the CUDA device failed: out of memory");
}

Test(device_training, a_fault_midway_is_not_taken_for_divergence) { expect_fault_after(3); }

Test(device_training, a_fault_after_the_last_step_fails_too) { expect_fault_after(brief.steps); }

static const char SCENE[] =
    "bodies: {a: {geometry: box, basis: {type: simplicits, modes: 2, depth: 1, width: 8, steps: 5,"
    " points: 4000}, quadrature: {type: grid, points: 200}}}\ntime: {steps: 0}";

Test(device_training, a_run_whose_device_fails_caches_no_basis) {
    test_skip_if_sanitized();
    test_use_emulation();
    const char *scene = test_file("a.yaml", SCENE),
               *count = "find \"$SUPPLE_CACHE\" -path '*/bases/*' -type f | wc -l";
    setenv("SUPPLE_EMULATED_MEMORY", "4000000", 1);
    test_contains(SUPPLE(1, "run", scene, "--device", "cuda").err, "out of memory");
    cr_assert_str_eq(run_shell(0, count).out, "0\n");
    unsetenv("SUPPLE_EMULATED_MEMORY");
    SUPPLE(0, "run", scene, "--device", "cuda");
    cr_assert_str_eq(run_shell(0, count).out, "1\n");
}

Test(device_training, other_networks_say_that_the_cpu_trains_them) {
    test_skip_if_sanitized();
    test_use_device();
    test_visit("type: hencky, young: 2e11",
               "type: von_mises, yield_stress: 4e8, treatment: learned, network: {steps: 1}");
    test_contains(test_notes(), "PlasticityNet: there is no device code for training");
    test_steps(test_system("bodies: {a: {geometry: box, basis: {type: voxel, cell: 0.5}}}\n"
                           "integrator: {type: elastogen, start: random, tuning: 100}"),
               1);
    test_contains(test_notes(), "elastogen: there is no device code for training");
}
