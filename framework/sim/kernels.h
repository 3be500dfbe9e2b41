// The loops over a block of points for global bases, built once for each instruction set.
#ifndef SUP_SIM_KERNELS_H
#define SUP_SIM_KERNELS_H

#include "supple/material.h"

// One number for each point of a block.
typedef struct sup_row {
    _Alignas(64) double e[SUP_BLOCK];
} sup_row;

// A dense block is rows [functions][3] of gradients. A skinned block is rows [3] of anchors, then
// rows [weights][4] of gradients and of the value over the body's size; its coefficients are
// [weights][4], for the weight times each part of the anchor. Sums are [coefficients][3][lanes].
typedef struct sup_kernels {
    const char *name;
    size_t lanes;
    void (*dense_forward)(size_t functions, const sup_row *block, const sup_vec3 *q,
                          sup_mat3_block *H);
    void (*dense_backward)(size_t functions, const sup_row *block, const sup_mat3_block *P,
                           double *sums);
    void (*skinned_forward)(size_t weights, const sup_row *block, const sup_vec3 *q,
                            sup_mat3_block *H);
    void (*skinned_backward)(size_t weights, const sup_row *block, const sup_mat3_block *P,
                             double *sums);
} sup_kernels;

// The widest that the processor has, or narrower ones that SUPPLE_SIMD names: avx2 or portable.
const sup_kernels *sup_kernels_choose(void);

extern const sup_kernels sup_kernels_portable, sup_kernels_avx2, sup_kernels_avx512;

#endif
