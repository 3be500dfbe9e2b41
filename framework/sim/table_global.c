// The table of a global basis. A skinned one is applied as weights and their gradients, a third of
// the memory of its functions' gradients; those are kept too, for the stiffness matrix.
#include "math/dense.h"
#include "sim/global.h"

typedef struct global {
    sup_columns columns;
    const double *transform; // [raw functions][functions]
    const sup_kernels *kernels;
    sup_row *gradients; // [blocks][functions][3]
    sup_row *weights;   // [blocks][3 + 4 columns], if it is skinned
    sup_assembly *assembly;
} global;

static void forward(const sup_table *table, size_t block, const sup_vec3 *raw, sup_mat3_block *H) {
    const global *self = table->layout;
    if (self->weights)
        self->kernels->skinned_forward(self->columns.count,
                                       self->weights + block * (3 + table->raw), raw, H);
    else
        self->kernels->dense_forward(table->functions,
                                     self->gradients + block * 3 * table->functions, raw, H);
}

static void backward(const sup_table *table, size_t block, const sup_mat3_block *P, double *sums) {
    const global *self = table->layout;
    if (self->weights)
        self->kernels->skinned_backward(self->columns.count,
                                        self->weights + block * (3 + table->raw), P, sums);
    else
        self->kernels->dense_backward(table->functions,
                                      self->gradients + block * 3 * table->functions, P, sums);
}

static void assemble(const sup_table *table, const sup_mat3_block *tangents, bool rough,
                     sup_mat3 *matrix) {
    sup_assembly_run(((const global *)table->layout)->assembly, tangents, rough, matrix);
}

const sup_row *sup_table_gradients(const sup_table *table) {
    return ((const global *)table->layout)->gradients;
}

// From rows of raw functions to rows of the table's own.
static void transform_rows(const sup_table *table, size_t rows, const double *raw, double *own) {
    const global *self = table->layout;
    size_t n = table->functions, r = self->columns.raw;
#pragma omp parallel for schedule(dynamic)
    for (size_t row = 0; row < rows; row += 256)
        sup_gemm(SUP_AB, sup_size_min(256, rows - row), n, r, raw + row * r, r, self->transform, n,
                 0, own + row * n, n);
}

static void store_blend(const sup_blend *blend, const sup_solid *solid, size_t start,
                        sup_points batch, const double *weights) {
    for (size_t k = 0, p = start; k < batch.count; k++, p++) {
        double(*block)[SUP_BLOCK] = blend->rows + p / SUP_BLOCK * (3 + blend->weights);
        for (size_t j = 0; j < 3; j++)
            block[j][p % SUP_BLOCK] = sup_anchor_of(solid, batch.points[k]).e[j];
        for (size_t c = 0; c < blend->weights; c++)
            block[3 + c][p % SUP_BLOCK] = weights[k * blend->weights + c];
    }
}

// `skin` may be NULL.
static sup_map fill_map(const sup_table *table, sup_arena *arena, sup_points points,
                        const sup_blend *blend) {
    const sup_columns *columns = &((const global *)table->layout)->columns;
    sup_map map = {points.count, table->functions,
                   SUP_NEW(arena, double, points.count * table->functions)};
    points = sup_points_section(table->object->solid, arena, points);
    for (size_t start = 0; start < points.count; start += SUP_BATCH) {
        sup_arena *scratch = sup_arena_create(arena);
        sup_points batch = {sup_size_min(SUP_BATCH, points.count - start), points.points + start};
        sup_values values = sup_columns_evaluate(columns, scratch, batch, false);
        if (blend)
            store_blend(blend, table->object->solid, start, batch, values.value);
        sup_values raw = sup_columns_expand(columns, scratch, batch, values);
        transform_rows(table, batch.count, raw.value, map.value + start * map.width);
        sup_arena_destroy(scratch);
    }
    return map;
}

static sup_map map_points(const sup_table *table, sup_arena *arena, sup_points points,
                          const int32_t *cells) {
    return fill_map(table, arena, points, NULL);
}

static sup_map map_skinned(const sup_table *table, sup_arena *arena, sup_points points,
                           sup_blend *blend) {
    const global *self = table->layout;
    size_t weights = self->columns.count, blocks = (points.count + SUP_BLOCK - 1) / SUP_BLOCK;
    *blend = (sup_blend){points.count,
                         weights,
                         table->functions,
                         self->transform,
                         sup_alloc(arena, blocks * (3 + weights), sizeof *blend->rows),
                         SUP_NEW(arena, sup_vec3, 4 * weights)};
    return fill_map(table, arena, points, blend);
}

