// Keys for the caches.
#include "core/hash.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

#include "core/context.h"
#include "core/files.h"

void sup_hash_bytes(sup_hash *hash, const void *data, size_t size) {
    XXH128_hash_t piece = XXH3_128bits(data, size);
    uint64_t chain[4] = {hash->low, hash->high, piece.low64, piece.high64};
    XXH128_hash_t next = XXH3_128bits(chain, sizeof chain);
    *hash = (sup_hash){next.low64, next.high64};
}

void sup_hash_string(sup_hash *hash, const char *string) {
    sup_hash_bytes(hash, string, strlen(string));
}

bool sup_hash_file(sup_context *context, sup_hash *hash, const char *path) {
    sup_arena *scratch = sup_arena_create(context->arena);
    sup_bytes content;
    bool read = sup_file_read(context, scratch, path, &content);
    if (read)
        sup_hash_bytes(hash, content.data, content.size);
    sup_arena_destroy(scratch);
    return read;
}

char *sup_hash_text(sup_arena *arena, sup_hash hash) {
    return sup_format(arena, "%016" PRIx64 "%016" PRIx64, hash.high, hash.low);
}
