// Changes the keys of a simulation's scene, and writes that.
#include <string.h>

#include "config/yaml.h"
#include "core/files.h"
#include "live/state.h"

typedef struct change {
    sup_simulation *simulation;
    const char *text;
    sup_edition edition;
    sup_build build;
} change;

static bool take_up(change *job) {
    sup_build *build = &job->simulation->build;
    if (!sup_simulation_resume(job->simulation, &job->edition))
        return false;
    sup_edition_graft(&job->edition, build->model->config);
    SUP_SWAP(build->edition, job->edition);
    if (job->edition.arena == build->first)
        job->edition.arena = NULL;
    return true;
}

static bool rebuild(sup_context *context, change *job) {
    sup_simulation *simulation = job->simulation;
    job->build.arena = sup_arena_create(simulation->arena);
    if (!sup_build_fill(context, &job->build, job->edition.given, NULL))
        return false;
    sup_build_inherit_forces(&job->build, &simulation->build);
    SUP_SWAP(simulation->build, job->build);
    simulation->builds++;
    return true;
}

// Leaves in the job whichever edition and build are not wanted.
static bool set(sup_context *context, sup_arena *scratch, void *data) {
    change *job = data;
    const sup_build *build = &job->simulation->build;
    if (!job->text)
        return sup_fail(context, SUP_BAD_INPUT, "sup_simulation_set needs \"PATH=VALUE\"");
    job->edition.arena = sup_arena_create(build->arena);
    if (!sup_edition_fill(context, &job->edition, build->edition.given,
                          (const char *[]){job->text, NULL}))
        return false;
    return sup_edition_continues(&job->edition, &build->edition) ? take_up(job)
                                                                 : rebuild(context, job);
}

sup_status sup_simulation_set(sup_simulation *simulation, const char *assignment) {
    if (!simulation)
        return SUP_BAD_INPUT;
    change job = {simulation, assignment};
    sup_status status = sup_guard(simulation->context, set, &job);
    if (job.edition.arena)
        sup_arena_destroy(job.edition.arena);
    if (job.build.arena)
        sup_arena_destroy(job.build.arena);
    return status;
}

static bool save(sup_context *context, sup_arena *scratch, void *data) {
    const change *job = data;
    const sup_build *build = &job->simulation->build;
    if (!job->text)
        return sup_fail(context, SUP_BAD_INPUT, "sup_simulation_save needs a file");
    sup_node *scene = sup_node_copy(scratch, build->edition.given);
    if (!sup_build_write_forces(build, scene))
        return false;
    const char *text = sup_yaml_text(scratch, scene);
    return sup_file_write(context, job->text, text, strlen(text));
}

sup_status sup_simulation_save(sup_simulation *simulation, const char *file) {
    return simulation ? sup_guard(simulation->context, save, &(change){simulation, file})
                      : SUP_BAD_INPUT;
}
