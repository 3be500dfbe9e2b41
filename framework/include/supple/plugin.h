// What every plugin shares: its descriptor, its declared parameters, memory and errors.
#ifndef SUPPLE_PLUGIN_H
#define SUPPLE_PLUGIN_H

#include <stdint.h>

#include "supple/algebra.h"
#include "supple/supple.h"

#define SUP_ABI_VERSION 1
#define SUP_PRINTF(position) __attribute__((format(printf, position, (position) + 1)))

// An arena owns allocations and other arenas, and frees them all when it is destroyed.
typedef struct sup_arena sup_arena;

// Returns zeroed memory aligned to 64 bytes, never NULL: when memory runs out, control leaves for
// the library's entry point, which reports it. Do not call it from a parallel region.
SUP_API void *sup_alloc(sup_arena *arena, size_t count, size_t size)
    __attribute__((returns_nonnull));
#define SUP_NEW(arena, type, count) ((type *)sup_alloc(arena, count, sizeof(type)))

// A child arena, for scratch that should go before its parent does.
SUP_API sup_arena *sup_arena_create(sup_arena *parent) __attribute__((returns_nonnull));
SUP_API void sup_arena_destroy(sup_arena *arena);
// Calls release(resource) when the arena is destroyed; the last deferred is released first.
SUP_API void sup_arena_defer(sup_arena *arena, void (*release)(void *), void *resource);

typedef struct sup_bytes {
    const void *data;
    size_t size;
} sup_bytes;

// Records the cause of a failure and returns false.
SUP_API bool sup_fail(sup_context *context, sup_status status, const char *format, ...)
    SUP_PRINTF(3);
// Tells the user something that is no failure.
SUP_API void sup_note(sup_context *context, const char *format, ...) SUP_PRINTF(2);
// Reports long work; the last call has done == total.
SUP_API void sup_progress(sup_context *context, const char *task, size_t done, size_t total);

typedef enum sup_type {
    SUP_NUMBER = 1, // `range` is an interval such as "(0, inf)" or "[0, 1]", or NULL
    SUP_INTEGER,    // the same
    SUP_BOOLEAN,
    SUP_TEXT,
    SUP_CHOICE, // `range` lists the words: "elu|siren"
    SUP_PATH,   // a file, or for a geometry a folder; its content is part of every cache key
    SUP_VECTOR, // [x, y, z]
    SUP_POINTS, // a list of vectors, or the path of a file
    SUP_GROUP,  // a map of `fields`
    SUP_PLUGIN, // `range` names the kind
    SUP_ANY     // left for its reader to check
} sup_type;

enum {
    SUP_REQUIRED = 1,
    SUP_LIST = 2, // a list of values of the type
    SUP_NAMED = 4 // a map from names that the user chooses to values of the type
};

// One key of a config. These declarations alone drive checking, `describe` and the reference
// pages. An array of them ends with {0}.
typedef struct sup_param {
    const char *name;
    sup_type type;
    const char *fallback; // the default, as YAML; NULL if there is none, or the plugin works it out
    const char *range;
    const char *unit;
    const char *help;
    unsigned flags;
    const struct sup_param *fields; // of a group; with another type, a map accepted in its place
} sup_param;

typedef struct sup_node sup_node;
typedef struct sup_body sup_body;

// What a scene's defaults can scale with.
typedef struct sup_scales {
    double size;    // of the smallest body
    double young;   // the largest Young's modulus
    double density; // the largest density
    double volume;  // of all the bodies
    double cell;    // of the grid that an earlier body's particles are on, or 0
} sup_scales;

// What a plugin is given when it is created.
typedef struct sup_setup {
    sup_context *context;
    sup_arena *arena;         // lives as long as the instance
    sup_node *config;         // checked against the declared parameters, with defaults filled in
    uint64_t seed;            // the source of all its randomness
    const sup_body *body;     // for a basis or a quadrature; see body.h
    const sup_scales *scales; // for a contact model; for a return map, those of its material
} sup_setup;

SUP_API bool sup_param_given(const sup_setup *setup, const char *name);
SUP_API double sup_param_number(const sup_setup *setup, const char *name);
SUP_API int sup_param_integer(const sup_setup *setup, const char *name);
SUP_API bool sup_param_boolean(const sup_setup *setup, const char *name);
SUP_API const char *sup_param_text(const sup_setup *setup,
                                   const char *name); // also a choice or path
SUP_API sup_vec3 sup_param_vector(const sup_setup *setup, const char *name);
// The length of a list of numbers, of which the first `room` are written.
SUP_API size_t sup_param_numbers(const sup_setup *setup, const char *name, size_t room,
                                 double *numbers);
// The value given, or else `computed`, which then stands in the saved config.
SUP_API double sup_param_or(const sup_setup *setup, const char *name, double computed);
// Fails with bad input at the position of a key, or of the plugin if `name` is NULL or not given.
// Returns NULL, for `create` to pass on.
SUP_API void *sup_param_fail(const sup_setup *setup, const char *name, const char *format, ...)
    SUP_PRINTF(3);

// What geometries, materials and return maps offer. A basis, quadrature, integrator or contact
// model may need some of it, and a pairing that lacks something is refused.
enum {
    SUP_BOUNDED = 1 << 0,      // geometry: it is finite, so it can be a body
    SUP_DISTANCE = 1 << 1,     // geometry: it knows its signed distance
    SUP_CONVEX = 1 << 2,       // geometry: it has no gaps to look for
    SUP_INVERTIBLE = 1 << 3,   // material: the energy is finite where det F <= 0
    SUP_SMALL_STRAIN = 1 << 4, // material: it is meant for small rotations only
    SUP_KEEPS_VOLUME = 1 << 5, // plasticity: what flows for good keeps its volume
    SUP_BOUNDS_STRAIN =
        1 << 6, // plasticity: it limits the stretches themselves, whatever their stress
};

typedef struct sup_plugin {
    uint32_t abi, size; // SUP_PLUGIN_HEAD
    const char *kind, *name;
    const char *summary;  // one line
    const char *citation; // or NULL
    const sup_param *params;
    unsigned needs, offers;
    // Returns the instance that the vtable's functions take as `self`, or NULL after a failure.
    // It checks its input and leaves long work to the vtable, since `validate` calls it too.
    void *(*create)(const sup_setup *setup);
    const void *vtable; // SUP_VTABLE; vtables grow only at the end
    size_t vtable_size;
} sup_plugin;

#define SUP_PLUGIN_HEAD .abi = SUP_ABI_VERSION, .size = sizeof(sup_plugin)
#define SUP_VTABLE(table) .vtable = &(table), .vtable_size = sizeof(table)

// Defines a library's one entry function from the addresses of its descriptors.
#ifdef SUP_BUILT_IN
#define SUP_EXPORT(...)
#else
#define SUP_EXPORT(...)                                                                            \
    SUP_API const sup_plugin *const *supple_plugins(void);                                         \
    const sup_plugin *const *supple_plugins(void) {                                                \
        static const sup_plugin *const plugins[] = {__VA_ARGS__, NULL};                            \
        return plugins;                                                                            \
    }
#endif

#endif
