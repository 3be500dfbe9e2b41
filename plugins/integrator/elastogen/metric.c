// The neural metric at a block of tetrahedra (Feng et al. 2024, equations 6 to 8). The network is
// too small for BLAS, so its layers run across the block, and its gradient is taken in reverse.
#include "metric.h"

enum { IN = SUP_NEURAL_INPUTS, WIDTH = SUP_NEURAL_WIDTH, OUT = SUP_NEURAL_OUTPUTS };
// Where each layer starts among the parameters.
enum { SECOND = (IN + 1) * WIDTH, THIRD = SECOND + (WIDTH + 1) * WIDTH };

typedef double row[SUP_BLOCK];

typedef struct pass {
    sup_vec3_block strain, inputs;
    row hidden[2][WIDTH], slope[2][WIDTH], outputs[OUT];
} pass;

// to = bias + the sum of from[k] times weights[k stride]
SUP_KERNEL void combine(size_t count, const double *restrict weights, size_t stride, double bias,
                        row *restrict from, double *restrict to) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        double sum = bias;
#pragma GCC unroll 16
        for (size_t k = 0; k < count; k++)
            sum += weights[k * stride] * from[k][p];
        to[p] = sum;
    }
}

SUP_KERNEL void advance(size_t in, size_t out, const double *layer, row *from, row *to) {
    for (size_t j = 0; j < out; j++)
        combine(in, layer + j, out, layer[in * out + j], from, to[j]);
}

SUP_KERNEL void retreat(size_t in, size_t out, const double *layer, row *from, row *to) {
    for (size_t i = 0; i < in; i++)
        combine(out, layer + i * out, 1, 0, from, to[i]);
}

SUP_KERNEL void activate(row *restrict z, row *restrict slope) {
    for (int i = 0; i < WIDTH; i++)
        for (int p = 0; p < SUP_BLOCK; p++) {
            double gate = 1 / (1 + exp(-sup_max(z[i][p], -200)));
            slope[i][p] = gate * (1 + z[i][p] * (1 - gate));
            z[i][p] *= gate;
        }
}

SUP_VECTORISED static void run(const double *restrict parameters,
                               const sup_vec3_block *restrict stretch, pass *restrict net) {
    for (int i = 0; i < 3; i++)
        for (int p = 0; p < SUP_BLOCK; p++) {
            double s = stretch->e[i][p], kept = sup_max(s, SUP_LEAST_STRETCH);
            net->strain.e[i][p] = log(kept) + (s - kept) / SUP_LEAST_STRETCH;
        }
    for (int p = 0; p < SUP_BLOCK; p++)
        sup_block_set_vector(
            &net->inputs, p,
            sup_neural_inputs(sup_strain_shape_of(sup_block_vector(&net->strain, p))));
    advance(IN, WIDTH, parameters, net->inputs.e, net->hidden[0]);
    activate(net->hidden[0], net->slope[0]);
    advance(WIDTH, WIDTH, parameters + SECOND, net->hidden[0], net->hidden[1]);
    activate(net->hidden[1], net->slope[1]);
    advance(WIDTH, OUT, parameters + THIRD, net->hidden[1], net->outputs);
}

// From a derivative by the outputs, which stands in their place, to one by the inputs.
SUP_VECTORISED static void run_back(const double *restrict parameters, pass *restrict net,
                                    sup_vec3_block *restrict by_inputs) {
    retreat(WIDTH, OUT, parameters + THIRD, net->outputs, net->hidden[1]);
    for (int layer = 1; layer >= 0; layer--) {
        for (int i = 0; i < WIDTH; i++)
            for (int p = 0; p < SUP_BLOCK; p++)
                net->hidden[layer][i][p] *= net->slope[layer][i][p];
        if (layer == 1)
            retreat(WIDTH, WIDTH, parameters + SECOND, net->hidden[1], net->hidden[0]);
    }
    retreat(IN, WIDTH, parameters, net->hidden[0], by_inputs->e);
}

