// Fits a network of skinning weights to a body (Modi et al. 2024, section 4.1).
#ifndef SUP_SIMPLICITS_TRAIN_H
#define SUP_SIMPLICITS_TRAIN_H

#include "math/network.h"
#include "samples.h"

// Each pair holds a value at the first step and at the last; between them it changes linearly.
typedef struct sup_skin_training {
    sup_network network;
    size_t steps, points, transforms;
    double learning_rate[2];
    double neo_hookean[2]; // its share of the energy
    double elastic_weight, orthogonality_weight;
    double deviation;
    bool translations_only;
} sup_skin_training;

// Writes the trained parameters, or fails if training diverges or the context's device does. The
// pool must not be empty. Of the setup, only the context and the seed are used.
bool sup_skin_train(const sup_skin_training *training, sup_skin_pool pool, const sup_setup *setup,
                    sup_arena *scratch, float *parameters);

#endif
