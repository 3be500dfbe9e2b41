// Lets a dense factor be computed and kept elsewhere, as on a GPU.
#ifndef SUP_MATH_FACTOR_DELEGATE_H
#define SUP_MATH_FACTOR_DELEGATE_H

#include "math/symmetric.h"

// As sup_cholesky and sup_cholesky_solve, for n above 0, with the factor kept in `data`.
typedef struct sup_factor_agent {
    bool (*factor)(void *data, size_t n, const double *A);
    void (*solve)(void *data, size_t n, double *x);
    void *data;
} sup_factor_agent;

void sup_factor_delegate(sup_factor *factor, sup_factor_agent agent);
bool sup_factor_is_delegated(const sup_factor *factor);

#endif
