// The Adam optimiser (Kingma and Ba 2015, Algorithm 1).
#include "math/network_adam.h"

#include "math/network_points.h"

sup_adam sup_adam_create(sup_arena *arena, size_t size) {
    return (sup_adam){size, 0, SUP_NEW(arena, float, size), SUP_NEW(arena, float, size)};
}

// The means start at zero, and are corrected for it.
sup_adam_factors sup_adam_advance(sup_adam *adam, double learning_rate) {
    double steps = (double)++adam->steps;
    return (sup_adam_factors){(float)(learning_rate / (1 - pow(SUP_MEAN_DECAY, steps))),
                              (float)(1 / (1 - pow(SUP_SQUARE_DECAY, steps)))};
}

SUP_VECTORISED static bool update(sup_adam adam, sup_adam_factors factors, const float *gradient,
                                  float *parameters) {
    int faults = 0;
#pragma omp simd reduction(+ : faults)
    for (size_t i = 0; i < adam.size; i++)
        faults += !sup_adam_move(factors.rate, factors.square, gradient[i], adam.mean + i,
                                 adam.square + i, parameters + i);
    return faults == 0;
}

bool sup_adam_step(sup_adam *adam, double learning_rate, const float *gradient, float *parameters) {
    sup_adam_factors factors = sup_adam_advance(adam, learning_rate);
    return update(*adam, factors, gradient, parameters);
}
