// Arenas, beyond what plugin.h offers: roots, growth, and the way out when memory runs short.
#ifndef SUP_CORE_MEMORY_H
#define SUP_CORE_MEMORY_H

#include <setjmp.h>

#include "supple/plugin.h"

// An arena without a parent, or NULL when memory is short.
sup_arena *sup_arena_root(void);

// Sets where a failed allocation anywhere under a root jumps to, and returns the previous target.
jmp_buf *sup_arena_escape(sup_arena *root, jmp_buf *target);

// How many allocations have been made under this arena's root.
size_t sup_arena_allocations(const sup_arena *arena);

// Returns `memory`, which is NULL or from this arena, with room for at least `count` items. It may
// move. New room is zeroed, and grows geometrically, so that appending one by one is cheap.
void *sup_reserve(sup_arena *arena, void *memory, size_t count, size_t size)
    __attribute__((returns_nonnull));

// Appends `item` to `array`, which holds `count` items.
#define SUP_PUSH(arena, array, count, item)                                                        \
    ((array) = sup_reserve(arena, array, (count) + 1, sizeof(__typeof__(*(array)))),               \
     (array)[(count)++] = (item))

void *sup_copy(sup_arena *arena, const void *source, size_t count, size_t size)
    __attribute__((returns_nonnull));

#define SUP_SWAP(a, b)                                                                             \
    do {                                                                                           \
        __typeof__(a) kept = (a);                                                                  \
        (a) = (b);                                                                                 \
        (b) = kept;                                                                                \
    } while (0)

#define SUP_COUNT(array) (sizeof(array) / sizeof((array)[0]))

static inline size_t sup_size_min(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t sup_size_max(size_t a, size_t b) { return a > b ? a : b; }

#endif
