// The singular value decomposition of a block of matrices.
#ifndef SUP_MATTER_DECOMPOSE_H
#define SUP_MATTER_DECOMPOSE_H

#include "matter/principal.h"

// Sets U, V and the stretches, as sup_mat_svd does for one matrix.
void sup_axes_decompose(const sup_mat3_block *F, sup_axes *axes);

#endif
