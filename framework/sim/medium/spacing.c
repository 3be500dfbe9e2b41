// How evenly a body's particles lie (Li 2025, Figure 5.20).
#include "sim/medium/spacing.h"

#include "math/neighbours.h"

enum { SAMPLES = 4096 }; // at most so many particles are asked

// The mean and the standard deviation of the distance to the nearest other.
static sup_spacing survey(sup_arena *arena, size_t count, const sup_vec3 *points) {
    sup_tree tree = sup_tree_create(arena, count, points);
    size_t samples = sup_size_min(count, SAMPLES);
    double mean = 0, squares = 0;
    for (size_t k = 0; k < samples; k++) {
        double distances[2];
        sup_tree_nearest(&tree, points[k * count / samples], 2, (uint32_t[2]){0}, distances);
        double change = distances[1] - mean;
        mean += change / (double)(k + 1);
        squares += change * (distances[1] - mean);
    }
    return (sup_spacing){mean, sqrt(squares / (double)samples)};
}

sup_spacing sup_medium_spacing(sup_medium *medium, sup_arena *arena, size_t body) {
    if (sup_medium_fault(medium))
        return (sup_spacing){NAN, NAN};
    sup_subject now = sup_medium_subject(medium, body, false);
    size_t count = now.table->point_count - now.waiting;
    if (count < 2)
        return (sup_spacing){NAN, NAN};
    sup_arena *scratch = sup_arena_create(arena);
    sup_vec3 *points = SUP_NEW(scratch, sup_vec3, count);
    for (size_t p = 0; p < count; p++)
        points[p] = sup_vec_add(now.table->rule.points[p], now.q[p]);
    sup_spacing spacing = survey(scratch, count, points);
    sup_arena_destroy(scratch);
    return spacing;
}
