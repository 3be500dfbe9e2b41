// The kinds of plugin, and the plugins that a context knows.
#ifndef SUP_REGISTRY_REGISTRY_H
#define SUP_REGISTRY_REGISTRY_H

#include "config/node.h"
#include "core/context.h"

typedef struct sup_kind {
    const char *name, *summary;
    const sup_param *params; // keys that the host gives every plugin of the kind; may be NULL
    size_t vtable_size;
    size_t required; // how many of the vtable's first functions a plugin must have
} sup_kind;

// Ends with {0}.
extern const sup_kind sup_kinds[];

// NULL if there is none of that name.
const sup_kind *sup_kind_find(const char *name);

typedef struct sup_registry {
    const sup_plugin **plugins; // in the order registered
    size_t count;
    const char **libraries; // the absolute paths of those loaded
    size_t library_count;
    sup_hash code; // of the program's source and of those libraries
} sup_registry;

// A plugin's name stands in YAML, in tables and in the names of files.
bool sup_plugin_name_is_valid(const char *name);
extern const char sup_plugin_name_rule[];

// Checks a descriptor and keeps a copy, padded with zeros to today's sizes.
bool sup_registry_add(sup_context *context, const sup_plugin *plugin);
// NULL if there is none.
const sup_plugin *sup_registry_find(const sup_context *context, const char *kind, const char *name);
// What would be right in place of `name`, among the plugins of a kind that offer all of `offers`.
const char *sup_registry_suggest(const sup_context *context, sup_arena *arena, const char *kind,
                                 const char *name, unsigned offers);

// Refuses the plugin of a checked node unless it offers all of `needs`. `role` is what it was
// meant for, as "a body".
bool sup_registry_require(sup_context *context, const sup_node *config, unsigned needs,
                          const char *role);
// The words for some needs or offers, joined by commas.
const char *sup_traits_text(sup_arena *arena, unsigned traits);

// Defined with the built-in plugins: the one place where the framework's defaults name them.
extern const sup_plugin *const sup_builtin_plugins[];
// The plugin of a kind that is used when none is named, or NULL.
const char *sup_default_plugin(const char *kind);
// The basis of particles, and the contact model and integrator that a scene of them has by default.
const char *sup_default_for_particles(const char *kind);
// The contact model between particles and other bodies.
const char *sup_default_barrier(void);
// The keys of a basis of linear tetrahedra or triangles.
const char *sup_default_elements(void);
// The output that a bare geometry file leaves pictures in, and that experiments read them from.
const char *sup_default_picture(void);
// The keys, as YAML, that `supple check` gives a plugin whose defaults would take minutes.
const char *sup_default_trial(const char *kind, const char *name);
// The same where it only has to run, on a body half a metre long.
const char *sup_default_tiny(const char *kind, const char *name);
// The geometry of the floor that a bare geometry file is dropped on, as YAML.
const char *sup_default_floor(sup_arena *arena, sup_vec3 up, double height);

#endif
