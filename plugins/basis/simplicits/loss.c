// The elastic and orthogonality losses of Simplicits (Modi et al. 2024, equations 6 and 7).
//
// The gradient of the orthogonality loss at any point needs the Gram matrix of the whole batch. A
// first pass, of values alone, finds it; a second then takes each block of points forward, through
// the losses and back while it is in cache.
#include "loss.h"

#include <string.h>

#include "core/memory.h"
#include "core/threads.h"
#include "math/dense.h"

enum {
    BLOCK = 32,             // points
    CHANNELS = 4,           // a value and its three derivatives
    ROW = CHANNELS * BLOCK, // one function on a block: [channel][point]
    PIECES = 8              // of the batch, each with sums of its own
};

// One thread's view of a block. Points beyond `count` have zero weights and no stiffness.
typedef struct block {
    size_t count;
    const sup_skin_sample *samples;
    _Alignas(64) float x[3][BLOCK], mu[BLOCK], lambda[BLOCK];
    sup_network_pass *pass;
    float *values;     // [point][weight]
    float *weights;    // [weight][ROW]; later the loss's derivative by them
    float *pull;       // [weight][BLOCK]: the orthogonality loss's derivative by the values
    float *blend;      // [transform][3][4][ROW]: sum_j W_j Z_j; later the derivative by it
    float *by_outputs; // as the network's outputs
} block;

typedef struct piece {
    float *gram, *gradient;
    double energy;
} piece;

struct sup_skin_loss {
    sup_network network;
    size_t points, transforms, weights, blocks;
    block *threads;
    piece pieces[PIECES];
    float *transposed;
    float *residual; // [weight][weight]: maps a point's values to the loss's derivative by them
};

static float *floats(sup_arena *arena, size_t count) { return SUP_NEW(arena, float, count); }

sup_skin_loss *sup_skin_loss_create(sup_arena *arena, sup_network network, size_t points,
                                    size_t transforms) {
    size_t weights = network.outputs + 1, size = sup_network_size(network);
    sup_skin_loss *loss = SUP_NEW(arena, sup_skin_loss, 1);
    *loss = (sup_skin_loss){network, points, transforms, weights, (points + BLOCK - 1) / BLOCK};
    loss->threads = SUP_NEW(arena, block, sup_thread_count());
    for (size_t t = 0; t < sup_thread_count(); t++)
        loss->threads[t] = (block){.pass = sup_network_pass_create(arena, network, BLOCK),
                                   .values = floats(arena, BLOCK * weights),
                                   .weights = floats(arena, weights * ROW),
                                   .pull = floats(arena, weights * BLOCK),
                                   .blend = floats(arena, transforms * 12 * ROW),
                                   .by_outputs = floats(arena, ROW * network.outputs)};
    for (size_t i = 0; i < PIECES; i++)
        loss->pieces[i] = (piece){floats(arena, weights * weights), floats(arena, size)};
    loss->transposed = floats(arena, size);
    loss->residual = floats(arena, weights * weights);
    return loss;
}

// Loads a block of the batch, and returns the network's outputs on it.
static const float *run_network(const sup_skin_loss *loss, const float *parameters,
                                const sup_skin_batch *batch, size_t index, bool tangents,
                                block *b) {
    b->samples = batch->samples + index * BLOCK;
    b->count = sup_size_min(BLOCK, loss->points - index * BLOCK);
    float inputs[BLOCK][3];
    for (size_t p = 0; p < BLOCK; p++) {
        sup_skin_sample sample = p < b->count ? b->samples[p] : (sup_skin_sample){0};
        for (size_t k = 0; k < 3; k++)
            inputs[p][k] = b->x[k][p] = sample.x[k];
        b->mu[p] = sample.mu;
        b->lambda[p] = sample.lambda;
    }
    return sup_network_forward(b->pass, parameters, b->count, &inputs[0][0], tangents);
}

