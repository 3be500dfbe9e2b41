// Keeps frames in memory, or in a file.
#include "sim/reel.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/files.h"
#include "core/memory.h"

enum { CHUNK = 4096 };
static const double MOST_BYTES = 16e6; // in memory

static bool fail(const sup_reel *reel) {
    return sup_fail(reel->context, SUP_FAILED,
                    "%s: cannot keep the frames for pictures there: %s; make room, or raise "
                    "'output.every'",
                    reel->folder, strerror(errno));
}

static void close_file(void *file) { (void)fclose(file); }

bool sup_reel_open(sup_reel *reel, sup_context *context, sup_arena *arena, const char *folder,
                   size_t functions, size_t frames) {
    *reel = (sup_reel){context, arena, folder, functions};
    if ((double)functions * (double)frames * sizeof(sup_vec3) <= MOST_BYTES)
        return true;
    // Beside the results, since the system's temporary folder is often memory too.
    char *path = sup_path_join(arena, folder, ".reel-XXXXXX");
    int descriptor = mkstemp(path);
    if (descriptor < 0)
        return fail(reel);
    (void)unlink(path);
    reel->file = fdopen(descriptor, "w+b");
    if (!reel->file) {
        (void)close(descriptor);
        return fail(reel);
    }
    sup_arena_defer(arena, close_file, reel->file);
    return true;
}

static bool seek(const sup_reel *reel, size_t frame) {
    return fseeko(reel->file, (off_t)(frame * reel->functions * 3 * sizeof(float)), SEEK_SET) == 0;
}

static bool write_frame(const sup_reel *reel, const double *numbers) {
    bool written = seek(reel, reel->frames);
    for (size_t first = 0; first < 3 * reel->functions && written; first += CHUNK) {
        float chunk[CHUNK];
        size_t count = sup_size_min(CHUNK, 3 * reel->functions - first);
        for (size_t k = 0; k < count; k++)
            chunk[k] = (float)numbers[first + k];
        written = fwrite(chunk, sizeof *chunk, count, reel->file) == count;
    }
    return written && fflush(reel->file) == 0;
}

bool sup_reel_add(sup_reel *reel, const sup_vec3 *q, size_t waiting) {
    size_t n = reel->functions;
    reel->q = sup_reserve(reel->arena, reel->q, reel->file ? n : (reel->frames + 1) * n, sizeof *q);
    if (!reel->file)
        memcpy(reel->q + reel->frames * n, q, n * sizeof *q);
    else if (!write_frame(reel, (const double *)q))
        return fail(reel);
    SUP_PUSH(reel->arena, reel->waiting, reel->frames, waiting);
    return true;
}

const sup_vec3 *sup_reel_frame(const sup_reel *reel, size_t frame) {
    if (!reel->file)
        return reel->q + frame * reel->functions;
    double *numbers = (double *)reel->q;
    bool read = seek(reel, frame);
    for (size_t first = 0; first < 3 * reel->functions && read; first += CHUNK) {
        float chunk[CHUNK];
        size_t count = sup_size_min(CHUNK, 3 * reel->functions - first);
        read = fread(chunk, sizeof *chunk, count, reel->file) == count;
        for (size_t k = 0; k < count && read; k++)
            numbers[first + k] = chunk[k];
    }
    return read || fail(reel) ? reel->q : NULL;
}
