// How well a global basis holds one quadratic displacement.
#ifndef SUP_EXPERIMENTS_QUADRATIC_H
#define SUP_EXPERIMENTS_QUADRATIC_H

#include "conformance/audit.h"
#include "sim/table.h"

static inline sup_vec3 quadratic(sup_vec3 X) {
    return sup_vec(X.x * X.y - X.y * X.y, 1 + X.x * X.x + X.z * X.y, X.z * X.z - X.x);
}

// The coefficients of the field that is nearest to `quadratic`.
static inline sup_vec3 *quadratic_fit(const sup_table *table, sup_arena *arena) {
    sup_rule rule = table->rule;
    size_t n = table->functions;
    sup_map map = table->map(table, arena, (sup_points){rule.count, rule.points}, NULL);
    sup_vec3 *q = SUP_NEW(arena, sup_vec3, n), *u = SUP_NEW(arena, sup_vec3, rule.count);
    double volume = 0;
    for (size_t p = 0; p < rule.count; p++)
        volume += rule.weights[p];
    for (int pass = 0; pass < 3; pass++) { // the functions are orthonormal only to round-off
        sup_map_apply(&map, q, u);
        for (size_t k = 0; k < rule.count * n; k++)
            q[k % n] = sup_vec_step(q[k % n], rule.weights[k / n] / volume * map.value[k],
                                    sup_vec_sub(quadratic(rule.points[k / n]), u[k / n]));
    }
    return q;
}

// The largest distance between the two, at the body's probes.
static inline double quadratic_miss(const sup_table *table, sup_arena *arena) {
    sup_points probes = table->object->probes;
    sup_map map = table->map(table, arena, probes, NULL);
    sup_vec3 *u = SUP_NEW(arena, sup_vec3, probes.count);
    sup_map_apply(&map, quadratic_fit(table, arena), u);
    double worst = 0;
    for (size_t p = 0; p < probes.count; p++)
        worst = sup_worse(worst, sup_vec_distance(u[p], quadratic(probes.points[p])));
    return worst;
}

#endif
