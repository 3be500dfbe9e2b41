// The suites of `supple check`, run within a test.
#ifndef SUP_TESTS_CHECKS_H
#define SUP_TESTS_CHECKS_H

#include "conformance/conformance.h"
#include "support/scene.h"

// "KEY=VALUE" strings, as --set takes them.
#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

// Fails the test unless the check ends with `status`. `keys` may be NULL.
sup_findings test_check(sup_status status, const sup_plugin *plugin, const char *const *keys);
// Fails the test if the plugin fails a property or draws a remark.
sup_findings test_conforms(const sup_plugin *plugin, const char *const *keys);
// The same for every plugin of a kind, with its defaults.
void test_all_conform(const char *kind);
// The first finding whose property has these words.
sup_finding test_finding(sup_findings findings, const char *words);

#endif
