// A radiance field as a solid: trained from photographs, found in the cache, or read from a file.
#include <string.h>

#include "body.h"
#include "config/node.h"
#include "core/context.h"
#include "core/entry.h"
#include "core/files.h"
#include "supple/geometry.h"

enum { STEPS = 2000, LEAST_RESOLUTION = 16, USUAL_RESOLUTION = 160, PIXELS_A_CELL = 3 };

// The default threshold dims light by this exponent over the length of a cell.
static const double threshold_depth = 0.3;
static const double poor_psnr = 18;

typedef struct nerf {
    sup_trained trained;
    sup_field_body body;
    sup_box crop, bounds;
    double threshold;
} nerf;

// Leaves the box as it is if the key is not given.
static bool read_box(const sup_setup *setup, const char *key, sup_box *box) {
    const sup_node *node = sup_node_get(setup->config, key);
    if (node)
        *box = (sup_box){sup_node_vector(node, "min"), sup_node_vector(node, "max")};
    for (int i = 0; i < 3 && node; i++)
        if (!(box->min.e[i] < box->max.e[i]))
            return sup_param_fail(setup, key, "'min' is not below 'max' in %c", 'x' + i);
    return true;
}

static bool fail_at_path(const sup_setup *setup) {
    return sup_param_fail(setup, "path", "%s", sup_context_error(setup->context));
}

static bool is_stored(sup_context *context, sup_arena *arena, const char *path) {
    sup_bytes head;
    size_t size = 0;
    return !sup_path_is_folder(path) &&
           sup_file_read_head(context, arena, path, 64, &head, &size) && sup_stored_recognise(head);
}

// Checked before training, so that a slip does not cost that time.
static bool find_destination(const sup_setup *setup, sup_arena *scratch, const char **path) {
    sup_node *node = sup_node_get(setup->config, "save");
    if (!node)
        return true;
    const char *given = sup_node_path(setup->context, node);
    if (!given)
        return false;
    *path = node->text = sup_path_absolute(node->arena, given);
    if (sup_file_exists(*path) && !is_stored(setup->context, scratch, *path))
        return sup_param_fail(setup, "save",
                              "%s exists and is not a trained field; name another file", *path);
    return sup_folder_create(setup->context, sup_path_folder(scratch, *path)) ||
           sup_param_fail(setup, "save", "%s", sup_context_error(setup->context));
}

typedef struct job {
    sup_context *context;
    sup_views views;
    sup_training training;
} job;

static bool train(const void *data, sup_arena *scratch, sup_bytes *bytes) {
    const job *j = data;
    for (size_t v = 0; v < j->views.count; v++) {
        if (!sup_view_load(j->context, scratch, &j->views.all[v],
                           PIXELS_A_CELL * (int)j->training.resolution))
            return false;
        sup_progress(j->context, "reading images", v + 1, j->views.count);
    }
    sup_trained trained;
    if (!sup_field_train(j->context, scratch, &j->views, j->training, &trained))
        return false;
    sup_note(j->context, "the trained field has a PSNR of %.2f dB on %u held-out views",
             trained.record.psnr, trained.record.held_out);
    *bytes = sup_stored_write(scratch, &trained);
    return true;
}

static bool open_data_set(const sup_setup *setup, sup_arena *scratch, sup_bytes *bytes) {
    job j = {setup->context, .training.bounds = sup_box_empty()};
    if (!read_box(setup, "bounds", &j.training.bounds))
        return false;
    if (!sup_views_read(j.context, scratch, sup_param_text(setup, "path"), &j.views))
        return fail_at_path(setup);
    if (j.views.missing)
        sup_note(j.context, "%s: frames without an image are left out: %zu, such as '%s'",
                 sup_path_name(j.views.path), j.views.missing, j.views.first_missing);
    double pixels = sup_max(j.views.all->width, j.views.all->height);
    j.training.steps = (uint32_t)sup_param_or(setup, "steps", STEPS);
    j.training.resolution = (uint32_t)sup_param_or(
        setup, "resolution", sup_clamp(round(1.28 * pixels), LEAST_RESOLUTION, USUAL_RESOLUTION));
    sup_recipe recipe = {"fields", "trained field", "SUPFIELD", .build = train, .data = &j};
    sup_hash_string(&recipe.hash, sup_source_hash());
    sup_hash_bytes(&recipe.hash, &j.training, sizeof j.training);
    for (const char **file = j.views.files; *file; file++)
        if (!sup_hash_file(j.context, &recipe.hash, *file))
            return fail_at_path(setup);
    return sup_entry_open(j.context, scratch, &recipe, bytes, &(sup_build_time){0}) ||
           fail_at_path(setup);
}