SUP_VECTORISED static void add_gram(size_t weights, const float *outputs, block *b, float *gram) {
    for (size_t p = 0; p < b->count; p++) {
        float ramp = b->samples[p].ramp, *values = b->values + p * weights;
        values[0] = ramp;
#pragma omp simd
        for (size_t j = 1; j < weights; j++)
            values[j] = ramp * outputs[p * (weights - 1) + j - 1];
    }
    sup_gemm_float(SUP_AT_B, weights, weights, b->count, b->values, weights, b->values, weights, 1,
                   gram, weights);
}

// Returns the orthogonality loss, from the pieces' Gram matrices, and sets the residual.
static double measure_orthogonality(sup_skin_loss *loss, double weight) {
    size_t entries = loss->weights * loss->weights;
    double points = (double)loss->points, sum = 0;
    for (size_t entry = 0; entry < entries; entry++) {
        double mean = 0;
        for (size_t i = 0; i < PIECES; i++)
            mean += loss->pieces[i].gram[entry] / points;
        bool diagonal = entry % (loss->weights + 1) == 0;
        double error = diagonal ? mean - 1 : mean;
        sum += error * error;
        loss->residual[entry] = (float)(4 * weight * error / (points * (double)entries));
    }
    return sum / (double)entries;
}

// The weights and their gradients, by the product rule, turned so that points run fastest.
static void apply_ramp(size_t modes, const float *outputs, block *b) {
    if (b->count < BLOCK)
        memset(b->weights, 0, (modes + 1) * ROW * sizeof(float));
    for (size_t p = 0; p < b->count; p++) {
        const sup_skin_sample s = b->samples[p];
        const float *from = outputs + p * CHANNELS * modes;
        b->weights[p] = s.ramp;
        for (size_t k = 0; k < 3; k++)
            b->weights[(k + 1) * BLOCK + p] = s.ramp_gradient[k];
        for (size_t j = 0; j < modes; j++) {
            float value = from[j], *to = b->weights + (j + 1) * ROW + p;
            to[0] = s.ramp * value;
            for (size_t k = 0; k < 3; k++)
                to[(k + 1) * BLOCK] =
                    s.ramp * from[(k + 1) * modes + j] + s.ramp_gradient[k] * value;
        }
    }
}

static void apply_ramp_backward(size_t modes, block *b) {
    for (size_t p = 0; p < b->count; p++) {
        const sup_skin_sample s = b->samples[p];
        float *to = b->by_outputs + p * CHANNELS * modes;
        for (size_t j = 0; j < modes; j++) {
            const float *from = b->weights + (j + 1) * ROW + p;
            float by_value = s.ramp * (from[0] + b->pull[(j + 1) * BLOCK + p]);
            for (size_t k = 0; k < 3; k++) {
                by_value += s.ramp_gradient[k] * from[(k + 1) * BLOCK];
                to[(k + 1) * modes + j] = s.ramp * from[(k + 1) * BLOCK];
            }
            to[j] = by_value;
        }
    }
}

