// The losses of Simplicits at one point of a block, for the CPU's loops and the device's kernels.
#ifndef SUP_SIMPLICITS_POINTS_H
#define SUP_SIMPLICITS_POINTS_H

#include "draws.h"

enum {
    SUP_SKIN_CHANNELS = 4, // a value and its three derivatives
    // Where a block's columns are, after the three of x and the three of the ramp's gradient.
    SUP_SKIN_RAMP = 6,
    SUP_SKIN_MU,
    SUP_SKIN_LAMBDA,
    SUP_SKIN_COLUMNS
};

// Room for n points, which run fastest in most arrays. The functions take n as an argument, since
// on the CPU it is a constant. Points beyond `count` have no ramp and no stiffness.
typedef struct sup_skin_block {
    size_t room, count, modes, transforms;
    double neo_hookean, scale; // of the stress
    const sup_skin_sample *samples;
    const float *outputs; // the network's
    float *inputs;        // [n][3]
    float *columns;       // [column][n]
    float *values;        // [n][weight]
    float *weights;       // [weight][channel][n]; later the loss's derivative by them
    float *pull;          // [weight][n]: the orthogonality loss's derivative by the values
    float *blend;      // [transform][3][4][channel][n]: sum_j W_j Z_j; later the derivative by it
    float *by_outputs; // as the network's outputs
    double *energy;    // [transform][n]: sums over blocks
} sup_skin_block;

SUP_KERNEL void sup_skin_load_at(const sup_skin_block *b, size_t n, size_t p) {
    sup_skin_sample sample = {{0}};
    if (p < b->count)
        sample = b->samples[p];
    for (size_t k = 0; k < 3; k++) {
        b->inputs[3 * p + k] = b->columns[k * n + p] = sample.x[k];
        b->columns[(3 + k) * n + p] = sample.ramp_gradient[k];
    }
    b->columns[SUP_SKIN_RAMP * n + p] = sample.ramp;
    b->columns[SUP_SKIN_MU * n + p] = sample.mu;
    b->columns[SUP_SKIN_LAMBDA * n + p] = sample.lambda;
}

// Weight j, from outputs without tangents.
SUP_KERNEL void sup_skin_value_at(const sup_skin_block *b, size_t n, size_t j, size_t p) {
    b->values[p * (b->modes + 1) + j] =
        b->columns[SUP_SKIN_RAMP * n + p] * (j > 0 ? b->outputs[p * b->modes + j - 1] : 1);
}

// Weight j and its gradient, by the product rule.
SUP_KERNEL void sup_skin_ramp_at(const sup_skin_block *b, size_t n, size_t j, size_t p) {
    size_t from = p * SUP_SKIN_CHANNELS * b->modes + j - 1;
    float *to = b->weights + j * SUP_SKIN_CHANNELS * n + p;
    float ramp = b->columns[SUP_SKIN_RAMP * n + p], value = j > 0 ? b->outputs[from] : 1;
    to[0] = ramp * value;
#pragma GCC unroll 3
    for (size_t k = 1; k <= 3; k++)
        to[k * n] = ramp * (j > 0 ? b->outputs[from + k * b->modes] : 0) +
                    b->columns[(2 + k) * n + p] * value;
}

// For j > 0, since the first weight has no output of the network.
SUP_KERNEL void sup_skin_unramp_at(const sup_skin_block *b, size_t n, size_t j, size_t p) {
    const float *from = b->weights + j * SUP_SKIN_CHANNELS * n + p;
    float *to = b->by_outputs + p * SUP_SKIN_CHANNELS * b->modes + j - 1;
    float ramp = b->columns[SUP_SKIN_RAMP * n + p],
          by_value = ramp * (from[0] + b->pull[j * n + p]);
#pragma GCC unroll 3
    for (size_t k = 1; k <= 3; k++) {
        by_value += b->columns[(2 + k) * n + p] * from[k * n];
        to[k * b->modes] = ramp * from[k * n];
    }
    to[0] = by_value;
}

