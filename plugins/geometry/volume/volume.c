// The solid within a grid of values: a CT or MR scan, a label map, or an array.
#include <float.h>
#include <string.h>

#include "census.h"
#include "supple/geometry.h"

typedef struct volume {
    sup_volume image;
    sup_census census;
    sup_raster labels; // the label map, laid over the image; or the image itself
    bool votes;        // the image's values are labels, so they are not interpolated
    size_t chosen_count;
    double *chosen;    // the labels that make the body
    sup_raster field;  // positive inside
    bool is_on_labels; // the field has the grid of the labels, and not the image's
    sup_box bounds;
    const char *rule; // what is inside, in words
    sup_change dropped, filled;
} volume;

static const char *name_of(const volume *v) { return sup_path_name(v->image.path); }

static bool read_spacing(const sup_setup *setup, sup_volume *image) {
    if (image->has_spacing)
        return !sup_param_given(setup, "spacing") ||
               sup_param_fail(setup, "spacing",
                              "%s has a spacing of its own; use 'scale' to change its size",
                              sup_path_name(image->path));
    sup_vec3 side;
    size_t count = sup_param_numbers(setup, "spacing", 3, side.e);
    if (count == 0) {
        const int *nodes = image->raster.nodes.e;
        if (!sup_param_given(setup, "spacing"))
            sup_note(setup->context,
                     "%s gives no size, so its grid is made 1 m long; give 'spacing' or 'size'",
                     sup_path_name(image->path));
        side.x = sup_param_or(setup, "spacing", 1 / sup_max(nodes[0], sup_max(nodes[1], nodes[2])));
    }
    if (count == 2 || count > 3 || !(side.x > 0))
        return sup_param_fail(setup, "spacing", "'spacing' has %zu numbers; give one, or [x, y, z]",
                              count);
    side = count == 3 ? side : sup_vec(side.x, side.x, side.x);
    return sup_volume_place(image, sup_vec_scale(0.5, side),
                            sup_mat_diagonal(side.x, side.y, side.z), 1);
}

static bool read_image(const sup_setup *setup, volume *v) {
    sup_volume *image = &v->image;
    double series = sup_param_number(setup, "series");
    bool asked = sup_param_given(setup, "series");
    *image = (sup_volume){setup->context, setup->arena, sup_param_text(setup, "path"),
                          asked ? &series : NULL};
    bool read = sup_volume_read(image);
    image->series = NULL;
    if (!read)
        return sup_param_fail(setup, "path", "%s", sup_context_error(setup->context));
    if (asked && !image->is_series)
        return sup_param_fail(setup, "series", "%s is not DICOM; remove 'series'", name_of(v));
    if (image->others && !asked && fabs(image->chosen) <= INT32_MAX &&
        image->chosen == floor(image->chosen))
        sup_note(setup->context,
                 "%s holds the series %s; %g has the most slices, and is read unless 'series' "
                 "names another",
                 name_of(v), image->others, sup_param_or(setup, "series", image->chosen));
    v->census = sup_census_take(&image->raster);
    return read_spacing(setup, image);
}

