// Threads. All parallel work is OpenMP over pieces that are fixed by the size of the problem, and
// sums are taken in order, so that results do not depend on how many threads there are.
#ifndef SUP_CORE_THREADS_H
#define SUP_CORE_THREADS_H

#include <omp.h>
#include <stddef.h>

// For sizing and indexing scratch that each thread needs.
static inline size_t sup_thread_count(void) { return (size_t)omp_get_max_threads(); }
static inline size_t sup_thread_index(void) { return (size_t)omp_get_thread_num(); }

// Where piece `piece` of `pieces` starts, when `count` items are shared out.
static inline size_t sup_piece_start(size_t count, size_t pieces, size_t piece) {
    return count * piece / pieces;
}

// Between these, libraries run on the calling thread alone: their own splitting of a sum would
// depend on the thread count, and CHOLMOD asks for four threads whatever the machine has.
typedef struct sup_serial {
    int threads, levels;
} sup_serial;

static inline sup_serial sup_serial_begin(void) {
    if (omp_in_parallel())
        return (sup_serial){0, 0};
    sup_serial saved = {omp_get_max_threads(), omp_get_max_active_levels()};
    omp_set_num_threads(1);
    omp_set_max_active_levels(0);
    return saved;
}

static inline void sup_serial_end(sup_serial saved) {
    if (saved.threads) {
        omp_set_num_threads(saved.threads);
        omp_set_max_active_levels(saved.levels);
    }
}

#endif
