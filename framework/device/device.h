// The seam between Supple's methods and a GPU: memory, dense algebra, and launches of kernels.
// A method keeps its own logic, and hands over its loops. One thread makes all these calls.
#ifndef SUP_DEVICE_DEVICE_H
#define SUP_DEVICE_DEVICE_H

#include "core/context.h"
#include "device/backend.h"

typedef struct sup_device {
    void *module;
    const sup_backend *backend;
    const char *name; // NULL until this process has opened it
    size_t traffic;   // the bytes that have gone to it and come back
    size_t launches;
} sup_device;

// The context's device, ready for use; NULL if it has none. It is opened at the first call, since a
// process that has done so cannot hand it to those that it forks.
sup_device *sup_device_of(sup_context *context);
// Fails unless all has gone well so far, if there is a device. Check before trusting any result.
bool sup_device_check(sup_context *context);
// If there is a device, tells the user that `what` of `whose` has no code for it.
void sup_device_decline(sup_context *context, const char *whose, const char *what);

// Zeroed, and freed with the arena. The host must not read or write it.
void *sup_device_alloc(sup_device *device, sup_arena *arena, size_t count, size_t size);
#define SUP_DEVICE_NEW(device, arena, type, count)                                                 \
    ((type *)sup_device_alloc(device, arena, count, sizeof(type)))
// The same, holding a copy of the host's items.
void *sup_device_mirror(sup_device *device, sup_arena *arena, const void *items, size_t count,
                        size_t size);

void sup_device_put(sup_device *device, void *there, const void *here, size_t bytes);
void sup_device_get(sup_device *device, void *here, const void *there, size_t bytes);

// Runs a kernel, as device/kernel.h has them. The rest are the fields of its job.
#define SUP_LAUNCH(device, kernel, threads, ...)                                                   \
    sup_device_launch(device, #kernel, threads, &(sup_##kernel##_job){__VA_ARGS__})
void sup_device_launch(sup_device *device, const char *kernel, size_t threads, const void *job);

// One of the functions of device/plugins.h, or NULL if the plugin has no code for it. This needs no
// open device.
sup_launcher *sup_device_function(const sup_context *context, const sup_plugin *plugin,
                                  const char *function);
// The same on a device that its context may since have given up.
sup_launcher *sup_device_launcher(const sup_device *device, const sup_plugin *plugin,
                                  const char *function);
// Fails with bad input at its config if the context has a device, and the plugin no code for it.
bool sup_device_require(sup_context *context, const sup_node *config);

#endif
