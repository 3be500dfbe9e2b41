// Products with a table of shape function values.
#include "sim/map.h"

#include <string.h>

#include "core/memory.h"
#include "math/dense.h"

enum { CHUNK = 128, SPAN = 256, LANES = 4, AHEAD = 512 };

typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

static size_t node_at(const sup_map *map, size_t p, size_t k) {
    return map->node ? (size_t)map->node[p * map->width + k] : k;
}

static bool is_zero(size_t size, const double *item) {
    bool zero = true;
    for (size_t c = 0; c < size; c++)
        zero = zero && item[c] == 0;
    return zero;
}

// BLAS is slow at a product with three columns. `parts` holds them one after another.
SUP_VECTORISED static void apply_rows(size_t count, size_t width, size_t span, const double *values,
                                      const double (*parts)[SPAN], sup_vec3 *field) {
    for (size_t p = 0; p < count; p++) {
        const double *row = values + p * width;
        lanes sums[3] = {0};
        size_t k = 0;
        for (; k + LANES <= span; k += LANES) {
            __builtin_prefetch(row + k + AHEAD);
            for (int i = 0; i < 3; i++)
                sums[i] += *(const lanes *)(row + k) * *(const lanes *)(parts[i] + k);
        }
        for (int i = 0; i < 3; i++) {
            double sum = (sums[i][0] + sums[i][2]) + (sums[i][1] + sums[i][3]);
            for (size_t j = k; j < span; j++)
                sum += row[j] * parts[i][j];
            field[p].e[i] += sum;
        }
    }
}

static void apply_dense(const sup_map *map, size_t start, size_t end, const sup_vec3 *q,
                        sup_vec3 *field) {
    _Alignas(64) double parts[3][SPAN];
    memset(field + start, 0, (end - start) * sizeof *field);
    for (size_t first = 0; first < map->width; first += SPAN) {
        size_t span = sup_size_min(SPAN, map->width - first);
        for (size_t k = 0; k < span; k++)
            for (int i = 0; i < 3; i++)
                parts[i][k] = q[first + k].e[i];
        apply_rows(end - start, map->width, span, map->value + start * map->width + first,
                   (const double(*)[SPAN])parts, field + start);
    }
}

sup_vec3 sup_map_point(const sup_map *map, size_t p, const sup_vec3 *q) {
    sup_vec3 sum = {0};
    for (size_t k = 0; k < map->width; k++)
        sum = sup_vec_step(sum, map->value[p * map->width + k], q[node_at(map, p, k)]);
    return sum;
}

void sup_map_push(const sup_map *map, size_t p, sup_vec3 item, sup_vec3 *sums) {
    for (size_t k = 0; k < map->width; k++) {
        sup_vec3 *sum = &sums[node_at(map, p, k)];
        *sum = sup_vec_step(*sum, map->value[p * map->width + k], item);
    }
}

void sup_map_apply(const sup_map *map, const sup_vec3 *q, sup_vec3 *field) {
#pragma omp parallel for schedule(static) if (map->count * map->width > 50000)
    for (size_t start = 0; start < map->count; start += CHUNK) {
        size_t end = sup_size_min(start + CHUNK, map->count);
        if (!map->node)
            apply_dense(map, start, end, q, field);
        for (size_t p = start; p < end && map->node; p++)
            field[p] = sup_map_point(map, p, q);
    }
}

SUP_VECTORISED static void gather_vectors(const sup_map *map, const double *items,
                                          double *restrict sums) {
    for (size_t p = 0; p < map->count; p++) {
        const double *row = map->value + p * map->width;
        double x = items[3 * p], y = items[3 * p + 1], z = items[3 * p + 2];
        if (x == 0 && y == 0 && z == 0)
            continue;
#pragma omp simd
        for (size_t k = 0; k < map->width; k++) {
            sums[3 * k] += row[k] * x;
            sums[3 * k + 1] += row[k] * y;
            sums[3 * k + 2] += row[k] * z;
        }
    }
}

void sup_map_gather(const sup_map *map, size_t size, const double *items, double *sums) {
    if (!map->node && size == 3) {
        gather_vectors(map, items, sums);
        return;
    }
    for (size_t p = 0; p < map->count; p++) {
        if (is_zero(size, items + p * size))
            continue;
        for (size_t k = 0; k < map->width; k++)
            for (size_t c = 0; c < size; c++)
                sums[node_at(map, p, k) * size + c] +=
                    map->value[p * map->width + k] * items[p * size + c];
    }
}

double *sup_map_work(const sup_map *map, sup_arena *arena, size_t size) {
    size_t n = map->node ? 0 : map->width;
    return SUP_NEW(arena, double, n *n *size + CHUNK * n * (size + 1));
}

static void dense_products(const sup_map *map, const sup_pattern *pattern, size_t size,
                           const double *items, double *work, double *matrix) {
    size_t n = map->width, rows = 0;
    double *sum = work, *values = sum + n * n * size, *weighted = values + CHUNK * n, beta = 0;
    for (size_t p = 0; p < map->count; p++) {
        if (!is_zero(size, items + p * size)) {
            memcpy(values + rows * n, map->value + p * n, n * sizeof(double));
            for (size_t b = 0; b < n; b++)
                for (size_t c = 0; c < size; c++)
                    weighted[(rows * n + b) * size + c] =
                        map->value[p * n + b] * items[p * size + c];
            rows++;
        }
        if (rows == CHUNK || (rows > 0 && p + 1 == map->count)) {
            // Panels of rows, so that little of the lower triangle is computed.
#pragma omp parallel for schedule(dynamic)
            for (size_t a = 0; a < n; a += 32)
                sup_gemm(SUP_AT_B, sup_size_min(32, n - a), (n - a) * size, rows, values + a, n,
                         weighted + a * size, n * size, beta, sum + (a * n + a) * size, n * size);
            beta = 1;
            rows = 0;
        }
    }
    for (size_t a = 0; a < n && beta > 0; a++)
        sup_axpy((n - a) * size, 1, sum + (a * n + a) * size, matrix + pattern->start[a] * size);
}

void sup_map_products(const sup_map *map, const sup_pattern *pattern, size_t size,
                      const double *items, double *work, double *matrix) {
    if (!map->node) {
        dense_products(map, pattern, size, items, work, matrix);
        return;
    }
    for (size_t p = 0; p < map->count; p++) {
        const double *value = map->value + p * map->width;
        for (size_t j = 0; j < map->width && !is_zero(size, items + p * size); j++)
            for (size_t k = 0; k < map->width; k++) {
                size_t a = node_at(map, p, j), b = node_at(map, p, k);
                ptrdiff_t entry = a <= b ? sup_pattern_find(pattern, a, b) : -1;
                if (entry >= 0)
                    sup_axpy(size, value[j] * value[k], items + p * size,
                             matrix + (size_t)entry * size);
            }
    }
}
