// Does pieces of work in processes of their own, several at once. ARPACK is not re-entrant, so
// threads would not do; and a crash, or the peak of memory, then belongs to one piece.
#ifndef SUP_STUDY_JOBS_H
#define SUP_STUDY_JOBS_H

#include "core/context.h"

typedef struct sup_jobs {
    size_t count;
    size_t width; // how many at once; they share the threads
    void *user;
    // Heads the tasks that the piece reports, as "run 3 of 9".
    const char *(*title)(void *user, size_t index);
    // In the new process. Its notes and progress reach the listener of this one.
    bool (*work)(void *user, sup_arena *scratch, size_t index);
    // In this process. `cause` is NULL after success. Returning false stops all the work.
    bool (*finish)(void *user, size_t index, const char *cause, double seconds);
} sup_jobs;

bool sup_jobs_run(sup_context *context, sup_arena *arena, const sup_jobs *jobs);

#endif
