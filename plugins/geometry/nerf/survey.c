// What the views tell of a scene before training, and of a field after it.
#include <stdlib.h>

#include "train.h"

enum {
    DEPTH_SIDE = 160,  // the most pixels along a side of a depth map
    WITNESSES = 2,     // the views that must see through a node; one may look through a pinhole
    SHADE_SLACK = 8,   // of 255, by which a plain backdrop may vary
    CLEAR_ALPHA = 128, // below which a pixel is background
};

static const double shell_thickness = 1.0 / 3;
// Of the distance from the cameras to what they look at: the least at which they see anything.
static const double nearest = 0.2;

static const uint8_t *pixel_at(const sup_view *view, int column, int row) {
    return view->pixels + 4 * ((size_t)row * (size_t)view->width + (size_t)column);
}

// Whether the scene is an object alone: masks cut it out, or the images' borders are of one colour.
static bool find_backdrop(const sup_views *views, sup_surroundings *about) {
    const uint8_t *first = views->all->pixels;
    size_t count = 0, clear = 0, plain = 0, sums[3] = {0};
    for (const sup_view *view = views->all; view < views->all + views->training; view++)
        for (int k = 0; k < 2 * (view->width + view->height); k++, count++) {
            int along = k / 2, down = along - view->width;
            const uint8_t *pixel = down < 0 ? pixel_at(view, along, k % 2 * (view->height - 1))
                                            : pixel_at(view, k % 2 * (view->width - 1), down);
            bool same = true;
            for (int c = 0; c < 3; c++)
                same = same && abs(pixel[c] - first[c]) <= SHADE_SLACK;
            for (int c = 0; c < 3 && same; c++)
                sums[c] += pixel[c];
            plain += same;
            clear += pixel[3] < CLEAR_ALPHA;
        }
    bool masked = 4 * clear > count;
    about->has_backdrop = !masked && 5 * plain > 4 * count;
    for (int c = 0; c < 3; c++)
        about->backdrop[c] = about->has_backdrop ? (float)sums[c] / (float)plain / 255 : 1;
    return masked || about->has_backdrop;
}

typedef struct rig {
    sup_vec3 focus;
    double distance;   // the mean from there to the cameras
    double wide, mean; // the tangents of half the field of view: the wider, and the geometric mean
} rig;

// The focus is the point nearest to all the cameras' axes. A slight pull toward a point ahead of
// them decides it where they are parallel.
static rig find_rig(const sup_views *views) {
    double share = 1 / (double)views->training, spread = 0, pull = 1e-3;
    const sup_view *end = views->all + views->training;
    sup_vec3 middle = {0}, back = {0}, sum = {0};
    for (const sup_view *view = views->all; view < end; view++) {
        middle = sup_vec_step(middle, share, view->eye);
        back = sup_vec_step(back, share, sup_mat_column(view->axes, 2));
    }
    sup_mat3 normal = sup_mat_scale(pull, sup_mat_identity());
    for (const sup_view *view = views->all; view < end; view++) {
        sup_vec3 axis = sup_mat_column(view->axes, 2), offset = sup_vec_sub(view->eye, middle);
        sup_mat3 across = sup_mat_mix(share, sup_mat_identity(), -share, sup_mat_outer(axis, axis));
        normal = sup_mat_add(normal, across);
        sum = sup_vec_add(sum, sup_mat_apply(across, offset));
        spread = sup_max(spread, sup_vec_norm(offset));
    }
    sum = sup_vec_step(sum, -4 * spread * pull, back);
    rig found = {sup_vec_add(middle, sup_mat_apply(sup_mat_inverse(normal), sum))};
    for (const sup_view *view = views->all; view < end; view++) {
        const double *focal = view->lens.focal;
        found.distance += share * sup_vec_distance(view->eye, found.focus);
        found.wide += share * 0.5 / sup_min(focal[0], focal[1]);
        found.mean += share * 0.5 / sqrt(focal[0] * focal[1]);
    }
    return found;
}

static size_t count_facing(const sup_views *views, sup_vec3 point) {
    size_t count = 0;
    for (const sup_view *view = views->all; view < views->all + views->training; view++)
        count += sup_vec_dot(sup_vec_sub(view->eye, point), sup_mat_column(view->axes, 2)) > 0;
    return count;
}

