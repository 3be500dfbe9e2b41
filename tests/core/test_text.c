// Growing strings, numbers as text, CSV fields and suggestions.
#include <stdlib.h>
#include <string.h>

#include "core/json.h"
#include "core/random.h"
#include "support/support.h"

Test(text, grows_past_any_buffer) {
    sup_text text = sup_text_create(test_arena());
    for (int width = 0; width < 600; width += 50)
        sup_text_print(&text, "%*s|", width, "");
    cr_assert_eq(text.size, 12 + 50 * (11 * 12 / 2));
    cr_assert_eq(strlen(text.data), text.size);
}

Test(text, any_number_reads_back_as_itself) {
    sup_random random = sup_random_create(1, 0);
    for (int i = 0; i < 5000; i++) {
        uint64_t bits = sup_random_next(&random);
        double number = 0;
        memcpy(&number, &bits, sizeof number);
        sup_digits digits = sup_number_text(number);
        cr_assert(!isfinite(number) || strtod(digits.text, NULL) == number, "%s", digits.text);
    }
}

Test(text, numbers_are_short_and_have_a_point_before_an_exponent) {
    const struct {
        double number;
        const char *text;
    } cases[] = {{0.1, "0.1"}, {5e6, "5000000"}, {1e-5, "1.0e-05"}, {-2.5e30, "-2.5e+30"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        sup_digits digits = sup_number_text(cases[i].number);
        cr_assert_str_eq(digits.text, cases[i].text);
    }
    cr_assert_eq(sup_number_round(123456, 2), 120000);
}

Test(text, a_csv_field_is_quoted_and_never_a_formula) {
    const char *const cases[][2] = {
        {"plain", "plain"},   {"a,b", "\"a,b\""}, {"say \"hi\"", "\"say \"\"hi\"\"\""},
        {"=1+1", "'=1+1"},    {"@sum", "'@sum"},  {"two\nlines", "\"two\nlines\""},
        {"-1.5e3", "-1.5e3"}, {"", ""},           {"-x", "'-x"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        sup_text text = sup_text_create(test_arena());
        sup_text_csv(&text, cases[i][0]);
        cr_assert_str_eq(text.data, cases[i][1]);
    }
}

static const char *suggest(const char *given) {
    sup_suggestions suggestions = sup_suggestions_create(test_arena(), given);
    sup_suggestions_add(&suggestions, "young");
    sup_suggestions_add(&suggestions, "poisson");
    sup_suggestions_add(&suggestions, "density");
    return sup_suggestions_text(&suggestions);
}

Test(text, a_near_miss_gets_one_word_and_a_far_one_gets_all) {
    cr_assert_str_eq(suggest("yuong"), "did you mean 'young'?");
    cr_assert_str_eq(suggest("Poison"), "did you mean 'poisson'?");
    cr_assert_str_eq(suggest("youngs_modulus"), "did you mean 'young'?");
    cr_assert_str_eq(suggest("colour"), "use one of young, poisson, density");
}

Test(text, a_json_path_passes_through_keys_that_hold_dots) {
    const char *path = test_file("a.json", "{\"bodies\": {\"v1.2\": {\"mass\": 3}, \"v1\": 4}}");
    json_t *root = sup_json_read(test_arena(), path);
    cr_assert_eq(json_number_value(sup_json_find(root, "bodies.v1.2.mass")), 3);
    cr_assert_eq(json_number_value(sup_json_find(root, "bodies.v1")), 4);
    cr_assert_null(sup_json_find(root, "bodies.v2.mass"));
}
