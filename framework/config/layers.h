// Laying one config over another: `extends`, --set, and the values of a sweep.
#ifndef SUP_CONFIG_LAYERS_H
#define SUP_CONFIG_LAYERS_H

#include "config/node.h"

// Reads a file whose top level is a map, laid over the files it extends. NULL after a failure.
sup_node *sup_config_load(sup_context *context, sup_arena *arena, const char *path);
// The same for a map within a file.
sup_node *sup_config_extend(sup_context *context, sup_node *map);

// Returns `over` laid on `base`; it may change and share both. Maps merge key by key, unless they
// name different types; null removes a key; anything else replaces.
sup_node *sup_config_merge(sup_node *base, sup_node *over);

// Puts a copy of `value` at a dotted path, making maps on the way. A number indexes a list; null
// removes the key; a shorthand on the way, as `basis: rkpm`, becomes its map.
bool sup_config_set(sup_context *context, sup_node *root, const char *path, const sup_node *value);

// Applies "PATH=VALUE" strings, which end with NULL, as --set does. `overrides` may be NULL.
bool sup_config_override(sup_context *context, sup_node *root, const char *const *overrides);

// The absolute path that a scalar names, with ${NAME} and a leading ~ expanded. NULL after a
// failure, as when there is no such file.
const char *sup_config_path(sup_context *context, const sup_node *scalar);

#endif
