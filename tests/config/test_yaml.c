// Reading and writing YAML.
#include <string.h>
#include <unistd.h>

#include "config/yaml.h"
#include "core/random.h"
#include "support/support.h"

static const sup_position NOWHERE = {"made"};

// Pieces that mean something to YAML, alone or together.
static const char *random_text(sup_random *random) {
    static const char *const pieces[] = {
        "a", "1", ".",  "e",  " ",    ":",    "#",      "-",      "'",      "\"",       "\\",
        "{", "]", ",",  "\n", "\t",   "null", "true",   "~",      "*",      "&",        "---",
        "|", "%", "\1", "<<", "0x1F", "...",  "\u00E9", "\u00A0", "\u2028", "\xC2\x85", "\uFEFF"};
    sup_text text = sup_text_create(test_arena());
    for (uint64_t n = sup_random_next(random) % 4; n > 0; n--)
        sup_text_add(&text, pieces[sup_random_next(random) % SUP_COUNT(pieces)]);
    return text.data;
}

static sup_node *random_tree(sup_random *random, int depth) {
    uint64_t choice = sup_random_next(random) % (depth > 0 ? 6 : 3);
    if (choice == 0)
        return sup_node_create(test_arena(), SUP_NODE_NULL, NOWHERE);
    if (choice == 1)
        return sup_node_from_number(test_arena(), pow(sup_random_normal(random), 15), NOWHERE);
    if (choice == 2) {
        sup_node *text = sup_node_scalar(test_arena(), random_text(random), NOWHERE);
        text->quoted = true;
        return text;
    }
    sup_node *node =
        sup_node_create(test_arena(), choice == 3 ? SUP_NODE_LIST : SUP_NODE_MAP, NOWHERE);
    for (uint64_t n = sup_random_next(random) % 5; n > 0; n--) {
        if (node->kind == SUP_NODE_MAP)
            sup_node_put(node, random_text(random), random_tree(random, depth - 1));
        else
            sup_node_append(node, random_tree(random, depth - 1));
    }
    return node;
}

Test(yaml, any_tree_reads_back_as_written) {
    sup_random random = sup_random_create(3, 0);
    for (int trial = 0; trial < 600; trial++) {
        const sup_node *tree = random_tree(&random, 3);
        const char *text = sup_yaml_text(test_arena(), tree);
        const sup_node *back =
            sup_yaml_read(test_context(), test_arena(), test_file("t.yaml", text));
        cr_assert(back && sup_node_equal(tree, back), "%s\n%s", test_context()->message, text);
        cr_assert(sup_node_equal(tree, test_yaml(sup_yaml_line(test_arena(), tree))), "%s", text);
    }
}

Test(yaml, text_that_other_readers_would_take_for_something_else_is_quoted) {
    const char *const words[] = {"no", "Null", "1e3", "0x1F", ".inf", "2024-01-02", "0o17"};
    for (size_t i = 0; i < SUP_COUNT(words); i++) {
        const char *quoted = sup_format(test_arena(), "\"%s\"", words[i]);
        cr_assert_str_eq(sup_yaml_line(test_arena(), test_yaml(quoted)), quoted);
    }
}

Test(yaml, keys_and_values_know_their_lines_and_columns) {
    const sup_node *step =
        sup_node_get(sup_node_get(test_yaml("\ntime:\n  step:   3\n"), "time"), "step");
    cr_assert_str_eq(sup_position_text(test_arena(), step->key_position), "test.yaml:3:3");
    cr_assert_str_eq(sup_position_text(test_arena(), step->position), "test.yaml:3:11");
}

static const char *error_of(const char *text) {
    cr_assert_null(sup_yaml_read(test_context(), test_arena(), test_file("bad.yaml", text)));
    cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
    return test_context()->message;
}

Test(yaml, a_syntax_error_has_a_position_and_advice) {
    test_contains(error_of("a:\n\tb: 1\n"), "bad.yaml:2:1: not valid YAML");
    test_contains(test_context()->message, "spaces, not tabs");
    test_contains(error_of("a: 1\nb: [1, 2\nc: 3\n"), "close what opens on line 2");
    test_contains(error_of("a: 1\nb: 2\na: 3\n"), "bad.yaml:3:1: 'a' is given twice");
    test_contains(error_of("a: *b\n"), "bad.yaml:1:4: '*b' refers to nothing");
    test_contains(error_of("a: 1\n---\nb: 2\n"), "bad.yaml:3:1: a second YAML document");
    test_contains(error_of("a: 1\nb: \2\n"), "bad.yaml:2:4: not valid YAML");
}

Test(yaml, aliases_and_merge_keys_expand) {
    const sup_node *tree = test_yaml("a: &soft {young: 1, poisson: 2}\n"
                                     "b: {<<: *soft, young: 3}\n"
                                     "c: *soft\n");
    cr_assert(sup_node_equal(sup_node_get(tree, "b"), test_yaml("{young: 3, poisson: 2}")));
    cr_assert(sup_node_equal(sup_node_get(tree, "c"), sup_node_get(tree, "a")));
}

