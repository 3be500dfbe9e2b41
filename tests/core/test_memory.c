// Arenas.
#include "support/support.h"

Test(memory, allocations_are_zeroed_and_aligned) {
    for (size_t size = 0; size < 300; size += 7) {
        const char *bytes = SUP_NEW(test_arena(), char, size);
        cr_assert_eq((uintptr_t)bytes % 64, 0);
        for (size_t i = 0; i < size; i++)
            cr_assert_eq(bytes[i], 0);
    }
}

Test(memory, pushing_keeps_the_items_and_seldom_allocates) {
    size_t *items = NULL, count = 0, before = sup_arena_allocations(test_arena());
    for (size_t i = 0; i < 1024; i++)
        SUP_PUSH(test_arena(), items, count, i * i);
    for (size_t i = 0; i < count; i++)
        cr_assert_eq(items[i], i * i);
    cr_assert_leq(sup_arena_allocations(test_arena()) - before, 11); // 1, 2, 4, ... 1024
}

static sup_text released;

static void release(void *name) { sup_text_add(&released, name); }

Test(memory, a_parent_releases_the_last_deferred_first_and_its_children_too) {
    released = sup_text_create(test_arena());
    sup_arena *parent = sup_arena_create(test_arena());
    sup_arena_defer(parent, release, "a");
    sup_arena_defer(sup_arena_create(parent), release, "b");
    sup_arena_defer(parent, release, "c");
    sup_arena_destroy(parent);
    cr_assert_str_eq(released.data, "cba");
}

static bool ask_too_much(sup_context *context, sup_arena *scratch, void *data) {
    sup_arena_defer(scratch, release, "cleaned");
    return sup_alloc(scratch, SIZE_MAX / 2, 8) == data;
}

Test(memory, running_out_is_a_failure_that_cleans_up) {
    released = sup_text_create(test_arena());
    cr_assert_eq(sup_guard(test_context(), ask_too_much, NULL), SUP_FAILED);
    test_contains(sup_context_error(test_context()), "out of memory");
    cr_assert_str_eq(released.data, "cleaned");
}
