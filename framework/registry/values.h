// Checks of single values against their declarations.
#ifndef SUP_REGISTRY_VALUES_H
#define SUP_REGISTRY_VALUES_H

#include "config/node.h"

// The ends of a range such as "(0, inf)"; NULL stands for all numbers.
typedef struct sup_interval {
    double low, high;
    bool low_open, high_open;
} sup_interval;

sup_interval sup_interval_parse(const char *range);

// Checks a number, integer, boolean, text, choice, path or vector, and returns its checked copy,
// or NULL after a failure.
sup_node *sup_check_value(sup_context *context, sup_arena *arena, const sup_node *node,
                          const sup_param *param);

// Fails with "'NAME' is WHAT IT IS; give EXPECTED", and returns NULL.
sup_node *sup_check_mismatch(sup_context *context, const sup_node *node, const char *name,
                             const char *expected);

#endif
