// Makes global functions orthonormal, once. Weights times coordinates are nearly dependent, so
// Gram-Schmidt with pivoting picks the independent ones and drops the rest.
#include "math/dense.h"
#include "sim/global.h"

// A function is dropped when less than this share of its squared norm is new.
static const double LEAST_NEW = 1e-11;

// The mean over the body's mass of the products of the raw functions, [raw][raw].
static double *gram_matrix(const sup_table *table, const sup_columns *columns, sup_arena *arena,
                           sup_values values) {
    size_t n = columns->raw;
    double *gram = SUP_NEW(arena, double, n *n), mass = 0;
    for (size_t p = 0; p < table->rule.count; p++)
        mass += sup_table_mass(table, p);
    for (size_t start = 0; start < table->rule.count; start += SUP_BATCH) {
        sup_arena *scratch = sup_arena_create(arena);
        sup_points points = sup_batch_points(table, start);
        const double *raw = sup_columns_expand(columns, scratch, points,
                                               (sup_values){values.value + start * columns->count})
                                .value;
        double *weighted = SUP_NEW(scratch, double, points.count *n);
        for (size_t p = 0; p < points.count; p++)
            sup_axpy(n, sup_table_mass(table, start + p) / mass, raw + p * n, weighted + p * n);
        sup_gemm(SUP_AT_B, n, n, points.count, raw, n, weighted, n, 1, gram, n);
        sup_arena_destroy(scratch);
    }
    return gram;
}

// Functions that make rigid motions go first, so that they are kept exactly: the constants, and in
// a skinned layout the constants times coordinates. A larger rank goes earlier.
static int *rank_functions(const sup_table *table, const sup_columns *columns, sup_arena *arena,
                           sup_values values) {
    int *rank = SUP_NEW(arena, int, columns->raw);
    for (size_t c = 0; c < columns->count; c++) {
        bool constant = true;
        for (size_t row = 0; row < 3 * table->rule.count && constant; row++)
            constant = values.gradient[row * columns->count + c] == 0;
        for (size_t part = 0; part < (columns->skinned ? 4U : 1U); part++)
            rank[columns->skinned ? 4 * c + part : c] = constant ? 1 + (part == 3) : 0;
    }
    return rank;
}

typedef struct process {
    size_t raw, count;
    const double *gram;
    const int *rank;
    double *vectors;  // [count][raw]: each new function in terms of the raw ones
    double *overlaps; // [count][raw]: its inner products with them
    double *left;     // [raw]: the squared norm of what is not yet spanned
} process;

static ptrdiff_t choose_pivot(const process *s, size_t first, size_t end) {
    ptrdiff_t best = -1;
    double most = 0;
    for (size_t r = first; r < end; r++) {
        double share = s->left[r] / s->gram[r * s->raw + r];
        if (share > LEAST_NEW && share + 2 * s->rank[r] > most) {
            most = share + 2 * s->rank[r];
            best = (ptrdiff_t)r;
        }
    }
    return best;
}

static void orthonormalise(process *s, size_t first, size_t end) {
    size_t n = s->raw, before = s->count;
    for (ptrdiff_t pivot = choose_pivot(s, first, end); pivot >= 0;
         pivot = choose_pivot(s, first, end)) {
        size_t r = (size_t)pivot;
        double *vector = s->vectors + s->count * n, *overlap = s->overlaps + s->count * n,
               scale = 1 / sqrt(s->left[r]);
        vector[r] = scale;
        sup_axpy(end - first, scale, s->gram + r * n + first, overlap + first);
        for (size_t k = before; k < s->count; k++) {
            double along = -scale * s->overlaps[k * n + r];
            sup_axpy(end - first, along, s->vectors + k * n + first, vector + first);
            sup_axpy(end - first, along, s->overlaps + k * n + first, overlap + first);
        }
        for (size_t other = first; other < end; other++)
            s->left[other] -= overlap[other] * overlap[other];
        s->left[r] = 0;
        s->count++;
    }
}

static void add_lifts(process *s, sup_role *roles, sup_pin_set pins, size_t first) {
    for (sup_pin_set rest = pins; rest; rest &= rest - 1)
        for (int c = 0; c < 4; c++) {
            roles[s->count] =
                (sup_role){pins, __builtin_ctzll(rest), {{c == 0, c == 1, c == 2, c == 3}}};
            s->vectors[s->count++ * s->raw + first++] = 1;
        }
}

bool sup_table_orthonormalise(const sup_model *model, sup_table *table, const sup_columns *columns,
                              sup_values values) {
    const sup_object *object = table->object;
    sup_arena *scratch = sup_arena_create(model->arena);
    size_t n = columns->raw, each = columns->skinned ? 4 : 1;
    process s = {n,
                 0,
                 gram_matrix(table, columns, scratch, values),
                 rank_functions(table, columns, scratch, values),
                 SUP_NEW(scratch, double, n *n),
                 SUP_NEW(scratch, double, n *n),
                 SUP_NEW(scratch, double, n)};
    for (size_t r = 0; r < n; r++) {
        s.left[r] = s.gram[r * n + r];
        if (!isfinite(s.left[r]))
            return sup_fail(model->context, SUP_FAILED,
                            "%s: the basis '%s' gave values that are not finite",
                            object->config->key, object->bases->instance.plugin->name);
    }
    table->roles = SUP_NEW(model->arena, sup_role, n);
    for (size_t k = 0; k < object->basis_count; k++) {
        size_t before = s.count;
        orthonormalise(&s, each * columns->start[k], each * columns->lifts[k]);
        for (size_t a = before; a < s.count; a++)
            table->roles[a] = (sup_role){object->bases[k].pins, -1};
        add_lifts(&s, table->roles, object->bases[k].pins, each * columns->lifts[k]);
    }
    table->functions = s.count;
    table->transform = SUP_NEW(model->arena, double, n *s.count);
    for (size_t r = 0; r < n; r++)
        for (size_t a = 0; a < s.count; a++)
            table->transform[r * s.count + a] = s.vectors[a * n + r];
    sup_arena_destroy(scratch);
    return table->functions > 0 ||
           sup_fail(model->context, SUP_FAILED, "%s: the basis '%s' is zero everywhere",
                    object->config->key, object->bases->instance.plugin->name);
}
