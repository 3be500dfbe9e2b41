// Built-in and loaded plugins.
#include <string.h>

#include "registry/sample_library.h"
#include "supple/metric.h"
#include "support/support.h"

Test(registry, a_loaded_plugin_is_checked_and_created_as_a_built_in_one_is) {
    cr_assert_eq(sup_context_load(test_context(), SAMPLE_LIBRARY), SUP_OK);
    sup_instance metric = test_instance("metric", "{type: probe_count, factor: 2}", NULL);
    const sup_metric_vtable *vtable = metric.plugin->vtable;
    double series[3];
    cr_assert_eq(vtable->measure(metric.self, 1, &(sup_motion){3, 5}, series), 2 * 3 * 5);
    cr_assert_null(sup_check_plugin(test_context(), test_arena(),
                                    test_yaml("{type: probe_count, factor: 0}"), "metric"));
    test_contains(test_context()->message, "'factor' is '0'; give a number above 0");
}

Test(registry, a_library_changes_the_cache_key_and_loading_it_again_does_not) {
    const sup_registry *registry = test_context()->registry;
    const char *before = sup_hash_text(test_arena(), registry->code);
    cr_assert_eq(sup_context_load(test_context(), SAMPLE_LIBRARY), SUP_OK);
    const char *after = sup_hash_text(test_arena(), registry->code);
    cr_assert_eq(sup_context_load(test_context(), SAMPLE_LIBRARY), SUP_OK);
    cr_assert_str_neq(before, after);
    cr_assert_str_eq(sup_hash_text(test_arena(), registry->code), after);
}

Test(registry, what_is_no_plugin_library_is_bad_input) {
    const char *const cases[][2] = {
        {test_path("absent.so"), "absent.so: cannot read it"},
        {test_file("text.so", "hello"), "cannot load it as a plugin library"},
        {BUILD_FOLDER "/tests/registry/libentryless.so", "define it with SUP_EXPORT"}};
    for (size_t i = 0; i < SUP_COUNT(cases); i++) {
        cr_assert_eq(sup_context_load(test_context(), cases[i][0]), SUP_BAD_INPUT);
        test_contains(sup_context_error(test_context()), cases[i][1]);
    }
}

static sup_plugin renamed_metric(const char *name) {
    sup_plugin plugin = *sup_registry_find(test_context(), "metric", sup_default_plugin("metric"));
    plugin.name = name;
    return plugin;
}

Test(registry, a_library_with_a_clashing_name_adds_nothing) {
    sup_context *context = test_context();
    sup_plugin clash = renamed_metric("faulty");
    clash.kind = "output";
    test_require(sup_registry_add(context, &clash));
    cr_assert_eq(sup_context_load(context, SAMPLE_LIBRARY), SUP_BAD_INPUT);
    test_contains(context->message, "the output 'faulty' has the name of another plugin");
    cr_assert_null(sup_registry_find(context, "metric", "probe_count"));
}

static void expect_refusal(const sup_plugin *plugin, const char *cause) {
    cr_assert_not(sup_registry_add(test_context(), plugin));
    test_contains(test_context()->message, cause);
}

Test(registry, a_faulty_descriptor_is_refused_with_its_fault) {
    sup_plugin plugin = renamed_metric("mine");
    plugin.abi = SUP_ABI_VERSION + 1;
    expect_refusal(&plugin, "build it again");
    plugin = renamed_metric("mine");
    plugin.kind = "colour";
    expect_refusal(&plugin, "a kind that `supple list` does not show");
    plugin = renamed_metric("../mine");
    expect_refusal(&plugin, "cannot be a plugin's name");
    plugin = renamed_metric("mine");
    plugin.vtable_size = 0;
    expect_refusal(&plugin, "`measure` or `compare`");
    plugin = renamed_metric("mine");
    plugin.params = (const sup_param[]){{"type", SUP_TEXT, .help = "clashes"}, {0}};
    expect_refusal(&plugin, "already has");
    plugin.params = (const sup_param[]){{"way", SUP_CHOICE, .help = "has no words"}, {0}};
    expect_refusal(&plugin, "without its range");
    plugin.params = (const sup_param[]){{"more", SUP_GROUP, .help = "has no fields"}, {0}};
    expect_refusal(&plugin, "without its fields");
}

Test(registry, a_pairing_that_cannot_work_is_refused_with_what_would) {
    const sup_node *floor = test_config("geometry", "halfspace");
    cr_assert_not(sup_registry_require(test_context(), floor, SUP_BOUNDED, "a body"));
    test_contains(test_context()->message, "cannot serve as a body, which needs: bounded");
    test_contains(test_context()->message, "sphere");
}

Test(registry, the_defaults_of_every_built_in_plugin_pass_their_own_checks) {
    const sup_registry *registry = test_context()->registry;
    for (size_t i = 0; i < registry->count; i++)
        for (const sup_param *param = registry->plugins[i]->params; param && param->name; param++)
            if (param->fallback)
                test_require(sup_check_group(test_context(), test_arena(), test_yaml("{}"),
                                             (const sup_param[]){*param, {0}}, "a plugin"));
}
