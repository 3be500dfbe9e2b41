// Substitution, a supernode at a time. Only the factor is rounded: sums are in double precision, so
// a solve is linear, symmetric and positive definite.
#include "math/panels.h"

#include <string.h>

#include "core/memory.h"

// The trunk is what is left of the tree above the branches. Their number is fixed, and each has its
// own sums for the trunk's rows, so the result does not depend on the threads.
enum { BRANCHES = 4, TRUNK = BRANCHES, WIDE = 4, AHEAD = 4096 };
static const double MOST_TRUNK = 0.15; // of the factor

struct sup_panels {
    sup_supernodes nodes;
    size_t size, tallest;
    uint8_t *branch; // of each supernode
    uint32_t *aim;   // like `row`: where in `sums` a forward substitution adds
    size_t trunk_count;
    uint32_t *trunk;  // its rows
    float *numbers;   // as they were given
    double *inverses; // of the diagonal
    double *sums;     // [size], and then [BRANCHES][trunk_count]
    double *work;     // [BRANCHES][tallest]
};

static size_t width_of(const sup_supernodes *nodes, size_t s) {
    return (size_t)(nodes->first[s + 1] - nodes->first[s]);
}

static size_t height_of(const sup_supernodes *nodes, size_t s) {
    return (size_t)(nodes->row_start[s + 1] - nodes->row_start[s]);
}

// The heaviest subtree that hangs from the trunk, among those with no branch yet; or `count`.
static size_t heaviest(const sup_panels *self, const size_t *parent, const double *weight) {
    size_t count = self->nodes.count, best = count;
    for (size_t s = 0; s < count; s++)
        if (self->branch[s] > TRUNK && (parent[s] == count || self->branch[parent[s]] == TRUNK) &&
            (best == count || weight[s] > weight[best]))
            best = s;
    return best;
}

static void find_branches(sup_panels *self, sup_arena *scratch, const size_t *owner) {
    const sup_supernodes *nodes = &self->nodes;
    size_t count = nodes->count, *parent = SUP_NEW(scratch, size_t, count);
    double *weight = SUP_NEW(scratch, double, count + 1), trunk = 0, loads[BRANCHES] = {0};
    for (size_t s = 0; s < count; s++) {
        size_t width = width_of(nodes, s), height = height_of(nodes, s);
        parent[s] = height > width ? owner[nodes->row[(size_t)nodes->row_start[s] + width]] : count;
        weight[s] += (double)(width * height);
        weight[parent[s]] += weight[s];
    }
    memset(self->branch, TRUNK + 1, count);
    for (size_t s = 0; (s = heaviest(self, parent, weight)) < count;) {
        double own = (double)(width_of(nodes, s) * height_of(nodes, s));
        size_t lightest = 0;
        for (size_t b = 1; b < BRANCHES; b++)
            lightest = loads[b] < loads[lightest] ? b : lightest;
        bool splits =
            weight[s] > weight[count] / BRANCHES && trunk + own < MOST_TRUNK * weight[count];
        self->branch[s] = (uint8_t)(splits ? TRUNK : lightest);
        *(splits ? &trunk : &loads[lightest]) += splits ? own : weight[s];
        // The many small ones that are left do not upset the balance.
        if (weight[s] < weight[count] / 1000)
            break;
    }
    for (size_t s = count; s-- > 0;)
        if (self->branch[s] > TRUNK)
            self->branch[s] = parent[s] < count && self->branch[parent[s]] != TRUNK
                                  ? self->branch[parent[s]]
                                  : (uint8_t)(s % BRANCHES);
}

sup_panels *sup_panels_create(sup_arena *arena, sup_supernodes nodes) {
    sup_arena *scratch = sup_arena_create(arena);
    size_t size = (size_t)nodes.first[nodes.count], *owner = SUP_NEW(scratch, size_t, size),
           *place = SUP_NEW(scratch, size_t, size);
    sup_panels *self = SUP_NEW(arena, sup_panels, 1);
    *self = (sup_panels){nodes,
                         size,
                         .branch = SUP_NEW(arena, uint8_t, nodes.count),
                         SUP_NEW(arena, uint32_t, (size_t)nodes.row_start[nodes.count]),
                         .numbers = SUP_NEW(arena, float, (size_t)nodes.start[nodes.count]),
                         SUP_NEW(arena, double, size)};
    for (size_t s = 0; s < nodes.count; s++) {
        self->tallest = sup_size_max(self->tallest, (height_of(&nodes, s) + 7) / 8 * 8);
        for (long j = nodes.first[s]; j < nodes.first[s + 1]; j++)
            owner[j] = s;
    }
    find_branches(self, scratch, owner);
    for (uint32_t j = 0; j < size; j++) {
        place[j] = self->trunk_count;
        if (self->branch[owner[j]] == TRUNK)
            SUP_PUSH(arena, self->trunk, self->trunk_count, j);
    }
    for (size_t s = 0; s < nodes.count; s++)
        for (long k = nodes.row_start[s]; k < nodes.row_start[s + 1]; k++) {
            size_t j = (size_t)nodes.row[k], branch = self->branch[s];
            self->aim[k] = (uint32_t)(self->branch[owner[j]] == branch
                                          ? j
                                          : size + branch * self->trunk_count + place[j]);
        }
    self->sums = SUP_NEW(arena, double, size + BRANCHES * self->trunk_count);
    self->work = SUP_NEW(arena, double, BRANCHES * self->tallest);
    sup_arena_destroy(scratch);
    return self;
}

