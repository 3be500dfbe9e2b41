// The photographs of a data set, and the cameras that took them.
#ifndef SUP_NERF_VIEWS_H
#define SUP_NERF_VIEWS_H

#include "core/text.h"

// OpenCV's model. The first two are over the image's width and height, so they hold at any size.
typedef struct sup_lens {
    double focal[2], center[2];
    double radial[4], tangential[2];
} sup_lens;

typedef struct sup_view {
    const char *path;
    sup_vec3 eye;
    sup_mat3 axes; // its columns point right, up and backward
    sup_lens lens;
    int width, height;
    const uint8_t *pixels; // once loaded: rows from the top, of sRGB times alpha, and alpha
} sup_view;

typedef struct sup_views {
    const char *path; // of the JSON file that lists the training views
    sup_view *all;    // the first `training` are trained on, and the rest held out
    size_t count, training;
    size_t missing;            // frames left out, since their image is absent
    const char *first_missing; // as the file names it
    const char **files;        // all that were read, ending with NULL
    bool has_test_file;
    sup_box extent; // that holds the whole scene; endless unless the file has `aabb_scale`
    sup_vec3 up;
} sup_views;

// Whether a folder holds a data set, or a file that starts with `head` lists one.
bool sup_views_recognise(const char *path, sup_bytes head);
// Reads the cameras and the size of each image, but no pixels.
bool sup_views_read(sup_context *context, sup_arena *arena, const char *path, sup_views *views);

// Of a PNG or JPEG image: sets the view's size from the header.
bool sup_view_measure(sup_context *context, sup_arena *arena, sup_view *view);
// Loads the pixels, averaged down until no side is over `longest`.
bool sup_view_load(sup_context *context, sup_arena *arena, sup_view *view, int longest);

// From the ideal image plane, at a distance of 1 and with y down, to where the lens puts a point.
static inline void sup_lens_distort(const sup_lens *lens, const double *ideal, double *seen) {
    const double *k = lens->radial, *p = lens->tangential;
    double x = ideal[0], y = ideal[1], rr = x * x + y * y,
           swell = 1 + rr * (k[0] + rr * (k[1] + rr * (k[2] + rr * k[3])));
    seen[0] = x * swell + 2 * p[0] * x * y + p[1] * (rr + 2 * x * x);
    seen[1] = y * swell + 2 * p[1] * x * y + p[0] * (rr + 2 * y * y);
}

// The unit direction through the centre of a pixel.
static inline sup_vec3 sup_view_direction(const sup_view *view, int column, int row) {
    const sup_lens *lens = &view->lens;
    double x = ((column + 0.5) / view->width - lens->center[0]) / lens->focal[0],
           y = ((row + 0.5) / view->height - lens->center[1]) / lens->focal[1];
    double ideal[2] = {x, y}, seen[2], error = 1;
    for (int i = 0; i < 20 && error > 1e-6; i++) {
        sup_lens_distort(lens, ideal, seen);
        error = fabs(x - seen[0]) + fabs(y - seen[1]);
        ideal[0] = sup_clamp(ideal[0] + x - seen[0], -1e3, 1e3);
        ideal[1] = sup_clamp(ideal[1] + y - seen[1], -1e3, 1e3);
    }
    return sup_vec_unit(sup_mat_apply(view->axes, sup_vec(ideal[0], -ideal[1], -1)));
}

// Where a point appears, from 0 to 1 across and down the image; false if it is out of sight.
static inline bool sup_view_project(const sup_view *view, sup_vec3 point, double *at) {
    sup_vec3 own = sup_mat_apply(sup_mat_transpose(view->axes), sup_vec_sub(point, view->eye));
    double ideal[2] = {own.x / -own.z, own.y / own.z}, seen[2];
    sup_lens_distort(&view->lens, ideal, seen);
    for (int i = 0; i < 2; i++) {
        at[i] = view->lens.center[i] + view->lens.focal[i] * seen[i];
        // Far off the axis, the lens's polynomial folds points back into the image.
        if (!(at[i] >= 0 && at[i] < 1 && fabs(view->lens.focal[i] * ideal[i]) < 1))
            return false;
    }
    return own.z < 0;
}

#endif
