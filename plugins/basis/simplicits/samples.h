// The points of a body that a network of skinning weights is fitted on.
#ifndef SUP_SIMPLICITS_SAMPLES_H
#define SUP_SIMPLICITS_SAMPLES_H

#include "draws.h"
#include "supple/body.h"

// The network sees a point X at x = scale (X - center), which is within [-1, 1].
typedef struct sup_skin_frame {
    sup_vec3 center;
    double scale;
} sup_skin_frame;

static inline sup_skin_frame sup_skin_frame_of(const sup_solid *solid) {
    return (sup_skin_frame){sup_box_center(solid->bounds), 2 / solid->size};
}

static inline sup_vec3 sup_skin_frame_apply(sup_skin_frame frame, sup_vec3 point) {
    return sup_vec_scale(frame.scale, sup_vec_sub(point, frame.center));
}

// The body's samples that no pin holds, so that runs of them are close together.
typedef struct sup_skin_pool {
    size_t count;
    sup_skin_sample *samples;
    bool is_plane;
} sup_skin_pool;

sup_skin_pool sup_skin_pool_create(const sup_body *body, sup_arena *arena);

#endif