Test(yaml, nesting_without_end_is_refused) {
    sup_text text = sup_text_create(test_arena());
    for (int i = 0; i < 1000; i++)
        sup_text_add(&text, "[");
    test_contains(error_of(text.data), "too large");
}

static const char *numbered(const char *before, const char *after, int count) {
    sup_text text = sup_text_create(test_arena());
    for (int i = 0; i < count; i++)
        sup_text_print(&text, "%s%d%s\n", before, i, after);
    return text.data;
}

Test(yaml, keys_and_anchors_are_read_up_to_their_limits) {
    cr_assert_eq(test_yaml(numbered("k", ": 1", 5000))->count, 5000);
    test_contains(error_of(numbered("k", ": 1", 5001)),
                  "bad.yaml:5001:1: there are over 5000 keys");
    test_contains(
        error_of(sup_format(test_arena(), "<<: {a: 1, b: 2}\n%s", numbered("k", ": 1", 4999))),
        "over 5000 keys");
    test_contains(error_of(numbered("- &a", " 1", 5001)), "over 5000 anchors");
}

Test(yaml, aliases_of_aliases_cannot_multiply_without_end) {
    sup_text text = sup_text_create(test_arena());
    sup_text_add(&text, "- &a0 1\n");
    for (int i = 0; i < 40; i++)
        sup_text_print(&text, "- &a%d [*a%d, *a%d]\n", i + 1, i, i);
    // Line n copies 2^n - 2 values, and their sum passes 200,000 on line 17.
    test_contains(error_of(text.data), "bad.yaml:17:");
    test_contains(test_context()->message, "from aliases");
}

Test(yaml, a_file_over_the_limit_is_refused_unread) {
    const char *path = test_file("big.yaml", "");
    cr_assert_eq(truncate(path, 33000000), 0);
    cr_assert_null(sup_yaml_read(test_context(), test_arena(), path));
    test_contains(test_context()->message,
                  "big.yaml: it has 33.0 MB, which is over the limit of 32 MB");
}

Test(yaml, a_decimal_comma_inside_brackets_is_named) {
    test_contains(error_of("a: {b: 0,45, c: 1}"), "bad.yaml:1:8: '0,45' has a decimal comma");
    test_contains(error_of("a: {b: -1,5e6}"), "'-1,5e6' has a decimal comma");
    const char *const sound[] = {"[0,5,1]",     "[8,16]",      "[1,0,0, 0,1,0]",
                                 "[0.5,1, 2]",  "[0,-1,0, 2]", "[[1,2], [3,4], [5,6]]",
                                 "{1: 2,3: 4}", "['0',5, 1]",  "- 0\n- 5\n- 1"};
    for (size_t i = 0; i < SUP_COUNT(sound); i++)
        cr_assert_gt(test_yaml(sound[i])->count, 1);
    cr_assert_str_empty(test_notes());
    cr_assert_eq(test_yaml("[1, 0,5, 2]")->count, 4);
    test_contains(test_notes(), "test.yaml:1:1: '0,5' is read as two numbers");
}

Test(yaml, a_file_as_editors_save_it_reads_as_a_clean_one) {
    const char *const forms[] = {"\uFEFFa:\r\n  b: [1, 2]\r\n", "a:\r  b: [1, 2]\r",
                                 "---\na:\n\u00A0\u00A0b:\u00A0[1, 2]\n---\n",
                                 "a:   \n  b: [1, 2,]  # note\n\x1A", "{\"a\":{\"b\":[1,2]}}"};
    for (size_t i = 0; i < SUP_COUNT(forms); i++) {
        const sup_node *tree =
            sup_yaml_read(test_context(), test_arena(), test_file("t.yaml", forms[i]));
        cr_assert(tree && sup_node_equal(tree, test_yaml("a: {b: [1, 2]}")), "form %zu", i);
    }
}

Test(yaml, numbers_are_read_as_people_write_them) {
    const char *const good[] = {"-1500", "-1.5e3", "-15E+2", "-1_500", "\u22121500.", "'-1500'"};
    const char *const bad[] = {"1,5", "1.5 m", "0x10", ".inf", "nan", "1e999", "--1", "''", "[1]"};
    double number = 0;
    for (size_t i = 0; i < SUP_COUNT(good); i++)
        cr_assert(sup_node_parse_number(test_yaml(good[i]), &number) && number == -1500, "%s",
                  good[i]);
    for (size_t i = 0; i < SUP_COUNT(bad); i++)
        cr_assert_not(sup_node_parse_number(test_yaml(bad[i]), &number), "%s", bad[i]);
}

Test(yaml, a_stray_byte_is_a_note_and_spoils_nothing_else) {
    const char *path = test_file("t.yaml", "name: caf\u00E9 # 20\xB0\n");
    cr_assert_str_eq(sup_node_text(sup_yaml_read(test_context(), test_arena(), path), "name"),
                     "caf\u00E9");
    test_contains(test_notes(), "t.yaml is not UTF-8");
}
