// A supernodal Cholesky factor in single precision, for preconditioning. A solve waits on memory,
// and this copy is half the size. Threads take separate branches of its elimination tree.
#ifndef SUP_MATH_PANELS_H
#define SUP_MATH_PANELS_H

#include "supple/plugin.h"

// As CHOLMOD has it. Supernode s has the columns from first[s], and the rows row[row_start[s] ...],
// which begin with its own. Its numbers are at start[s], column by column. Each list has an end.
typedef struct sup_supernodes {
    size_t count;
    const long *first, *row_start, *row, *start;
} sup_supernodes;

typedef struct sup_panels sup_panels;

// It borrows the lists.
sup_panels *sup_panels_create(sup_arena *arena, sup_supernodes nodes);
// Takes the numbers of a factor. False if they are beyond single precision's range.
bool sup_panels_load(sup_panels *self, const double *numbers);
// x = (L L^T)^-1 x
void sup_panels_solve(sup_panels *self, double *x);

#endif
