// A screen is a sheet, with two sides and no inside, for a law that lets points sink in. A point is
// through it if the way there from the point's home crosses it; a home is a recent place on the
// right side.
#ifndef SUP_CONTACT_SCREEN_H
#define SUP_CONTACT_SCREEN_H

#include "shape/hull.h"

typedef struct sup_screen sup_screen;

// From triangles.
const sup_screen *sup_screen_create(sup_arena *arena, const sup_hull *hull);
// The distance from the side that `home` is on. Beyond `horizon` it may be any value beyond that.
double sup_screen_distance(const sup_screen *sheet, sup_vec3 home, sup_vec3 point, double horizon,
                           sup_vec3 *normal);
// The home of a point that has come to rest at `point`.
sup_vec3 sup_screen_home(const sup_screen *sheet, sup_vec3 home, sup_vec3 point);

#endif
