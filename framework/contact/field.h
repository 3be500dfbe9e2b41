// An obstacle's signed distance, in the place where it starts.
#ifndef SUP_CONTACT_FIELD_H
#define SUP_CONTACT_FIELD_H

#include "contact/pair.h"
#include "contact/screen.h"

// As one body sees it. In plane strain, contact's points have z = 0 and stand for the body's plane.
typedef struct sup_distance_field {
    const sup_shape *shape; // NULL if contact does not use the distance
    double z;
    sup_points outline; // of a bounded shape in that plane
    bool has_creases;   // its distance may be that of just one of two walls that meet
    // For a law that is no barrier, if it has no inside; and the first home of each vertex.
    const sup_screen *sheet;
    const sup_vec3 *homes;
} sup_distance_field;

// Where the distance is beyond `horizon`, any lesser value beyond `horizon` may be given.
double sup_field_distance(const sup_distance_field *field, sup_vec3 point, double horizon,
                          sup_vec3 *normal);
// The same for a vertex that may be through a sheet; `home` is NULL unless there is one.
double sup_field_depth(const sup_distance_field *field, const sup_vec3 *home, sup_vec3 point,
                       double horizon, sup_vec3 *normal);

// Near a crease, a formula's distance may be to a wall that is this many times as far as another.
enum { SUP_MOST_WALLS = 4, SUP_DOUBT = 4 };

typedef struct sup_wall {
    double distance;
    sup_vec3 normal; // its gradient, which in a shallow crease is not quite of length 1
} sup_wall;

// Given the wall of the distance, adds the others that may be within `reach` and meet it at a
// hollow crease, and returns how many there are in all. For a point inside, they are at right
// angles to each other, and their depths together are the way out.
int sup_field_walls(const sup_distance_field *field, sup_vec3 point, double reach,
                    sup_wall walls[SUP_MOST_WALLS]);
// As sup_pair_sweep, for a point.
double sup_field_sweep(const sup_distance_field *field, sup_vec3 from, sup_vec3 to,
                       sup_caution caution);

#endif
