// The pictures of a report: a strip of frames for each run, and the weights of its basis.
#ifndef SUP_STUDY_GALLERY_H
#define SUP_STUDY_GALLERY_H

#include "study/plan.h"

enum { SUP_MOST_PANELS = 6 };

// Panels of one size, side by side.
typedef struct sup_strip {
    const char *label;
    size_t count;
    const char *captions[SUP_MOST_PANELS];
    int width, height; // of a panel
    uint8_t *pixels;   // [height][count][width][3]
} sup_strip;

typedef struct sup_gallery {
    sup_strip *motions, *weights;
    size_t motion_count, weight_count;
    const char *legend; // of the motions
} sup_gallery;

// From the folders under `runs`, for the first seed of each cell. What is missing is left out.
sup_gallery sup_gallery_create(sup_context *context, sup_arena *arena, const sup_plan *plan,
                               const char *runs);

#endif
