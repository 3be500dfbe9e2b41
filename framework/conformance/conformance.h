// `supple check`: measures a plugin against what its kind must do. The tests run the same suites
// over the built-in plugins.
#ifndef SUP_CONFORMANCE_CONFORMANCE_H
#define SUP_CONFORMANCE_CONFORMANCE_H

#include "conformance/findings.h"

// `overrides` are "KEY=VALUE" strings for the plugin's parameters, ending with NULL; or NULL. Gives
// the listener a line for each property as it is measured, and writes the findings to the folder
// `out`, or to out/check/NAME if that is NULL. Fails with SUP_FAILED if a property does.
bool sup_conformance_check(sup_context *context, sup_arena *arena, const sup_plugin *plugin,
                           const char *const *overrides, const char *out, sup_findings *findings);

#endif
