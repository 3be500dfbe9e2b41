// From views to a trained field, and the file that holds one.
#ifndef SUP_NERF_TRAIN_H
#define SUP_NERF_TRAIN_H

#include "rays.h"

typedef struct sup_training {
    uint32_t steps, resolution;
    sup_box bounds; // empty to find them from the views
} sup_training;

// How a field came about.
typedef struct sup_field_record {
    uint32_t trained, held_out, steps;
    uint32_t width, height; // of the first held-out view, as it was compared
    uint32_t has_test_file;
    double psnr; // the mean over the held-out views
    sup_vec3 up;
} sup_field_record;

typedef struct sup_trained {
    sup_radiance_field field;
    const uint8_t *clear; // for each node, whether cameras saw through it
    sup_field_record record;
} sup_trained;

// The views must be loaded. Those held out are used for the record's PSNR and nothing else.
bool sup_field_train(sup_context *context, sup_arena *arena, const sup_views *views,
                     sup_training training, sup_trained *trained);

// Before training: the box and shell to start with, and what is about them. Fails if the cameras
// give no scale.
bool sup_survey_scene(sup_context *context, const sup_views *views, sup_box bounds,
                      sup_field_grid *grid, sup_surroundings *about);
// After it: the PSNR of a view, and the nodes that the training views see through.
double sup_survey_psnr(sup_arena *arena, const sup_radiance_field *field,
                       const sup_surroundings *about, const sup_view *view, size_t most_pixels);
const uint8_t *sup_survey_clear(sup_arena *arena, const sup_radiance_field *field,
                                const sup_surroundings *about, const sup_views *views);

bool sup_stored_recognise(sup_bytes head);
sup_bytes sup_stored_write(sup_arena *arena, const sup_trained *trained);
// `path` is for messages. Nothing of the result lies in `bytes`.
bool sup_stored_read(sup_context *context, sup_arena *arena, const char *path, sup_bytes bytes,
                     sup_trained *trained);

#endif
