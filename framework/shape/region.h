// The material of a body that lies in a region. Both are closed, so a region can hold just a face.
#ifndef SUP_SHAPE_REGION_H
#define SUP_SHAPE_REGION_H

#include "shape/solid.h"

typedef struct sup_points {
    size_t count;
    sup_vec3 *points;
} sup_points;

// How near to a region's surface a point of this solid counts as on it.
double sup_region_slack(const sup_solid *solid);

// The mean of some points, rounded to a millionth of the solid's size or so, for people to read.
sup_vec3 sup_points_center(const sup_solid *solid, sup_points points);

// The points that stand for these: the same, or in plane strain a copy that lies in the plane.
sup_points sup_points_section(const sup_solid *solid, sup_arena *arena, sup_points points);

// Keeps the points that the region covers.
void sup_region_filter(const sup_solid *solid, const sup_shape *region, sup_points *points);
// About `wanted` points spread evenly over the material in the region; none if there is none.
sup_points sup_region_points(const sup_solid *solid, const sup_shape *region, sup_arena *arena,
                             size_t wanted);
// The points of a lattice, aligned to the body's box, that are in the body and in the region, which
// may be NULL. False if the lattice has too many points.
bool sup_region_lattice(const sup_solid *solid, const sup_shape *region, sup_arena *arena,
                        double spacing, sup_points *points);
// Adds the region's flat faces that are normal to an axis and cross the body's box.
void sup_region_planes(const sup_solid *solid, const sup_shape *region, sup_arena *arena,
                       sup_planes *planes);

#endif
