// Copies of plugins, for tests to spoil.
#include "conformance/planted.h"

#include <string.h>

const void *planted_sound;

sup_plugin planted_copy(const char *kind, const char *name, void *vtable) {
    sup_plugin plugin = *sup_registry_find(test_context(), kind, name);
    planted_sound = plugin.vtable;
    plugin.vtable_size = sup_kind_find(kind)->vtable_size;
    plugin.vtable = memcpy(vtable, plugin.vtable, plugin.vtable_size);
    plugin.name = sup_format(test_arena(), "faulty_%zu", test_context()->registry->count);
    return plugin;
}

sup_findings planted_caught(const sup_plugin *plugin, const char *const *keys, const char *words) {
    test_require(sup_registry_add(test_context(), plugin));
    sup_findings findings =
        test_check(SUP_FAILED, sup_registry_find(test_context(), plugin->kind, plugin->name), keys);
    sup_finding finding = test_finding(findings, words);
    cr_assert(finding.verdict == SUP_FAILS && finding.advice, "%s",
              sup_finding_line(test_arena(), &finding));
    return findings;
}
