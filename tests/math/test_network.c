// The multi-layer perceptron against finite differences, and Adam against its definition.
#include "math/network.h"
#include "math/network_adam.h"
#include "math/network_points.h"
#include "support/support.h"

enum { POINTS = 5, SEEDS = 12 };

// A network of random shape with its parameters and inputs, in both precisions.
typedef struct trial {
    sup_network network;
    size_t size, channels;
    float *parameters, *inputs;
    double *exact_parameters, *exact_inputs;
    sup_random random;
} trial;

static float *draw(sup_random *random, size_t count) {
    float *values = SUP_NEW(test_arena(), float, count);
    for (size_t i = 0; i < count; i++)
        values[i] = (float)(2 * sup_random_uniform(random) - 1);
    return values;
}

static double *widen(size_t count, const float *values) {
    double *wide = SUP_NEW(test_arena(), double, count);
    for (size_t i = 0; i < count; i++)
        wide[i] = values[i];
    return wide;
}

static trial trial_create(uint64_t seed) {
    trial t = {.random = sup_random_create(seed, 0)};
    t.network.inputs = 1 + sup_random_next(&t.random) % 4;
    t.network.width = 1 + sup_random_next(&t.random) % 20;
    t.network.depth = 1 + sup_random_next(&t.random) % 3;
    t.network.outputs = 1 + sup_random_next(&t.random) % 6;
    t.network.activation = (sup_activation)(seed % 3);
    t.size = sup_network_size(t.network);
    t.channels = 1 + t.network.inputs;
    t.parameters = SUP_NEW(test_arena(), float, t.size);
    sup_network_initialise(t.network, &t.random, t.parameters);
    t.inputs = draw(&t.random, POINTS * t.network.inputs);
    t.exact_parameters = widen(t.size, t.parameters);
    t.exact_inputs = widen(POINTS * t.network.inputs, t.inputs);
    return t;
}

static const double *evaluate(const trial *t, bool tangents) {
    double *work = SUP_NEW(test_arena(), double, sup_network_work_size(t->network, POINTS, 1));
    return sup_network_evaluate(t->network, t->exact_parameters, POINTS, t->exact_inputs, tangents,
                                work);
}

Test(network, a_network_of_one_unit_is_its_formula) {
    const double parameters[] = {2, -1, 3, 0.5}; // 3 f(2 x - 1) + 0.5
    const double x[] = {-1, 2};
    double work[10];
    sup_network network = {1, 1, 1, 1, SUP_ELU};
    cr_assert_eq(sup_network_size(network), SUP_COUNT(parameters));
    cr_assert_leq(sup_network_work_size(network, 2, 1), SUP_COUNT(work));
    const double *y = sup_network_evaluate(network, parameters, 2, x, false, work);
    EXPECT_NEAR(y[0], 3 * (exp(-3) - 1) + 0.5, 1e-14);
    EXPECT_NEAR(y[1], 9.5, 1e-14);
    network.activation = SUP_SINE;
    y = sup_network_evaluate(network, parameters, 2, x, false, work);
    EXPECT_NEAR(y[1], 3 * sin(3) + 0.5, 1e-14);
}

Test(network, the_exponential_is_as_near_to_the_library_s_as_it_says) {
    double worst = 0;
    for (int k = -30000; k <= 30000; k++) {
        float z = (float)k / 1000;
        worst = sup_max(worst, fabs(sup_exp_bounded(z) / exp((double)z) - 1));
    }
    EXPECT_NEAR(worst, 0, 2e-7);
}

Test(network, second_derivatives_match_finite_differences_of_the_tangents) {
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        trial t = trial_create(seed);
        t.network.fixed = t.network.inputs / 3;
        size_t varied = t.network.inputs - t.network.fixed, outputs = t.network.outputs;
        double *work = SUP_NEW(test_arena(), double, sup_network_work_size(t.network, 1, 2));
        const double *second =
            sup_network_evaluate(t.network, t.exact_parameters, 1, t.exact_inputs, 2, work) +
            (1 + varied) * outputs;
        for (size_t a = 0; a < varied; a++) {
            const double *behind = evaluate(&t, true) + outputs;
            t.exact_inputs[a] += 1e-9;
            const double *ahead = evaluate(&t, true) + outputs;
            for (size_t k = 0; k < (a + 1) * outputs; k++, second++)
                EXPECT_NEAR((ahead[k] - behind[k]) / 1e-9, *second, 1e-4 * (1 + fabs(*second)));
        }
    }
}

