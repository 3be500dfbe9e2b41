// Picks the small products for the processor that the program is running on.
#include "math/small.h"

#include "core/memory.h"
#include "math/simd.h"

sup_small sup_small_choose(void) {
    return (sup_small){SUP_SIMD_CHOOSE(sup_tiles_double), SUP_SIMD_CHOOSE(sup_tiles_float)};
}

// Panels are counted from the right, so that the odd columns are those with the fewest rows.
void sup_small_syrk(sup_small small, size_t n, size_t k, const double *A, double *C) {
    for (size_t end = n; end > 0;) {
        size_t first = end - sup_size_min(end, 32);
        small.gemm(SUP_AT_B, end, end - first, k, A, n, A + first, n, 0, C + first, n);
        end = first;
    }
}
