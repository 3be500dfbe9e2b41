// The random part of a batch. Each thread skips to its own place in one stream, so that a batch is
// the same on any number of threads, and on a device.
#ifndef SUP_SIMPLICITS_DRAWS_H
#define SUP_SIMPLICITS_DRAWS_H

#include "core/random.h"
#include "supple/plugin.h"

// A point of the body, in the network's coordinates.
typedef struct sup_skin_sample {
    float x[3];
    float ramp, ramp_gradient[3]; // scaled to a mean square of 1, being the first weight
    float mu, lambda;
} sup_skin_sample;

// Draws one sample from each of `count` equal runs of a pool that is not empty. That estimates an
// integral with less noise than independent draws do.
typedef struct sup_skin_pick_job {
    sup_random random;
    size_t available, count;
    const sup_skin_sample *pool;
    sup_skin_sample *samples;
} sup_skin_pick_job;

SUP_KERNEL void sup_skin_pick(const sup_skin_pick_job *job, size_t p) {
    sup_random random = sup_random_skip(job->random, p);
    double run = (double)job->available / (double)job->count;
    size_t index = (size_t)(run * ((double)p + sup_random_uniform(&random)));
    job->samples[p] = job->pool[index < job->available ? index : job->available - 1];
}

typedef struct sup_skin_transform_job {
    sup_random random;
    size_t weights, entry_count;
    unsigned char entries[12]; // those of a 3 x 4 matrix that are drawn; the others stay zero
    double deviation;
    float *transforms; // [transform][12][weight]
} sup_skin_transform_job;

// For weight j of one of the entries that are drawn.
SUP_KERNEL void sup_skin_transform_at(const sup_skin_transform_job *job, size_t row, size_t j) {
    sup_random random = sup_random_skip(job->random, 2 * (row * job->weights + j));
    size_t entry = 12 * (row / job->entry_count) + job->entries[row % job->entry_count];
    // The paper's body is one unit long, and here it is two, which doubles a translation.
    double scale = entry % 4 == 3 ? 2 * job->deviation : job->deviation;
    job->transforms[entry * job->weights + j] = (float)(scale * sup_random_normal(&random));
}

#endif