// Files that both have a position meet in the patient's space, and others voxel for voxel.
static bool read_label_map(const sup_setup *setup, volume *v) {
    const sup_volume *image = &v->image;
    sup_volume map = {setup->context, setup->arena, sup_param_text(setup, "label_map")};
    if (!sup_volume_read(&map))
        return sup_param_fail(setup, "label_map", "%s", sup_context_error(setup->context));
    const char *name = sup_path_name(map.path);
    if (!sup_census_take(&map.raster).is_whole)
        return sup_param_fail(setup, "label_map", "%s holds fractions, so it is no label map",
                              name);
    v->labels = image->raster;
    v->labels.values = map.raster.values;
    if (!image->has_position || !map.has_position)
        return memcmp(&map.raster.nodes, &image->raster.nodes, sizeof(sup_index3)) == 0 ||
               sup_param_fail(setup, "label_map",
                              "%s and %s differ in size, and do not both say where they lie; give "
                              "both the same grid",
                              name, name_of(v));
    sup_vec3 a = image->to_patient, b = map.to_patient;
    sup_mat3 flip = a.z * b.z == 0 ? sup_mat_identity() : sup_mat_diagonal(a.x * b.x, a.y * b.y, 1);
    v->labels.nodes = map.raster.nodes;
    v->labels.origin = sup_mat_apply(flip, map.raster.origin);
    v->labels.axes = sup_mat_mul(flip, map.raster.axes);
    v->labels.inverse = sup_mat_inverse(v->labels.axes);
    sup_box own = sup_raster_bounds(&image->raster, -INFINITY),
            other = sup_raster_bounds(&v->labels, -INFINITY);
    for (int i = 0; i < 3; i++)
        if (own.max.e[i] <= other.min.e[i] || other.max.e[i] <= own.min.e[i])
            return sup_param_fail(setup, "label_map",
                                  "%s lies wholly outside %s; give the labels of this scan", name,
                                  name_of(v));
    return true;
}

static bool is_chosen(const volume *v, double label) {
    for (size_t k = 0; k < v->chosen_count; k++)
        if (v->chosen[k] == label)
            return true;
    return false;
}

static bool cut_by_labels(const sup_setup *setup, volume *v) {
    if (sup_param_given(setup, "threshold") ||
        strcmp(sup_param_text(setup, "inside"), "above") != 0)
        return sup_param_fail(
            setup, "labels",
            "'labels' choose the body in place of 'threshold' and 'inside'; keep one way");
    v->chosen_count = sup_param_numbers(setup, "labels", 0, NULL);
    v->chosen = SUP_NEW(setup->arena, double, v->chosen_count);
    sup_param_numbers(setup, "labels", v->chosen_count, v->chosen);
    bool *met = SUP_NEW(setup->arena, bool, v->chosen_count);
    const float *labels = v->labels.values;
    v->field = sup_raster_create(setup->arena, v->labels.nodes, v->labels.origin, v->labels.axes);
    for (size_t n = 0; n < sup_cells_count(v->field.nodes); n++) {
        bool repeats = n > 0 && labels[n] == labels[n - 1];
        v->field.values[n] = repeats ? v->field.values[n - 1] : is_chosen(v, labels[n]) ? 1 : -1;
        for (size_t k = 0; !repeats && k < v->chosen_count; k++)
            met[k] = met[k] || v->chosen[k] == labels[n];
    }
    sup_text rule = sup_text_create(setup->arena), absent = sup_text_create(setup->arena);
    for (size_t k = 0; k < v->chosen_count; k++) {
        sup_text *list = met[k] ? &rule : &absent;
        sup_text_print(list, "%s%.10g", list->size ? ", " : "", v->chosen[k]);
    }
    if (rule.size == 0) {
        sup_census census = sup_census_take(&v->labels);
        return sup_param_fail(
            setup, "labels",
            "no voxel has any of these labels; choose among the file's, which run from %g to %g",
            census.least, census.most);
    }
    if (absent.size)
        sup_note(setup->context, "%s: no voxel has the label %s", name_of(v), absent.data);
    v->rule = sup_format(setup->arena, "labels %s", rule.data);
    v->is_on_labels = true;
    v->votes = v->votes || labels == v->image.raster.values;
    return true;
}