static bool open_stored(const sup_setup *setup, sup_arena *scratch, sup_bytes *bytes) {
    static const char *const keys[] = {"steps", "resolution", "bounds"};
    const char *path = sup_param_text(setup, "path");
    for (size_t k = 0; k < SUP_COUNT(keys); k++)
        if (sup_param_given(setup, keys[k]))
            return sup_param_fail(setup, keys[k],
                                  "%s is trained already; remove '%s', or name the data set",
                                  sup_path_name(path), keys[k]);
    return sup_file_read(setup->context, scratch, path, bytes) || fail_at_path(setup);
}

static bool load(const sup_setup *setup, sup_arena *scratch, sup_trained *trained) {
    const char *path = sup_param_text(setup, "path"), *destination = NULL;
    sup_bytes bytes = {0};
    if (!find_destination(setup, scratch, &destination) ||
        !(is_stored(setup->context, scratch, path) ? open_stored : open_data_set)(setup, scratch,
                                                                                  &bytes))
        return false;
    if (!sup_stored_read(setup->context, setup->arena, path, bytes, trained))
        return fail_at_path(setup);
    return !destination || sup_file_write(setup->context, destination, bytes.data, bytes.size) ||
           sup_param_fail(setup, "save", "%s", sup_context_error(setup->context));
}

static const char *box_text(sup_arena *arena, sup_box box) {
    return sup_format(arena, "{min: [%.3g, %.3g, %.3g], max: [%.3g, %.3g, %.3g]}", box.min.x,
                      box.min.y, box.min.z, box.max.x, box.max.y, box.max.z);
}

static bool make_body(const sup_setup *setup, nerf *n, const char *name) {
    const sup_field_grid *grid = &n->trained.field.grid;
    n->threshold =
        sup_param_or(setup, "threshold", sup_number_round(threshold_depth / grid->cell, 2));
    n->body = sup_field_body_create(setup->arena, &n->trained, n->threshold, n->crop);
    n->bounds = sup_raster_bounds(&n->body.raster, 0);
    bool cropped = sup_param_given(setup, "crop"), empty = false;
    for (int i = 0; i < 3; i++) {
        n->bounds.min.e[i] = sup_max(n->bounds.min.e[i], n->crop.min.e[i]);
        n->bounds.max.e[i] = sup_min(n->bounds.max.e[i], n->crop.max.e[i]);
        empty = empty || !(n->bounds.min.e[i] < n->bounds.max.e[i]);
    }
    if (empty)
        return sup_param_fail(setup, cropped ? "crop" : "threshold",
                              "%s reaches a density of %g nowhere%s; its field spans %s", name,
                              n->threshold, cropped ? " within the crop" : "",
                              box_text(setup->arena, grid->box));
    if (grid->shell > 0 && !cropped)
        sup_note(setup->context,
                 "%s has a background, and all of it within %s joins the body; set 'crop' to "
                 "choose the object",
                 name, box_text(setup->arena, grid->box));
    return true;
}

static void *create(const sup_setup *setup) {
    nerf *n = SUP_NEW(setup->arena, nerf, 1);
    n->crop = (sup_box){sup_box_empty().max, sup_box_empty().min};
    sup_arena *scratch = sup_arena_create(setup->arena);
    bool loaded = read_box(setup, "crop", &n->crop) && load(setup, scratch, &n->trained);
    sup_arena_destroy(scratch);
    if (!loaded)
        return NULL;
    const char *name = sup_path_stem(setup->arena, sup_param_text(setup, "path"));
    if (n->trained.record.psnr < poor_psnr)
        sup_note(setup->context,
                 "%s shows its held-out views poorly, at %.1f dB, so its shape may be wrong; check "
                 "the poses, or give more views or 'steps'",
                 name, n->trained.record.psnr);
    return make_body(setup, n, name) ? n : NULL;
}

static sup_box bounds(const void *self) { return ((const nerf *)self)->bounds; }

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupied) {
    const nerf *n = self;
    for (size_t p = 0; p < count; p++)
        occupied[p] = sup_box_distance(n->bounds, points[p]) == 0 &&
                      sup_raster_value(&n->body.raster, points[p]) >= 0;
}

static double reach(const void *self, sup_vec3 direction) {
    const nerf *n = self;
    double corner = 0;
    for (int i = 0; i < 3; i++)
        corner += direction.e[i] * (direction.e[i] > 0 ? n->bounds.max : n->bounds.min).e[i];
    return sup_min(corner, sup_raster_reach(&n->body.raster, 0, direction));
}

