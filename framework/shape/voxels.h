// What a solid keeps besides its public part: a lattice with one sample in each voxel.
#ifndef SUP_SHAPE_VOXELS_H
#define SUP_SHAPE_VOXELS_H

#include "math/grid.h"
#include "math/neighbours.h"
#include "shape/cuts.h"

// The voxels are grouped in cubic blocks. A block is one voxel, unless the shape fills so little of
// its box that only the blocks near it are sampled.
typedef struct sup_voxels {
    sup_solid solid; // first, so that a solid can be cast to this
    const sup_shape *shape;
    sup_lattice lattice, blocks;
    int split;         // voxels along a block
    int32_t *block;    // of each block: its place in `sample`, or -1; NULL if `split` is 1
    int32_t *sample;   // of each voxel, block after block, or -1 where its point is outside
    size_t *voxel;     // of each sample
    uint8_t *state;    // the sup_share of each block
    double *clearance; // of each sample: all within this distance is material
    bool scattered;    // much of it is thinner than a voxel, so that its samples share few faces
    sup_tree tree;
    size_t cut_count;
    const sup_cut *cuts;
} sup_voxels;

// Takes the samples of a bounded shape, which may be none; it leaves `state` and what follows it.
sup_voxels *sup_voxels_sample(sup_arena *arena, const sup_shape *shape, int dimensions);
// The sample in the voxel `offset` away from a sample's, or -1.
int32_t sup_voxels_beside(const sup_voxels *voxels, size_t sample, sup_index3 offset);
// Pairs of points in neighbouring voxels: a sample, and one that is outside. Returns how many.
size_t sup_voxels_rim(const sup_voxels *voxels, sup_arena *arena, sup_vec3 **inner,
                      sup_vec3 **outer);

// Whether the segment from a point to a sample runs through material.
bool sup_voxels_see(const sup_voxels *voxels, sup_vec3 point, double clearance, uint32_t sample);
// Fills in the solid's links and parts.
void sup_voxels_link(sup_voxels *voxels, sup_arena *arena);

#endif
