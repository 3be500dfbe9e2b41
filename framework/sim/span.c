// Stores a run's shape functions at its probes, and fits other motions with them.
#include "sim/span.h"

#include <string.h>
#include <unistd.h>

#include "core/files.h"
#include "core/memory.h"
#include "core/text.h"
#include "math/dense.h"

static const char FILE_NAME[] = ".span", MAGIC[8] = "SUPSPAN1";

// Then the map's values, its nodes if it has any, and `is_free`.
typedef struct header {
    char magic[8];
    uint64_t probes, width, functions, frames, is_nodal;
} header;

bool sup_span_write(sup_context *context, sup_arena *arena, const char *folder,
                    const sup_probe_span *span) {
    const sup_map *map = &span->map;
    header head = {"", map->count, map->width, span->functions, span->frames, map->node != NULL};
    memcpy(head.magic, MAGIC, sizeof MAGIC);
    sup_text bytes = sup_text_create(arena);
    sup_text_append(&bytes, &head, sizeof head);
    sup_text_append(&bytes, map->value, map->count * map->width * sizeof *map->value);
    if (map->node)
        sup_text_append(&bytes, map->node, map->count * map->width * sizeof *map->node);
    sup_text_append(&bytes, span->is_free, 3 * span->frames * span->functions);
    return sup_file_write(context, sup_path_join(arena, folder, FILE_NAME), bytes.data, bytes.size);
}

static bool unpack(sup_bytes bytes, sup_probe_span *span) {
    header *head = (header *)bytes.data;
    if (bytes.size < sizeof *head || memcmp(head->magic, MAGIC, sizeof MAGIC) != 0)
        return false;
    double size = sizeof *head +
                  (double)head->probes * (double)head->width *
                      (double)(sizeof(double) + (head->is_nodal ? sizeof(int32_t) : 0)) +
                  3 * (double)head->frames * (double)head->functions;
    if (size != (double)bytes.size || !head->frames ||
        (!head->is_nodal && head->width != head->functions))
        return false;
    size_t entries = head->probes * head->width, flags = 3 * head->frames * head->functions;
    double *value = (double *)(head + 1);
    int32_t *node = head->is_nodal ? (int32_t *)(value + entries) : NULL;
    uint8_t *is_free = (uint8_t *)head + bytes.size - flags;
    *span = (sup_probe_span){
        {head->probes, head->width, value, node}, head->functions, head->frames, (bool *)is_free};
    bool sound = true;
    for (size_t k = 0; node && k < entries; k++)
        sound = sound && (size_t)node[k] < span->functions;
    for (size_t k = 0; k < flags; k++)
        sound = sound && is_free[k] <= 1;
    return sound;
}

bool sup_span_read(sup_context *context, sup_arena *arena, const char *folder,
                   sup_probe_span *span) {
    const char *path = sup_path_join(arena, folder, FILE_NAME);
    sup_bytes bytes;
    if (access(path, F_OK) != 0)
        return sup_fail(
            context, SUP_FAILED,
            "%s: the body has no fixed shape functions to fit with, as particles have none",
            folder);
    return sup_file_read(context, arena, path, &bytes) &&
           (unpack(bytes, span) ||
            sup_fail(context, SUP_FAILED, "%s: the file is damaged; empty the cache", path));
}

static size_t function_at(const sup_map *map, size_t entry) {
    return map->node ? (size_t)map->node[entry] : entry % map->width;
}

// Pins only ever let go, so the last frame has the most freedom.
void sup_span_count(const sup_probe_span *span, size_t *functions, size_t *probes) {
    const bool *is_free = span->is_free + 3 * (span->frames - 1) * span->functions;
    const sup_map *map = &span->map;
    *functions = *probes = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        size_t count = 0;
        for (size_t a = 0; a < span->functions; a++)
            count += is_free[3 * a + axis];
        *functions = sup_size_max(*functions, count);
    }
    for (size_t p = 0; p < map->count; p++) {
        bool moves = false;
        for (size_t k = p * map->width; k < (p + 1) * map->width && !moves; k++) {
            const bool *own = is_free + 3 * function_at(map, k);
            moves = map->value[k] != 0 && (own[0] || own[1] || own[2]);
        }
        *probes += moves;
    }
}

// Conjugate gradients on the normal equations (CGLS), with the columns scaled to one length. Every
// iteration brings the positions nearer, and functions that the probes cannot tell apart do no
// harm.
void sup_span_fit(const sup_probe_span *span, sup_arena *arena, size_t frame,
                  const sup_vec3 *target, sup_vec3 *positions) {
    const sup_map *map = &span->map;
    size_t n = 3 * span->functions, m = 3 * map->count;
    sup_arena *scratch = sup_arena_create(arena);
    double *scale = SUP_NEW(scratch, double, n), *slope = SUP_NEW(scratch, double, n),
           *direction = SUP_NEW(scratch, double, n), *change = SUP_NEW(scratch, double, m),
           *gap = sup_copy(scratch, target, map->count, sizeof *target), before = INFINITY;
    sup_axpy(m, -1, (const double *)positions, gap);
    for (size_t k = 0; k < map->count * map->width; k++)
        for (size_t axis = 0; axis < 3; axis++)
            scale[3 * function_at(map, k) + axis] += map->value[k] * map->value[k];
    for (size_t k = 0; k < n; k++)
        scale[k] = span->is_free[frame * n + k] && scale[k] > 1e-20 ? 1 / scale[k] : 0;
    double noise = 1e-24 * sup_dot(m, gap, gap);
    for (size_t iteration = 0; iteration < 10 * n; iteration++) {
        memset(slope, 0, n * sizeof *slope);
        sup_map_gather(map, 3, gap, slope);
        double gain = 0;
        for (size_t k = 0; k < n; k++)
            gain += scale[k] * slope[k] * slope[k];
        if (!(gain > 1e-12 * sup_dot(m, gap, gap) + noise))
            break;
        for (size_t k = 0; k < n; k++)
            direction[k] = scale[k] * slope[k] + gain / before * direction[k];
        sup_map_apply(map, (const sup_vec3 *)direction, (sup_vec3 *)change);
        double length = sup_dot(m, change, gap) / sup_dot(m, change, change);
        sup_axpy(m, length, change, (double *)positions);
        sup_axpy(m, -length, change, gap);
        before = gain;
    }
    sup_arena_destroy(scratch);
}
