// The one file that sees ARPACK.
#include "math/lanczos.h"

#include <arpack.h>
#include <string.h>

#include "core/memory.h"
#include "core/random.h"
#include "core/threads.h"

bool sup_eigen_largest(sup_arena *arena, sup_operator A, size_t wanted, double *values,
                       double *vectors) {
    const double tolerance = 1e-8;
    sup_arena *scratch = sup_arena_create(arena);
    size_t n = A.size, kept = sup_size_min(n, 2 * wanted + 20), room = kept * (kept + 8);
    double *residual = SUP_NEW(scratch, double, n), *V = SUP_NEW(scratch, double, n *kept),
           *work = SUP_NEW(scratch, double, 3 * n), *small = SUP_NEW(scratch, double, room),
           *found = SUP_NEW(scratch, double, wanted);
    a_int *select = SUP_NEW(scratch, a_int, kept);
    // Our own start vector: ARPACK's depends on the calls before.
    sup_random random = sup_random_create(0, 3);
    for (size_t k = 0; k < n; k++)
        residual[k] = sup_random_normal(&random);
    // Exact shifts, at most 500 restarts, a standard problem.
    a_int settings[11] = {[0] = 1, [2] = 500, [6] = 1}, at[14] = {0}, request = 0, info = 1;
    sup_serial saved = sup_serial_begin();
    for (;;) {
        dsaupd_c(&request, "I", (a_int)n, "LA", (a_int)wanted, tolerance, residual, (a_int)kept, V,
                 (a_int)n, settings, at, work, small, (a_int)room, &info);
        if (request != 1 && request != -1)
            break;
        A.apply(A.data, work + at[0] - 1, work + at[1] - 1);
    }
    if (info == 0)
        dseupd_c(true, "A", select, found, V, (a_int)n, 0, "I", (a_int)n, "LA", (a_int)wanted,
                 tolerance, residual, (a_int)kept, V, (a_int)n, settings, at, work, small,
                 (a_int)room, &info);
    sup_serial_end(saved);
    for (size_t k = 0; k < wanted; k++) {
        values[k] = found[wanted - 1 - k];
        memcpy(vectors + k * n, V + (wanted - 1 - k) * n, n * sizeof(double));
    }
    sup_arena_destroy(scratch);
    return info == 0 && (size_t)settings[4] >= wanted;
}
