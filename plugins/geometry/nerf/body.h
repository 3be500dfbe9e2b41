// The solid that a trained field shows.
#ifndef SUP_NERF_BODY_H
#define SUP_NERF_BODY_H

#include "math/raster.h"
#include "train.h"

typedef struct sup_field_body {
    sup_raster raster;   // on the field's nodes, at least 0 in the body
    uint8_t *shown;      // for each node, whether the cell above it is drawn
    size_t size, filled; // its nodes, and those that are in it since they are hidden
    size_t floaters;     // pieces that were dropped
} sup_field_body;

// Of all that is within `crop`; `threshold` is a density.
sup_field_body sup_field_body_create(sup_arena *arena, const sup_trained *trained, double threshold,
                                     sup_box crop);

#endif