static bool cut_by_threshold(const sup_setup *setup, volume *v) {
    const sup_raster *raster = &v->image.raster;
    const char *side = sup_param_text(setup, "inside"), *reason = NULL;
    bool below = strcmp(side, "below") == 0;
    double level = sup_param_number(setup, "threshold"), least = v->census.least,
           most = v->census.most;
    if (!sup_param_given(setup, "threshold")) {
        if (least == most)
            return sup_param_fail(setup, NULL,
                                  "%s: every voxel is %g, so it shows no shape; to take them all, "
                                  "give a 'threshold' that they are %s",
                                  v->image.path, least, side);
        level = sup_param_or(setup, "threshold",
                             sup_census_threshold(&v->image, v->census, below, &reason));
        sup_note(setup->context,
                 "%s: its values run from %g to %g, and the body is what lies %s %.8g, %s; "
                 "'threshold' changes that",
                 name_of(v), least, most, side, level, reason);
    }
    v->field = sup_raster_create(setup->arena, raster->nodes, raster->origin, raster->axes);
    bool any = false;
    for (size_t n = 0; n < sup_cells_count(raster->nodes); n++) {
        double excess =
            sup_clamp(below ? level - raster->values[n] : raster->values[n] - level, -1e30, 1e30);
        v->field.values[n] = (float)(v->votes ? (excess > 0 ? 1 : -1) : excess);
        any = any || v->field.values[n] >= FLT_MIN;
    }
    v->rule = sup_format(setup->arena, "values %s %.8g", side, level);
    return any || sup_param_fail(setup, "threshold",
                                 "no voxel of %s is %s %g; give a 'threshold' between %g and %g",
                                 name_of(v), side, level, least, most);
}

// Cavities are filled first, so that what floats in one is no part of its own.
static void clean(const sup_setup *setup, volume *v) {
    const char *fill = sup_param_text(setup, "fill");
    if (strcmp(fill, "none") != 0)
        v->filled = sup_parts_fill(setup->arena, &v->field, strcmp(fill, "slices") == 0);
    bool asked = sup_param_given(setup, "smallest_part");
    double share = sup_param_or(setup, "smallest_part", v->chosen_count ? 0 : 0.05);
    if (share > 0)
        v->dropped = sup_parts_drop(setup->arena, &v->field, share);
    if (!asked && v->dropped.parts)
        sup_note(setup->context,
                 "%s: %zu loose part%s under %g%% of the largest, %zu voxels in all, left out; "
                 "'smallest_part: 0' keeps all",
                 name_of(v), v->dropped.parts, v->dropped.parts == 1 ? "" : "s", 100 * share,
                 v->dropped.voxels);
}

static void *create(const sup_setup *setup) {
    volume *v = SUP_NEW(setup->arena, volume, 1);
    if (!read_image(setup, v))
        return NULL;
    v->labels = v->image.raster;
    v->votes = v->census.is_labels;
    if ((sup_param_given(setup, "label_map") && !read_label_map(setup, v)) ||
        !(sup_param_given(setup, "labels") ? cut_by_labels : cut_by_threshold)(setup, v))
        return NULL;
    clean(setup, v);
    v->bounds = sup_raster_bounds(&v->field, FLT_MIN);
    return v;
}

static sup_box bounds(const void *self) { return ((const volume *)self)->bounds; }

static double reach(const void *self, sup_vec3 direction) {
    return sup_raster_reach(&((const volume *)self)->field, FLT_MIN, direction);
}

static void occupancy(const void *self, size_t count, const sup_vec3 *points, double *occupancy) {
    const volume *v = self;
    for (size_t p = 0; p < count; p++)
        occupancy[p] = sup_raster_value(&v->field, points[p]) >= FLT_MIN;
}

// The label with the most weight among the voxels about a point. On the body's own grid, those
// outside the body hardly count, so that its skin does not take the label of the air.
static double vote(const volume *v, const sup_raster *raster, bool is_own_grid, sup_vec3 point) {
    sup_corners corners = sup_raster_corners(raster, point);
    double label = 0, most = 0;
    for (size_t a = 0; a < 8; a++) {
        double weight = 0, own = raster->values[corners.node[a]];
        for (size_t b = 0; b < 8; b++)
            if (raster->values[corners.node[b]] == own)
                weight += corners.weight[b] *
                          (!is_own_grid || v->field.values[corners.node[b]] > 0 ? 1 : 1e-6);
        if (weight > most) {
            most = weight;
            label = own;
        }
    }
    return label;
}

