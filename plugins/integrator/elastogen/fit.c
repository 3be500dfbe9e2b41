// Fits the neural metric to a material (Feng et al. 2024, 4.3). Networks are fitted along a path
// through a grid of moduli, a diffusion model learns their weights, and what it proposes for the
// material's own moduli is fine-tuned. The cache's keys are the sampled energies themselves.
#include <string.h>

#include "device/device.h"
#include "diffusion.h"
#include "math/network_adam.h"
#include "metric.h"

enum {
    FORMAT_VERSION = 1,
    BATCH = 128,
    TAUGHT = 64 * BATCH, // stretches to train on; then come as many to measure with, and the probes
    PROBES = 4,
    SAMPLES = 2 * TAUGHT + PROBES,
    YOUNGS = 4, // the grid
    POISSONS = 12,
    FAMILY = YOUNGS * POISSONS,
    FIRST_STEPS = 6000,
    NEXT_STEPS = 256
};
static const double PROBE = 1e-3, MOST_POISSON = 0.495;

// What one network learns.
typedef struct lesson {
    double mu, bulk;
    double target[2 * TAUGHT]; // log(1 + psi), with psi in pascals; NaN where it is undefined
} lesson;

typedef struct school {
    const sup_setup *setup;
    const sup_subsystem *part;
    size_t material, size;
    sup_neural_plan plan;
    sup_vec3 stretches[SAMPLES];
    sup_strain_shape shapes[2 * TAUGHT];
    double energies[SAMPLES];
    lesson own, *family;
    const float *model; // of diffusion, or NULL
    sup_network_pass *pass;
} school;

// Section A.4.
static double draw_stretch(sup_random *random) {
    double l = 1.5 * sup_random_normal(random);
    return l > 0 ? l + 1 : 0.99 * exp(l) + SUP_LEAST_STRETCH;
}

// Few of the paper's samples are as near to rest as a simulation stays, so a third of those to
// train on are moved there.
static void draw_samples(school *s) {
    sup_random random = sup_random_create(s->setup->seed, 0);
    for (size_t k = 0; k < (size_t)2 * TAUGHT; k++) {
        double scale = k < TAUGHT && k % 3 == 0 ? pow(0.05, sup_random_uniform(&random)) : 1;
        sup_vec3 strain;
        for (int i = 0; i < 3; i++) {
            strain.e[i] = scale * log(draw_stretch(&random));
            s->stretches[k].e[i] = exp(strain.e[i]);
        }
        s->shapes[k] = sup_strain_shape_of(strain);
    }
    double up = exp(PROBE), down = exp(-PROBE);
    const sup_vec3 probes[PROBES] = {
        {{1, 1, 1}}, {{up, down, 1}}, {{up, up, up}}, {{down, down, down}}};
    memcpy(s->stretches + SAMPLES - PROBES, probes, sizeof probes);
}

static bool prepare_lesson(school *s, sup_moduli moduli, lesson *l) {
    if (!sup_subsystem_energies(s->part, s->material, moduli, SAMPLES, s->stretches, s->energies))
        return false;
    const double *probes = s->energies + SAMPLES - PROBES, rest = probes[0];
    l->mu = (probes[1] - rest) / (2 * PROBE * PROBE);
    l->bulk = (probes[2] + probes[3] - 2 * rest) / (9 * PROBE * PROBE * l->mu);
    for (size_t k = 0; k < (size_t)2 * TAUGHT; k++)
        l->target[k] = isfinite(s->energies[k]) ? log(1 + sup_max(s->energies[k] - rest, 0)) : NAN;
    return (l->mu > 0 && l->bulk > 0 && isfinite(l->mu + l->bulk)) ||
           sup_param_fail(s->setup, NULL,
                          "the neural metric cannot fit a material that has no stiffness at rest; "
                          "use another");
}

// Equation 9, summed over a batch, and its derivative by the outputs. The last point is at rest.
SUP_VECTORISED static double compare(const lesson *l, const sup_strain_shape *restrict shapes,
                                     const double *restrict target, const float *restrict outputs,
                                     float *restrict by_outputs) {
    const float *last = outputs + (size_t)BATCH * SUP_NEURAL_OUTPUTS;
    const double rest[] = {last[0], last[1]}, mu = l->mu, bulk = l->bulk;
    double misses[BATCH], loss = 0;
    for (size_t p = 0; p < BATCH; p++) {
        const float *own = outputs + p * SUP_NEURAL_OUTPUTS;
        sup_neural_value v = sup_neural_value_of(
            shapes[p], sup_neural_terms_of((double[]){own[0], own[1], own[2], own[3]}, rest), bulk);
        double miss = log(1 + mu * v.energy) - target[p];
        misses[p] = isnan(target[p]) ? 0 : miss;
        for (size_t o = 0; o < SUP_NEURAL_OUTPUTS; o++)
            by_outputs[p * SUP_NEURAL_OUTPUTS + o] =
                (float)(misses[p] * mu / (1 + mu * v.energy) * v.by_output[o]);
    }
    float by_rest[SUP_NEURAL_OUTPUTS] = {0};
    for (size_t p = 0; p < BATCH; p++) {
        loss += misses[p] * misses[p];
        by_rest[0] -= by_outputs[p * SUP_NEURAL_OUTPUTS];
        by_rest[1] -= by_outputs[p * SUP_NEURAL_OUTPUTS + 1];
    }
    memcpy(by_outputs + (size_t)BATCH * SUP_NEURAL_OUTPUTS, by_rest, sizeof by_rest);
    return loss;
}

