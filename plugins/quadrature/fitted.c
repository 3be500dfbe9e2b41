// An optimised cubature, after An, Kim and James (2008), that needs no training poses. The
// stiffness of any material is made of the integrals of products of the functions' derivatives.
// With those derivatives and a constant as the features g of a point, a few points of a Gauss rule
// get weights w >= 0 that minimise
//     | sum_p w_p g_p g_p^T - integral of g g^T |^2.
// The products are never listed: in the normal equations, two points meet as (g_p . g_q)^2.
#include <string.h>

#include "core/memory.h"
#include "core/threads.h"
#include "math/dense.h"
#include "points.h"

// A round adds up to 1 / ROUNDS of the points, chosen from POOL times as many.
enum { ROUNDS = 8, POOL = 4, PIECE = 256 };

typedef struct fitted {
    const sup_solid *solid;
    size_t points, candidates;
} fitted;

typedef struct features {
    size_t count, width;
    double *rows;
} features;

// C = A B^T, for the rows of A in pieces.
static void multiply(size_t m, size_t n, size_t k, const double *A, const double *B, double *C) {
#pragma omp parallel for schedule(dynamic)
    for (size_t row = 0; row < m; row += PIECE)
        sup_gemm(SUP_A_BT, sup_size_min(PIECE, m - row), n, k, A + row * k, k, B, k, 0, C + row * n,
                 n);
}

// The whole of sum w g g^T. Each weight serves `each` rows.
static double *moments(sup_arena *arena, features g, const double *weights, size_t each) {
    size_t m = g.width;
    double *sum = SUP_NEW(arena, double, m *m), *piece = SUP_NEW(arena, double, PIECE *m);
    for (size_t start = 0; start < g.count; start += PIECE) {
        size_t rows = sup_size_min(PIECE, g.count - start);
        memset(piece, 0, rows * m * sizeof *piece);
        for (size_t r = 0; r < rows; r++)
            sup_axpy(m, sqrt(weights[(start + r) / each]), g.rows + (start + r) * m, piece + r * m);
        sup_syrk(m, rows, piece, m, 1, sum, m);
    }
    for (size_t a = 0; a < m; a++)
        for (size_t b = 0; b < a; b++)
            sum[a * m + b] = sum[b * m + a];
    return sum;
}

// Smooth functions carry most of any motion, so they should count the most. This changes to the
// eigenfunctions of the Laplacian, and scales each to an energy of one over the root of its
// eigenvalue.
static features favour_smooth(sup_arena *arena, const sup_samples *samples, const double *shares,
                              double size) {
    size_t n = samples->functions, count = samples->rule.count;
    double *modes =
               moments(arena, (features){3 * count, n, (double *)samples->gradient}, shares, 3),
           *values = SUP_NEW(arena, double, n);
    bool solved = sup_eigen_symmetric(n, modes, values);
    for (size_t a = 0; a < n; a++) {
        double value = values[a] * size * size;
        bool varies = solved && values[a] > 1e-12 * values[n - 1] && value > 1e-12;
        double scale = varies ? pow(1 + value, -0.25) / sqrt(values[a]) : 0;
        for (size_t b = 0; b < n; b++)
            modes[a * n + b] = varies ? scale * modes[a * n + b] : 0;
    }
    features g = {count, 3 * n, SUP_NEW(arena, double, 3 * count * n)};
    multiply(3 * count, n, n, samples->gradient, modes, g.rows);
    return g;
}

