// A small diffusion model (Ho, Jain and Abbeel 2020) of a network's weights, given two conditions
// in [-1, 1]. It works on the leading principal components of its examples.
#ifndef SUP_ELASTOGEN_DIFFUSION_H
#define SUP_ELASTOGEN_DIFFUSION_H

#include "supple/plugin.h"

enum { SUP_CONDITIONS = 2 };

typedef struct sup_examples {
    size_t count, size;
    const float *weights;    // [count][size]
    const float *conditions; // [count][SUP_CONDITIONS]
} sup_examples;

// The length of a model of `size` weights.
size_t sup_diffusion_size(size_t size);
// There must be more than eight examples. False if training diverges.
bool sup_diffusion_train(sup_arena *scratch, sup_examples examples, uint64_t seed, float *model);
void sup_diffusion_sample(sup_arena *scratch, const float *model, const float *conditions,
                          uint64_t seed, size_t size, float *weights);

#endif
