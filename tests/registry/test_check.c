// Checking configs against declared parameters.
#include "config/yaml.h"
#include "support/support.h"

static const sup_param turn[] = {{"degrees", SUP_NUMBER, .help = "the angle", SUP_REQUIRED}, {0}};

static const sup_param params[] = {{"ratio", SUP_NUMBER, "0.25", "(-1, 0.5)", .help = ""},
                                   {"count", SUP_INTEGER, NULL, "[1, inf)", .help = ""},
                                   {"smooth", SUP_BOOLEAN, .help = ""},
                                   {"axes", SUP_CHOICE, NULL, "left|right", NULL, "", SUP_LIST},
                                   {"at", SUP_VECTOR, NULL, NULL, "m", "", 0, turn},
                                   {"file", SUP_PATH, .help = ""},
                                   {"points", SUP_POINTS, .help = ""},
                                   {"turns", SUP_GROUP, NULL, NULL, NULL, "", SUP_NAMED, turn},
                                   {"shape", SUP_PLUGIN, NULL, "geometry", .help = ""},
                                   {0}};

static sup_node *check(const char *yaml) {
    return sup_check_group(test_context(), test_arena(), test_yaml(yaml), params, "a sample");
}

static const char *line_of(const char *yaml) {
    const sup_node *checked = check(yaml);
    test_require(checked);
    return sup_yaml_line(test_arena(), checked);
}

Test(check, the_checked_tree_has_defaults_and_one_spelling_in_the_declared_order) {
    cr_assert_str_eq(line_of("{axes: left, smooth: Yes, count: 1e3, turns: null}"),
                     "{ratio: 0.25, count: 1000, smooth: true, axes: [left]}");
    cr_assert_str_eq(line_of("{at: {degrees: 90.0}, points: [[1, 2, 3]]}"),
                     "{ratio: 0.25, at: {degrees: 90}, points: [[1, 2, 3]]}");
}

Test(check, checking_a_checked_tree_changes_nothing) {
    test_file("a b.txt", "");
    const char *once = line_of("{file: a b.txt, shape: sphere, turns: {'no': {degrees: 1e-7}}}");
    cr_assert_str_eq(line_of(once), once);
}

Test(check, an_error_says_where_what_is_wrong_and_what_would_be_right) {
    const char *const cases[][2] = {
        {"ratoi: 0", "1:1: unknown key 'ratoi' in a sample; did you mean 'ratio'?"},
        {"ratio: 0.5", "1:8: 'ratio' is '0.5'; give a number above -1 and below 0.5"},
        {"ratio: 0,3", "1:8: 'ratio' is '0,3'; give a number above -1 and below 0.5; write "
                       "decimals with a point"},
        {"ratio:", "1:7: 'ratio' is empty; give a number"},
        {"count: 2.5", "1:8: 'count' is '2.5'; give a whole number of at least 1"},
        {"count: 1e10", "1:8: 'count' is '1e10'; give a whole number of at least 1 and at most"},
        {"smooth: 1", "1:9: 'smooth' is '1'; give true or false"},
        {"axes: [left, rihgt]", "1:14: 'axes' cannot be 'rihgt'; did you mean 'right'?"},
        {"at: [1, 2]", "1:5: 'at' is a list of 2; give three numbers"},
        {"at: [1, x, 3]", "1:9: 'at.1' is 'x'; give a number, in m"},
        {"file: absent.txt", "1:7: there is no file"},
        {"turns: [a]", "1:8: 'turns' is a list of 1; give a map"},
        {"turns: {a: {}}", "1:12: 'a' has no 'degrees'; add it: the angle"},
        {"turns: {a/b: {degrees: 1}}", "1:9: 'a/b' cannot be a name"},
        {"shape: spere", "1:8: unknown geometry 'spere'; did you mean 'sphere'?"},
        {"shape: {radius: 1}", "1:8: the geometry has no 'type'"},
        {"shape: {type: sphere, raduis: 1}",
         "1:23: unknown key 'raduis' in the geometry 'sphere'"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        cr_assert_null(check(cases[i][0]), "%s", cases[i][0]);
        cr_assert_eq(test_context()->status, SUP_BAD_INPUT);
        test_contains(test_context()->message,
                      sup_format(test_arena(), "test.yaml:%s", cases[i][1]));
    }
}

static const char *key_of(const char *yaml) {
    sup_hash hash = {0};
    const sup_node *checked = check(yaml);
    test_require(checked && sup_node_hash(test_context(), checked, &hash));
    return sup_hash_text(test_arena(), hash);
}

Test(check, a_hash_follows_meaning_and_not_spelling) {
    cr_assert_str_eq(key_of("{count: 1000, smooth: on}"),
                     key_of("{smooth: true, ratio: 25e-2, count: 1e3}"));
    cr_assert_str_neq(key_of("{count: 1000}"), key_of("{count: 1001}"));
}

Test(check, a_hash_follows_the_content_of_a_file_and_not_its_name) {
    test_file("a.txt", "same");
    test_file("b.txt", "same");
    cr_assert_str_eq(key_of("file: a.txt"), key_of("file: b.txt"));
    test_file("b.txt", "edit");
    cr_assert_str_neq(key_of("file: a.txt"), key_of("file: b.txt"));
}
