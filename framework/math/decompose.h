// The singular value decomposition of a block of matrices.
#ifndef SUP_MATH_DECOMPOSE_H
#define SUP_MATH_DECOMPOSE_H

#include "supple/block.h"

// F G = U diag(stretch) V^T, where G undoes what has flowed, and W = G V.
typedef struct sup_axes {
    sup_mat3_block U, V, W;
    sup_vec3_block stretch;
    sup_vec3_block strain; // the logarithms of the stretches; only if there is a G
} sup_axes;

// Sets U, V and the stretches, as sup_mat_svd does for one matrix.
void sup_axes_decompose(const sup_mat3_block *F, sup_axes *axes);

#endif
