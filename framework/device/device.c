// Finds and loads the back end, and wraps its table.
#include "device/device.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "config/node.h"
#include "core/files.h"
#include "registry/registry.h"

static const char MODULE[] = "libsupple-cuda.so";

// Beside the program or the library that this is in, or else where libraries are installed.
static const char *module_path(sup_arena *arena) {
    Dl_info own = {0};
    if (getenv("SUPPLE_CUDA"))
        return getenv("SUPPLE_CUDA");
    char *program = realpath("/proc/self/exe", NULL);
    sup_arena_defer(arena, free, program);
    const char *homes[] = {program, dladdr(MODULE, &own) ? own.dli_fname : NULL};
    for (size_t k = 0; k < SUP_COUNT(homes); k++) {
        const char *path =
            homes[k] ? sup_path_join(arena, sup_path_folder(arena, homes[k]), MODULE) : "";
        if (sup_file_exists(path))
            return path;
    }
    return sup_path_join(arena, SUP_LIBRARY_FOLDER, MODULE);
}

// In a process of its own, so that this one can still fork.
static bool probe(sup_context *context, const sup_backend *backend) {
    int ends[2];
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0)
        return sup_fail(context, SUP_FAILED, "cannot start a process to look for a device");
    if (child == 0) {
        const char *answer = backend->open() ? "+" : backend->fault();
        _exit(write(ends[1], answer, strlen(answer)) < 0);
    }
    char answer[256] = "";
    (void)close(ends[1]);
    ssize_t size = read(ends[0], answer, sizeof answer - 1);
    (void)close(ends[0]);
    (void)waitpid(child, NULL, 0);
    return (size == 1 && *answer == '+') ||
           sup_fail(
               context, SUP_BAD_INPUT,
               "there is no CUDA device to use: %s; see that `nvidia-smi` lists one, or use cpu",
               size > 0 ? answer : "the driver crashed");
}

// The module stays loaded, since CUDA's runtime does not expect to be unloaded.
static bool load(sup_context *context, sup_arena *scratch) {
    const char *path = module_path(scratch);
    if (!sup_file_exists(path))
        return sup_fail(context, SUP_BAD_INPUT,
                        "this Supple was built without CUDA, as there is no %s; add it with `./dev "
                        "cuda` or Meson's -Dcuda=enabled, or use cpu",
                        path);
    sup_device device = {dlopen(path, RTLD_NOW | RTLD_NODELETE)};
    if (!device.module)
        return sup_fail(context, SUP_BAD_INPUT, "%s; install CUDA's libraries, or use cpu",
                        dlerror());
    device.backend = dlsym(device.module, "supple_backend");
    if (!device.backend || strcmp(device.backend->source, sup_source_hash()) != 0)
        return sup_fail(context, SUP_BAD_INPUT,
                        "%s is from another build of Supple; build the two together", path);
    if (!probe(context, device.backend))
        return false;
    context->device = sup_copy(context->arena, &device, 1, sizeof device);
    return true;
}

static bool use(sup_context *context, sup_arena *scratch, void *name) {
    bool wanted = sup_string_equal(name, "cuda");
    if (!wanted && !sup_string_equal(name, "cpu"))
        return sup_fail(context, SUP_BAD_INPUT, "there is no such device; use cpu or cuda");
    if (wanted == (context->device != NULL))
        return true;
    if (wanted && !load(context, scratch))
        return false;
    context->device = wanted ? context->device : NULL;
    // Each rounds in its own way, so neither takes the other's results from the cache.
    sup_hash_string(&context->registry->code, name);
    return true;
}

sup_status sup_context_use(sup_context *context, const char *device) {
    return sup_guard(context, use, (void *)device);
}

sup_device *sup_device_of(sup_context *context) {
    sup_device *device = context->device;
    if (device && !device->name)
        device->name = device->backend->open();
    return device;
}

bool sup_device_check(sup_context *context) {
    const char *fault = context->device ? context->device->backend->fault() : NULL;
    return !fault || sup_fail(context, SUP_FAILED, "the CUDA device failed: %s", fault);
}

void sup_device_decline(sup_context *context, const char *whose, const char *what) {
    if (context->device)
        sup_note(context, "%s: there is no device code for %s, so the CPU does that work", whose,
                 what);
}

void *sup_device_alloc(sup_device *device, sup_arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(sup_size_max(count, 1), size, &bytes))
        bytes = SIZE_MAX;
    void *memory = device->backend->allocate(bytes);
    sup_arena_defer(arena, device->backend->release, memory);
    device->backend->clear(memory, bytes);
    return memory;
}

void *sup_device_mirror(sup_device *device, sup_arena *arena, const void *items, size_t count,
                        size_t size) {
    void *memory = sup_device_alloc(device, arena, count, size);
    sup_device_put(device, memory, items, count * size);
    return memory;
}

void sup_device_put(sup_device *device, void *there, const void *here, size_t bytes) {
    device->traffic += bytes;
    device->backend->copy(there, true, here, false, bytes);
}

void sup_device_get(sup_device *device, void *here, const void *there, size_t bytes) {
    device->traffic += bytes;
    device->backend->copy(here, false, there, true, bytes);
}

void sup_device_launch(sup_device *device, const char *kernel, size_t threads, const void *job) {
    char name[128];
    (void)snprintf(name, sizeof name, "supple_launch_%s", kernel);
    sup_launcher *launch = (sup_launcher *)dlsym(device->module, name);
    if (!launch)
        abort(); // the module is of this same source, so a kernel was left out of its build
    device->launches++;
    launch(threads, job, NULL);
}

sup_launcher *sup_device_launcher(const sup_device *device, const sup_plugin *plugin,
                                  const char *function) {
    char name[256];
    (void)snprintf(name, sizeof name, "supple_launch_%s_%s__%s", plugin->kind, plugin->name,
                   function);
    return (sup_launcher *)dlsym(device->module, name);
}

sup_launcher *sup_device_function(const sup_context *context, const sup_plugin *plugin,
                                  const char *function) {
    return sup_device_launcher(context->device, plugin, function);
}

bool sup_device_require(sup_context *context, const sup_node *config) {
    static const char *const functions[] = {"stress", "energy", "project"};
    bool has = !context->device;
    for (size_t k = 0; k < SUP_COUNT(functions) && !has; k++)
        has = sup_device_function(context, config->plugin, functions[k]) != NULL;
    return has || sup_fail_at(context, config->position,
                              "the %s '%s' has no device code; use another, or --device cpu",
                              config->plugin->kind, config->plugin->name);
}
