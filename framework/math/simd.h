// Picks among the builds of a file that Meson compiles once for each instruction set.
#ifndef SUP_MATH_SIMD_H
#define SUP_MATH_SIMD_H

#include <stdlib.h>

#include "core/text.h"

#ifdef __x86_64__
// The doubles in the processor's widest vector. SUPPLE_SIMD, portable or avx2, can lower it.
static inline size_t sup_simd_lanes(void) {
    const char *limit = getenv("SUPPLE_SIMD");
    if (sup_string_equal(limit, "portable") || !__builtin_cpu_supports("avx2") ||
        !__builtin_cpu_supports("fma"))
        return 2;
    return sup_string_equal(limit, "avx2") || !__builtin_cpu_supports("avx512f") ? 4 : 8;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the name is pasted
#define SUP_SIMD_CHOOSE(name)                                                                      \
    (sup_simd_lanes() == 8 ? name##_avx512 : sup_simd_lanes() == 4 ? name##_avx2 : name##_portable)
#else
#define SUP_SIMD_CHOOSE(name) name##_portable
// NOLINTEND(bugprone-macro-parentheses)
#endif

#endif
