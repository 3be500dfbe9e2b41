// The global matrix of one body in a local-global method. It couples no two axes, so an entry is a
// vector: the diagonal of the host's block.
#ifndef SUP_INTEGRATOR_GLOBAL_H
#define SUP_INTEGRATOR_GLOBAL_H

#include "math/symmetric.h"
#include "supple/integrator.h"

// Whole rows of a sparse matrix.
typedef struct sup_rows {
    size_t count;
    size_t *start;
    int32_t *column;
    sup_vec3 *entry;
} sup_rows;

// y = b + scale A x, where b may be NULL.
void sup_rows_apply(const sup_rows *A, const sup_vec3 *b, double scale, const sup_vec3 *x,
                    sup_vec3 *y);

typedef struct sup_global {
    const sup_subsystem *part;
    sup_pattern upper; // the subsystem's, with its columns spelt out
    sup_rows rows;     // zero in the rows and columns of what is held
    size_t *source;    // where each entry of `rows` is in `upper`
    sup_vec3 *inverse; // of the sum of the magnitudes in each row; zero where it is held
    int like[3];       // the first axis that has the same matrix as each
} sup_global;

sup_global sup_global_create(sup_arena *arena, const sup_subsystem *part);
// Takes up the subsystem's matrix, plus `added` on every axis. That is on `upper`, or NULL.
void sup_global_update(sup_global *global, const double *added);

#endif
