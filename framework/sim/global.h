// Global shape functions: those of a body's bases, times their ramps, with their pins' lifts, and
// made orthonormal.
#ifndef SUP_SIM_GLOBAL_H
#define SUP_SIM_GLOBAL_H

#include "sim/kernels.h"
#include "sim/table.h"

// A column is a weight, which makes four raw functions, or in a dense layout one raw function.
typedef struct sup_columns {
    const sup_object *object;
    bool skinned;
    size_t count, raw;
    size_t *start, *lifts; // of each basis: its first column, and that of its lifts; then the end
} sup_columns;

sup_columns sup_columns_create(sup_arena *arena, const sup_object *object);

// Columns or raw functions at some points: value [points][width], and gradient [points][3][width]
// or NULL.
typedef struct sup_values {
    double *value, *gradient;
} sup_values;

sup_values sup_columns_evaluate(const sup_columns *columns, sup_arena *arena, sup_points points,
                                bool gradients);
// The columns' values [points][width] at points of what displays the body.
const double *sup_columns_at(const sup_object *object, sup_arena *arena, sup_points points,
                             size_t *width);
// The raw functions, from the columns at the same points.
sup_values sup_columns_expand(const sup_columns *columns, sup_arena *arena, sup_points points,
                              sup_values from);

// Sets the table's functions, roles and transform, given the columns at its points: for each basis
// the independent raw functions, orthonormal over the body's mass, then its lifts as they are.
bool sup_table_orthonormalise(const sup_model *model, sup_table *table, const sup_columns *columns,
                              sup_values values);

// If the body's quadrature fits its rule to the functions, gives an orthonormalised table the
// fitted points, and replaces `values` by the columns there.
bool sup_table_fit(const sup_model *model, sup_table *table, const sup_columns *columns,
                   sup_arena *arena, sup_values *values);

// Those of a global table's own functions: rows [blocks][functions][3].
const sup_row *sup_table_gradients(const sup_table *table);

// K_ik = G^T (C_ik G), from gradients G, rows [blocks][functions][3], as sup_table.assemble.
typedef struct sup_assembly sup_assembly;
sup_assembly *sup_assembly_create(sup_arena *arena, const sup_table *table,
                                  const sup_row *gradients);
void sup_assembly_run(const sup_assembly *assembly, const sup_mat3_block *tangents, bool rough,
                      sup_mat3 *matrix);

// Points are worked through this many at a time, to bound the memory.
enum { SUP_BATCH = 32 * SUP_BLOCK };

// The batch of a table's points from `start`.
static inline sup_points sup_batch_points(const sup_table *table, size_t start) {
    return (sup_points){sup_size_min(SUP_BATCH, table->rule.count - start),
                        table->rule.points + start};
}

#endif
