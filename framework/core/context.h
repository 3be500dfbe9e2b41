// The context: errors, the listener, and the guard that every entry point runs its work under.
#ifndef SUP_CORE_CONTEXT_H
#define SUP_CORE_CONTEXT_H

#include "core/memory.h"
#include "core/phases.h"

enum { SUP_MESSAGE_SIZE = 2048 };

struct sup_context {
    sup_arena *arena; // the root
    struct sup_registry *registry;
    struct sup_device *device; // NULL for the CPU alone
    sup_phases phases;
    sup_listener listener;
    sup_status status;
    char message[SUP_MESSAGE_SIZE];
    // Hashes of the notes given so far: the runs of an experiment would repeat them.
    uint64_t *notes;
    size_t note_count;
};

// Calls work(context, scratch, data) in the C locale, frees the scratch arena, and returns the
// status of its failure, if it returned false or memory ran out.
sup_status sup_guard(sup_context *context, bool (*work)(sup_context *, sup_arena *, void *),
                     void *data);

// Puts words before the message of the present failure, and returns false.
bool sup_fail_within(sup_context *context, const char *format, ...) SUP_PRINTF(2);

// Hands text to the listener as the result of a command.
void sup_result(sup_context *context, const char *text);

// Seconds on a clock that only goes forward.
double sup_seconds(void);

// A hash of the source that the library was built from. Cache keys include it.
const char *sup_source_hash(void);

#endif
