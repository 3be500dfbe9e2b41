// Entries of the cache, each with a version and a checksum.
#include "core/entry.h"

#include <string.h>

#include "core/context.h"
#include "core/files.h"

enum { FORMAT_VERSION = 1 };

// The bytes follow, still aligned.
typedef struct header {
    _Alignas(64) char magic[8];
    uint64_t version;
    double seconds;
    sup_hash checksum;
} header;

static sup_hash checksum_of(sup_bytes entry) {
    sup_hash hash = {0};
    sup_hash_bytes(&hash, (const header *)entry.data + 1, entry.size - sizeof(header));
    return hash;
}

static bool is_whole(const sup_recipe *recipe, sup_bytes entry) {
    const header *head = entry.data;
    if (entry.size < sizeof *head || memcmp(head->magic, recipe->magic, sizeof head->magic) != 0 ||
        head->version != FORMAT_VERSION)
        return false;
    sup_hash checksum = checksum_of(entry);
    return checksum.low == head->checksum.low && checksum.high == head->checksum.high;
}

static bool build(sup_context *context, sup_arena *arena, const sup_recipe *recipe,
                  const char *path, sup_bytes *entry) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_bytes computed = {0};
    double start = sup_seconds();
    if (!recipe->build(recipe->data, scratch, &computed))
        return false;
    header *head = sup_alloc(arena, 1, sizeof *head + computed.size);
    *entry = (sup_bytes){head, sizeof *head + computed.size};
    memcpy(head->magic, recipe->magic, sizeof head->magic);
    if (computed.size > 0)
        memcpy(head + 1, computed.data, computed.size);
    head->version = FORMAT_VERSION;
    head->seconds = sup_seconds() - start;
    head->checksum = checksum_of(*entry);
    if (!sup_folder_create(context, sup_path_folder(scratch, path)) ||
        !sup_file_write(context, path, entry->data, entry->size))
        sup_note(context,
                 "the %s is not cached (%s); set SUPPLE_CACHE to a folder that can be written",
                 recipe->noun, context->message);
    sup_arena_destroy(scratch);
    return true;
}

bool sup_entry_open(sup_context *context, sup_arena *arena, const sup_recipe *recipe,
                    sup_bytes *bytes, sup_build_time *time) {
    const char *path = sup_format(arena, "%s/%s/%s", sup_cache_folder(arena), recipe->folder,
                                  sup_hash_text(arena, recipe->hash));
    sup_bytes entry = {0};
    bool cached = sup_file_exists(path) && sup_file_read(context, arena, path, &entry) &&
                  is_whole(recipe, entry);
    if (!cached && !build(context, arena, recipe, path, &entry))
        return false;
    const header *head = entry.data;
    *bytes = (sup_bytes){head + 1, entry.size - sizeof *head};
    time->seconds += head->seconds;
    time->spared += cached ? head->seconds : 0;
    return true;
}
