// Seeded random numbers: SplitMix64 (Steele, Lea and Flood 2014). A stream is one integer, so a
// parallel loop can give each item its own and stay independent of the thread count.
#ifndef SUP_CORE_RANDOM_H
#define SUP_CORE_RANDOM_H

#include <stdint.h>

#include "supple/algebra.h"

typedef struct sup_random {
    uint64_t state;
} sup_random;

// The stream as it will be after so many draws. A uniform number takes one, and a normal one two.
SUP_KERNEL sup_random sup_random_skip(sup_random random, uint64_t draws) {
    random.state += draws * 0x9E3779B97F4A7C15U;
    return random;
}

SUP_KERNEL uint64_t sup_random_next(sup_random *random) {
    *random = sup_random_skip(*random, 1);
    uint64_t z = random->state;
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31U);
}

static inline sup_random sup_random_create(uint64_t seed, uint64_t stream) {
    sup_random random = {seed};
    random.state = sup_random_next(&random) + stream;
    random.state = sup_random_next(&random);
    return random;
}

// In (0, 1).
SUP_KERNEL double sup_random_uniform(sup_random *random) {
    return ((double)(sup_random_next(random) >> 12U) + 0.5) * 0x1p-52;
}

// Mean 0, deviation 1.
SUP_KERNEL double sup_random_normal(sup_random *random) {
    double radius = sqrt(-2 * log(sup_random_uniform(random)));
    return radius * cos(2 * SUP_PI * sup_random_uniform(random));
}

static inline sup_vec3 sup_random_point(sup_random *random, sup_box box) {
    sup_vec3 point;
    for (int i = 0; i < 3; i++)
        point.e[i] = box.min.e[i] + sup_random_uniform(random) * (box.max.e[i] - box.min.e[i]);
    return point;
}

#endif