static double try_batch(const school *s, const lesson *l, const float *weights, size_t first,
                        float *by_outputs) {
    float inputs[BATCH + 1][SUP_NEURAL_INPUTS] = {0};
    for (size_t p = 0; p < BATCH; p++) {
        sup_vec3 x = sup_neural_inputs(s->shapes[first + p]);
        for (int i = 0; i < SUP_NEURAL_INPUTS; i++)
            inputs[p][i] = (float)x.e[i];
    }
    return compare(l, s->shapes + first, l->target + first,
                   sup_network_forward(s->pass, weights, BATCH + 1, (float *)inputs, false),
                   by_outputs);
}

// Adam, at a rate that rises quickly to `rate` and then falls to nothing.
static bool train(const school *s, sup_arena *scratch, const lesson *l, int steps, double rate,
                  float *weights) {
    sup_adam adam = sup_adam_create(scratch, s->size);
    float *transposed = SUP_NEW(scratch, float, s->size),
          *gradient = SUP_NEW(scratch, float, s->size),
          by_outputs[(BATCH + 1) * SUP_NEURAL_OUTPUTS];
    bool sound = true;
    for (int step = 0; step < steps && sound; step++) {
        try_batch(s, l, weights, (size_t)step * BATCH % TAUGHT, by_outputs);
        sup_network_transpose(sup_neural_network, weights, transposed);
        sup_network_backward(s->pass, transposed, by_outputs,
                             memset(gradient, 0, s->size * sizeof *gradient));
        double done = (step + 0.5) / steps;
        sound = sup_adam_step(&adam, rate * sup_min(20 * done, 1 - done), gradient, weights);
    }
    return sound || sup_fail(s->setup->context, SUP_FAILED,
                             "the training of the neural metric diverged; see what `supple check "
                             "material` says of the material");
}

// The last layer starts at zero, which makes the metric Hencky's energy.
static void initialise(const school *s, float *weights) {
    size_t last = (sup_neural_network.width + 1) * SUP_NEURAL_OUTPUTS;
    sup_random random = sup_random_create(s->setup->seed, 1);
    sup_network_initialise(sup_neural_network, &random, weights);
    memset(weights + s->size - last, 0, last * sizeof *weights);
}

// Young's modulus runs from 1e3 to 1e9 Pa and Poisson's ratio from 0 to MOST_POISSON, evenly in the
// logarithms of E and of 1 - 2 nu.
static sup_moduli moduli_at(const float *conditions) {
    return (sup_moduli){pow(10, 6 + 3 * conditions[0]),
                        (1 - pow(1 - 2 * MOST_POISSON, (1 + conditions[1]) / 2)) / 2};
}

static void conditions_of(sup_moduli moduli, float *conditions) {
    conditions[0] = (float)sup_clamp(log10(moduli.young) / 3 - 2, -1, 1);
    conditions[1] =
        (float)sup_clamp(2 * log(1 - 2 * moduli.poisson) / log(1 - 2 * MOST_POISSON) - 1, -1, 1);
}

// The path winds through the grid, so that each point is next to the one before.
static void wind(size_t place, float *conditions) {
    size_t row = place / YOUNGS, column = row % 2 ? place % YOUNGS : YOUNGS - 1 - place % YOUNGS;
    conditions[0] = 2 * (float)column / (YOUNGS - 1) - 1;
    conditions[1] = 2 * (float)row / (POISSONS - 1) - 1;
}

