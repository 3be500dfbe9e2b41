// Errors, notes, hashes and random numbers.
#include <string.h>

#include "core/random.h"
#include "support/support.h"

static bool fail_twice(sup_context *context, sup_arena *scratch, void *data) {
    sup_fail(context, SUP_BAD_INPUT, "inner %d", 1);
    return sup_fail_within(context, "outer: ");
}

static bool fail_silently(sup_context *context, sup_arena *scratch, void *data) { return false; }

static bool recover(sup_context *context, sup_arena *scratch, void *data) {
    return !fail_twice(context, scratch, data);
}

Test(context, the_guard_returns_the_status_and_keeps_the_cause) {
    sup_context *context = test_context();
    cr_assert_eq(sup_guard(context, fail_twice, NULL), SUP_BAD_INPUT);
    cr_assert_str_eq(sup_context_error(context), "outer: inner 1");
    cr_assert_eq(sup_guard(context, fail_silently, NULL), SUP_FAILED);
    test_contains(sup_context_error(context), "without giving a cause");
    cr_assert_eq(sup_guard(context, recover, NULL), SUP_OK);
    cr_assert_str_empty(sup_context_error(context));
}

Test(context, a_note_is_given_once) {
    for (int i = 0; i < 4; i++)
        sup_note(test_context(), "note %d", i % 2);
    cr_assert_str_eq(test_notes(), "note 0\nnote 1\n");
}

static void count_call(void *user, const char *text) { ++*(int *)user; }

Test(context, a_listener_of_an_older_size_is_not_read_past_its_end) {
    int calls = 0;
    sup_listener older = {offsetof(sup_listener, result), &calls, count_call, count_call};
    sup_context_listen(test_context(), &older);
    sup_note(test_context(), "heard");
    sup_result(test_context(), "not heard");
    cr_assert_eq(calls, 1);
}

static const char *hash_of(const char *first, const char *second) {
    sup_hash hash = {0};
    sup_hash_string(&hash, first);
    sup_hash_string(&hash, second);
    return sup_hash_text(test_arena(), hash);
}

Test(context, a_hash_depends_on_order_and_on_where_pieces_end) {
    cr_assert_eq(strlen(hash_of("ab", "c")), 32);
    cr_assert_str_eq(hash_of("ab", "c"), hash_of("ab", "c"));
    cr_assert_str_neq(hash_of("ab", "c"), hash_of("a", "bc"));
    cr_assert_str_neq(hash_of("ab", "c"), hash_of("c", "ab"));
}

Test(context, random_numbers_have_the_moments_of_their_distributions) {
    enum { COUNT = 40000 };
    sup_random random = sup_random_create(7, 0), other = sup_random_create(7, 1);
    double uniform = 0, normal = 0, square = 0, product = 0;
    for (int i = 0; i < COUNT; i++) {
        double x = sup_random_normal(&random);
        uniform += sup_random_uniform(&random) / COUNT;
        normal += x / COUNT;
        square += x * x / COUNT;
        product += x * sup_random_normal(&other) / COUNT;
    }
    double error = 4 / sqrt(COUNT); // four deviations of a mean of unit variance
    EXPECT_NEAR(uniform, 0.5, error / sqrt(12));
    EXPECT_NEAR(normal, 0, error);
    EXPECT_NEAR(square, 1, error * sqrt(2));
    EXPECT_NEAR(product, 0, error);
}
