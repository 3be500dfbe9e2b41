// Finds equal keys with a hash table.
#include "keys.h"

#include <string.h>
#include <xxhash.h>

uint32_t *sup_first_equal(sup_arena *arena, const void *keys, size_t count, size_t size) {
    uint32_t *first = SUP_NEW(arena, uint32_t, count);
    size_t capacity = 2;
    while (capacity < 2 * count)
        capacity *= 2;
    sup_arena *scratch = sup_arena_create(arena);
    uint32_t *slots = SUP_NEW(scratch, uint32_t, capacity); // an index + 1, or 0 if free
    const char *bytes = keys;
    for (size_t i = 0; i < count; i++) {
        size_t slot = XXH3_64bits(bytes + i * size, size) & (capacity - 1);
        while (slots[slot] && memcmp(bytes + (slots[slot] - 1) * size, bytes + i * size, size) != 0)
            slot = (slot + 1) & (capacity - 1);
        if (!slots[slot])
            slots[slot] = (uint32_t)i + 1;
        first[i] = slots[slot] - 1;
    }
    sup_arena_destroy(scratch);
    return first;
}

uint32_t *sup_first_half_edge(sup_arena *arena, const uint32_t *triangles, size_t triangle_count) {
    sup_arena *scratch = sup_arena_create(arena);
    uint64_t *keys = SUP_NEW(scratch, uint64_t, 3 * triangle_count);
    for (size_t half = 0; half < 3 * triangle_count; half++) {
        uint64_t a = triangles[half], b = triangles[sup_half_edge_next(half)];
        keys[half] = a < b ? a << 32U | b : b << 32U | a;
    }
    uint32_t *first = sup_first_equal(arena, keys, 3 * triangle_count, sizeof *keys);
    sup_arena_destroy(scratch);
    return first;
}