static bool has_map(const volume *v) { return v->labels.values != v->image.raster.values; }

static void value(const void *self, size_t count, const sup_vec3 *points, double *value) {
    const volume *v = self;
    const sup_raster *raster = &v->image.raster;
    for (size_t p = 0; p < count; p++) {
        sup_corners corners = sup_raster_corners(raster, points[p]);
        // Differences from one corner keep a uniform value exact.
        double first = raster->values[corners.node[0]];
        value[p] = v->votes ? vote(v, raster, !has_map(v) || !v->is_on_labels, points[p]) : first;
        for (size_t c = 1; c < 8 && !v->votes; c++)
            value[p] += corners.weight[c] * (raster->values[corners.node[c]] - first);
    }
}

// Beyond a label map that covers a part of the scan, the label is 0.
static void label(const void *self, size_t count, const sup_vec3 *points, double *label) {
    const volume *v = self;
    bool is_own_grid = v->is_on_labels || !has_map(v);
    for (size_t p = 0; p < count; p++)
        label[p] = is_own_grid || !isnan(sup_raster_nearest(&v->labels, points[p]))
                       ? vote(v, &v->labels, is_own_grid, points[p])
                       : 0;
}

// Where each of the file's axes points in the patient, as "RAS".
static const char *axis_letters(const sup_volume *image, sup_arena *arena) {
    char *letters = SUP_NEW(arena, char, 4);
    for (int axis = 0; axis < 3; axis++) {
        sup_vec3 step = sup_volume_step(image, axis);
        int most = fabs(step.y) > fabs(step.x);
        most = fabs(step.z) > fabs(step.e[most]) ? 2 : most;
        letters[axis] = (step.e[most] * image->to_patient.e[most] > 0 ? "RAS" : "LPI")[most];
    }
    return letters;
}

static const char **facts_of(const volume *v, sup_arena *arena) {
    const sup_volume *image = &v->image;
    const int *nodes = image->raster.nodes.e;
    size_t inside = 0;
    for (size_t n = 0; n < sup_cells_count(v->field.nodes); n++)
        inside += v->field.values[n] > 0;
    const char **facts = SUP_NEW(arena, const char *, 10), **next = facts;
    *next++ = sup_format(arena, "format: %s", image->format);
    *next++ = sup_format(arena, "dimensions: %d x %d x %d", nodes[2], nodes[1], nodes[0]);
    *next++ = sup_format(arena, "spacing: %.5g x %.5g x %.5g mm",
                         1e3 * sup_vec_norm(sup_volume_step(image, 0)),
                         1e3 * sup_vec_norm(sup_volume_step(image, 1)),
                         1e3 * sup_vec_norm(sup_volume_step(image, 2)));
    if (image->to_patient.z > 0)
        *next++ = sup_format(arena, "axes: %s, in %s coordinates", axis_letters(image, arena),
                             image->to_patient.x > 0   ? "RAS"
                             : image->to_patient.y > 0 ? "LAS"
                                                       : "LPS");
    *next++ = sup_format(arena, "%s: %g to %g, mean %.5g", v->votes ? "labels" : "values",
                         v->census.least, v->census.most, v->census.mean);
    *next++ = sup_format(arena, "body: %s; %zu voxels, %.4g m^3", v->rule, inside,
                         (double)inside * fabs(sup_mat_det(v->field.axes)));
    sup_vec3 min = v->bounds.min, max = v->bounds.max;
    *next++ = sup_format(arena, "body's box: [%.6g, %.6g, %.6g] to [%.6g, %.6g, %.6g]", min.x,
                         min.y, min.z, max.x, max.y, max.z);
    if (v->dropped.parts)
        *next++ = sup_format(arena, "parts left out: %zu, of %zu voxels", v->dropped.parts,
                             v->dropped.voxels);
    if (v->filled.parts)
        *next++ = sup_format(arena, "cavities filled: %zu, of %zu voxels", v->filled.parts,
                             v->filled.voxels);
    return facts;
}

