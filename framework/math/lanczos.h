// A few eigenpairs of a large symmetric operator, by ARPACK. One call at a time in a process.
#ifndef SUP_MATH_LANCZOS_H
#define SUP_MATH_LANCZOS_H

#include "supple/plugin.h"

typedef struct sup_operator {
    size_t size;
    void (*apply)(void *data, const double *x, double *y); // y = A x
    void *data;
} sup_operator;

// The `wanted` largest eigenvalues, the largest first, and their vectors [wanted][size].
// `wanted` is less than the size. False if they do not converge.
bool sup_eigen_largest(sup_arena *arena, sup_operator A, size_t wanted, double *values,
                       double *vectors);

#endif