// In bending, the strain is a small difference of large derivatives. So all combinations of them
// are brought to about the same size, down to a floor. The last feature is the constant, a little
// larger since its products are the forces of an even stress.
static features whiten(sup_arena *arena, features g, const double *shares) {
    size_t m = g.width, first = 0;
    double *axes = moments(arena, g, shares, 1), *values = SUP_NEW(arena, double, m);
    bool solved = sup_eigen_symmetric(m, axes, values);
    double floor = 1e-3 * values[m - 1];
    while (first < m && !(solved && values[first] > 1e-2 * floor))
        first++;
    size_t width = m - first + 1;
    double *mix = SUP_NEW(arena, double, width *m);
    for (size_t k = first; k < m; k++)
        sup_axpy(m, 1 / sqrt(values[k] + floor), axes + k * m, mix + (k - first) * m);
    features white = {g.count, width, SUP_NEW(arena, double, g.count *width)};
    multiply(g.count, width, m, g.rows, mix, white.rows);
    for (size_t p = 0; p < g.count; p++)
        white.rows[p * width + width - 1] = 3;
    return white;
}

// Non-negative least squares, in which the chosen points are followed by a pool of others.
typedef struct choice {
    features all;
    const double *goal; // [width][width]
    size_t count, room;
    uint32_t *points;
    double *rows, *weights; // their features, and their weights
    double *gram, *right;   // the normal equations, [room][room] and [room]
    double *factor;         // [count][count]
    bool *is_chosen;
} choice;

// For each point, g^T R g, where R is what the chosen points miss of the goal.
static double *find_gains(const choice *c, sup_arena *arena) {
    size_t m = c->all.width;
    double *miss = moments(arena, (features){c->count, m, c->rows}, c->weights, 1),
           *gains = SUP_NEW(arena, double, c->all.count),
           *work = SUP_NEW(arena, double, sup_thread_count() * PIECE * m);
    for (size_t k = 0; k < m * m; k++)
        miss[k] = c->goal[k] - miss[k];
#pragma omp parallel for schedule(dynamic)
    for (size_t start = 0; start < c->all.count; start += PIECE) {
        size_t count = sup_size_min(PIECE, c->all.count - start);
        const double *rows = c->all.rows + start * m;
        double *own = work + sup_thread_index() * PIECE * m;
        sup_gemm(SUP_AB, count, m, m, rows, m, miss, m, 0, own, m);
        for (size_t p = 0; p < count; p++)
            gains[start + p] = sup_dot(m, rows + p * m, own + p * m);
    }
    return gains;
}

// The best of each run of points. Runs are neighbours, so the pool is spread over the body.
static size_t gather_pool(choice *c, const double *gains, size_t runs) {
    size_t m = c->all.width, end = c->count;
    for (size_t run = 0; run < runs; run++) {
        double best = 1e-9;
        for (size_t p = sup_piece_start(c->all.count, runs, run);
             p < sup_piece_start(c->all.count, runs, run + 1); p++) {
            double score = gains[p] / sup_dot(m, c->all.rows + p * m, c->all.rows + p * m);
            if (!c->is_chosen[p] && score > best) {
                best = score;
                c->points[end] = (uint32_t)p;
            }
        }
        if (best > 1e-9) {
            memcpy(c->rows + end * m, c->all.rows + c->points[end] * m, m * sizeof *c->rows);
            end++;
        }
    }
    return end - c->count;
}

// Fills the pool's rows of the normal equations, and returns what is left of its block [pool][pool]
// once the chosen points are eliminated.
static double *eliminate(choice *c, sup_arena *arena, const double *gains, size_t pool) {
    size_t m = c->all.width, s = c->count, end = s + pool;
    double *products = SUP_NEW(arena, double, pool *end), *across = SUP_NEW(arena, double, pool *s),
           *left = SUP_NEW(arena, double, pool *pool);
    multiply(pool, end, m, c->rows + s * m, c->rows, products);
    for (size_t a = 0; a < pool; a++) {
        double *row = c->gram + (s + a) * c->room;
        for (size_t b = 0; b < end; b++)
            row[b] = products[a * end + b] * products[a * end + b];
        memcpy(across + a * s, row, s * sizeof *row);
        c->right[s + a] = gains[c->points[s + a]] + sup_dot(s, row, c->weights);
    }
    sup_triangular_solve_rows(s, c->factor, true, pool, across);
    if (s > 0)
        multiply(pool, pool, s, across, across, left);
    for (size_t a = 0; a < pool; a++)
        for (size_t b = 0; b < pool; b++)
            left[a * pool + b] = c->gram[(s + a) * c->room + s + b] - left[a * pool + b];
    return left;
}

