// ElastoGen's neural metric (Feng et al. 2024, 4.2): an energy mu/2 |S N(S) - I|^2 of the principal
// stretches S, where a small network makes the diagonal matrix N.
#ifndef SUP_ELASTOGEN_METRIC_H
#define SUP_ELASTOGEN_METRIC_H

#include "core/entry.h"
#include "math/network.h"
#include "supple/block.h"
#include "supple/integrator.h"

enum { SUP_NEURAL_INPUTS = 3, SUP_NEURAL_WIDTH = 16, SUP_NEURAL_OUTPUTS = 4 };
static const sup_network sup_neural_network = {SUP_NEURAL_INPUTS, SUP_NEURAL_WIDTH, 2,
                                               SUP_NEURAL_OUTPUTS, SUP_SWISH};

typedef struct sup_neural_metric {
    double mu, bulk; // at small strain; the second is over the first
    double *parameters;
    double rest[SUP_NEURAL_OUTPUTS]; // the network's outputs at no strain
    double error;                    // equation 9, on stretches that it has not seen
} sup_neural_metric;

// The least stretch that the paper samples. Below it the logarithm goes on as a straight line.
static const double SUP_LEAST_STRETCH = 0.01;

// Invariants of a logarithmic strain: its mean, and the squared norm and determinant of the rest.
typedef struct sup_strain_shape {
    double mean, square, cube;
} sup_strain_shape;

SUP_KERNEL sup_vec3 sup_strain_deviation(sup_vec3 e) {
    return sup_vec_step(e, -(e.x + e.y + e.z) / 3, sup_vec(1, 1, 1));
}

SUP_KERNEL sup_strain_shape sup_strain_shape_of(sup_vec3 e) {
    sup_vec3 d = sup_strain_deviation(e);
    return (sup_strain_shape){(e.x + e.y + e.z) / 3, sup_vec_dot(d, d), d.x * d.y * d.z};
}

// The network sees the invariants of the strain times this, which bounds them.
SUP_KERNEL double sup_strain_shrink(sup_strain_shape I) {
    return 1 / sqrt(1 + (I.square + 3 * I.mean * I.mean) / 9);
}

SUP_KERNEL sup_vec3 sup_neural_inputs(sup_strain_shape I) {
    double u = sup_strain_shrink(I);
    return sup_vec(1.5 * I.mean * u, 0.5 * I.square * u * u, I.cube * u * u * u);
}

// What the outputs mean. With the deviatoric strain d, and w the deviator of its square,
//     S N - I = sqrt(2) shear (d + lean w) + sqrt(3 bulk) (swell mean + dilate square) I.
// At rest `shear` and `swell` are 1, so that small strains are exact whatever the weights.
typedef struct sup_neural_terms {
    double shear, swell, lean, dilate;
} sup_neural_terms;

SUP_KERNEL sup_neural_terms sup_neural_terms_of(const double *outputs, const double *rest) {
    return (sup_neural_terms){exp(outputs[0] - rest[0]), exp(outputs[1] - rest[1]), outputs[2] / 4,
                              outputs[3] / 4};
}

// The energy over mu, with its derivatives by the outputs, and by the invariants at fixed outputs.
typedef struct sup_neural_value {
    double energy, by_output[SUP_NEURAL_OUTPUTS];
    sup_strain_shape by_shape;
} sup_neural_value;

SUP_KERNEL sup_neural_value sup_neural_value_of(sup_strain_shape I, sup_neural_terms t,
                                                double bulk) {
    double scale = t.shear * t.shear, volume = t.swell * I.mean + t.dilate * I.square,
           pressure = 9 * bulk * volume,
           shear = scale * (I.square + t.lean * (6 * I.cube + t.lean * I.square * I.square / 6));
    return (sup_neural_value){
        shear + pressure * volume / 2,
        {2 * shear, pressure * t.swell * I.mean,
         scale * (6 * I.cube + t.lean * I.square * I.square / 3) / 4, pressure * I.square / 4},
        {pressure * t.swell, scale * (1 + t.lean * t.lean * I.square / 3) + pressure * t.dilate,
         6 * scale * t.lean}};
}

// The energy density, and its derivatives by the stretches.
void sup_neural_energy(const sup_neural_metric *metric, const sup_vec3_block *stretch,
                       double *energy, sup_vec3_block *stress);
// The diagonal of N.
void sup_neural_scaling(const sup_neural_metric *metric, const sup_vec3_block *stretch,
                        sup_vec3_block *N);

typedef struct sup_neural_plan {
    bool diffuses; // or else starts from random weights
    int steps;     // of fine-tuning
} sup_neural_plan;

// Fits a material of a body, or reads the fit from the cache, and adds to `time`.
bool sup_neural_fit(const sup_setup *setup, const sup_subsystem *part, size_t material,
                    sup_neural_plan plan, sup_neural_metric *metric, sup_build_time *time);

#endif
