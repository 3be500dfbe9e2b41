// Keys for the caches: a 128-bit xxHash of everything fed in.
#ifndef SUP_CORE_HASH_H
#define SUP_CORE_HASH_H

#include "supple/plugin.h"

// Starts as {0}. Where one piece ends and the next begins is part of the hash.
typedef struct sup_hash {
    uint64_t low, high;
} sup_hash;

void sup_hash_bytes(sup_hash *hash, const void *data, size_t size);
void sup_hash_string(sup_hash *hash, const char *string);
bool sup_hash_file(sup_context *context, sup_hash *hash, const char *path);
// 32 hexadecimal digits.
char *sup_hash_text(sup_arena *arena, sup_hash hash);

#endif