// Marks up to `wanted` of the pool, each the one that lowers the error most given those before it.
static size_t pick(choice *c, sup_arena *arena, const double *gains, size_t pool, size_t wanted) {
    const double *left = eliminate(c, arena, gains, pool);
    const uint32_t *points = c->points + c->count;
    double *gain = SUP_NEW(arena, double, pool), *novelty = SUP_NEW(arena, double, pool),
           *columns = SUP_NEW(arena, double, wanted *pool);
    for (size_t a = 0; a < pool; a++) {
        gain[a] = gains[points[a]];
        novelty[a] = left[a * (pool + 1)];
    }
    for (size_t k = 0; k < wanted; k++) {
        size_t best = pool;
        double most = 1e-18, *column = columns + k * pool;
        for (size_t a = 0; a < pool; a++)
            if (gain[a] > 0 && novelty[a] > 1e-9 * c->gram[(c->count + a) * (c->room + 1)] &&
                gain[a] * gain[a] > most * novelty[a]) {
                most = gain[a] * gain[a] / novelty[a];
                best = a;
            }
        if (best == pool)
            return k;
        c->is_chosen[points[best]] = true;
        double scale = 1 / sqrt(novelty[best]), step = gain[best] * scale;
        sup_axpy(pool, scale, left + best * pool, column);
        for (size_t j = 0; j < k; j++)
            sup_axpy(pool, -scale * columns[j * pool + best], columns + j * pool, column);
        for (size_t a = 0; a < pool; a++) {
            gain[a] -= step * column[a];
            novelty[a] -= column[a] * column[a];
        }
    }
    return wanted;
}

// Closes the gaps of those among the first `end` that are not chosen. Only the lower triangle of
// the normal equations is kept.
static void compact(choice *c, size_t end) {
    size_t m = c->all.width, count = 0;
    for (size_t a = 0; a < end; a++) {
        if (!c->is_chosen[c->points[a]])
            continue;
        for (size_t b = 0, to = 0; b <= a; b++)
            if (c->is_chosen[c->points[b]])
                c->gram[count * c->room + to++] = c->gram[a * c->room + b];
        memmove(c->rows + count * m, c->rows + a * m, m * sizeof *c->rows);
        c->right[count++] = c->right[a];
    }
    c->count = 0;
    for (size_t a = 0; a < end; a++)
        if (c->is_chosen[c->points[a]])
            c->points[c->count++] = c->points[a];
}

// Solves for the weights, and lets go of the points that get none, until all are positive.
static bool settle(choice *c, size_t end) {
    for (bool dropped = true; dropped; end = c->count) {
        compact(c, end);
        size_t s = c->count;
        for (size_t a = 0; a < s; a++)
            for (size_t b = 0; b <= a; b++)
                c->factor[b * s + a] = c->gram[a * c->room + b] * (a == b ? 1 + 1e-12 : 1);
        if (!sup_cholesky(s, c->factor))
            return false;
        sup_cholesky_solve(s, c->factor, memcpy(c->weights, c->right, s * sizeof *c->right));
        dropped = false;
        for (size_t a = 0; a < s; a++)
            if (!(c->weights[a] > 0)) {
                c->is_chosen[c->points[a]] = false;
                dropped = true;
            }
    }
    return c->count > 0;
}

