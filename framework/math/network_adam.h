// The Adam optimiser (Kingma and Ba 2015, Algorithm 1), with the paper's decay rates.
#ifndef SUP_MATH_NETWORK_ADAM_H
#define SUP_MATH_NETWORK_ADAM_H

#include "supple/plugin.h"

typedef struct sup_adam {
    size_t size, steps;
    float *mean, *square; // running means of the gradient and of its square
} sup_adam;

sup_adam sup_adam_create(sup_arena *arena, size_t size);
// Takes one step. False if the gradient or the parameters have left the range of floats.
bool sup_adam_step(sup_adam *adam, double learning_rate, const float *gradient, float *parameters);

// For a step that is taken elsewhere: counts it, and gives the factors of its two means.
typedef struct sup_adam_factors {
    float rate, square;
} sup_adam_factors;
sup_adam_factors sup_adam_advance(sup_adam *adam, double learning_rate);

#endif
