// `extends`, --set, and the paths by which files name each other.
#include <stdlib.h>

#include "config/layers.h"
#include "config/yaml.h"
#include "support/support.h"

static void expect_tree(const sup_node *tree, const char *yaml) {
    test_require(tree);
    cr_assert(sup_node_equal(tree, test_yaml(yaml)), "%s is not %s",
              sup_yaml_line(test_arena(), tree), yaml);
}

static sup_node *load(const char *text) {
    return sup_config_load(test_context(), test_arena(), test_file("top.yaml", text));
}

Test(layers, maps_merge_and_all_else_is_replaced) {
    const char *const cases[][3] = {
        {"{a: {b: 1, c: 2}}", "{a: {c: 3}, d: 4}", "{a: {b: 1, c: 3}, d: 4}"},
        {"{a: [1, 2]}", "{a: [3]}", "{a: [3]}"},
        {"{a: 1, b: 2}", "{a: null}", "{b: 2}"},
        {"{a: {type: x, n: 1}}", "{a: {type: y}}", "{a: {type: y}}"},
        {"{a: {type: x, n: 1}}", "{a: {type: x, m: 2}}", "{a: {type: x, n: 1, m: 2}}"},
        {"{a: x}", "{a: {n: 1}}", "{a: {type: x, n: 1}}"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++)
        expect_tree(sup_config_merge(test_yaml(cases[i][0]), test_yaml(cases[i][1])), cases[i][2]);
}

Test(layers, a_path_starts_from_the_file_that_names_it) {
    const char *mesh = test_file("deep/er/mesh.obj", "");
    test_file("deep/er/first.yaml", "{mesh: mesh.obj, a: 1, b: 1, c: 1}");
    test_file("deep/second.yaml", "{extends: er/first.yaml, b: 2, c: 2}");
    const sup_node *tree = load("{extends: deep\\second.yaml, c: 3}");
    expect_tree(tree, "{mesh: mesh.obj, a: 1, b: 2, c: 3}");
    cr_assert_str_eq(sup_config_path(test_context(), sup_node_get(tree, "mesh")),
                     sup_path_absolute(test_arena(), mesh));
}

Test(layers, a_circle_a_missing_file_and_an_empty_one_are_refused) {
    test_file("other.yaml", "extends: top.yaml");
    cr_assert_null(load("extends: other.yaml"));
    test_contains(test_context()->message, "goes round in a circle");
    cr_assert_null(load("a: 1\nextends: absent.yaml"));
    test_contains(test_context()->message, "top.yaml:2:10: there is no file");
    cr_assert_null(load("# nothing\n"));
    test_contains(test_context()->message, "top.yaml:1:1: the file is empty");
}

Test(layers, a_path_takes_environment_variables) {
    const char *mesh = test_file("data/mesh.obj", "");
    setenv("MESHES", test_path("data"), 1);
    cr_assert_str_eq(sup_config_path(test_context(), test_yaml("${MESHES}/mesh.obj")),
                     sup_path_absolute(test_arena(), mesh));
    unsetenv("MESHES");
    cr_assert_null(sup_config_path(test_context(), test_yaml("${MESHES}/mesh.obj")));
    test_contains(test_context()->message, "MESHES is not set");
}

static sup_node *set(const char *override) {
    sup_node *tree = test_yaml("{a: x, g: [1, 2], v1.2: {n: 1}}");
    bool done = sup_config_override(test_context(), tree, (const char *const[]){override, NULL});
    return done ? tree : NULL;
}

Test(layers, set_reaches_any_place) {
    expect_tree(set("a.n=5"), "{a: {type: x, n: 5}, g: [1, 2], v1.2: {n: 1}}");
    expect_tree(set("g.1=-9.8"), "{a: x, g: [1, -9.8], v1.2: {n: 1}}");
    expect_tree(set("v1.2.n=b=c"), "{a: x, g: [1, 2], v1.2: {n: b=c}}");
    expect_tree(set("v1.2={m: [3]}"), "{a: x, g: [1, 2], v1.2: {m: [3]}}");
    expect_tree(set("v1.2.m={a=b: 1}"), "{a: x, g: [1, 2], v1.2: {n: 1, m: {a=b: 1}}}");
    expect_tree(set("new.key=1"), "{a: x, g: [1, 2], v1.2: {n: 1}, new: {key: 1}}");
    expect_tree(set("g=null"), "{a: x, v1.2: {n: 1}}");
}

Test(layers, a_bad_set_is_named_in_its_error) {
    const char *const cases[][2] = {{"a", "--set a: there is no value"},
                                    {"a=", "--set a=: there is no value"},
                                    {"g.2=1", "--set g.2=1: '2' in 'g.2' is not in a list of 2"},
                                    {"a..b=1", "has an empty part"},
                                    {"a=[1", "--set a=[1: not valid YAML"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        cr_assert_null(set(cases[i][0]), "%s", cases[i][0]);
        test_contains(test_context()->message, cases[i][1]);
    }
}
