// Shows a body's global functions to a quadrature that fits its weights to them.
#include "math/dense.h"
#include "sim/global.h"
#include "supple/quadrature.h"

typedef struct fitting {
    const sup_instance *quadrature;
    sup_samples samples;
} fitting;

static bool fit_weights(const void *data, sup_arena *scratch, sup_bytes *bytes) {
    const fitting *f = data;
    double *weights = SUP_NEW(scratch, double, f->samples.rule.count);
    *bytes = (sup_bytes){weights, f->samples.rule.count * sizeof *weights};
    ((const sup_quadrature_vtable *)f->quadrature->plugin->vtable)
        ->fit(f->quadrature->self, scratch, &f->samples, weights);
    return true;
}

// At the points of some blocks, without their filling.
static sup_samples sample(const sup_table *table, const sup_columns *columns, sup_arena *arena,
                          sup_values values, size_t first, size_t end) {
    size_t start = first * SUP_BLOCK, stop = end * SUP_BLOCK, n = table->functions;
    while (stop > start && table->rule.weights[stop - 1] == 0)
        stop--;
    double *gradient = SUP_NEW(arena, double, 3 * (stop - start) * n);
    for (size_t p = start; p < stop; p += SUP_BATCH) {
        sup_arena *scratch = sup_arena_create(arena);
        sup_points batch = {sup_size_min(SUP_BATCH, stop - p), table->rule.points + p};
        sup_values raw = sup_columns_expand(columns, scratch, batch,
                                            (sup_values){values.value + p * columns->count,
                                                         values.gradient + 3 * p * columns->count});
        sup_gemm(SUP_AB, 3 * batch.count, n, columns->raw, raw.gradient, columns->raw,
                 table->transform, n, 0, gradient + 3 * (p - start) * n, n);
        sup_arena_destroy(scratch);
    }
    return (sup_samples){
        {stop - start, table->rule.points + start, table->rule.weights + start}, n, gradient};
}

// Appends the points that keep a weight. The key holds all that the quadrature is shown.
static bool fit_material(const sup_model *model, sup_table *table, sup_arena *arena,
                         sup_samples samples, sup_rule *kept) {
    fitting f = {&table->object->quadrature, samples};
    sup_recipe recipe = {
        "rules", "quadrature", "SUPPRULE", model->context->registry->code, fit_weights, &f};
    size_t count = samples.rule.count;
    sup_hash_bytes(&recipe.hash, &table->object->solid->volume, sizeof(double));
    sup_hash_bytes(&recipe.hash, &model->seed, sizeof model->seed);
    sup_hash_bytes(&recipe.hash, samples.rule.points, count * sizeof(sup_vec3));
    sup_hash_bytes(&recipe.hash, samples.rule.weights, count * sizeof(double));
    sup_hash_bytes(&recipe.hash, samples.gradient, 3 * count * samples.functions * sizeof(double));
    sup_bytes bytes = {0};
    if (!sup_node_hash(model->context, f.quadrature->setup.config, &recipe.hash) ||
        !sup_entry_open(model->context, arena, &recipe, &bytes, &table->time))
        return false;
    const double *weights = bytes.data;
    size_t before = kept->count;
    for (size_t p = 0; p < sup_size_min(count, bytes.size / sizeof *weights); p++)
        if (weights[p] > 0) {
            kept->points[kept->count] = samples.rule.points[p];
            kept->weights[kept->count++] = weights[p];
        }
    return kept->count > before ||
           sup_fail(model->context, SUP_FAILED, "%s: the quadrature '%s' left a material no points",
                    table->object->config->key, f.quadrature->plugin->name);
}

bool sup_table_fit(const sup_model *model, sup_table *table, const sup_columns *columns,
                   sup_arena *arena, sup_values *values) {
    const sup_plugin *plugin = table->object->quadrature.plugin;
    if (!plugin || !((const sup_quadrature_vtable *)plugin->vtable)->fit)
        return true;
    sup_rule kept = {0, SUP_NEW(arena, sup_vec3, table->point_count),
                     SUP_NEW(arena, double, table->point_count)};
    for (size_t first = 0, end = 0; first < table->blocks; first = end) {
        while (end < table->blocks && table->zone[end] == table->zone[first])
            end++;
        sup_arena *scratch = sup_arena_create(arena);
        if (!fit_material(model, table, scratch,
                          sample(table, columns, scratch, *values, first, end), &kept))
            return false;
        sup_arena_destroy(scratch);
    }
    sup_table_set_rule(model, table, &kept);
    *values = sup_columns_evaluate(columns, arena,
                                   (sup_points){table->rule.count, table->rule.points}, true);
    return true;
}
