// Plugins with a fault planted in them: a sound one with a function of its vtable replaced.
#ifndef SUP_TESTS_PLANTED_H
#define SUP_TESTS_PLANTED_H

#include "support/checks.h"

// The vtable of the plugin last copied, for the faulty functions to call.
extern const void *planted_sound;

// A copy of a plugin under a new name. `vtable`, which has its kind's type, becomes the copy's.
sup_plugin planted_copy(const char *kind, const char *name, void *vtable);
// Registers a plugin, and fails the test unless its check fails at the property with these words.
sup_findings planted_caught(const sup_plugin *plugin, const char *const *keys, const char *words);

#endif
