// An entry of the cache: one file, named by a hash of all that it was built from.
#ifndef SUP_CORE_ENTRY_H
#define SUP_CORE_ENTRY_H

#include "core/hash.h"

// What building cost. An entry from the cache counts for what it cost when it was built, so that a
// table of set-up times does not depend on what ran before.
typedef struct sup_build_time {
    double seconds;
    double spared; // the part of them that the cache saved
} sup_build_time;

typedef struct sup_recipe {
    const char *folder, *noun, *magic; // the last has eight letters
    sup_hash hash;
    bool (*build)(const void *data, sup_arena *scratch, sup_bytes *bytes);
    const void *data;
} sup_recipe;

// Reads the entry into the arena, or builds and keeps it, and adds to `time`.
bool sup_entry_open(sup_context *context, sup_arena *arena, const sup_recipe *recipe,
                    sup_bytes *bytes, sup_build_time *time);

#endif
