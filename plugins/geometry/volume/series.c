// Finds a DICOM series among the files of a folder, and stacks its slices into a volume.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "dicom.h"

enum { DEEPEST = 4, MOST_REFINEMENT = 4, MOST_LISTED = 8 };

// The share of a step by which a slice may be off its place, since positions are rounded.
static const double SLACK = 0.05;

static bool is_dicom(const char *path) {
    char head[1024];
    FILE *file = fopen(path, "rbe");
    size_t size = file ? fread(head, 1, sizeof head, file) : 0;
    if (file)
        (void)fclose(file);
    return sup_dicom_begins(path, (sup_bytes){head, size});
}

static bool is_index(const char *path) {
    return strncasecmp(sup_path_name(path), "DICOMDIR", 8) == 0;
}

// A disc has its index at the top, and its slices some folders down.
static void list_files(sup_arena *arena, const char *folder, int depth, size_t most,
                       sup_paths *files) {
    const char **entries = sup_folder_list(arena, folder);
    size_t before = files->count;
    for (const char **entry = entries; entry && *entry && files->count < most; entry++)
        if (!is_index(*entry) && !sup_path_is_folder(*entry) &&
            (sup_path_has_extension(*entry, ".dcm") || is_dicom(*entry)))
            SUP_PUSH(arena, files->paths, files->count, *entry);
    if (files->count > before || depth == 0)
        return;
    for (const char **entry = entries; entry && *entry && files->count < most; entry++)
        if (sup_path_is_folder(*entry))
            list_files(arena, *entry, depth - 1, most, files);
}

sup_paths sup_series_list(sup_arena *arena, const char *folder, size_t most) {
    sup_paths files = {0};
    list_files(arena, folder, DEEPEST, most, &files);
    return files;
}

static bool is_whole_folder(const sup_volume *image) {
    return sup_path_is_folder(image->path) || is_index(image->path);
}

bool sup_series_files(const sup_volume *image, sup_arena *scratch, sup_paths *files) {
    const char *folder =
        sup_path_is_folder(image->path) ? image->path : sup_path_folder(scratch, image->path);
    list_files(scratch, folder, is_whole_folder(image) ? DEEPEST : 0, SIZE_MAX, files);
    return true;
}

static sup_vec3 vector(const double *e) { return sup_vec(e[0], e[1], e[2]); }

static sup_vec3 normal_of(const sup_slice *slice) {
    return sup_vec_unit(sup_vec_cross(vector(slice->orientation), vector(slice->orientation + 3)));
}

static double height_of(const sup_slice *slice, sup_vec3 normal) {
    return sup_vec_dot(normal, vector(slice->position));
}

// A series may hold a localiser too, which lies another way. What a file lacks agrees with
// anything.
static bool stack_together(const sup_slice *a, const sup_slice *b) {
    bool same = strcmp(a->series, b->series) == 0 && !(fabs(a->rows - b->rows) > 0) &&
                !(fabs(a->columns - b->columns) > 0);
    for (int i = 0; i < 6; i++)
        same = same && !(fabs(a->orientation[i] - b->orientation[i]) > 1e-3) &&
               !(fabs(a->spacing[i / 3] / b->spacing[i / 3] - 1) > 1e-3);
    return same;
}

// Sorts the slices into stacks. A stack leaves out copies of a file.
static size_t group(sup_arena *arena, sup_slices all, sup_slices **stacks) {
    size_t count = 0;
    for (const sup_slice *slice = all.slices; slice < all.slices + all.count; slice++) {
        size_t k = 0;
        while (k < count && !stack_together((*stacks)[k].slices, slice))
            k++;
        if (k == count)
            SUP_PUSH(arena, *stacks, count, (sup_slices){0});
        sup_slices *stack = &(*stacks)[k];
        bool is_copy = false;
        for (const sup_slice *other = stack->slices;
             other && other < stack->slices + stack->count && !is_copy; other++)
            is_copy = other->path != slice->path && !slice->fault && slice->instance[0] &&
                      sup_vec_distance(vector(other->position), vector(slice->position)) == 0 &&
                      strcmp(other->instance, slice->instance) == 0;
        if (!is_copy)
            SUP_PUSH(arena, stack->slices, stack->count, *slice);
    }
    return count;
}

