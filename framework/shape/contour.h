// A surface for a shape that only tells inside from outside.
#ifndef SUP_SHAPE_CONTOUR_H
#define SUP_SHAPE_CONTOUR_H

#include "shape/voxels.h"

// Closed triangles that wind outward, about all that the samples found, in the scene's coordinates.
// The samples are in three dimensions.
sup_surface sup_contour_create(const sup_voxels *voxels, sup_arena *arena);

#endif