SUP_KERNEL sup_neural_terms terms_at(const sup_neural_metric *metric, const pass *net, int p) {
    const row *o = net->outputs;
    return sup_neural_terms_of((double[]){o[0][p], o[1][p], o[2][p], o[3][p]}, metric->rest);
}

// The derivative of the determinant of a deviator.
SUP_KERNEL sup_vec3 squared(sup_vec3 d) {
    return sup_strain_deviation(sup_vec(d.x * d.x, d.y * d.y, d.z * d.z));
}

SUP_VECTORISED static void find_energy(sup_neural_metric metric, pass *restrict net,
                                       double *restrict energy, sup_vec3_block *restrict by_shape) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_neural_value v =
            sup_neural_value_of(sup_strain_shape_of(sup_block_vector(&net->strain, p)),
                                terms_at(&metric, net, p), metric.bulk);
        energy[p] = metric.mu * v.energy;
        sup_block_set_vector(by_shape, p,
                             sup_vec(v.by_shape.mean, v.by_shape.square, v.by_shape.cube));
#pragma GCC unroll 4
        for (int o = 0; o < OUT; o++)
            net->outputs[o][p] = v.by_output[o];
    }
}

// The chain rule through sup_neural_inputs and the invariants. `stress` comes holding `by_shape`.
SUP_VECTORISED static void find_stress(double mu, const pass *restrict net,
                                       const sup_vec3_block *restrict by_inputs,
                                       const sup_vec3_block *restrict stretch,
                                       sup_vec3_block *restrict stress) {
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 e = sup_block_vector(&net->strain, p), d = sup_strain_deviation(e),
                 x = sup_block_vector(&net->inputs, p), by = sup_block_vector(by_inputs, p);
        sup_strain_shape I = sup_strain_shape_of(e);
        double u = sup_strain_shrink(I),
               by_size = -(by.x * x.x + 2 * by.y * x.y + 3 * by.z * x.z) * u * u / 18,
               by_mean = stress->e[0][p] + 1.5 * u * by.x + 6 * I.mean * by_size,
               by_square = stress->e[1][p] + 0.5 * u * u * by.y + by_size,
               by_cube = stress->e[2][p] + u * u * u * by.z;
        sup_vec3 tau = sup_vec_step(sup_vec_scale(by_mean / 3, sup_vec(1, 1, 1)), 2 * by_square, d);
        sup_block_set_vector(stress, p, sup_vec_step(tau, by_cube, squared(d)));
    }
    for (int i = 0; i < 3; i++)
        for (int p = 0; p < SUP_BLOCK; p++)
            stress->e[i][p] *= mu / sup_max(stretch->e[i][p], SUP_LEAST_STRETCH);
}

void sup_neural_energy(const sup_neural_metric *metric, const sup_vec3_block *stretch,
                       double *energy, sup_vec3_block *stress) {
    pass net;
    sup_vec3_block by_inputs;
    run(metric->parameters, stretch, &net);
    find_energy(*metric, &net, energy, stress);
    run_back(metric->parameters, &net, &by_inputs);
    find_stress(metric->mu, &net, &by_inputs, stretch, stress);
}

void sup_neural_scaling(const sup_neural_metric *metric, const sup_vec3_block *stretch,
                        sup_vec3_block *N) {
    pass net;
    run(metric->parameters, stretch, &net);
    for (int p = 0; p < SUP_BLOCK; p++) {
        sup_vec3 e = sup_block_vector(&net.strain, p), d = sup_strain_deviation(e);
        sup_strain_shape I = sup_strain_shape_of(e);
        sup_neural_terms t = terms_at(metric, &net, p);
        sup_vec3 shear = sup_vec_scale(sqrt(2) * t.shear, sup_vec_step(d, t.lean, squared(d)));
        double volume = sqrt(3 * metric->bulk) * (t.swell * I.mean + t.dilate * I.square);
        for (int i = 0; i < 3; i++)
            N->e[i][p] = (1 + shear.e[i] + volume) / sup_max(stretch->e[i][p], SUP_LEAST_STRETCH);
    }
}
