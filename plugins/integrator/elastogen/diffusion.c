// Equations 2 and 3 of Feng et al. 2024. A model is the examples' mean, their components, each
// scaled by its deviation, and then the parameters of the network that predicts the noise.
#include "diffusion.h"

#include <string.h>

#include "math/dense.h"
#include "math/network.h"
#include "math/network_adam.h"

enum {
    COMPONENTS = 8,
    INPUTS = COMPONENTS + SUP_CONDITIONS + 2,
    LEVELS = 50,
    BATCH = 64,
    STEPS = 4000
};
static const sup_network denoiser = {INPUTS, 48, 3, COMPONENTS, SUP_SWISH};

size_t sup_diffusion_size(size_t size) {
    return (1 + COMPONENTS) * size + sup_network_size(denoiser);
}

// The share of the signal's variance left at a level: the cosine schedule (Nichol and Dhariwal
// 2021), stopped short of zero.
static double signal_at(int level) { return pow(cos(0.49 * SUP_PI * level / LEVELS), 2); }

static void describe(int level, const float *conditions, float *input) {
    memcpy(input + COMPONENTS, conditions, SUP_CONDITIONS * sizeof *input);
    input[INPUTS - 2] = 2 * (float)level / LEVELS - 1;
    input[INPUTS - 1] = 2 / sqrtf((float)level) - 1;
}

// Sets the mean and the components. Returns each example's coordinates, which have variance 1.
static const double *analyse(sup_arena *scratch, sup_examples examples, float *model) {
    size_t n = examples.count, size = examples.size;
    double *centred = SUP_NEW(scratch, double, n *size), *gram = SUP_NEW(scratch, double, n *n),
           *component = SUP_NEW(scratch, double, size),
           *codes = SUP_NEW(scratch, double, n *COMPONENTS);
    for (size_t i = 0; i < size; i++) {
        double mean = 0;
        for (size_t k = 0; k < n; k++)
            mean += examples.weights[k * size + i] / (double)n;
        for (size_t k = 0; k < n; k++)
            centred[k * size + i] = examples.weights[k * size + i] - mean;
        model[i] = (float)mean;
    }
    sup_gemm(SUP_A_BT, n, n, size, centred, size, centred, size, 0, gram, n);
    if (!sup_eigen_symmetric(n, gram, SUP_NEW(scratch, double, n)))
        return NULL;
    for (size_t c = 0; c < COMPONENTS; c++) {
        const double *vector = gram + (n - 1 - c) * n;
        sup_gemm(SUP_AB, 1, size, n, vector, n, centred, size, 0, component, size);
        for (size_t i = 0; i < size; i++)
            model[(1 + c) * size + i] = (float)(component[i] / sqrt((double)n));
        for (size_t k = 0; k < n; k++)
            codes[k * COMPONENTS + c] = vector[k] * sqrt((double)n);
    }
    return codes;
}

bool sup_diffusion_train(sup_arena *scratch, sup_examples examples, uint64_t seed, float *model) {
    const double *codes = analyse(scratch, examples, model);
    size_t size = sup_network_size(denoiser);
    float *parameters = model + (1 + COMPONENTS) * examples.size,
          *transposed = SUP_NEW(scratch, float, size), *gradient = SUP_NEW(scratch, float, size),
          inputs[BATCH][INPUTS], misses[BATCH * COMPONENTS];
    sup_random random = sup_random_create(seed, 3);
    sup_network_initialise(denoiser, &random, parameters);
    sup_network_pass *pass = sup_network_pass_create(scratch, denoiser, BATCH);
    sup_adam adam = sup_adam_create(scratch, size);
    bool sound = codes != NULL;
    for (int step = 0; step < STEPS && sound; step++) {
        for (size_t p = 0; p < BATCH; p++) {
            size_t k = sup_random_next(&random) % examples.count;
            int level = 1 + (int)(sup_random_next(&random) % LEVELS);
            double signal = signal_at(level);
            for (size_t c = 0; c < COMPONENTS; c++) {
                double noise = sup_random_normal(&random);
                inputs[p][c] =
                    (float)(sqrt(signal) * codes[k * COMPONENTS + c] + sqrt(1 - signal) * noise);
                misses[p * COMPONENTS + c] = (float)-noise;
            }
            describe(level, examples.conditions + k * SUP_CONDITIONS, inputs[p]);
        }
        const float *predicted =
            sup_network_forward(pass, parameters, BATCH, (float *)inputs, false);
        for (size_t k = 0; k < (size_t)BATCH * COMPONENTS; k++)
            misses[k] += predicted[k];
        sup_network_transpose(denoiser, parameters, transposed);
        sup_network_backward(pass, transposed, misses,
                             memset(gradient, 0, size * sizeof *gradient));
        sound = sup_adam_step(&adam, 1e-2 * (1 - (double)step / STEPS), gradient, parameters);
    }
    return sound;
}

void sup_diffusion_sample(sup_arena *scratch, const float *model, const float *conditions,
                          uint64_t seed, size_t size, float *weights) {
    sup_random random = sup_random_create(seed, 4);
    sup_network_pass *pass = sup_network_pass_create(scratch, denoiser, 1);
    float x[INPUTS];
    for (size_t c = 0; c < COMPONENTS; c++)
        x[c] = (float)sup_random_normal(&random);
    for (int level = LEVELS; level > 0; level--) {
        describe(level, conditions, x);
        const float *noise =
            sup_network_forward(pass, model + (1 + COMPONENTS) * size, 1, x, false);
        double alpha = signal_at(level) / signal_at(level - 1),
               spread = level > 1 ? sqrt(1 - alpha) : 0;
        for (size_t c = 0; c < COMPONENTS; c++) {
            double mean =
                (x[c] - (1 - alpha) / sqrt(1 - signal_at(level)) * noise[c]) / sqrt(alpha);
            x[c] = (float)sup_clamp(mean + spread * sup_random_normal(&random), -5, 5);
        }
    }
    memcpy(weights, model, size * sizeof *weights);
    sup_gemm_float(SUP_AB, 1, size, COMPONENTS, x, COMPONENTS, model + size, size, 1, weights,
                   size);
}
