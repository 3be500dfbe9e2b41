// Values on a lattice that may be turned or sheared, and the solid where they pass a level.
#ifndef SUP_MATH_RASTER_H
#define SUP_MATH_RASTER_H

#include "math/grid.h"

// Node (i, j, k) is at origin + axes (i, j, k). It is the centre of a voxel, so the raster reaches
// half a step beyond its outer nodes.
typedef struct sup_raster {
    sup_index3 nodes;
    sup_vec3 origin;
    sup_mat3 axes, inverse;
    float *values; // numbered as cells are, with k fastest
} sup_raster;

// All values start at 0.
sup_raster sup_raster_create(sup_arena *arena, sup_index3 nodes, sup_vec3 origin, sup_mat3 axes);
static inline sup_vec3 sup_raster_point(const sup_raster *raster, sup_index3 at) {
    return sup_vec_add(raster->origin,
                       sup_mat_apply(raster->axes, sup_vec(at.e[0], at.e[1], at.e[2])));
}
// Trilinear, or that of the point's voxel. Each is NaN beyond the raster.
double sup_raster_value(const sup_raster *raster, sup_vec3 point);
double sup_raster_nearest(const sup_raster *raster, sup_vec3 point);

// The nodes about a point, or about the nearest place within the raster, and their trilinear
// weights.
typedef struct sup_corners {
    size_t node[8];
    double weight[8];
} sup_corners;
sup_corners sup_raster_corners(const sup_raster *raster, sup_vec3 point);

// A bound on X . direction where the value is at least `level`: exact if the direction is normal to
// the raster's layers, and otherwise tight to within a step. It is -INFINITY if there is no such
// place.
double sup_raster_reach(const sup_raster *raster, double level, sup_vec3 direction);
sup_box sup_raster_bounds(const sup_raster *raster, double level);

#endif
