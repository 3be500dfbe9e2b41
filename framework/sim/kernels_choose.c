// Picks the kernels for the processor that the program is running on.
#include "math/simd.h"
#include "sim/kernels.h"

const sup_kernels *sup_kernels_choose(void) { return SUP_SIMD_CHOOSE(&sup_kernels); }
