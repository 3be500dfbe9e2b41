// A plugin's formula, and the `constants` that its config gives it to use by name.
#ifndef SUP_CONFIG_CONSTANTS_H
#define SUP_CONFIG_CONSTANTS_H

#include "math/formula.h"

// Appends them to a scope whose names are in the setup's arena. Messages call a number that is
// there already `number`, and any other name a variable.
bool sup_constants_add(const sup_setup *setup, sup_formula_scope *scope, const char *number);
// The text under `key`, in a scope that ends with the constants. It must use them all. NULL after
// a failure.
const sup_formula *sup_constants_compile(const sup_setup *setup, const char *key,
                                         sup_formula_scope scope);

#endif
