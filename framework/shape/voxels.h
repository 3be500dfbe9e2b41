// What a solid keeps besides its public part: a lattice with one sample in each voxel.
#ifndef SUP_SHAPE_VOXELS_H
#define SUP_SHAPE_VOXELS_H

#include "math/grid.h"
#include "math/neighbours.h"
#include "shape/solid.h"

typedef struct sup_voxels {
    sup_solid solid; // first, so that a solid can be cast to this
    const sup_shape *shape;
    sup_lattice lattice;
    uint8_t *state;    // the sup_share of each voxel
    int32_t *sample;   // of each voxel, or -1 where its point is outside
    double *clearance; // of each sample: all within this distance is material
    sup_tree tree;
} sup_voxels;

// Whether the segment from a point to a sample runs through material.
bool sup_voxels_see(const sup_voxels *voxels, sup_vec3 point, double clearance, uint32_t sample);
// Fills in the solid's links and parts.
void sup_voxels_link(sup_voxels *voxels, sup_arena *arena);

#endif
