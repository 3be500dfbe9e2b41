// A skinned basis at some points, kept as its weights. Applying a map waits mostly on memory, and
// this is a quarter of its size.
#ifndef SUP_SIM_BLEND_H
#define SUP_SIM_BLEND_H

#include <stddef.h>

#include "supple/block.h"

typedef struct sup_blend {
    size_t count, weights, functions;
    const double *transform;   // [4 weights][functions]
    double (*rows)[SUP_BLOCK]; // [blocks][3 + weights]: the anchors, then the weights
    sup_vec3 *raw;             // room for [4 weights] coefficients
} sup_blend;

// As sup_map_apply, and adds `rest`.
void sup_blend_place(const sup_blend *blend, const sup_vec3 *q, const sup_vec3 *rest,
                     sup_vec3 *positions);

#endif
