// The outside of a solid, from the triangles about its geometry: that surface, or in plane strain
// the outline where it crosses the plane.
#ifndef SUP_SHAPE_SKIN_H
#define SUP_SHAPE_SKIN_H

#include "shape/region.h"

typedef struct sup_skin {
    sup_points points; // they include the corners
    double area;       // without the faces of a slab that are normal to z; 0 if it is not known
} sup_skin;

sup_skin sup_solid_skin(const sup_solid *solid, sup_arena *arena);
// What frames show: the geometry's surface, or in plane strain the section, filled with triangles.
// Failing those, points on the boundary.
sup_surface sup_solid_display(const sup_solid *solid, sup_arena *arena);

#endif
