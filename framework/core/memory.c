// Arenas. Every allocation is its own block of the C heap, so that sanitizers see overruns.
#include "core/memory.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, LARGE = 1 << 20, HUGE_PAGE = 1 << 21 };

// Stands before each allocation, in a ring through its arena.
typedef struct block {
    _Alignas(ALIGNMENT) struct block *previous;
    struct block *next;
    size_t size;
    void (*release)(void *); // with `resource`, a deferred call
    void *resource;
    void *heap; // what to free
} block;

struct sup_arena {
    block ring;
    sup_arena *root;
    block *entry; // in the parent's ring
    jmp_buf *escape;
    size_t allocations;
};

static _Noreturn void run_out(const sup_arena *arena) {
    if (!arena->root->escape)
        abort(); // every entry point sets a target, so this is a bug in the library
    longjmp(*arena->root->escape, 1);
}

// Large blocks come zeroed from the system, so what is never used takes no memory and no time. Huge
// pages spare most faults and misses on the rest.
static block *take_zeroed(size_t bytes) {
    char *heap = bytes < LARGE ? memalign(ALIGNMENT, bytes) : calloc(bytes + ALIGNMENT, 1);
    if (!heap)
        return NULL;
    block *b = (block *)(heap + -(uintptr_t)heap % ALIGNMENT);
    size_t lead = -(uintptr_t)heap % HUGE_PAGE;
    if (bytes < LARGE)
        memset(b, 0, bytes);
    else if (bytes >= 4 * (size_t)HUGE_PAGE)
        (void)madvise(heap + lead, (bytes - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    b->heap = heap;
    return b;
}

static block *block_create(sup_arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    bool possible = !__builtin_mul_overflow(count, size, &bytes) && bytes <= SIZE_MAX / 4;
    block *b = possible ? take_zeroed(sizeof(block) + bytes) : NULL;
    if (!b)
        run_out(arena);
    b->size = bytes;
    b->previous = &arena->ring;
    b->next = arena->ring.next;
    b->next->previous = b;
    arena->ring.next = b;
    arena->root->allocations++;
    return b;
}

static void block_destroy(block *b) {
    b->previous->next = b->next;
    b->next->previous = b->previous;
    if (b->release)
        b->release(b->resource);
    free(b->heap); // NOLINT(clang-analyzer-unix.Malloc): it cannot follow the ring
}

static void arena_clear(void *memory) {
    sup_arena *arena = memory;
    // NOLINTNEXTLINE(clang-analyzer-unix.Malloc): block_destroy has unlinked what it freed
    while (arena->ring.next != &arena->ring)
        block_destroy(arena->ring.next); // NOLINT(clang-analyzer-unix.Malloc)
}

sup_arena *sup_arena_root(void) {
    sup_arena *arena = aligned_alloc(ALIGNMENT, sizeof(sup_arena));
    if (arena)
        *arena = (sup_arena){.ring = {&arena->ring, &arena->ring}, .root = arena};
    return arena;
}

sup_arena *sup_arena_create(sup_arena *parent) {
    block *entry = block_create(parent, 1, sizeof(sup_arena));
    sup_arena *arena = (sup_arena *)(entry + 1);
    *arena =
        (sup_arena){.ring = {&arena->ring, &arena->ring}, .root = parent->root, .entry = entry};
    entry->release = arena_clear;
    entry->resource = arena;
    return arena;
}

void sup_arena_destroy(sup_arena *arena) {
    if (arena->entry) {
        block_destroy(arena->entry);
        return;
    }
    arena_clear(arena);
    free(arena);
}

void sup_arena_defer(sup_arena *arena, void (*release)(void *), void *resource) {
    block *b = block_create(arena, 0, 0);
    b->release = release;
    b->resource = resource;
}

jmp_buf *sup_arena_escape(sup_arena *root, jmp_buf *target) {
    jmp_buf *previous = root->escape;
    root->escape = target;
    return previous;
}

size_t sup_arena_allocations(const sup_arena *arena) { return arena->root->allocations; }

void *sup_alloc(sup_arena *arena, size_t count, size_t size) {
    return block_create(arena, count, size) + 1;
}

void *sup_reserve(sup_arena *arena, void *memory, size_t count, size_t size) {
    if (!memory)
        return sup_alloc(arena, count, size);
    block *old = (block *)memory - 1;
    if (count <= old->size / size)
        return memory;
    void *grown = sup_alloc(arena, sup_size_max(count, 2 * (old->size / size)), size);
    memcpy(grown, memory, old->size);
    block_destroy(old);
    return grown;
}

void *sup_copy(sup_arena *arena, const void *source, size_t count, size_t size) {
    void *copy = sup_alloc(arena, count, size);
    return count ? memcpy(copy, source, count * size) : copy;
}
