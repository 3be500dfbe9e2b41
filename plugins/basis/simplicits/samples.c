// Samples of a body for the Monte Carlo integrals of Simplicits (Modi et al. 2024, equation 4).
#include "samples.h"

#include "core/memory.h"
#include "math/neighbours.h"
#include "math/section.h"

sup_skin_pool sup_skin_pool_create(const sup_body *body, sup_arena *arena) {
    const sup_solid *solid = body->solid;
    sup_matter *matter = SUP_NEW(arena, sup_matter, solid->count);
    sup_field *ramp = SUP_NEW(arena, sup_field, solid->count);
    sup_body_matter(body, solid->count, solid->points, matter);
    sup_body_ramp(body, solid->count, solid->points, ramp, NULL);
    size_t moving = 0;
    double square = 0;
    for (size_t i = 0; i < solid->count; i++) {
        moving += ramp[i].value > 0;
        square += ramp[i].value * ramp[i].value;
    }
    sup_skin_pool result = {0, SUP_NEW(arena, sup_skin_sample, moving), sup_is_plane(solid)};
    if (moving == 0)
        return result;
    double gain = sqrt((double)moving / square);
    sup_skin_frame frame = sup_skin_frame_of(solid);
    const uint32_t *order = sup_tree_create(arena, solid->count, solid->points).order;
    for (size_t place = 0; place < solid->count; place++) {
        size_t i = order[place];
        if (!(ramp[i].value > 0))
            continue;
        sup_skin_sample *sample = &result.samples[result.count++];
        *sample = (sup_skin_sample){.ramp = (float)(gain * ramp[i].value),
                                    .mu = (float)matter[i].mu,
                                    .lambda = (float)matter[i].lambda};
        sup_vec3 x = sup_skin_frame_apply(frame, solid->points[i]);
        for (size_t k = 0; k < 3; k++) {
            sample->x[k] = (float)x.e[k];
            sample->ramp_gradient[k] = (float)(gain * ramp[i].gradient.e[k] / frame.scale);
        }
    }
    return result;
}
