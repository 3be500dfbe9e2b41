// A small multi-layer perceptron, with the derivatives of its outputs by its inputs.
// It is trained in single precision, on losses of both, and evaluated in double precision.
//
// Outputs are laid out [point][channel][output]. Channel 0 is the value; with tangents, channel
// 1 + k is its derivative by input k. Second derivatives follow, by the inputs (0, 0), (1, 0),
// (1, 1), (2, 0) and so on. Everything runs on the calling thread.
#ifndef SUP_MATH_NETWORK_H
#define SUP_MATH_NETWORK_H

#include "core/random.h"
#include "supple/plugin.h"

typedef enum sup_activation {
    SUP_ELU,  // Clevert, Unterthiner and Hochreiter 2016
    SUP_SINE, // SIREN: Sitzmann et al. 2020
    SUP_SWISH // z / (1 + exp(-z)): Ramachandran, Zoph and Le 2017
} sup_activation;

// `depth` hidden layers, at least one, of `width` units, and then a linear layer. The parameters
// are one array: for each layer in turn its matrix, [in][out], and then its biases.
typedef struct sup_network {
    size_t inputs, width, depth, outputs;
    sup_activation activation;
    size_t fixed; // how many of the last inputs have no derivatives taken by them
} sup_network;

// For derivatives up to `order`, which is 0, 1 or 2.
size_t sup_network_channels(sup_network network, int order);

// The number of parameters.
size_t sup_network_size(sup_network network);
// Draws parameters that suit inputs within [-1, 1].
void sup_network_initialise(sup_network network, sup_random *random, float *parameters);
// Writes the parameters with each matrix transposed, for back-propagation on the CPU, whose small
// products load rows of the right factor as vectors.
void sup_network_transpose(sup_network network, const float *parameters, float *transposed);

// The memory of one thread's passes over at most `capacity` points. A few dozen stay in cache.
typedef struct sup_network_pass sup_network_pass;
sup_network_pass *sup_network_pass_create(sup_arena *arena, sup_network network, size_t capacity);

// `inputs` is [count][inputs]. The outputs live in the pass until its next forward call.
const float *sup_network_forward(sup_network_pass *pass, const float *parameters, size_t count,
                                 const float *inputs, bool tangents);
// Adds a loss's derivative by the parameters to `gradient`, given its derivative by the outputs of
// the last forward call.
void sup_network_backward(sup_network_pass *pass, const float *transposed, const float *by_outputs,
                          float *gradient);

// The same function in double precision. `work` has room for sup_network_work_size numbers, and
// the outputs live in it.
size_t sup_network_work_size(sup_network network, size_t count, int order);
const double *sup_network_evaluate(sup_network network, const double *parameters, size_t count,
                                   const double *inputs, int order, double *work);

#endif
