// Runs a suite, and shows its lines when a test fails.
#include "support/checks.h"

#include <string.h>

static const char *lines_of(sup_findings findings) {
    sup_text lines = sup_text_create(test_arena());
    sup_text_print(&lines, "%s\n", findings.title ? findings.title : test_context()->message);
    for (size_t k = 0; k < findings.count; k++)
        if (findings.items[k].advice)
            sup_text_add(&lines, sup_finding_line(test_arena(), &findings.items[k]));
    return lines.data;
}

sup_findings test_check(sup_status status, const sup_plugin *plugin, const char *const *keys) {
    sup_findings findings;
    bool passed = sup_conformance_check(test_context(), test_arena(), plugin, keys,
                                        test_path("check"), &findings);
    cr_assert_eq(passed ? SUP_OK : test_context()->status, status, "%s%s", lines_of(findings),
                 passed ? "passed" : test_context()->message);
    return findings;
}

sup_findings test_conforms(const sup_plugin *plugin, const char *const *keys) {
    sup_findings findings = test_check(SUP_OK, plugin, keys);
    for (size_t k = 0; k < findings.count; k++)
        cr_assert_neq(findings.items[k].verdict, SUP_REMARK, "%s", lines_of(findings));
    return findings;
}

void test_all_conform(const char *kind) {
    size_t place = 0;
    for (const sup_plugin *plugin; (plugin = test_next_plugin(kind, &place));)
        if (strcmp(plugin->name, "mp4") != 0 || test_has_ffmpeg())
            test_conforms(plugin, NULL);
}

sup_finding test_finding(sup_findings findings, const char *words) {
    for (size_t k = 0; k < findings.count; k++)
        if (strstr(findings.items[k].property, words))
            return findings.items[k];
    cr_assert_fail("no property has the words '%s'", words);
    return (sup_finding){0};
}
