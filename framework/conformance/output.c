// What every output format must do, judged by the bytes that it leaves.
#include "supple/output.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "conformance/audit.h"
#include "core/files.h"
#include "study/archive.h"

static const sup_vec3 rest[] = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
static const sup_vec3 moved[] = {{{0.125, 0, 0}}, {{0, 0.25, 0}}, {{0, 0, -2}}, {{1, 2, 3}}};
static const sup_vec3 speeds[] = {{{1, 0, 0}}, {{0, -4, 0}}, {{0, 0, 0.5}}, {{7, 8, 9}}};
static const uint32_t triangles[] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};

static void *prepare(sup_audit *audit) { return sup_audit_instance(audit, "{}", NULL); }

static void discard(void *folder) { sup_archive_discard(folder); }

// The first frame of a tetrahedron, in a new folder that goes when the property is measured.
static sup_frame fresh_frame(sup_audit *audit) {
    char *folder = sup_path_join(audit->arena, audit->out, ".frames-XXXXXX");
    if (mkdtemp(folder))
        sup_arena_defer(audit->arena, discard, folder);
    else
        sup_audit_trouble(audit, "no folder can be made in %s", audit->out);
    return (sup_frame){folder, "a <b> & c", 0, 0, {4, 4, rest, triangles}, moved, speeds};
}

static bool takes_frames(const sup_audit *audit) {
    return ((const sup_output_vtable *)audit->plugin->vtable)->write != NULL;
}

// A format for pictures alone gets one whose bands of colour stand for the displacements.
static bool write_frame(sup_audit *audit, const sup_instance *output, sup_frame frame, size_t index,
                        size_t count) {
    enum { SIDE = 16 };
    const sup_output_vtable *vtable = audit->plugin->vtable;
    frame.index = index;
    frame.time = 0.25 * (double)index;
    if (!output || vtable->write)
        return output && vtable->write(output->self, audit->context, audit->arena, &frame);
    uint8_t pixels[3 * SIDE * SIDE];
    for (size_t k = 0; k < sizeof pixels; k++)
        pixels[k] = (uint8_t)(64 + 16 * frame.displacement[4 * k / sizeof pixels].e[k % 3]);
    return vtable->picture(output->self, audit->context, audit->arena,
                           &(sup_picture){frame.folder, index, count, 0.25, SIDE, SIDE, pixels});
}

// Feeds the names and contents of a folder's files to the hash.
static void hash_folder(sup_audit *audit, const char *folder, sup_hash *hash) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    if (count < 0 && !sup_hash_file(audit->context, hash, folder))
        sup_audit_failure(audit);
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        sup_hash_string(hash, name);
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0)
            hash_folder(audit, sup_path_join(audit->arena, folder, name), hash);
        free(entries[i]);
    }
    free(entries);
}

static uint64_t content_of(sup_audit *audit, sup_frame frame) {
    sup_hash hash = {0};
    hash_folder(audit, frame.folder, &hash);
    return hash.low;
}

// Returns a hash of what the folder then holds.
static uint64_t write_run(sup_audit *audit, sup_frame frame, size_t frames) {
    const sup_instance *output = sup_audit_instance(audit, "{}", NULL);
    for (size_t index = 0; index < frames; index++)
        if (!write_frame(audit, output, frame, index, frames))
            sup_audit_failure(audit);
    return content_of(audit, frame);
}

static double lost_frames(sup_audit *audit) {
    uint64_t before = write_run(audit, fresh_frame(audit), 0);
    double lost = 0;
    for (size_t frames = 1; frames <= 3; frames++) {
        uint64_t after = write_run(audit, fresh_frame(audit), frames);
        lost += after == before;
        before = after;
    }
    return lost;
}

static double unseen_motion(sup_audit *audit) {
    sup_frame other = fresh_frame(audit);
    other.displacement = speeds;
    return write_run(audit, fresh_frame(audit), 1) == write_run(audit, other, 1);
}

static double stale_runs(sup_audit *audit) {
    sup_frame used = fresh_frame(audit);
    write_run(audit, used, 5);
    return write_run(audit, used, 2) != write_run(audit, fresh_frame(audit), 2);
}

static double lost_clouds(sup_audit *audit) {
    if (!takes_frames(audit))
        return sup_audit_skip(audit, "it takes only pictures");
    sup_frame cloud = fresh_frame(audit);
    cloud.rest = (sup_surface){4, 0, rest};
    return write_run(audit, cloud, 1) == write_run(audit, fresh_frame(audit), 0);
}

static double unnamed_failures(sup_audit *audit) {
    sup_frame frame = fresh_frame(audit);
    frame.folder = sup_path_join(audit->arena, frame.folder, "absent");
    if (write_frame(audit, sup_audit_instance(audit, "{}", NULL), frame, 0, 1))
        return !sup_file_exists(frame.folder);
    return audit->context->status != SUP_FAILED || !strstr(audit->context->message, frame.folder);
}

static double kept_nans(sup_audit *audit) {
    static const sup_vec3 broken[4] = {[2] = {{0, NAN, 0}}};
    if (!takes_frames(audit))
        return sup_audit_skip(audit, "it takes only pictures");
    const sup_instance *output = sup_audit_instance(audit, "{}", NULL);
    sup_frame frame = fresh_frame(audit);
    if (!write_frame(audit, output, frame, 0, 2))
        return sup_audit_failure(audit);
    uint64_t before = content_of(audit, frame);
    frame.displacement = broken;
    return write_frame(audit, output, frame, 1, 2) || content_of(audit, frame) != before;
}

static const sup_property properties[] = {
    {"each frame is on disk when `write` returns", lost_frames, "frames lost", 0,
     "write to the frame's folder and close the file, since a run can end after any frame"},
    {"it records the displacement", unseen_motion, "faults", 0,
     "a vertex is at its rest position plus its displacement"},
    {"a run replaces the one before", stale_runs, "faults", 0,
     "at frame 0, remove what an earlier run left; write no dates and no paths"},
    {"it writes a point cloud", lost_clouds, "faults", 0,
     "a geometry with no triangles will leave nothing", true},
    {"a file that cannot be written is named", unnamed_failures, "faults", 0,
     "return sup_fail with SUP_FAILED and the file's path"},
    {"a frame with NaN is refused", kept_nans, "faults", 0,
     "other programs may not read such a frame", true},
    {0}};

const sup_suite sup_output_suite = {"output", prepare, properties};
