// Fetches the runs that the cache has, and simulates the rest.
#include "study/execute.h"

#include <dirent.h>
#include <string.h>

#include "core/files.h"
#include "sim/scene.h"
#include "study/archive.h"
#include "study/escape.h"
#include "study/jobs.h"

typedef struct execution {
    sup_context *context;
    sup_arena *arena;
    const char *runs;
    // A run starts in an empty folder under this one, so that all it finds there is its own.
    const char *staging;
    sup_case **pending;
    size_t count;
} execution;

static const char *title(void *user, size_t index) {
    const execution *self = user;
    return sup_format(self->arena, "run %zu of %zu (%s)", index + 1, self->count,
                      self->pending[index]->label);
}

static bool simulate(void *user, sup_arena *scratch, size_t index) {
    const execution *self = user;
    const sup_case *trial = self->pending[index];
    return sup_scene_run_sketched(self->context, trial->scene,
                                  sup_path_join(scratch, self->staging, trial->name));
}

static bool finish(void *user, size_t index, const char *cause, double seconds) {
    const execution *self = user;
    sup_context *context = self->context;
    sup_case *trial = self->pending[index];
    trial->cause = cause ? sup_without_folders(trial->scene->arena, cause) : NULL;
    if (cause)
        sup_note(context, "%s failed: %s", title(user, index), cause);
    else
        sup_note(context, "%s took %.1f s", title(user, index), seconds);

    sup_arena *scratch = sup_arena_create(self->arena);
    const char *folder = sup_path_join(scratch, self->staging, trial->name);
    bool sealed = sup_archive_seal(context, scratch, folder);
    if (sealed && !cause)
        sup_archive_keep(context, scratch, folder, trial->key);
    bool stored = sealed && sup_archive_copy(context, scratch, folder,
                                             sup_path_join(scratch, self->runs, trial->name));
    sup_archive_discard(folder);
    sup_arena_destroy(scratch);
    return stored;
}

static bool fetch_or_queue(execution *self, const sup_plan *plan) {
    size_t found = 0;
    for (size_t i = 0; i < plan->count; i++) {
        sup_case *trial = plan->trials[i];
        found += trial->cached;
        if (trial->twin)
            continue;
        if (!trial->cached)
            SUP_PUSH(self->arena, self->pending, self->count, trial);
        else if (!sup_archive_fetch(self->context, self->arena, trial->key, trial->resolved,
                                    sup_path_join(self->arena, self->runs, trial->name)))
            return false;
    }
    if (found)
        sup_note(self->context, "%zu of %zu runs came from the cache, %s", found, plan->count,
                 sup_cache_folder(self->arena));
    return true;
}

static bool copy_twins(const execution *self, const sup_plan *plan) {
    for (size_t i = 0; i < plan->count; i++) {
        sup_case *trial = plan->trials[i];
        if (!trial->twin)
            continue;
        trial->cause = trial->twin->cause;
        if (!sup_archive_copy(self->context, self->arena,
                              sup_path_join(self->arena, self->runs, trial->twin->name),
                              sup_path_join(self->arena, self->runs, trial->name)))
            return false;
    }
    return true;
}

static void close_listing(void *listing) { closedir(listing); }

// They may be the only copy of hours of work, so they stay; but they must not pass for current.
static void mention_stale_runs(const execution *self, const sup_plan *plan) {
    DIR *listing = opendir(self->runs);
    if (!listing)
        return;
    sup_arena_defer(self->arena, close_listing, listing);
    size_t stale = 0;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        size_t i = 0;
        while (i < plan->count && strcmp(plan->trials[i]->name, entry->d_name) != 0)
            i++;
        stale +=
            i == plan->count &&
            sup_archive_is_run(self->arena, sup_path_join(self->arena, self->runs, entry->d_name));
    }
    if (stale)
        sup_note(self->context, "%s also holds %zu earlier run%s that this table does not use",
                 self->runs, stale, stale == 1 ? "" : "s");
}

bool sup_execute(sup_context *context, const sup_plan *plan, const char *runs, size_t jobs) {
    sup_arena *arena = sup_arena_create(plan->experiment->config->arena);
    execution self = {context, arena, runs, sup_path_join(arena, runs, ".unfinished")};
    sup_archive_discard(self.staging);
    bool done = sup_folder_create(context, self.staging) && fetch_or_queue(&self, plan) &&
                sup_jobs_run(context, arena,
                             &(sup_jobs){self.count, jobs, &self, title, simulate, finish}) &&
                copy_twins(&self, plan);
    sup_archive_discard(self.staging);
    if (done)
        mention_stale_runs(&self, plan);
    sup_arena_destroy(arena);
    return done;
}
