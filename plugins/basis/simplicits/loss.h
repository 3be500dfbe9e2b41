// The training loss of Simplicits on a batch of points, and its gradient by the network's
// parameters (Modi et al. 2024, equations 5 to 7).
//
// The weights are W_0 = ramp and W_j = ramp network_j(x), where x is within [-1, 1].
#ifndef SUP_SIMPLICITS_LOSS_H
#define SUP_SIMPLICITS_LOSS_H

#include "device/device.h"
#include "math/network.h"
#include "samples.h"

typedef struct sup_skin_batch {
    const sup_skin_sample *samples;
    const float *transforms; // [transform][3][4][weight]: each weight's matrix Z of equation 2
    double neo_hookean;      // its share of the energy; linear elasticity has the rest
    double elastic_weight, orthogonality_weight;
} sup_skin_batch;

typedef struct sup_skin_terms {
    double elastic;       // the mean of the energy density over points and transforms
    double orthogonality; // the mean over i and j of (mean of W_i W_j - delta_ij)^2
} sup_skin_terms;

// Holds all the memory for batches of `points` samples and `transforms` transforms. If there is a
// device, then the work is done there, and parameters, batches and gradients are in its memory.
typedef struct sup_skin_loss sup_skin_loss;
sup_skin_loss *sup_skin_loss_create(sup_device *device, sup_arena *arena, sup_network network,
                                    size_t points, size_t transforms);

// Writes the gradient of the terms' weighted sum.
void sup_skin_loss_evaluate(sup_skin_loss *loss, const float *parameters,
                            const sup_skin_batch *batch, float *gradient);
// Those of the last evaluation.
sup_skin_terms sup_skin_loss_terms(const sup_skin_loss *loss, sup_arena *scratch);

#endif
