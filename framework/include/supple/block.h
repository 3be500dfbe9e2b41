// Materials and return maps are called for a block of points at a time. These are their arrays,
// component-major so that a loop over the points vectorises.
#ifndef SUPPLE_BLOCK_H
#define SUPPLE_BLOCK_H

#include "supple/algebra.h"

// Points in a block.
enum { SUP_BLOCK = 32 };

// e[component][point]
typedef struct sup_vec3_block {
    _Alignas(64) double e[3][SUP_BLOCK];
} sup_vec3_block;

// e[3 row + column][point]
typedef struct sup_mat3_block {
    _Alignas(64) double e[9][SUP_BLOCK];
} sup_mat3_block;

SUP_KERNEL sup_vec3 sup_block_vector(const sup_vec3_block *block, int p) {
    return sup_vec(block->e[0][p], block->e[1][p], block->e[2][p]);
}

SUP_KERNEL void sup_block_set_vector(sup_vec3_block *block, int p, sup_vec3 v) {
    block->e[0][p] = v.x;
    block->e[1][p] = v.y;
    block->e[2][p] = v.z;
}

SUP_KERNEL sup_mat3 sup_block_get(const sup_mat3_block *block, int p) {
    return (sup_mat3){{{block->e[0][p], block->e[1][p], block->e[2][p]},
                       {block->e[3][p], block->e[4][p], block->e[5][p]},
                       {block->e[6][p], block->e[7][p], block->e[8][p]}}};
}

SUP_KERNEL void sup_block_set(sup_mat3_block *block, int p, sup_mat3 A) {
#pragma GCC unroll 9
    for (int k = 0; k < 9; k++)
        block->e[k][p] = A.e[k / 3][k % 3];
}

// The matrix whose entry k, counted as in a block, is 1 and whose others are 0.
SUP_KERNEL sup_mat3 sup_mat_unit(int k) {
    return (sup_mat3){
        {{k == 0, k == 1, k == 2}, {k == 3, k == 4, k == 5}, {k == 6, k == 7, k == 8}}};
}

#endif