// The raw functions' gradients at a batch of points, each by its first-order expansion at the
// point's centre. The second derivatives are a difference, so a basis need not know them.
static sup_values expand_about(const sup_columns *columns, sup_arena *arena, sup_points batch,
                               const sup_vec3 *centers) {
    const double nudge = 1e-5;
    sup_points pairs = {2 * batch.count, SUP_NEW(arena, sup_vec3, 2 * batch.count)};
    for (size_t p = 0; p < batch.count; p++) {
        pairs.points[p] = sup_section_point(columns->object->solid, centers[p]);
        pairs.points[batch.count + p] =
            sup_vec_step(pairs.points[p], nudge, sup_vec_sub(batch.points[p], pairs.points[p]));
    }
    sup_values raw = sup_columns_expand(columns, arena, pairs,
                                        sup_columns_evaluate(columns, arena, pairs, true));
    for (size_t k = 0, half = 3 * batch.count * columns->raw; k < half; k++)
        raw.gradient[k] += (raw.gradient[half + k] - raw.gradient[k]) / nudge;
    return raw;
}

static void store_gradients(const sup_table *table, sup_arena *arena, sup_values values) {
    global *self = table->layout;
    size_t n = table->functions, width = self->columns.count;
    self->gradients = SUP_NEW(arena, sup_row, table->blocks * n * 3);
    for (size_t start = 0; start < table->rule.count; start += SUP_BATCH) {
        sup_arena *scratch = sup_arena_create(arena);
        sup_points batch = sup_batch_points(table, start);
        sup_values raw =
            table->rule.centers
                ? expand_about(&self->columns, scratch, batch, table->rule.centers + start)
                : sup_columns_expand(&self->columns, scratch, batch,
                                     (sup_values){values.value + start * width,
                                                  values.gradient + 3 * start * width});
        double *own = SUP_NEW(scratch, double, 3 * batch.count * n);
        transform_rows(table, 3 * batch.count, raw.gradient, own);
        for (size_t p = start; p < start + batch.count; p++)
            for (size_t j = 0; j < 3; j++)
                for (size_t a = 0; a < n; a++)
                    self->gradients[(p / SUP_BLOCK * n + a) * 3 + j].e[p % SUP_BLOCK] =
                        own[(3 * (p - start) + j) * n + a];
        sup_arena_destroy(scratch);
    }
}

static void store_weights(const sup_table *table, sup_arena *arena, sup_values values) {
    global *self = table->layout;
    const sup_solid *solid = table->object->solid;
    size_t width = self->columns.count, rows = 3 + 4 * width;
    self->weights = SUP_NEW(arena, sup_row, table->blocks * rows);
    for (size_t p = 0; p < table->rule.count; p++) {
        sup_row *block = self->weights + p / SUP_BLOCK * rows;
        for (size_t j = 0; j < 3; j++) {
            block[j].e[p % SUP_BLOCK] = sup_anchor_of(solid, table->rule.points[p]).e[j];
            for (size_t c = 0; c < width; c++)
                block[3 + 4 * c + j].e[p % SUP_BLOCK] = values.gradient[(3 * p + j) * width + c];
        }
        for (size_t c = 0; c < width; c++)
            block[3 + 4 * c + 3].e[p % SUP_BLOCK] = values.value[p * width + c] / solid->size;
    }
}

bool sup_table_fill_global(const sup_model *model, sup_table *table) {
    global *self = table->layout = SUP_NEW(model->arena, global, 1);
    sup_arena *scratch = sup_arena_create(model->arena);
    self->columns = sup_columns_create(model->arena, table->object);
    self->kernels = sup_kernels_choose();
    sup_values values = sup_columns_evaluate(
        &self->columns, scratch, (sup_points){table->rule.count, table->rule.points}, true);
    if (!sup_table_orthonormalise(model, table, &self->columns, values))
        return false;
    self->transform = table->transform;
    if (table->point_count < 4 * table->object->rest.body.functions)
        sup_note(model->context,
                 "%s: %zu integration points are too few for %zu shape functions, and make the "
                 "body too soft; use more",
                 table->object->config->key, table->point_count,
                 table->object->rest.body.functions);
    if (!sup_table_fit(model, table, &self->columns, scratch, &values))
        return false;
    store_gradients(table, model->arena, values);
    // Expanded gradients are no products of weights and coordinates.
    if (self->columns.skinned && !table->rule.centers)
        store_weights(table, model->arena, values);
    sup_arena_destroy(scratch);

    table->raw = self->weights ? self->columns.raw : table->functions;
    table->transform = self->weights ? table->transform : NULL;
    table->lanes = self->kernels->lanes;
    table->pattern = sup_pattern_dense(model->arena, table->functions);
    self->assembly = sup_assembly_create(model->arena, table, self->gradients);
    table->forward = forward;
    table->backward = backward;
    table->assemble = assemble;
    table->map = map_points;
    table->map_skinned = self->columns.skinned ? map_skinned : NULL;
    double n = (double)table->functions, points = (double)table->rule.count;
    table->pass_work = (self->weights ? 50 : 100) * n * points;
    table->assembly_work = 18 * n * (n + 20) * points;
    return true;
}