static bool build_model(const void *data, sup_arena *scratch, sup_bytes *bytes) {
    const school *s = data;
    sup_device_decline(s->setup->context, "elastogen", "training its networks");
    size_t size = sup_diffusion_size(s->size);
    float *weights = SUP_NEW(scratch, float, FAMILY * s->size),
          *model = SUP_NEW(scratch, float, size), conditions[FAMILY][SUP_CONDITIONS];
    initialise(s, weights);
    for (size_t k = 0; k < FAMILY; k++) {
        float *own = weights + k * s->size;
        if (k > 0)
            memcpy(own, own - s->size, s->size * sizeof *own);
        wind(k, conditions[k]);
        if (!train(s, scratch, &s->family[k], k ? NEXT_STEPS : FIRST_STEPS, k ? 3e-3 : 2e-2, own))
            return false;
        sup_progress(s->setup->context, "fitting neural metrics", k + 1, FAMILY);
    }
    *bytes = (sup_bytes){model, size * sizeof *model};
    return sup_diffusion_train(scratch,
                               (sup_examples){FAMILY, s->size, weights, (float *)conditions},
                               s->setup->seed, model) ||
           sup_fail(s->setup->context, SUP_FAILED,
                    "the training of the diffusion model diverged; use integrator.start: random");
}

static bool build_metric(const void *data, sup_arena *scratch, sup_bytes *bytes) {
    const school *s = data;
    sup_device_decline(s->setup->context, "elastogen", "training its networks");
    float *weights = SUP_NEW(scratch, float, s->size), conditions[SUP_CONDITIONS];
    conditions_of(s->part->moduli[s->material], conditions);
    if (s->model)
        sup_diffusion_sample(scratch, s->model, conditions, s->setup->seed, s->size, weights);
    else
        initialise(s, weights);
    *bytes = (sup_bytes){weights, s->size * sizeof *weights};
    return train(s, scratch, &s->own, s->plan.steps, s->model ? 3e-3 : 2e-2, weights);
}

static bool open_model(school *s, sup_arena *scratch, sup_hash *hash, sup_build_time *time) {
    s->family = SUP_NEW(scratch, lesson, FAMILY);
    for (size_t k = 0; k < FAMILY; k++) {
        float conditions[SUP_CONDITIONS];
        wind(k, conditions);
        if (!prepare_lesson(s, moduli_at(conditions), &s->family[k]))
            return sup_param_fail(s->setup, "start",
                                  "the diffusion model needs the material at other values of young "
                                  "and poisson, which it does not take; use 'start: random'");
    }
    sup_hash_bytes(hash, s->family, FAMILY * sizeof(lesson));
    sup_bytes bytes = {0};
    bool opened = sup_entry_open(
        s->setup->context, scratch,
        &(sup_recipe){"networks", "diffusion model", "SUPDIFFU", *hash, build_model, s}, &bytes,
        time);
    s->model = bytes.data;
    return opened;
}

static void take_up(const school *s, const float *weights, sup_neural_metric *metric) {
    *metric =
        (sup_neural_metric){s->own.mu, s->own.bulk, SUP_NEW(s->setup->arena, double, s->size)};
    for (size_t i = 0; i < s->size; i++)
        metric->parameters[i] = weights[i];
    double *work =
        SUP_NEW(s->setup->arena, double, sup_network_work_size(sup_neural_network, 1, 0));
    memcpy(metric->rest,
           sup_network_evaluate(sup_neural_network, metric->parameters, 1,
                                (double[SUP_NEURAL_INPUTS]){0}, 0, work),
           sizeof metric->rest);
    float unused[(BATCH + 1) * SUP_NEURAL_OUTPUTS];
    double defined = 0;
    for (size_t k = TAUGHT; k < (size_t)2 * TAUGHT; k++) {
        defined += !isnan(s->own.target[k]);
        metric->error += k % BATCH ? 0 : try_batch(s, &s->own, weights, k, unused);
    }
    metric->error /= sup_max(defined, 1);
}

bool sup_neural_fit(const sup_setup *setup, const sup_subsystem *part, size_t material,
                    sup_neural_plan plan, sup_neural_metric *metric, sup_build_time *time) {
    sup_arena *scratch = sup_arena_create(setup->arena);
    school *s = SUP_NEW(scratch, school, 1);
    s->setup = setup;
    s->part = part;
    s->material = material;
    s->size = sup_network_size(sup_neural_network);
    s->plan = plan;
    s->pass = sup_network_pass_create(scratch, sup_neural_network, BATCH + 1);
    draw_samples(s);
    sup_recipe recipe = {"networks", "neural metric", "SUPMETRC", .build = build_metric, s};
    sup_hash_string(&recipe.hash, sup_source_hash());
    sup_hash_bytes(&recipe.hash, (uint64_t[]){FORMAT_VERSION, setup->seed}, 2 * sizeof(uint64_t));
    bool done = prepare_lesson(s, part->moduli[material], &s->own) &&
                (!plan.diffuses || open_model(s, scratch, &recipe.hash, time));
    sup_hash_bytes(&recipe.hash, &s->own, sizeof s->own);
    sup_hash_bytes(&recipe.hash, &plan.steps, sizeof plan.steps);
    sup_bytes weights = {0};
    done = done && sup_entry_open(setup->context, scratch, &recipe, &weights, time);
    if (done)
        take_up(s, weights.data, metric);
    sup_arena_destroy(scratch);
    return done;
}