// (1 - alpha) linear + alpha stable Neo-Hookean, of the displacement gradient H = F - I.
SUP_KERNEL double sup_skin_energy(double mu, double lambda, double alpha, sup_mat3 H, sup_mat3 *P) {
    sup_mat3 strain = sup_mat_symmetric(H);
    double trace = sup_mat_trace(H);
    double linear = mu * sup_mat_dot(strain, strain) + lambda / 2 * trace * trace;
    sup_mat3 linear_stress = sup_mat_mix(2 * mu, strain, lambda * trace, sup_mat_identity());

    sup_mat3 F = sup_mat_add(sup_mat_identity(), H);
    double swell = sup_mat_det(F) - 1;
    double neo_hookean =
        mu / 2 * (sup_mat_dot(F, F) - 3) - mu * swell + (lambda + mu) / 2 * swell * swell;
    sup_mat3 neo_hookean_stress =
        sup_mat_mix(mu, F, (lambda + mu) * swell - mu, sup_mat_cofactor(F));

    *P = sup_mat_mix(1 - alpha, linear_stress, alpha, neo_hookean_stress);
    return (1 - alpha) * linear + alpha * neo_hookean;
}

// Where a channel of entry (i, c) of a transform's blended matrix is.
SUP_KERNEL size_t sup_skin_entry(size_t n, size_t i, size_t c, size_t channel) {
    return ((4 * i + c) * SUP_SKIN_CHANNELS + channel) * n;
}

// With the blended matrix B(x) of transform t, the displacement is B (x, 1), so
//   H_ik = B_ik + sum_c dB_ic/dx_k (x, 1)_c.
// Adds to the energy, and replaces B by `scale` times the derivative by it.
SUP_KERNEL void sup_skin_strain_at(const sup_skin_block *b, size_t n, size_t t, size_t p) {
    float *B = b->blend + t * 12 * SUP_SKIN_CHANNELS * n + p;
    const float *column = b->columns + p, x[4] = {column[0], column[n], column[2 * n], 1};
    sup_mat3 H, P;
#pragma GCC unroll 9
    for (size_t entry = 0; entry < 9; entry++) {
        size_t i = entry / 3, k = entry % 3;
        float sum = B[sup_skin_entry(n, i, k, 0)];
#pragma GCC unroll 4
        for (size_t c = 0; c < 4; c++)
            sum += B[sup_skin_entry(n, i, c, k + 1)] * x[c];
        H.e[i][k] = sum;
    }
    b->energy[t * n + p] += sup_skin_energy(column[SUP_SKIN_MU * n], column[SUP_SKIN_LAMBDA * n],
                                            b->neo_hookean, H, &P);
#pragma GCC unroll 9
    for (size_t entry = 0; entry < 9; entry++) {
        size_t i = entry / 3, k = entry % 3;
        float stress = (float)(b->scale * P.e[i][k]);
        B[sup_skin_entry(n, i, k, 0)] = stress;
        B[sup_skin_entry(n, i, 3, 0)] = 0;
#pragma GCC unroll 4
        for (size_t c = 0; c < 4; c++)
            B[sup_skin_entry(n, i, c, k + 1)] = stress * x[c];
    }
}

// A thread for each entry of the Gram matrix.
typedef struct sup_skin_residual_job {
    size_t weights, pieces;
    double points, weight;
    const float *grams; // [piece][weight][weight]: sums over points
    double *errors;     // of their mean, from the identity
    float *residual;    // maps a point's values to the loss's derivative by them
} sup_skin_residual_job;

SUP_KERNEL void sup_skin_residual(const sup_skin_residual_job *job, size_t entry) {
    size_t entries = job->weights * job->weights;
    double sum = 0;
    for (size_t i = 0; i < job->pieces; i++)
        sum += job->grams[i * entries + entry];
    double error = sum / job->points - (entry % (job->weights + 1) == 0);
    job->errors[entry] = error;
    job->residual[entry] = (float)(4 * job->weight * error / (job->points * (double)entries));
}

#endif
