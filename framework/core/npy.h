// NumPy's .npy files.
#ifndef SUP_CORE_NPY_H
#define SUP_CORE_NPY_H

#include "supple/plugin.h"

enum { SUP_ARRAY_RANK = 4 };

// In C order.
typedef struct sup_array {
    size_t rank, shape[SUP_ARRAY_RANK];
    double *data;
} sup_array;

// Reads floats, integers and booleans of either byte order, in C or Fortran order.
bool sup_npy_read(sup_context *context, sup_arena *arena, const char *path, sup_array *array);
// Writes float64.
bool sup_npy_write(sup_context *context, const char *path, const sup_array *array);

#endif
