// An obstacle's signed distance, in the place where it starts.
#ifndef SUP_CONTACT_FIELD_H
#define SUP_CONTACT_FIELD_H

#include "contact/pair.h"
#include "shape/region.h"

// As one body sees it. In plane strain, contact's points have z = 0 and stand for the body's plane.
typedef struct sup_distance_field {
    const sup_shape *shape; // NULL if contact does not use the distance
    double z;
    sup_points outline; // of a bounded shape in that plane
} sup_distance_field;

// Where the distance is beyond `horizon`, any lesser value beyond `horizon` may be given.
double sup_field_distance(const sup_distance_field *field, sup_vec3 point, double horizon,
                          sup_vec3 *normal);
// As sup_pair_sweep, for a point.
double sup_field_sweep(const sup_distance_field *field, sup_vec3 from, sup_vec3 to,
                       sup_caution caution);

#endif
