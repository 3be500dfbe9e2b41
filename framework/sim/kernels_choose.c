// Picks the kernels for the processor that the program is running on.
#include <stdlib.h>

#include "core/text.h"
#include "sim/kernels.h"

const sup_kernels *sup_kernels_choose(void) {
#ifdef __x86_64__
    const char *limit = getenv("SUPPLE_SIMD");
    if (sup_string_equal(limit, "portable") || !__builtin_cpu_supports("avx2") ||
        !__builtin_cpu_supports("fma"))
        return &sup_kernels_portable;
    if (sup_string_equal(limit, "avx2") || !__builtin_cpu_supports("avx512f"))
        return &sup_kernels_avx2;
    return &sup_kernels_avx512;
#else
    return &sup_kernels_portable;
#endif
}
