// The coefficients of a body at each frame, kept until its pictures are drawn. A long reel is in a
// file that has no name, and in single precision, so memory does not grow with the frames.
#ifndef SUP_SIM_REEL_H
#define SUP_SIM_REEL_H

#include <stdio.h>

#include "sim/subject.h"

typedef struct sup_reel {
    sup_context *context;
    sup_arena *arena;
    const char *folder; // that the file is in
    size_t functions, frames;
    size_t *waiting; // at each frame, as a subject has it
    sup_vec3 *q;     // [frames][functions]; with a file, the last frame that was read
    FILE *file;
} sup_reel;

// `frames` is how many it is to get. False after a failure, as are the others.
bool sup_reel_open(sup_reel *reel, sup_context *context, sup_arena *arena, const char *folder,
                   size_t functions, size_t frames);
bool sup_reel_add(sup_reel *reel, const sup_vec3 *q, size_t waiting);
// It lasts until the next call. NULL after a failure.
const sup_vec3 *sup_reel_frame(const sup_reel *reel, size_t frame);

#endif
