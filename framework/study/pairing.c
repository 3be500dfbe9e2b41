// Finds the frames and points that runs share with their references, before any is started.
#include "study/pairing.h"

#include <string.h>

#include "core/npy.h"
#include "sim/model.h"

// In frames: a step of 1/30 s is often written 0.0333333.
static const double TIME_SLACK = 1e-3;

typedef struct timeline {
    size_t frames;
    double spacing;
} timeline;

static timeline timeline_of(const sup_case *trial) {
    const sup_node *time = sup_node_get(trial->resolved, "time");
    size_t every = (size_t)sup_node_number(sup_node_get(trial->resolved, "output"), "every");
    return (timeline){(size_t)sup_node_number(time, "steps") / every + 1,
                      sup_node_number(time, "step") * (double)every};
}

static double end_of(timeline line) { return (double)(line.frames - 1) * line.spacing; }

static bool has_frame_at(timeline line, double time) {
    double frame = time / line.spacing;
    return fabs(frame - round(frame)) < TIME_SLACK && round(frame) >= 1 &&
           round(frame) < (double)line.frames;
}

// The runs that share a reference. All are measured at the same times, or their errors could not
// be compared with each other.
typedef struct group {
    sup_case **trials;
    size_t count;
    sup_position position; // of `reference`
} group;

static bool all_have_frame_at(group runs, double time) {
    for (size_t i = 0; i < runs.count; i++)
        if (!has_frame_at(timeline_of(runs.trials[i]), time))
            return false;
    return true;
}

static bool choose_frames(sup_context *context, group runs, timeline reference) {
    timeline shortest = timeline_of(runs.trials[0]);
    for (size_t i = 1; i < runs.count; i++)
        if (end_of(timeline_of(runs.trials[i])) < end_of(shortest))
            shortest = timeline_of(runs.trials[i]);
    if (end_of(reference) + (1 - TIME_SLACK) * fmax(reference.spacing, shortest.spacing) <
        end_of(shortest))
        return sup_fail_at(context, runs.position,
                           "the reference ends at %g s, and the runs go on to %g s; change "
                           "time.steps so that it lasts as long",
                           end_of(reference), end_of(shortest));
    size_t stride = 1, count = 1;
    while (stride < reference.frames &&
           !all_have_frame_at(runs, (double)stride * reference.spacing))
        stride++;
    if (stride >= reference.frames)
        return sup_fail_at(context, runs.position,
                           "the runs and the reference have no frame in common after the first; "
                           "give them the same time.step times output.every, within time.steps");
    double period = (double)stride * reference.spacing;
    while (count * stride < reference.frames && all_have_frame_at(runs, (double)count * period))
        count++;
    for (size_t i = 0; i < runs.count; i++) {
        timeline line = timeline_of(runs.trials[i]);
        runs.trials[i]->sampling =
            (sup_sampling){count, (size_t)lround(period / line.spacing), stride, period};
        if (line.frames != count)
            sup_note(context,
                     "errors are measured at the times that all share: every %g s, to %g s", period,
                     (double)(count - 1) * period);
    }
    return true;
}

bool sup_pairing_same_points(size_t count, const sup_vec3 *a, const sup_vec3 *b) {
    sup_box box = sup_box_empty();
    for (size_t i = 0; i < count; i++)
        box = sup_box_include(box, a[i]);
    for (size_t i = 0; i < count; i++)
        if (!(sup_vec_distance(a[i], b[i]) <= 1e-5 * sup_box_size(box) + 1e-6 * sup_vec_norm(a[i])))
            return false;
    return true;
}

// Probes that are not listed one by one are spread through the geometry, or its section.
static bool hash_points(sup_context *context, const sup_node *scene, const sup_node *body,
                        sup_hash *hash) {
    const sup_node *probes = sup_node_get(body, "probes");
    bool listed = probes && probes->kind != SUP_NODE_MAP;
    return (!probes || sup_node_hash(context, probes, hash)) &&
           (listed || (sup_node_hash(context, sup_node_get(body, "geometry"), hash) &&
                       sup_node_hash(context, sup_node_get(scene, "dimensions"), hash)));
}

static bool check_points(sup_context *context, const sup_case *trial, sup_position position) {
    const sup_node *bodies = sup_node_get(trial->scene, "bodies");
    for (size_t i = 0; i < bodies->count; i++) {
        const char *name = bodies->items[i]->key;
        const sup_node *other = sup_node_get(sup_node_get(trial->reference->scene, "bodies"), name);
        sup_hash ours = {0}, theirs = {0};
        if (!other)
            return sup_fail_at(context, position,
                               "the reference has no body '%s' to compare with; keep it", name);
        if (!hash_points(context, trial->scene, bodies->items[i], &ours) ||
            !hash_points(context, trial->reference->scene, other, &theirs))
            return false;
        if (memcmp(&ours, &theirs, sizeof ours) != 0)
            return sup_fail_at(context, position,
                               "the reference would record other points of '%s' than the run '%s'; "
                               "give both the same bodies.%s.probes",
                               name, trial->label, name);
    }
    return true;
}