// A signed distance, taken the wrong way round, has the whole rim of the grid inside.
static bool holds_all_corners(const sup_raster *field) {
    bool all = true;
    for (unsigned c = 0; c < 8; c++) {
        sup_index3 at;
        for (unsigned i = 0; i < 3; i++)
            at.e[i] = c >> i & 1U ? field->nodes.e[i] - 1 : 0;
        all = all && field->values[sup_cell_number(field->nodes, at)] > 0;
    }
    return all;
}

static sup_contents contents(const void *self, sup_arena *arena) {
    const volume *v = self;
    const sup_volume *image = &v->image;
    const char **warnings = SUP_NEW(arena, const char *, image->warning_count + 2);
    for (size_t k = 0; k < image->warning_count; k++)
        warnings[k] = image->warnings[k];
    if (!v->census.is_whole && v->census.least < 0 && holds_all_corners(&v->field))
        warnings[image->warning_count] = "every corner of the grid is inside; if it holds signed "
                                         "distances, give 'inside: below'";
    return (sup_contents){sup_cells_count(image->raster.nodes),
                          "voxels",
                          sup_raster_bounds(&image->raster, -INFINITY),
                          warnings,
                          facts_of(v, arena),
                          sup_vec(0, 0, image->to_patient.z)};
}

static const sup_param params[] = {
    {"path", SUP_PATH, NULL, NULL, NULL,
     "a NIfTI, NRRD or NPY file, or a folder of DICOM slices or any one of them", SUP_REQUIRED},
    {"threshold", SUP_NUMBER, NULL, NULL, NULL,
     "the value at the body's surface, after rescaling; by default -300 for CT in Hounsfield "
     "units, 0.5 for masks and label maps, and otherwise from the histogram"},
    {"inside", SUP_CHOICE, "above", "above|below", NULL,
     "the body's side of the threshold; below, for a signed distance"},
    {"labels", SUP_INTEGER, NULL, NULL, NULL,
     "the labels that make the body, in place of a threshold", SUP_LIST},
    {"label_map", SUP_PATH, NULL, NULL, NULL,
     "a second volume, which holds the labels for 'labels' here and in regions"},
    {"smallest_part", SUP_NUMBER, NULL, "[0, 1]", NULL,
     "leaves out loose parts under this share of the largest, which 1 keeps alone; by default "
     "0.05, or 0 with 'labels'"},
    {"fill", SUP_CHOICE, "none", "none|cavities|slices", NULL,
     "fills closed cavities, or all holes that are closed within their slice"},
    {"spacing", SUP_NUMBER, NULL, "[1e-15, 1e15]", "m",
     "the side of a voxel, or its three sides, for a file that gives none; by default the grid is "
     "1 m long",
     SUP_LIST},
    {"series", SUP_INTEGER, NULL, NULL, NULL,
     "the Series Number to read from a DICOM folder; by default the one with the most slices"},
    {0}};

static const sup_geometry_vtable vtable = {.bounds = bounds,
                                           .occupancy = occupancy,
                                           .reach = reach,
                                           .recognises = sup_volume_recognises,
                                           .companions = sup_volume_companions,
                                           .contents = contents,
                                           .value = value,
                                           .label = label};

const sup_plugin sup_geometry_volume = {
    SUP_PLUGIN_HEAD,
    .kind = "geometry",
    .name = "volume",
    .summary = "a CT or MR scan, label map or array, from NIfTI, NRRD, DICOM or NPY",
    .params = params,
    .offers = SUP_BOUNDED,
    .create = create,
    SUP_VTABLE(vtable)};
