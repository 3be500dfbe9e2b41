// What the program says of its keys and plugins, all of it made from their declarations.
// Each function returns the text to print, or NULL after a failure.
#ifndef SUP_CLI_CATALOGUE_H
#define SUP_CLI_CATALOGUE_H

#include "registry/registry.h"

// `kind` may be NULL, for all.
const char *sup_catalogue_list(sup_context *context, sup_arena *arena, const char *kind, bool json);
// `name` may be NULL, for every plugin of the kind.
const char *sup_catalogue_describe(sup_context *context, sup_arena *arena, const char *kind,
                                   const char *name);
// Every key of scenes, experiments and plugins, as Markdown.
const char *sup_catalogue_reference(sup_context *context, sup_arena *arena);
// The JSON Schema of scenes and experiments.
const char *sup_catalogue_schema(sup_context *context, sup_arena *arena);

// The plugins of a kind, ending with NULL.
const sup_plugin **sup_catalogue_plugins(const sup_context *context, sup_arena *arena,
                                         const sup_kind *kind);
// The kind of that name, or NULL after a failure.
const sup_kind *sup_catalogue_kind(sup_context *context, sup_arena *arena, const char *name);
// The same for a plugin.
const sup_plugin *sup_catalogue_plugin(sup_context *context, sup_arena *arena, const char *kind,
                                       const char *name);
bool sup_catalogue_is_default(const sup_plugin *plugin);

#endif