bool sup_survey_scene(sup_context *context, const sup_views *views, sup_box bounds,
                      sup_field_grid *grid, sup_surroundings *about) {
    rig cameras = find_rig(views);
    bool given = bounds.min.x < bounds.max.x, alone = find_backdrop(views, about);
    if (!given && !(cameras.distance > 1e-9 * sup_vec_norm(cameras.focus)))
        return sup_fail(context, SUP_BAD_INPUT,
                        "%s: all the cameras are at one point, so they show no depth", views->path);
    if (!given && 2 * count_facing(views, cameras.focus) <= views->training)
        return sup_fail(context, SUP_BAD_INPUT,
                        "%s: the cameras look away from each other; each 'transform_matrix' must "
                        "take a camera that looks along -z, with y up, to the world. If they do, "
                        "give 'bounds' about the object",
                        views->path);
    double half = cameras.distance * (alone ? 1.25 * cameras.wide : cameras.mean);
    *grid = (sup_field_grid){.box = bounds};
    about->extent = views->extent;
    for (int i = 0; i < 3; i++) {
        double *low = &grid->box.min.e[i], *high = &grid->box.max.e[i];
        *low = given ? *low : sup_max(cameras.focus.e[i] - half, views->extent.min.e[i]);
        *high = given ? *high : sup_min(cameras.focus.e[i] + half, views->extent.max.e[i]);
        if (!(*low < *high))
            return sup_fail(context, SUP_BAD_INPUT,
                            "%s: the cameras look at a place outside the cube of 'aabb_scale'; "
                            "raise that, or give 'bounds'",
                            views->path);
        if (!alone && (views->extent.min.e[i] < *low || views->extent.max.e[i] > *high))
            grid->shell = shell_thickness;
        about->extent.min.e[i] = sup_min(about->extent.min.e[i], *low);
        about->extent.max.e[i] = sup_max(about->extent.max.e[i], *high);
    }
    about->near = nearest * cameras.distance;
    return true;
}

static void trace(const sup_radiance_field *field, const sup_surroundings *about,
                  const sup_view *view, int column, int row, sup_field_ray *ray) {
    sup_ray_march(field, about, view->eye, sup_view_direction(view, column, row), 0.5, ray);
}

double sup_survey_psnr(sup_arena *arena, const sup_radiance_field *field,
                       const sup_surroundings *about, const sup_view *view, size_t most_pixels) {
    int stride = (int)ceil(sqrt((double)view->width * view->height / (double)(most_pixels + 1))),
        rows = (view->height + stride - 1) / stride, columns = (view->width + stride - 1) / stride;
    double *errors = SUP_NEW(arena, double, (size_t)rows), sum = 0;
#pragma omp parallel for schedule(dynamic)
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++) {
            sup_ray_sample samples[SUP_MOST_RAY_SAMPLES];
            sup_field_ray ray = {samples};
            trace(field, about, view, column * stride, row * stride, &ray);
            const uint8_t *pixel = pixel_at(view, column * stride, row * stride);
            for (int c = 0; c < 3; c++) {
                double error = sup_clamp(ray.colour[c] + ray.light * about->backdrop[c], 0, 1) -
                               (pixel[c] + (255.0 - pixel[3]) * about->backdrop[c]) / 255;
                errors[row] += error * error;
            }
        }
    for (int row = 0; row < rows; row++)
        sum += errors[row];
    return -10 * log10(sup_max(sum / (3.0 * rows * columns), 1e-10));
}

// Makes `view` smaller, and returns its depth at each pixel.
static const float *map_depth(sup_arena *arena, const sup_radiance_field *field,
                              const sup_surroundings *about, sup_view *view) {
    double shrink = sup_min(1, DEPTH_SIDE / sup_max(view->width, view->height));
    view->width = (int)ceil(shrink * view->width);
    view->height = (int)ceil(shrink * view->height);
    int count = view->width * view->height;
    float *depths = SUP_NEW(arena, float, (size_t)count);
#pragma omp parallel for schedule(dynamic, 64)
    for (int p = 0; p < count; p++) {
        sup_ray_sample samples[SUP_MOST_RAY_SAMPLES];
        sup_field_ray ray = {samples};
        trace(field, about, view, p % view->width, p / view->width, &ray);
        depths[p] = (float)ray.depth;
    }
    return depths;
}

// The least of the four depths about the point is taken, so that a slanting surface stays whole.
static bool sees_through(const sup_view *view, const float *depths, sup_vec3 point) {
    double at[2];
    if (!sup_view_project(view, point, at))
        return false;
    double distance = sup_vec_distance(point, view->eye);
    for (int c = 0; c < 4; c++) {
        int column = (int)sup_clamp(at[0] * view->width + (c % 2 ? 0.5 : -0.5), 0, view->width - 1),
            row = (int)sup_clamp(at[1] * view->height + (c < 2 ? 0.5 : -0.5), 0, view->height - 1);
        if (depths[row * view->width + column] <= distance)
            return false;
    }
    return true;
}

const uint8_t *sup_survey_clear(sup_arena *arena, const sup_radiance_field *field,
                                const sup_surroundings *about, const sup_views *views) {
    const sup_field_grid *grid = &field->grid;
    size_t count = sup_cells_count(grid->nodes);
    uint8_t *seen = SUP_NEW(arena, uint8_t, count);
    for (size_t v = 0; v < views->training; v++) {
        sup_arena *scratch = sup_arena_create(arena);
        sup_view view = views->all[v];
        const float *depths = map_depth(scratch, field, about, &view);
#pragma omp parallel for schedule(static, 4096)
        for (size_t n = 0; n < count; n++) {
            if (seen[n] == WITNESSES)
                continue;
            sup_vec3 point = sup_field_point(grid, sup_cell_index(grid->nodes, n));
            if (sup_box_distance(grid->box, point) > grid->cell)
                seen[n] = WITNESSES;
            else
                seen[n] += sees_through(&view, depths, point);
        }
        sup_arena_destroy(scratch);
    }
    for (size_t n = 0; n < count; n++)
        seen[n] = seen[n] == WITNESSES;
    return seen;
}
