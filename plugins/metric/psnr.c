// The peak signal-to-noise ratio of a picture, in decibels.
#include "supple/metric.h"

// What equal pictures score, in place of infinity.
static const double CEILING = 100;

static void *create(const sup_setup *setup) { return sup_alloc(setup->arena, 1, 1); }

static double compare(const void *self, const sup_picture *picture, const sup_picture *reference) {
    size_t count = 3 * (size_t)picture->width * (size_t)picture->height;
    uint64_t squares = 0;
    for (size_t k = 0; k < count; k++) {
        int64_t difference = picture->pixels[k] - reference->pixels[k];
        squares += (uint64_t)(difference * difference);
    }
    return sup_min(10 * log10(255.0 * 255 * (double)count / (double)squares), CEILING);
}

static const sup_metric_vtable vtable = {.compare = compare};

const sup_plugin sup_metric_psnr = {
    SUP_PLUGIN_HEAD,
    .kind = "metric",
    .name = "psnr",
    .summary = "the peak signal-to-noise ratio of the pictures against the reference's, in dB and "
               "at most 100; the mean over the frames after the first",
    .create = create,
    SUP_VTABLE(vtable),
};

SUP_EXPORT(&sup_metric_psnr)