Test(network, tangents_match_finite_differences_of_the_values) {
    const double h = 1e-7;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        trial t = trial_create(seed);
        size_t inputs = t.network.inputs, outputs = t.network.outputs;
        const double *exact = evaluate(&t, true);
        for (size_t entry = 0; entry < POINTS * inputs; entry++) {
            size_t p = entry / inputs, k = entry % inputs;
            t.exact_inputs[entry] = t.inputs[entry] + h;
            const double *above = evaluate(&t, false) + p * outputs;
            t.exact_inputs[entry] = t.inputs[entry] - h;
            const double *below = evaluate(&t, false) + p * outputs;
            t.exact_inputs[entry] = t.inputs[entry];
            for (size_t j = 0; j < outputs; j++)
                EXPECT_NEAR(exact[(p * t.channels + 1 + k) * outputs + j],
                            (above[j] - below[j]) / (2 * h), 1e-6);
        }
    }
}

Test(network, the_training_pass_agrees_with_double_precision) {
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        trial t = trial_create(seed);
        sup_network_pass *pass = sup_network_pass_create(test_arena(), t.network, POINTS);
        for (int tangents = 0; tangents < 2; tangents++) {
            const float *single =
                sup_network_forward(pass, t.parameters, POINTS, t.inputs, tangents);
            const double *exact = evaluate(&t, tangents);
            for (size_t i = 0; i < POINTS * (tangents ? t.channels : 1) * t.network.outputs; i++)
                EXPECT_NEAR(single[i], exact[i], 2e-4 * (1 + fabs(exact[i])));
        }
    }
}

// The loss is a random linear function of the outputs, so its derivative by them is `by_outputs`.
static void check_backward(trial t, bool tangents) {
    const double h = 1e-7;
    size_t count = POINTS * (tangents ? t.channels : 1) * t.network.outputs;
    const float *by_outputs = draw(&t.random, count);
    float *transposed = SUP_NEW(test_arena(), float, t.size);
    float *gradient = SUP_NEW(test_arena(), float, t.size);
    sup_network_pass *pass = sup_network_pass_create(test_arena(), t.network, POINTS);
    sup_network_transpose(t.network, t.parameters, transposed);
    sup_network_forward(pass, t.parameters, POINTS, t.inputs, tangents);
    sup_network_backward(pass, transposed, by_outputs, gradient);
    double largest = 0;
    for (size_t i = 0; i < t.size; i++)
        largest = sup_max(largest, fabsf(gradient[i]));
    for (size_t i = 0; i < t.size; i++) {
        double slope = 0;
        for (int sign = -1; sign <= 1; sign += 2) {
            t.exact_parameters[i] = t.parameters[i] + sign * h;
            const double *outputs = evaluate(&t, tangents);
            for (size_t j = 0; j < count; j++)
                slope += sign * outputs[j] * by_outputs[j] / (2 * h);
        }
        t.exact_parameters[i] = t.parameters[i];
        EXPECT_NEAR(gradient[i], slope, 2e-5 * largest);
    }
}

Test(network, back_propagation_matches_finite_differences) {
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        check_backward(trial_create(seed), false);
        check_backward(trial_create(seed), true);
    }
}

Test(adam, a_steady_gradient_of_any_size_moves_a_parameter_by_the_learning_rate) {
    const float gradient[] = {1e-3F, -5, 1e6F, 0};
    float parameters[] = {0, 0, 0, 0};
    sup_adam adam = sup_adam_create(test_arena(), SUP_COUNT(parameters));
    for (int step = 1; step <= 20; step++) {
        cr_assert(sup_adam_step(&adam, 0.01, gradient, parameters));
        for (size_t i = 0; i < SUP_COUNT(parameters); i++)
            EXPECT_NEAR(parameters[i], -0.01 * step * ((gradient[i] > 0) - (gradient[i] < 0)),
                        1e-5);
    }
}

Test(adam, a_reversed_gradient_is_damped_as_the_decay_rates_say) {
    float parameter = 0;
    sup_adam adam = sup_adam_create(test_arena(), 1);
    cr_assert(sup_adam_step(&adam, 1, &(float){1}, &parameter));
    cr_assert(sup_adam_step(&adam, 1, &(float){-2}, &parameter));
    double mean = (0.9 - 2) / (1 + 0.9), square = (0.999 + 4) / (1 + 0.999);
    EXPECT_NEAR(parameter, -1 - mean / sqrt(square), 1e-5);
}

Test(adam, a_gradient_beyond_the_range_of_floats_is_reported) {
    const float gradients[] = {NAN, INFINITY, 1e30F};
    for (size_t i = 0; i < SUP_COUNT(gradients); i++) {
        sup_adam adam = sup_adam_create(test_arena(), 1);
        cr_assert_not(sup_adam_step(&adam, 0.01, &gradients[i], &(float){0}));
    }
}
