// Two simplices: where they are closest, and how far they can move before they meet.
#ifndef SUP_CONTACT_PAIR_H
#define SUP_CONTACT_PAIR_H

#include "supple/plugin.h"

// A point and a point, a segment or a triangle; or two segments.
typedef struct sup_pair {
    int first, count; // the corners of the first simplex, and of both
    sup_vec3 x[4];
} sup_pair;

// The sum of weight[i] x[i] is distance times normal, and weight[i] normal is the distance's
// gradient. The weights of the first simplex add up to 1, and those of the second to -1.
typedef struct sup_closest {
    double distance;
    sup_vec3 normal;
    double weight[4];
} sup_closest;

sup_closest sup_pair_closest(const sup_pair *pair);

// How near a moving pair may come.
typedef struct sup_caution {
    double offset;  // the distance at which it touches
    double cushion; // it is stopped within about this of touching, or a tenth of where it began
    double limit;   // the time beyond which nothing matters
} sup_caution;

static inline double sup_caution_floor(sup_caution caution, double gap) {
    return sup_min(0.1 * gap, 0.5 * caution.cushion);
}

// A time up to the limit before which the pair does not touch, if its corners move steadily from
// `from` at time 0 to `to` at time 1.
double sup_pair_sweep(const sup_pair *from, const sup_pair *to, sup_caution caution);

// Whether a segment passes through a triangle, or in the plane z = 0 through a segment of two
// `corners`; and if so, where.
bool sup_segment_crosses(const sup_vec3 *ends, const sup_vec3 *cell, int corners, sup_vec3 *where);

#endif
