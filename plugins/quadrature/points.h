// What the quadratures share: how many points to use, and a `create` that keeps that number.
#ifndef SUP_QUADRATURE_POINTS_H
#define SUP_QUADRATURE_POINTS_H

#include "math/section.h"
#include "supple/quadrature.h"

#define SUP_POINTS_PARAM                                                                           \
    {                                                                                              \
        "points", SUP_INTEGER, NULL, "[1, 1e7]", NULL,                                             \
            "about how many; by default 60 for each shape function, and at least 4,096; in a "     \
            "plane, 30 and 1,024"                                                                  \
    }

// Too few points soften a body, since the basis finds deformations that fall between them.
static inline double sup_points_default(const sup_body *body) {
    double functions = (double)body->functions;
    return sup_is_plane(body->solid) ? sup_max(30 * functions, 1024)
                                     : sup_max(60 * functions, 4096);
}

static inline void *sup_points_create(const sup_setup *setup) {
    size_t *points = SUP_NEW(setup->arena, size_t, 1);
    *points = (size_t)sup_param_or(setup, "points", sup_points_default(setup->body));
    return points;
}

// Gives each point an equal share of the body's volume.
static inline sup_rule sup_rule_even(const sup_setup *setup, size_t count, sup_vec3 *points) {
    sup_rule rule = {count, points, SUP_NEW(setup->arena, double, count)};
    for (size_t p = 0; p < count; p++)
        rule.weights[p] = setup->body->solid->volume / (double)count;
    return rule;
}

#endif
