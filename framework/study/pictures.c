// Checks, reads and compares pictures.
#include "study/pictures.h"

#include <png.h>

#include "core/files.h"
#include "sim/film.h"
#include "sim/scenery.h"
#include "supple/metric.h"

const sup_measure *sup_pictures_metric(const sup_measures *measures) {
    for (size_t m = 0; m < measures->count; m++)
        if (sup_measure_takes_pictures(&measures->items[m]))
            return &measures->items[m];
    return NULL;
}

static bool leaves_pictures(const sup_case *trial) {
    const sup_node *formats = sup_node_get(sup_node_get(trial->scene, "output"), "formats");
    bool found = false;
    for (size_t k = 0; k < formats->count; k++)
        found = found || sup_string_equal(formats->items[k]->plugin->name, sup_default_picture());
    return found;
}

bool sup_pictures_suit_strips(const sup_plan *plan) {
    bool suit = !plan->reference_count && !plan->experiment->recording;
    for (size_t i = 0; suit && i < plan->count; i++)
        suit = leaves_pictures(plan->trials[i]) && sup_scenery_is_fixed(plan->trials[i]->scene);
    return suit;
}

static bool same_key(const sup_case *a, const sup_case *b, const char *key) {
    return sup_node_equal(
        sup_node_get(sup_node_get(sup_node_get(a->scene, "output"), "picture"), key),
        sup_node_get(sup_node_get(sup_node_get(b->scene, "output"), "picture"), key));
}

bool sup_pictures_check(sup_context *context, const sup_plan *plan) {
    const sup_measure *metric = sup_pictures_metric(&plan->experiment->measures);
    if (metric && plan->experiment->recording)
        return sup_fail_at(context, metric->position,
                           "'%s' compares pictures, and a recording has none; give a reference "
                           "that is simulated",
                           metric->name);
    for (size_t i = 0; metric && i < plan->count; i++) {
        const sup_case *trial = plan->trials[i], *other = trial->reference;
        if (!leaves_pictures(trial))
            return sup_fail_at(context, metric->position,
                               "'%s' compares pictures, and the run '%s' leaves none; add '%s' to "
                               "output.formats",
                               metric->name, trial->label, sup_default_picture());
        if (!sup_scenery_is_fixed(trial->scene))
            return sup_fail_at(context, metric->position,
                               "'%s' compares pictures, and each run would choose its own camera; "
                               "give output.picture.camera a 'position' and a 'target'",
                               metric->name);
        if (other && !(same_key(trial, other, "camera") && same_key(trial, other, "width") &&
                       same_key(trial, other, "height")))
            return sup_fail_at(
                context, metric->position,
                "'%s' compares pictures, and the reference has another camera, width "
                "or height than the run '%s'; give both the same",
                metric->name, trial->label);
    }
    return true;
}

bool sup_pictures_read(sup_context *context, sup_arena *arena, const char *runs,
                       const sup_case *trial, size_t frame, sup_picture *picture) {
    const sup_node *keys = sup_node_get(sup_node_get(trial->scene, "output"), "picture");
    *picture = (sup_picture){sup_format(arena, "%s/%s/" SUP_PICTURE_FOLDER, runs, trial->name),
                             .width = (int)sup_node_number(keys, "width"),
                             .height = (int)sup_node_number(keys, "height")};
    const char *path = sup_format(arena, "%s/frame_%04zu.png", picture->folder, frame);
    uint8_t *pixels = SUP_NEW(arena, uint8_t, 3 * (size_t)picture->width * (size_t)picture->height);
    picture->pixels = pixels;
    png_image image = {.version = PNG_IMAGE_VERSION};
    bool read = png_image_begin_read_from_file(&image, path) &&
                (int)image.width == picture->width && (int)image.height == picture->height;
    image.format = PNG_FORMAT_RGB;
    read = read && png_image_finish_read(&image, NULL, pixels, 0, NULL);
    png_image_free(&image);
    return read ||
           sup_fail(context, SUP_FAILED, "%s: it is not the picture that was planned", path);
}

bool sup_pictures_compare(sup_context *context, sup_arena *arena, const char *runs,
                          const sup_case *trial, const sup_instance *metric, double *series,
                          double *figure) {
    sup_sampling sampling = trial->sampling;
    series[0] = NAN;
    *figure = 0;
    for (size_t f = 1; f < sampling.count; f++) {
        sup_arena *scratch = sup_arena_create(arena);
        sup_picture both[2];
        if (!sup_pictures_read(context, scratch, runs, trial, f * sampling.stride, &both[0]) ||
            !sup_pictures_read(context, scratch, runs, trial->reference,
                               f * sampling.reference_stride, &both[1]))
            return false;
        for (int k = 0; k < 2; k++) {
            both[k].index = f;
            both[k].count = sampling.count;
            both[k].seconds = sampling.seconds;
        }
        series[f] = ((const sup_metric_vtable *)metric->plugin->vtable)
                        ->compare(metric->self, &both[0], &both[1]);
        *figure += series[f] / (double)(sampling.count - 1);
        sup_arena_destroy(scratch);
    }
    return true;
}
