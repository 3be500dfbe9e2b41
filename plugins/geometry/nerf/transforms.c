// transforms.json, as the Blender scenes of NeRF, instant-ngp and Nerfstudio write it.
#include <string.h>
#include <strings.h>

#include "core/context.h"
#include "core/files.h"
#include "core/json.h"
#include "views.h"

enum { HOLD_EVERY = 8, FEWEST_VIEWS = 3 };

typedef struct reader {
    sup_context *context;
    sup_arena *arena;
    sup_views *views;
    size_t file_count;
    const char *path;
    json_t *root, *frame;
    const char *fault; // the first number that is none
} reader;

static bool is_listing(const char *path) {
    return strncasecmp(sup_path_name(path), "transforms", 10) == 0 &&
           sup_path_has_extension(path, ".json");
}

// The first file of this name, in any case; or with NULL, the first of any listing's name.
static const char *find_listing(sup_arena *arena, const char *folder, const char *name) {
    for (const char **path = sup_folder_list(arena, folder); path && *path; path++)
        if (name ? strcasecmp(sup_path_name(*path), name) == 0 : is_listing(*path))
            return *path;
    return NULL;
}

static const char *listing_of(sup_arena *arena, const char *folder) {
    const char *path = find_listing(arena, folder, "transforms_train.json");
    path = path ? path : find_listing(arena, folder, "transforms.json");
    return path ? path : find_listing(arena, folder, NULL);
}

bool sup_views_recognise(const char *path, sup_bytes head) {
    sup_arena *arena = sup_arena_root();
    if (!arena)
        return false;
    const char *text = sup_bytes_decode(arena, head).data;
    bool found = sup_path_is_folder(path)
                     ? listing_of(arena, path) != NULL
                     : !strstr(text, "\"bodies\"") &&
                           (is_listing(path) || (text[strspn(text, " \t\r\n")] == '{' &&
                                                 strstr(text, "\"transform_matrix\"")));
    sup_arena_destroy(arena);
    return found;
}

// A frame's own keys stand before those of the file.
static json_t *setting(const reader *r, const char *key) {
    json_t *value = json_object_get(r->frame, key);
    value = value ? value : json_object_get(r->root, key);
    return json_is_null(value) ? NULL : value;
}

static double number(reader *r, const char *key, double fallback) {
    const json_t *value = setting(r, key);
    if (value && !json_is_number(value) && !r->fault)
        r->fault = key;
    return json_is_number(value) ? json_number_value(value) : fallback;
}

static bool numbers_were_sound(const reader *r) {
    return !r->fault || sup_fail(r->context, SUP_BAD_INPUT, "'%s' is not a number", r->fault);
}

static bool read_pose(const reader *r, sup_view *view) {
    const json_t *matrix = json_object_get(r->frame, "transform_matrix");
    bool sound = json_array_size(matrix) == 3 || json_array_size(matrix) == 4;
    for (size_t k = 0; k < 12 && sound; k++) {
        const json_t *row = json_array_get(matrix, k / 4), *entry = json_array_get(row, k % 4);
        sound = json_array_size(row) == 4 && json_is_number(entry) &&
                fabs(json_number_value(entry)) < 1e30;
        *(k % 4 < 3 ? &view->axes.e[k / 4][k % 4] : &view->eye.e[k / 4]) = json_number_value(entry);
    }
    if (!sound)
        return sup_fail(r->context, SUP_BAD_INPUT,
                        "it needs a 'transform_matrix' of four rows of four numbers");
    // A camera within a scaled object has that scale in its matrix.
    view->axes = sup_mat_from_columns(sup_vec_unit(sup_mat_column(view->axes, 0)),
                                      sup_vec_unit(sup_mat_column(view->axes, 1)),
                                      sup_vec_unit(sup_mat_column(view->axes, 2)));
    return fabs(sup_mat_det(view->axes)) > 0.999 ||
           sup_fail(r->context, SUP_BAD_INPUT,
                    "the axes of its 'transform_matrix' are not at right angles");
}

