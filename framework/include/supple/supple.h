// Embedding: run a scene or an experiment from another program, or step a scene and push it about.
#ifndef SUPPLE_SUPPLE_H
#define SUPPLE_SUPPLE_H

#include <stdbool.h>
#include <stddef.h>

#define SUP_API __attribute__((visibility("default")))

// The values are the exit statuses of the `supple` program.
typedef enum sup_status { SUP_OK = 0, SUP_FAILED = 1, SUP_BAD_INPUT = 2 } sup_status;

// Holds the plugins, the listener and the last error. One thread uses a context at a time.
typedef struct sup_context sup_context;

// The library never prints; it tells the listener. Any callback may be NULL.
typedef struct sup_listener {
    size_t size; // sizeof(sup_listener), so that the struct can grow
    void *user;
    void (*note)(void *user, const char *text);   // something the user should know; one line
    void (*result)(void *user, const char *text); // a table or summary, ending in a newline
    void (*progress)(void *user, const char *task, size_t done, size_t total);
} sup_listener;

typedef struct sup_run_options {
    size_t size;                  // sizeof(sup_run_options), so that the struct can grow
    const char *out;              // folder for the results; NULL for out/NAME
    const char *const *overrides; // "PATH=VALUE" strings, ending with NULL; or NULL
    int threads;                  // 0 for all
    int jobs;                     // runs of an experiment at once; 0 for one
} sup_run_options;

SUP_API const char *sup_version(void);

// Returns a context that knows the built-in plugins, or NULL when memory is short.
SUP_API sup_context *sup_context_create(void);
SUP_API void sup_context_destroy(sup_context *context);
SUP_API void sup_context_listen(sup_context *context, const sup_listener *listener);

// Adds the plugins of a shared library.
SUP_API sup_status sup_context_load(sup_context *context, const char *library);

// Where later runs and simulations compute: "cpu", as at first, or "cuda".
SUP_API sup_status sup_context_use(sup_context *context, const char *device);

// The cause of the last failure, valid until the next call on the context.
SUP_API const char *sup_context_error(const sup_context *context);

// Runs a scene, an experiment or a bare geometry file. `options` may be NULL.
SUP_API sup_status sup_run(sup_context *context, const char *file, const sup_run_options *options);

// A scene that its host steps for as long as it likes, and pushes about. It writes no results.
// It belongs to its context, which has the cause of any failure. Vectors are x, y, z, in SI units.
typedef struct sup_simulation sup_simulation;

// Loads a scene or a bare geometry file. `overrides` is as in sup_run_options. NULL after a
// failure.
SUP_API sup_simulation *sup_simulation_load(sup_context *context, const char *file,
                                            const char *const *overrides);
SUP_API void sup_simulation_destroy(sup_simulation *simulation);

// Advances by the scene's time step. After a failure the simulation can be read, changed and reset.
SUP_API sup_status sup_simulation_step(sup_simulation *simulation);
// Goes back to time 0. Forces and changed keys stay.
SUP_API sup_status sup_simulation_reset(sup_simulation *simulation);
SUP_API double sup_simulation_time(const sup_simulation *simulation);

// The name of a body, or NULL past the last.
SUP_API const char *sup_simulation_body(const sup_simulation *simulation, size_t body);
// Where a body's probes are now, and where they are at rest: [count][3]. Any of the three may be
// NULL. The arrays last until the next call on the simulation.
SUP_API sup_status sup_simulation_points(sup_simulation *simulation, size_t body, size_t *count,
                                         const double **now, const double **rest);

// What acts on the material that lies, at rest, within `radius` of `point`; on the nearest material
// if there is none. It is a load, a spring, or both.
typedef struct sup_force {
    size_t size; // sizeof(sup_force), so that the struct can grow
    size_t body;
    double point[3], radius;
    double force[3];  // the total
    double stiffness; // of a spring that pulls that material to its place at rest plus `offset`
    double offset[3];
} sup_force;

enum { SUP_FORCE_SLOTS = 16 };
// Puts a force in a slot, where it acts until it is replaced; NULL takes it away.
SUP_API sup_status sup_simulation_apply(sup_simulation *simulation, size_t slot,
                                        const sup_force *force);

// Changes a key of the scene, given as "PATH=VALUE". After a failure nothing has changed.
SUP_API sup_status sup_simulation_set(sup_simulation *simulation, const char *assignment);
// Writes the scene with its changed keys, and with its forces as pins and loads.
SUP_API sup_status sup_simulation_save(sup_simulation *simulation, const char *file);

#endif
