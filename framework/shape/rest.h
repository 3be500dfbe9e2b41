// What stands behind a sup_body: its zones of material, and the pins that its ramp vanishes on.
#ifndef SUP_SHAPE_REST_H
#define SUP_SHAPE_REST_H

#include "shape/solid.h"

// A body can have this many pins, so that a set of them is one word.
enum { SUP_MOST_PINS = 64 };

// Chooses material by what the body's own geometry holds at a point.
typedef struct sup_sieve {
    const sup_shape *shape; // the body's; NULL if the sieve passes everything
    double low, high;       // the closed range of values; infinite where it is not given
    size_t label_count;     // 0 for any label
    const double *labels;
} sup_sieve;

// What both the region and the sieve hold. The first zone is all that no other claims.
typedef struct sup_zone {
    const sup_shape *region; // NULL for everywhere
    sup_matter matter;
    sup_sieve sieve;
} sup_zone;

typedef struct sup_grip {
    const sup_shape *region;
    const bool *touches; // each part of the solid
} sup_grip;

typedef struct sup_rest {
    sup_body body; // first, so that a body can be cast to this
    size_t zone_count;
    const sup_zone *zones;
    const sup_grip *grips; // body.pin_count of them
} sup_rest;

bool sup_zone_holds(const sup_zone *zone, sup_vec3 point);
// The value of a shape that has values, or its label, at a point of the scene.
double sup_shape_value(const sup_shape *shape, sup_vec3 point, bool label);
// The last zone that holds the point.
size_t sup_rest_zone(const sup_rest *rest, sup_vec3 point);

// From the first pin, over the body's size; zero in a part that the pin does not touch.
sup_field sup_rest_pin_distance(const sup_rest *rest, sup_vec3 point);
// The harmonic sum of the distances from the pins, over the body's size, divided by the ramp. A
// polynomial times this and the ramp is a polynomial again by one flat pin, or between two. It is 1
// in a part that no pin touches, and 0 on a pin.
sup_field sup_rest_unramp(const sup_rest *rest, sup_vec3 point);

#endif
