// The stiffness matrix of a global basis as six products K_ik = G^T (C_ik G), one for each pair of
// axes i <= k, where G holds the functions' gradients. It is under a quarter of the work of going
// through dF/dq. A block of points at a time serves all six while it is in cache.
#include "sim/assembly.h"

#include <string.h>

#include "core/threads.h"
#include "math/small.h"
#include "sim/global.h"

// Rows are padded to whole vectors of floats. A symmetric product skips what is below its diagonal,
// in bands of rows.
enum { ROWS = 3 * SUP_BLOCK, PADDING = 16, BAND = 48, MOST_PIECES = 8, LEAST_BLOCKS = 8 };
static const double MOST_SUMS = 4e6; // numbers, unless two pieces have more

struct sup_assembly {
    size_t functions, width, blocks, pieces, threads, axes;
    const sup_row *gradients;
    sup_small products;
    double *sums;   // [pieces][pairs][functions][width]; floats when rough
    double *panels; // for each thread, G and C G: [2][ROWS][width]; floats when rough
};

sup_assembly *sup_assembly_create(sup_arena *arena, const sup_table *table,
                                  const sup_row *gradients) {
    sup_assembly *assembly = SUP_NEW(arena, sup_assembly, 1);
    size_t n = table->functions, width = (n + PADDING - 1) / PADDING * PADDING,
           each = SUP_AXIS_PAIRS * n * width, pieces = MOST_PIECES;
    while (pieces > 2 &&
           ((double)(pieces * each) > MOST_SUMS || pieces * LEAST_BLOCKS > table->blocks))
        pieces /= 2;
    size_t threads = sup_size_min(sup_thread_count(), pieces);
    *assembly = (sup_assembly){n,
                               width,
                               table->blocks,
                               pieces,
                               threads,
                               (size_t)table->object->solid->dimensions,
                               gradients,
                               sup_small_choose(),
                               SUP_NEW(arena, double, pieces *each),
                               SUP_NEW(arena, double, threads * 2 * ROWS * width)};
    return assembly;
}

#define REAL double
#define NAMED(name) name##_double
#define PRODUCT gemm
#include "sim/assembly_loops.h"
#define REAL float
#define NAMED(name) name##_float
#define PRODUCT gemm_float
#include "sim/assembly_loops.h"

void sup_assembly_run(const sup_assembly *assembly, const sup_mat3_block *tangents, bool rough,
                      sup_mat3 *matrix) {
#pragma omp parallel for schedule(dynamic) num_threads(assembly->threads)
    for (size_t piece = 0; piece < assembly->pieces; piece++)
        (rough ? sum_piece_float : sum_piece_double)(assembly, tangents, piece);
    (rough ? gather_float : gather_double)(assembly, matrix);
}
