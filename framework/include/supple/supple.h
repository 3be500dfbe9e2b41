// Embedding: run a scene or an experiment from another program.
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

// The cause of the last failure, valid until the next call on the context.
SUP_API const char *sup_context_error(const sup_context *context);

// Runs a scene, an experiment or a bare geometry file. `options` may be NULL.
SUP_API sup_status sup_run(sup_context *context, const char *file, const sup_run_options *options);

#endif