// (1 - alpha) linear + alpha stable Neo-Hookean, of the displacement gradient H = F - I.
SUP_KERNEL double energy_and_stress(double mu, double lambda, double alpha, sup_mat3 H,
                                    sup_mat3 *P) {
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

// With the blended matrix B(x) of one transform, the displacement is B (x, 1), so
//   H_ik = B_ik + sum_c dB_ic/dx_k (x, 1)_c.
// Returns the energy summed over the block, and replaces B by `scale` times the derivative by it.
SUP_VECTORISED static double strain_block(const block *restrict b, double alpha, double scale,
                                          float (*restrict B)[4][CHANNELS][BLOCK]) {
    double energy[BLOCK];
    for (size_t p = 0; p < BLOCK; p++) {
        const float x[4] = {b->x[0][p], b->x[1][p], b->x[2][p], 1};
        sup_mat3 H, P;
#pragma GCC unroll 9
        for (size_t entry = 0; entry < 9; entry++) {
            size_t i = entry / 3, k = entry % 3;
            H.e[i][k] = B[i][k][0][p] + B[i][0][k + 1][p] * x[0] + B[i][1][k + 1][p] * x[1] +
                        B[i][2][k + 1][p] * x[2] + B[i][3][k + 1][p];
        }
        energy[p] = energy_and_stress(b->mu[p], b->lambda[p], alpha, H, &P);
#pragma GCC unroll 9
        for (size_t entry = 0; entry < 9; entry++) {
            size_t i = entry / 3, k = entry % 3;
            float stress = (float)(scale * P.e[i][k]);
            B[i][k][0][p] = stress;
            B[i][3][0][p] = 0;
#pragma GCC unroll 4
            for (size_t c = 0; c < 4; c++)
                B[i][c][k + 1][p] = stress * x[c];
        }
    }
    double sum = 0;
    for (size_t p = 0; p < BLOCK; p++)
        sum += energy[p];
    return sum;
}

// Takes a block from the network's outputs to the gradient, and adds to the piece's sums.
static void add_gradient(const sup_skin_loss *loss, const sup_skin_batch *batch,
                         const float *outputs, block *b, piece *sums) {
    size_t weights = loss->weights, entries = 12 * loss->transforms;
    double scale = batch->elastic_weight / (double)(loss->points * loss->transforms);
    apply_ramp(weights - 1, outputs, b);
    sup_gemm_float(SUP_AB, weights, BLOCK, weights, loss->residual, weights, b->weights, ROW, 0,
                   b->pull, BLOCK);
    sup_gemm_float(SUP_AB, entries, ROW, weights, batch->transforms, weights, b->weights, ROW, 0,
                   b->blend, ROW);
    for (size_t t = 0; t < loss->transforms; t++)
        sums->energy += strain_block(b, batch->neo_hookean, scale,
                                     (float(*)[4][CHANNELS][BLOCK])(b->blend + t * 12 * ROW));
    sup_gemm_float(SUP_AT_B, weights, ROW, entries, batch->transforms, weights, b->blend, ROW, 0,
                   b->weights, ROW);
    apply_ramp_backward(weights - 1, b);
    sup_network_backward(b->pass, loss->transposed, b->by_outputs, sums->gradient);
}

static void run_piece(sup_skin_loss *loss, const float *parameters, const sup_skin_batch *batch,
                      size_t index, bool second_pass) {
    block *b = &loss->threads[sup_thread_index()];
    piece *sums = &loss->pieces[index];
    if (second_pass)
        memset(sums->gradient, 0, sup_network_size(loss->network) * sizeof(float));
    else
        memset(sums->gram, 0, loss->weights * loss->weights * sizeof(float));
    sums->energy = 0;
    size_t end = sup_piece_start(loss->blocks, PIECES, index + 1);
    for (size_t i = sup_piece_start(loss->blocks, PIECES, index); i < end; i++) {
        const float *outputs = run_network(loss, parameters, batch, i, second_pass, b);
        if (second_pass)
            add_gradient(loss, batch, outputs, b, sums);
        else
            add_gram(loss->weights, outputs, b, sums->gram);
    }
}

SUP_VECTORISED static void sum_gradients(const piece *pieces, size_t size, float *gradient) {
#pragma omp simd
    for (size_t entry = 0; entry < size; entry++) {
        float sum = 0;
#pragma GCC unroll 8
        for (size_t i = 0; i < PIECES; i++)
            sum += pieces[i].gradient[entry];
        gradient[entry] = sum;
    }
}

sup_skin_terms sup_skin_loss_evaluate(sup_skin_loss *loss, const float *parameters,
                                      const sup_skin_batch *batch, float *gradient) {
    sup_skin_terms terms = {0};
#pragma omp parallel
    {
#pragma omp single nowait
        sup_network_transpose(loss->network, parameters, loss->transposed);
#pragma omp for schedule(dynamic)
        for (size_t i = 0; i < PIECES; i++)
            run_piece(loss, parameters, batch, i, false);
#pragma omp single
        terms.orthogonality = measure_orthogonality(loss, batch->orthogonality_weight);
#pragma omp for schedule(dynamic) nowait
        for (size_t i = 0; i < PIECES; i++)
            run_piece(loss, parameters, batch, i, true);
    }
    sum_gradients(loss->pieces, sup_network_size(loss->network), gradient);
    for (size_t i = 0; i < PIECES; i++)
        terms.elastic += loss->pieces[i].energy / (double)(loss->points * loss->transforms);
    return terms;
}