static const char *describe(sup_arena *arena, const sup_slices *stacks, size_t count) {
    sup_text text = sup_text_create(arena);
    for (size_t k = 0; k < sup_size_min(count, MOST_LISTED); k++) {
        const sup_slice *first = stacks[k].slices;
        sup_text_print(&text, "%s%g (%.16s%s%.40s, %zu slice%s)", k ? ", " : "", first->number,
                       first->modality, first->description[0] ? " " : "", first->description,
                       stacks[k].count, stacks[k].count == 1 ? "" : "s");
    }
    if (count > MOST_LISTED)
        sup_text_print(&text, " and %zu more", count - MOST_LISTED);
    return text.data;
}

// The stack of the file that was named; or else the one with the most slices, of the series asked
// for.
static const sup_slices *choose_stack(sup_volume *image, sup_arena *scratch) {
    sup_paths files = {0};
    sup_slices all = {0}, *stacks = NULL;
    bool by_file = !is_whole_folder(image);
    if (by_file && !sup_dicom_scan(image, scratch, image->path, &all))
        return NULL;
    sup_series_files(image, scratch, &files);
    for (size_t k = 0; k < files.count && (all.count || !by_file); k++)
        if (!(by_file && strcmp(sup_path_name(files.paths[k]), sup_path_name(image->path)) == 0) &&
            !sup_dicom_scan(image, scratch, files.paths[k], &all))
            return NULL;
    size_t count = group(scratch, all, &stacks);
    const sup_slices *best = NULL;
    for (size_t k = 0; k < (by_file ? sup_size_min(count, 1) : count); k++)
        if ((!image->series || stacks[k].slices->number == *image->series) &&
            (!best || stacks[k].count > best->count))
            best = &stacks[k];
    if (count == 0)
        sup_volume_fail(
            image, "it holds no DICOM image, or is cut off; give the slices of a CT or MR scan");
    else if (!best)
        sup_volume_fail(image, "it is not of series %g; the folder holds series %s", *image->series,
                        describe(scratch, stacks, count));
    else if (count > 1 && !by_file)
        image->others = describe(image->arena, stacks, count);
    return best;
}

static int by_height(const void *a, const void *b, void *normal) {
    double gap = height_of(a, *(sup_vec3 *)normal) - height_of(b, *(sup_vec3 *)normal);
    return (gap > 0) - (gap < 0);
}

// Where sorted slices lie along the line from the first to the last.
typedef struct stacking {
    sup_vec3 step;  // between the slices of the volume
    size_t count;   // of those
    double *places; // of the files' slices, in steps
} stacking;

static bool measure_stack(sup_volume *image, sup_arena *scratch, sup_slices stack, stacking *s) {
    const sup_slice *first = stack.slices, *last = first + stack.count - 1;
    sup_vec3 normal = normal_of(first),
             span = sup_vec_sub(vector(last->position), vector(first->position));
    *s = (stacking){sup_vec_scale(first->thickness, normal), stack.count,
                    SUP_NEW(scratch, double, stack.count)};
    if (stack.count == 1)
        return first->thickness > 0 ||
               sup_volume_fail(
                   image, "its series has one slice, of no thickness; put the others beside it");
    double height = sup_vec_dot(span, normal), steps = (double)stack.count - 1, least = INFINITY,
           most = 0;
    for (const sup_slice *slice = first + 1; slice <= last; slice++) {
        double gap = height_of(slice, normal) - height_of(slice - 1, normal);
        if (!(gap > 1e-3 * fabs(first->spacing[0])))
            return sup_volume_fail(image,
                                   "%s and %s are slices at the same place, as in a series over "
                                   "time or echoes; keep one volume in the folder",
                                   sup_path_name(slice[-1].path), sup_path_name(slice->path));
        least = sup_min(least, gap);
        most = sup_max(most, gap);
    }
    bool even = true;
    for (size_t k = 0; k < stack.count; k++) {
        sup_vec3 offset = sup_vec_sub(vector(first[k].position), vector(first->position));
        s->places[k] = sup_vec_dot(offset, normal) / height;
        even = even && fabs(s->places[k] * steps - (double)k) <= SLACK;
        if (sup_vec_distance(offset, sup_vec_scale(s->places[k], span)) >
            fabs(first->spacing[0]) / 2)
            return sup_volume_fail(
                image, "%s is out of line with the other slices; resample the series to NIfTI",
                sup_path_name(first[k].path));
    }
    steps = even ? steps : sup_min(round(height / least), MOST_REFINEMENT * steps);
    for (size_t k = 0; k < stack.count; k++)
        s->places[k] = even ? (double)k : s->places[k] * steps;
    s->count = (size_t)steps + 1;
    s->step = sup_vec_scale(1 / steps, span);
    if (!even)
        sup_note(image->context,
                 "%s: its slices are from %.4g to %.4g mm apart, so some may be missing; they are "
                 "interpolated to %.4g mm",
                 sup_path_name(image->path), least, most, height / steps);
    return true;
}

