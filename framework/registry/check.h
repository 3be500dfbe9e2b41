// Checks a config against declared parameters. The checked tree is a copy, in the order declared,
// with shorthands expanded, paths made absolute, numbers read and defaults filled in.
#ifndef SUP_REGISTRY_CHECK_H
#define SUP_REGISTRY_CHECK_H

#include "registry/registry.h"

// Each returns NULL after a failure. `what` names the map in messages, as "a scene".
sup_node *sup_check_group(sup_context *context, sup_arena *arena, const sup_node *map,
                          const sup_param *params, const char *what);
sup_node *sup_check_plugin(sup_context *context, sup_arena *arena, const sup_node *node,
                           const char *kind);

// The geometry plugin that reads a file, or NULL after a failure.
const sup_plugin *sup_reader_find(sup_context *context, const char *path);

// A plugin at work.
typedef struct sup_instance {
    const sup_plugin *plugin;
    void *self;
    sup_setup setup;
} sup_instance;

// Creates the plugin that setup.config, a checked node, names.
bool sup_instance_create(sup_instance *instance, sup_setup setup);

#endif