// Writes weights that are in proportion. False if it finds none.
static bool choose(sup_arena *arena, features g, const double *shares, size_t wanted,
                   double *weights) {
    size_t batch = wanted / ROUNDS + 1, runs = sup_size_min(POOL * batch, g.count),
           room = wanted + runs;
    choice c = {g,
                moments(arena, g, shares, 1),
                0,
                room,
                SUP_NEW(arena, uint32_t, room),
                SUP_NEW(arena, double, room *g.width),
                SUP_NEW(arena, double, room),
                SUP_NEW(arena, double, room *room),
                SUP_NEW(arena, double, room),
                SUP_NEW(arena, double, wanted *wanted),
                SUP_NEW(arena, bool, g.count)};
    for (size_t round = 0; round < (size_t)2 * ROUNDS && c.count < wanted - wanted / 50; round++) {
        sup_arena *scratch = sup_arena_create(arena);
        const double *gains = find_gains(&c, scratch);
        size_t pool = gather_pool(&c, gains, runs),
               added = pick(&c, scratch, gains, pool, sup_size_min(batch, wanted - c.count));
        sup_arena_destroy(scratch);
        if (added == 0)
            break;
        if (!settle(&c, c.count + pool))
            return false;
    }
    for (size_t a = 0; a < c.count; a++)
        weights[c.points[a]] = c.weights[a];
    return c.count > 0;
}

static double sum_of(size_t count, const double *numbers) {
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += numbers[k];
    return sum;
}

// A small region bends in nearly as many ways as a large one, so it gets more than its share.
static void fit(const void *instance, sup_arena *scratch, const sup_samples *samples,
                double *weights) {
    const fitted *self = instance;
    size_t count = samples->rule.count;
    double volume = sum_of(count, samples->rule.weights), *shares = SUP_NEW(scratch, double, count);
    size_t wanted =
        (size_t)ceil((double)self->points * sqrt(sup_min(volume / self->solid->volume, 1)));
    sup_axpy(count, 1 / volume, samples->rule.weights, shares);
    if (wanted >= count ||
        !choose(scratch,
                whiten(scratch, favour_smooth(scratch, samples, shares, self->solid->size), shares),
                shares, wanted, weights))
        memcpy(weights, shares, count * sizeof *weights);
    double scale = volume / sum_of(count, weights);
    for (size_t p = 0; p < count; p++)
        weights[p] *= scale;
}

static void *create(const sup_setup *setup) {
    fitted *self = SUP_NEW(setup->arena, fitted, 1);
    double functions = (double)setup->body->functions;
    bool is_plane = sup_is_plane(setup->body->solid);
    self->solid = setup->body->solid;
    self->points = (size_t)sup_param_or(setup, "points",
                                        sup_clamp((is_plane ? 6 : 10) * functions, 200, 6000));
    self->candidates = (size_t)sup_param_or(
        setup, "candidates", sup_max(4 * (double)self->points, sup_points_default(setup->body)));
    if (self->candidates < self->points)
        return sup_param_fail(setup, "candidates",
                              "%zu points cannot be chosen from %zu candidates; give more of those",
                              self->points, self->candidates);
    if ((double)self->points < 4 * functions)
        sup_note(setup->context,
                 "%zu fitted points are too few for %zu shape functions, and make the body too "
                 "soft; use more",
                 self->points, setup->body->functions);
    return self;
}

static sup_rule rule(const void *self, const sup_setup *setup) {
    return sup_body_gauss(setup->body, setup->arena, ((const fitted *)self)->candidates);
}

static const sup_param params[] = {
    {"points", SUP_INTEGER, NULL, "[1, 6000]", NULL,
     "at most how many, times the root of a material's share of the volume for each; by default 10 "
     "for each shape function, or 6 in a plane, and at least 200"},
    {"candidates", SUP_INTEGER, NULL, "[1, 1e6]", NULL,
     "about how many Gauss points they are chosen from, and mass is summed on; by default as "
     "`gauss`, and at least four times `points`"},
    {0}};
static const sup_quadrature_vtable vtable = {rule, fit};

const sup_plugin sup_quadrature_fitted = {
    SUP_PLUGIN_HEAD,
    .kind = "quadrature",
    .name = "fitted",
    .summary = "a few Gauss points, with positive weights fitted to a global basis",
    .citation = "An, Kim and James, Optimizing Cubature for Efficient Integration of Subspace "
                "Deformations, 2008",
    .params = params,
    .create = create,
    SUP_VTABLE(vtable),
};