static bool read_recording(sup_context *context, sup_arena *arena, const sup_node *file,
                           sup_array *motion) {
    if (!sup_npy_read(context, arena, file->text, motion))
        return sup_fail_at(context, file->position, "%s", context->message);
    if (motion->rank != 3 || motion->shape[2] != 3 || motion->shape[0] < 2 || !motion->shape[1])
        return sup_fail_at(context, file->position,
                           "the array has another shape; save frames x points x 3, with at least "
                           "two frames");
    for (size_t i = 0; i < motion->shape[0] * motion->shape[1] * 3; i++)
        if (!isfinite(motion->data[i]))
            return sup_fail_at(context, file->position,
                               "frame %zu holds NaN or infinity; cut the recording before it",
                               i / (3 * motion->shape[1]));
    return true;
}

static bool check_probes(sup_context *context, sup_arena *arena, const sup_case *trial,
                         const sup_node *file, const sup_array *motion) {
    const sup_model *model = sup_model_create(context, arena, sup_node_copy(arena, trial->scene));
    if (!model)
        return false;
    const sup_object *object = model->objects;
    while (strcmp(object->config->key, file->key) != 0)
        object++;
    size_t count = object->probes.count;
    if (count == motion->shape[1] &&
        sup_pairing_same_points(count, object->probes.points, (const sup_vec3 *)motion->data))
        return true;
    return sup_fail_at(context, file->position,
                       "the %zu points of the first frame are not the %zu probes of '%s'; set "
                       "bodies.%s.probes to them, in the same order",
                       motion->shape[1], count, file->key, file->key);
}

// Placing the probes means sampling the body, so it is done only where they can have changed.
static bool check_recorded_points(sup_context *context, group runs, const sup_node *file,
                                  const sup_array *motion) {
    sup_hash checked = {0};
    for (size_t i = 0; i < runs.count; i++) {
        const sup_node *bodies = sup_node_get(runs.trials[i]->scene, "bodies");
        const sup_node *body = sup_node_get(bodies, file->key);
        sup_hash hash = {0};
        if (!body)
            return sup_fail_at(context, file->key_position, "there is no body '%s'; %s", file->key,
                               sup_node_suggest(bodies, file->key));
        if (!hash_points(context, runs.trials[i]->scene, body, &hash))
            return false;
        sup_arena *scratch = sup_arena_create(file->arena);
        bool same = memcmp(&hash, &checked, sizeof hash) == 0 ||
                    check_probes(context, scratch, runs.trials[i], file, motion);
        sup_arena_destroy(scratch);
        if (!same)
            return false;
        checked = hash;
    }
    return true;
}

static bool check_frames_match(sup_context *context, group runs, const sup_node *file,
                               timeline recorded) {
    for (size_t i = 0; i < runs.count; i++) {
        timeline line = timeline_of(runs.trials[i]);
        if (line.frames != recorded.frames || fabs(line.spacing / recorded.spacing - 1) > 1e-6)
            return sup_fail_at(context, file->position,
                               "the recording has %zu frames, but not every run has the same ones: "
                               "'%s' has %zu, %g s apart; give reference.frame_seconds, to compare "
                               "at common times",
                               recorded.frames, runs.trials[i]->label, line.frames, line.spacing);
    }
    return true;
}

static bool prepare_recording(sup_context *context, sup_arena *arena, const sup_node *recording,
                              group runs) {
    const sup_node *files = sup_node_get(recording, "probes");
    const sup_node *spacing = sup_node_get(recording, "frame_seconds");
    timeline recorded = {SIZE_MAX, spacing ? spacing->number : timeline_of(runs.trials[0]).spacing};
    for (size_t f = 0; f < files->count; f++) {
        sup_array motion;
        if (!read_recording(context, arena, files->items[f], &motion) ||
            !check_recorded_points(context, runs, files->items[f], &motion))
            return false;
        if (!spacing && !check_frames_match(context, runs, files->items[f],
                                            (timeline){motion.shape[0], recorded.spacing}))
            return false;
        recorded.frames = sup_size_min(recorded.frames, motion.shape[0]);
    }
    return choose_frames(context, runs, recorded);
}

bool sup_pairing_prepare(sup_context *context, const sup_plan *plan) {
    const sup_experiment *experiment = plan->experiment;
    sup_arena *arena = experiment->config->arena;
    sup_case **runs = plan->trials + plan->reference_count;
    size_t count = plan->count - plan->reference_count;
    if (experiment->recording)
        return prepare_recording(context, arena, experiment->recording,
                                 (group){runs, count, experiment->recording->position});
    for (size_t r = 0; r < plan->reference_count; r++) {
        group sharing = {.position = experiment->reference->position};
        for (size_t i = 0; i < count; i++) {
            if (runs[i]->reference != plan->trials[r])
                continue;
            if (!check_points(context, runs[i], sharing.position))
                return false;
            SUP_PUSH(arena, sharing.trials, sharing.count, runs[i]);
        }
        if (sharing.count && !choose_frames(context, sharing, timeline_of(plan->trials[r])))
            return false;
    }
    return true;
}