static bool check_model(const reader *r) {
    static const char *const known[] = {"OPENCV", "PINHOLE", "SIMPLE_PINHOLE", "RADIAL",
                                        "SIMPLE_RADIAL"},
                             *const flags[] = {"is_fisheye", "latlong", "equirectangular",
                                               "ftheta_p0"};
    const char *model = json_string_value(setting(r, "camera_model"));
    for (size_t i = 0; i < SUP_COUNT(known); i++)
        model = sup_string_equal(model, known[i]) ? NULL : model;
    for (size_t i = 0; i < SUP_COUNT(flags); i++)
        model = setting(r, flags[i]) && !json_is_false(setting(r, flags[i])) ? flags[i] : model;
    return !model ||
           sup_fail(r->context, SUP_BAD_INPUT,
                    "the lens '%s' is not supported; undistort the images to a pinhole camera",
                    model);
}

// In pixels, or NaN if it is not given. An angle gives 0 unless it is between 0 and pi.
static double focal_length(reader *r, const char *length, const char *angle, double side) {
    double opening = number(r, angle, NAN);
    return number(r, length, opening <= 0 || opening >= SUP_PI ? 0 : side / 2 / tan(opening / 2));
}

static bool read_lens(reader *r, sup_view *view) {
    double w = number(r, "w", view->width), h = number(r, "h", view->height),
           fx = focal_length(r, "fl_x", "camera_angle_x", w),
           fy = focal_length(r, "fl_y", "camera_angle_y", h);
    view->lens =
        (sup_lens){{(isnan(fx) ? fy : fx) / w, (isnan(fy) ? fx : fy) / h},
                   {number(r, "cx", w / 2) / w, number(r, "cy", h / 2) / h},
                   {number(r, "k1", 0), number(r, "k2", 0), number(r, "k3", 0), number(r, "k4", 0)},
                   {number(r, "p1", 0), number(r, "p2", 0)}};
    if (!numbers_were_sound(r) || !check_model(r))
        return false;
    // The images may have been shrunk since, and their sides rounded.
    if (!(w > 0 && h > 0 && fabs(view->width * h - view->height * w) <= w + h))
        return sup_fail(r->context, SUP_BAD_INPUT,
                        "'w' and 'h' are %g x %g, but %s has another shape, %d x %d; it may have "
                        "been turned or cropped",
                        w, h, sup_path_name(view->path), view->width, view->height);
    for (int i = 0; i < 2; i++)
        if (!(view->lens.focal[i] > 1e-3 && view->lens.focal[i] < 1e6))
            return sup_fail(r->context, SUP_BAD_INPUT,
                            "it needs a focal length: 'fl_x' in pixels, or 'camera_angle_x' in "
                            "radians, between 0 and pi");
    return true;
}

// NULL if there is no such image.
static const char *find_image(const reader *r, const char *given) {
    static const char *const endings[] = {"",     ".png", ".jpg",  ".jpeg",
                                          ".PNG", ".JPG", ".JPEG", ".exr"};
    char *name = sup_format(r->arena, "%s", given);
    for (char *c = strchr(name, '\\'); c; c = strchr(c, '\\'))
        *c = '/';
    const char *stem = sup_path_join(r->arena, sup_path_folder(r->arena, r->path), name);
    for (size_t i = 0; i < SUP_COUNT(endings); i++) {
        const char *path = sup_format(r->arena, "%s%s", stem, endings[i]);
        if (sup_file_exists(path) && !sup_path_is_folder(path))
            return sup_path_absolute(r->arena, path);
    }
    return NULL;
}

static bool read_frame(reader *r) {
    sup_views *views = r->views;
    const char *name = json_string_value(json_object_get(r->frame, "file_path"));
    if (!name)
        return sup_fail(r->context, SUP_BAD_INPUT, "it needs a 'file_path' that names its image");
    sup_view view = {find_image(r, name)};
    if (!view.path) {
        views->first_missing = views->missing++ ? views->first_missing : name;
        return true;
    }
    // Test files are often a copy of the training file, and such a view is not held out.
    for (size_t v = 0; v < views->training; v++)
        if (strcmp(views->all[v].path, view.path) == 0)
            return true;
    if (!read_pose(r, &view) || !sup_view_measure(r->context, r->arena, &view) ||
        !read_lens(r, &view))
        return false;
    SUP_PUSH(r->arena, views->all, views->count, view);
    SUP_PUSH(r->arena, views->files, r->file_count, view.path);
    return true;
}

