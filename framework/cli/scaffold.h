// `supple new`: a plugin's folder, from the template of its kind.
#ifndef SUP_CLI_SCAFFOLD_H
#define SUP_CLI_SCAFFOLD_H

#include "registry/registry.h"

// Writes NAME.c and meson.build to `folder`, or to NAME if that is NULL. Returns the commands to
// run next, or NULL after a failure.
const char *sup_scaffold(sup_context *context, sup_arena *arena, const sup_kind *kind,
                         const char *name, const char *folder);

// Defined in plugins/templates.

typedef struct sup_template {
    const char *name, *text; // a kind and its C file, or "project" and its meson.build
} sup_template;

// Ends with {0}.
extern const sup_template sup_templates[];
// Where the public headers were at the build, and where they are installed. Ends with NULL.
extern const char *const sup_header_folders[];

#endif
