// The values of a body's shape functions at some points. Probes, springs, loads, contact and
// output all reach the unknowns through one of these.
#ifndef SUP_SIM_MAP_H
#define SUP_SIM_MAP_H

#include "math/symmetric.h"

typedef struct sup_map {
    size_t count, width;
    double *value; // [count][width]
    int32_t *node; // [count][width]; NULL if every point has all the functions, in order
} sup_map;

// field[p] = sum_a N_a(p) q[a]
void sup_map_apply(const sup_map *map, const sup_vec3 *q, sup_vec3 *field);
// The same at one point, and its transpose.
sup_vec3 sup_map_point(const sup_map *map, size_t p, const sup_vec3 *q);
void sup_map_push(const sup_map *map, size_t p, sup_vec3 item, sup_vec3 *sums);
// sums[a][c] += sum_p N_a(p) items[p][c], for c < size
void sup_map_gather(const sup_map *map, size_t size, const double *items, double *sums);
// matrix[a, b][c] += sum_p N_a(p) N_b(p) items[p][c], for c < size. `work` is from sup_map_work.
void sup_map_products(const sup_map *map, const sup_pattern *pattern, size_t size,
                      const double *items, double *work, double *matrix);
double *sup_map_work(const sup_map *map, sup_arena *arena, size_t size);

#endif