static bool read_listing(reader *r, const char *path) {
    sup_bytes text;
    if (!sup_file_read(r->context, r->arena, path, &text))
        return false;
    text = sup_bytes_decode(r->arena, text);
    json_error_t error;
    r->path = path;
    r->root =
        sup_json_own(r->arena, json_loadb(text.data, text.size, JSON_DECODE_INT_AS_REAL, &error));
    if (!r->root)
        return sup_fail(r->context, SUP_BAD_INPUT, "%s:%d: %s: %s", path, error.line,
                        json_error_code(&error) == json_error_premature_end_of_input
                            ? "the file is cut off"
                            : "this is not JSON",
                        error.text);
    const json_t *frames = json_object_get(r->root, "frames");
    if (!json_is_array(frames))
        return sup_fail(r->context, SUP_BAD_INPUT, "%s: it has no list of 'frames'", path);
    SUP_PUSH(r->arena, r->views->files, r->file_count, path);
    for (size_t f = 0; f < json_array_size(frames); f++) {
        r->frame = json_array_get(frames, f);
        if (!read_frame(r))
            return sup_fail_within(r->context, "%s: frame %zu: ", path, f);
    }
    r->frame = NULL;
    return true;
}

// Instant-ngp maps X to scale X + offset, and trains in a cube of `aabb_scale` about (0.5, ...).
static bool read_extent(reader *r) {
    double side = number(r, "aabb_scale", INFINITY), scale = number(r, "scale", 0.33);
    const json_t *offset = setting(r, "offset");
    for (size_t i = 0; i < 3; i++) {
        const json_t *entry = json_is_array(offset) ? json_array_get(offset, i) : offset;
        double middle = 0.5 - (json_is_number(entry) ? json_number_value(entry) : 0.5);
        r->views->extent.min.e[i] = (middle - side / 2) / scale;
        r->views->extent.max.e[i] = (middle + side / 2) / scale;
    }
    return (numbers_were_sound(r) &&
            ((side > 0 && scale > 0) ||
             sup_fail(r->context, SUP_BAD_INPUT, "'aabb_scale' and 'scale' must be above 0"))) ||
           sup_fail_within(r->context, "%s: ", r->path);
}

// Blender has z up. Otherwise it is the axis nearest to the cameras' mean upward direction.
static sup_vec3 find_up(const reader *r) {
    const json_t *first = json_array_get(json_object_get(r->root, "frames"), 0);
    if (!setting(r, "fl_x") && !json_object_get(first, "fl_x") && !setting(r, "aabb_scale"))
        return sup_vec(0, 0, 1);
    sup_vec3 sum = {0}, up = {0};
    for (size_t v = 0; v < r->views->count; v++)
        sum = sup_vec_add(sum, sup_mat_column(r->views->all[v].axes, 1));
    int axis = 0;
    for (int i = 1; i < 3; i++)
        axis = fabs(sum.e[i]) > fabs(sum.e[axis]) ? i : axis;
    up.e[axis] = copysign(1, sum.e[axis]);
    return up;
}

static void hold_out(sup_arena *arena, sup_views *views) {
    const sup_view *given = sup_copy(arena, views->all, views->count, sizeof *given);
    views->training = views->count - (views->count + HOLD_EVERY - 1) / HOLD_EVERY;
    for (size_t v = 0, trained = 0, held = views->training; v < views->count; v++)
        views->all[v % HOLD_EVERY ? trained++ : held++] = given[v];
}

bool sup_views_read(sup_context *context, sup_arena *arena, const char *path, sup_views *views) {
    *views = (sup_views){sup_path_is_folder(path) ? listing_of(arena, path) : path};
    if (!views->path)
        return sup_fail(context, SUP_BAD_INPUT, "%s: the folder has no transforms.json", path);
    reader r = {context, arena, views};
    if (!read_listing(&r, views->path) || !read_extent(&r))
        return false;
    if (views->count < FEWEST_VIEWS)
        return sup_fail(context, SUP_BAD_INPUT, "%s: it has %zu images, and needs at least %d%s",
                        views->path, views->count, FEWEST_VIEWS,
                        views->missing ? sup_format(arena, "; %zu are missing, such as '%s'",
                                                    views->missing, views->first_missing)
                                       : "");
    views->up = find_up(&r);
    views->training = views->count;
    const char *test =
        strcasecmp(sup_path_name(views->path), "transforms_train.json") == 0
            ? find_listing(arena, sup_path_folder(arena, views->path), "transforms_test.json")
            : NULL;
    if (test && !read_listing(&r, test))
        return false;
    views->has_test_file = views->count > views->training;
    if (!views->has_test_file)
        hold_out(arena, views);
    SUP_PUSH(arena, views->files, r.file_count, NULL);
    return true;
}
