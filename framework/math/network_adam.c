// The Adam optimiser (Kingma and Ba 2015, Algorithm 1).
#include "math/network_adam.h"

#include <float.h>

static const float mean_decay = 0.9F, square_decay = 0.999F, epsilon = 1e-8F;

sup_adam sup_adam_create(sup_arena *arena, size_t size) {
    return (sup_adam){size, 0, SUP_NEW(arena, float, size), SUP_NEW(arena, float, size)};
}

SUP_VECTORISED static bool update(sup_adam adam, float rate, float square_correction,
                                  const float *gradient, float *parameters) {
    int faults = 0;
#pragma omp simd reduction(+ : faults)
    for (size_t i = 0; i < adam.size; i++) {
        float mean = mean_decay * adam.mean[i] + (1 - mean_decay) * gradient[i];
        float square =
            square_decay * adam.square[i] + (1 - square_decay) * gradient[i] * gradient[i];
        adam.mean[i] = mean;
        adam.square[i] = square;
        parameters[i] -= rate * mean / (sqrtf(square_correction * square) + epsilon);
        faults += !(square + fabsf(parameters[i]) <= FLT_MAX);
    }
    return faults == 0;
}

bool sup_adam_step(sup_adam *adam, double learning_rate, const float *gradient, float *parameters) {
    // The means start at zero, and are corrected for it.
    double steps = (double)++adam->steps;
    return update(*adam, (float)(learning_rate / (1 - pow(mean_decay, steps))),
                  (float)(1 / (1 - pow(square_decay, steps))), gradient, parameters);
}