// Each slice of the volume is linear between the two of the files' that are about it.
static bool fill_values(sup_volume *image, sup_arena *scratch, sup_slices stack, stacking s) {
    size_t area = sup_cells_count(image->raster.nodes) / s.count, next = 0;
    float *pair = SUP_NEW(scratch, float, 2 * area);
    image->raster.values = SUP_NEW(image->arena, float, area *s.count);
    sup_arena *open = sup_arena_create(scratch);
    sup_bytes file = {0};
    for (size_t k = 0; k < stack.count; k++) {
        const sup_slice *slice = &stack.slices[k];
        if (k == 0 || slice->path != slice[-1].path) {
            sup_arena_destroy(open);
            open = sup_arena_create(scratch);
            if (!sup_file_read(image->context, open, slice->path, &file))
                return false;
        }
        float *upper = pair + k % 2 * area, *lower = pair + (k + 1) % 2 * area;
        if (!sup_dicom_pixels(image, slice, file, upper))
            return false;
        for (; next < s.count && ((double)next <= s.places[k] || k + 1 == stack.count); next++) {
            float back =
                k ? (float)((s.places[k] - (double)next) / (s.places[k] - s.places[k - 1])) : 0;
            for (size_t n = 0; n < area; n++)
                image->raster.values[next * area + n] = upper[n] + back * (lower[n] - upper[n]);
        }
    }
    return true;
}

bool sup_series_read(sup_volume *image, sup_arena *scratch) {
    const sup_slices *stack = choose_stack(image, scratch);
    if (!stack)
        return false;
    for (size_t k = 0; k < stack->count; k++)
        if (!sup_dicom_check(image, &stack->slices[k]))
            return false;
    const sup_slice *first = stack->slices;
    sup_vec3 normal = normal_of(first);
    qsort_r(stack->slices, stack->count, sizeof *first, by_height, &normal);
    stacking s;
    if (!measure_stack(image, scratch, *stack, &s) ||
        !sup_volume_size(image, (double[]){first->columns, first->rows, (double)s.count}) ||
        !sup_volume_place(
            image, vector(first->position),
            sup_mat_from_columns(sup_vec_scale(first->spacing[1], vector(first->orientation)),
                                 sup_vec_scale(first->spacing[0], vector(first->orientation + 3)),
                                 s.step),
            1e-3))
        return false;
    double tilt =
        asin(sup_min(sup_vec_norm(sup_vec_cross(normal, sup_vec_unit(s.step))), 1)) * 180 / SUP_PI;
    image->format =
        sup_format(image->arena, "DICOM, series %s%s", describe(scratch, stack, 1),
                   tilt > 0.1 ? sup_format(scratch, ", tilted by %.3g degrees", tilt) : "");
    if (stack->count == 1)
        sup_volume_warn(image, "the series has one slice, which is given its thickness");
    image->has_spacing = image->has_position = image->is_series = true;
    image->to_patient = sup_vec(-1, -1, 1);
    image->is_ct = strcmp(first->modality, "CT") == 0;
    image->chosen = first->number;
    return fill_values(image, scratch, *stack, s);
}