// What would be subnormal is dropped, as some processors are slow at those.
SUP_VECTORISED static void round_column(size_t count, const double *restrict from,
                                        float *restrict to) {
    for (size_t i = 0; i < count; i++)
        to[i] = (float)(fabs(from[i]) > 1e-35 ? from[i] : 0);
}

bool sup_panels_load(sup_panels *self, const double *numbers) {
    const sup_supernodes *nodes = &self->nodes;
    bool fits = true;
#pragma omp parallel for schedule(dynamic, 16) reduction(&& : fits)
    for (size_t s = 0; s < nodes->count; s++)
        for (size_t j = 0, height = height_of(nodes, s); j < width_of(nodes, s); j++) {
            size_t at = (size_t)nodes->start[s] + j * height + j;
            fits = fits && numbers[at] > 1e-20 && numbers[at] < 1e20;
            self->inverses[(size_t)nodes->first[s] + j] = 1 / numbers[at];
            round_column(height - j, numbers + at, self->numbers + at);
        }
    return fits;
}

// Columns are too short for the processor to see the next ones coming.
SUP_KERNEL void fetch(const float *numbers, ptrdiff_t ahead, size_t count) {
    for (size_t k = 0; k < count; k += 64 / sizeof *numbers)
        __builtin_prefetch(numbers + k + ahead, 0, 2);
}

// Both take WIDE columns at once, and so go over y a quarter as often.
SUP_KERNEL void forward_columns(size_t count, size_t j, size_t height, const float *restrict L,
                                const double *restrict inverses, double *restrict y) {
    double x[WIDE];
    fetch(L + j * height, AHEAD, count * height);
    for (size_t c = 0; c < count; c++) {
        for (size_t k = 0; k < c; k++)
            y[j + c] -= L[(j + k) * height + j + c] * x[k];
        x[c] = y[j + c] *= inverses[j + c];
    }
#pragma omp simd
    for (size_t i = j + count; i < height; i++)
#pragma GCC unroll 4
        for (size_t c = 0; c < count; c++)
            y[i] -= L[(j + c) * height + i] * x[c];
}

SUP_KERNEL void backward_columns(size_t count, size_t j, size_t height, const float *restrict L,
                                 const double *restrict inverses, double *restrict y) {
    const float *first = L + j * height;
    size_t stride = count == WIDE ? height : 0;
    fetch(first, -AHEAD, count * height);
    double a = 0, b = 0, c = 0, d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
    for (size_t i = j + count; i < height; i++) {
        a += first[i] * y[i];
        b += first[stride + i] * y[i];
        c += first[2 * stride + i] * y[i];
        d += first[3 * stride + i] * y[i];
    }
    double sums[WIDE] = {a, b, c, d};
    for (size_t k = count; k-- > 0;) {
        for (size_t i = k + 1; i < count; i++)
            sums[k] += first[k * height + j + i] * y[j + i];
        y[j + k] = (y[j + k] - sums[k]) * inverses[j + k];
    }
}

SUP_VECTORISED static void forward(const sup_panels *self, size_t branch) {
    const sup_supernodes *nodes = &self->nodes;
    double *y = self->work + branch % BRANCHES * self->tallest;
    for (size_t s = 0; s < nodes->count; s++) {
        if (self->branch[s] != branch)
            continue;
        size_t width = width_of(nodes, s), height = height_of(nodes, s), j = 0;
        const uint32_t *aim = self->aim + nodes->row_start[s];
        const float *L = self->numbers + nodes->start[s];
        for (size_t i = 0; i < height; i++)
            y[i] = self->sums[aim[i]];
        for (; j + WIDE <= width; j += WIDE)
            forward_columns(WIDE, j, height, L, self->inverses + nodes->first[s], y);
        for (; j < width; j++)
            forward_columns(1, j, height, L, self->inverses + nodes->first[s], y);
        for (size_t i = 0; i < height; i++)
            self->sums[aim[i]] = y[i];
    }
}

SUP_VECTORISED static void backward(const sup_panels *self, size_t branch) {
    const sup_supernodes *nodes = &self->nodes;
    double *y = self->work + branch % BRANCHES * self->tallest;
    for (size_t s = nodes->count; s-- > 0;) {
        if (self->branch[s] != branch)
            continue;
        size_t width = width_of(nodes, s), height = height_of(nodes, s), j = width;
        const float *L = self->numbers + nodes->start[s];
        for (size_t i = 0; i < height; i++)
            y[i] = self->sums[nodes->row[(size_t)nodes->row_start[s] + i]];
        for (; j >= WIDE; j -= WIDE)
            backward_columns(WIDE, j - WIDE, height, L, self->inverses + nodes->first[s], y);
        for (; j > 0; j--)
            backward_columns(1, j - 1, height, L, self->inverses + nodes->first[s], y);
        memcpy(self->sums + nodes->first[s], y, width * sizeof *y);
    }
}

void sup_panels_solve(sup_panels *self, double *x) {
    double *shares = self->sums + self->size;
    memcpy(self->sums, x, self->size * sizeof *x);
    memset(shares, 0, BRANCHES * self->trunk_count * sizeof *x);
#pragma omp parallel for schedule(dynamic)
    for (size_t branch = 0; branch < BRANCHES; branch++)
        forward(self, branch);
    for (size_t k = 0; k < BRANCHES * self->trunk_count; k++)
        self->sums[self->trunk[k % self->trunk_count]] += shares[k];
    forward(self, TRUNK);
    backward(self, TRUNK);
#pragma omp parallel for schedule(dynamic)
    for (size_t branch = 0; branch < BRANCHES; branch++)
        backward(self, branch);
    memcpy(x, self->sums, self->size * sizeof *x);
}