SUP_VECTORISED static void radiance(const void *self, size_t count, const sup_vec3 *points,
                                    const sup_vec3 *directions, float *densities, float *colours) {
    const nerf *n = self;
    const sup_radiance_field *field = &n->trained.field;
    for (size_t p = 0; p < count; p++) {
        sup_vec3 place = sup_field_place(&field->grid, points[p]);
        float at[3] = {(float)place.x, (float)place.y, (float)place.z}, colour[4], slope[4];
        ptrdiff_t cell = sup_field_cell(&field->grid, at);
        sup_row row = field->rows[0];
        if (cell >= 0 && n->body.shown[cell] && sup_box_distance(n->crop, points[p]) == 0) {
            sup_stencil stencil = sup_field_stencil(field, at);
            sup_field_mix(field, &stencil, &row);
        }
        float raw = fminf(row.e[SUP_LOG_DEPTH], sup_greatest_depth);
        densities[p] = raw > sup_faint_depth ? expf(raw) / (float)field->grid.cell : 0;
        if (!colours)
            continue;
        sup_vec3 d = directions[p];
        sup_row_colour(&row, (float[]){(float)d.x, (float)d.y, (float)d.z}, colour, slope);
        for (size_t c = 0; c < 3; c++)
            colours[3 * p + c] = (float)sup_clamp(colour[c], 0, 1);
    }
}

static bool recognises(const char *path, sup_bytes head, size_t file_size) {
    return sup_stored_recognise(head) || sup_views_recognise(path, head);
}

static const char **companions(sup_context *context, sup_arena *arena, const char *path) {
    sup_views views;
    if (is_stored(context, arena, path))
        return SUP_NEW(arena, const char *, 1);
    return sup_views_read(context, arena, path, &views) ? views.files : NULL;
}

static sup_contents contents(const void *self, sup_arena *arena) {
    const nerf *n = self;
    const sup_field_record *record = &n->trained.record;
    const sup_field_grid *grid = &n->trained.field.grid;
    const char **facts = SUP_NEW(arena, const char *, 5),
               **warnings = SUP_NEW(arena, const char *, 2);
    facts[0] =
        sup_format(arena, "psnr: %.2f dB on %u held-out views (%s) of %u x %u pixels", record->psnr,
                   record->held_out, record->has_test_file ? "the test file's" : "every 8th",
                   record->width, record->height);
    facts[1] = sup_format(arena, "training: %u steps on %u views", record->steps, record->trained);
    facts[2] = sup_format(arena, "grid: %d x %d x %d nodes, %.3g apart, of which %zu hold values",
                          grid->nodes.e[0], grid->nodes.e[1], grid->nodes.e[2], grid->cell,
                          n->trained.field.row_count - 1);
    facts[3] = sup_format(arena, "threshold: %g; %.0f%% of the body is hidden, and filled",
                          n->threshold, 100 * (double)n->body.filled / (double)n->body.size);
    if (n->body.floaters)
        warnings[0] = sup_format(arena, "floaters are dropped: %zu", n->body.floaters);
    return (sup_contents){(size_t)record->trained + record->held_out,
                          "views",
                          n->bounds,
                          warnings,
                          facts,
                          record->up};
}

static const sup_param box_keys[] = {
    {"min", SUP_VECTOR, NULL, NULL, NULL, "its lowest corner", SUP_REQUIRED},
    {"max", SUP_VECTOR, NULL, NULL, NULL, "its highest corner", SUP_REQUIRED},
    {0}};

static const sup_param params[] = {
    {"path", SUP_PATH, NULL, NULL, NULL, "a transforms.json or its folder, or a saved field",
     SUP_REQUIRED},
    {"threshold", SUP_NUMBER, NULL, "(0, inf)", NULL,
     "the least density of the body, per unit of the file's length; by default 0.3 over the side "
     "of a cell"},
    {"crop", SUP_GROUP, NULL, NULL, NULL,
     "the box, in the file's coordinates, that the body is cut from", 0, box_keys},
    {"save", SUP_TEXT, NULL, NULL, NULL, "a file to keep the trained field in, for `path` to name"},
    {"steps", SUP_INTEGER, NULL, "[50, 1000000]", NULL, "of training; by default 2000"},
    {"resolution", SUP_INTEGER, NULL, "[16, 512]", NULL,
     "cells along the grid's longest side; by default 1.28 for each pixel along the images' "
     "longer side, and at most 160"},
    {"bounds", SUP_GROUP, NULL, NULL, NULL,
     "the box, in the file's coordinates, that is trained at full resolution; by default about "
     "the point that the cameras look at",
     0, box_keys},
    {0}};

static const sup_geometry_vtable vtable = {
    bounds, occupancy, NULL, reach, NULL, recognises, companions, contents, .radiance = radiance};

const sup_plugin sup_geometry_nerf = {
    SUP_PLUGIN_HEAD,
    .kind = "geometry",
    .name = "nerf",
    .summary = "a radiance field, trained from the photographs of a transforms.json data set",
    .citation = "Fridovich-Keil, Yu, Tancik, Chen, Recht and Kanazawa 2022, Plenoxels: Radiance "
                "Fields without Neural Networks",
    .params = params,
    .offers = SUP_BOUNDED,
    .create = create,
    SUP_VTABLE(vtable)};
