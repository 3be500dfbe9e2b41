// Tells a volume's format, and holds what the readers share. NumPy's arrays are read here too.
#include "image.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/context.h"
#include "core/inflate.h"
#include "core/npy.h"

enum { HEAD_SIZE = 4096 };

bool sup_volume_fail(const sup_volume *image, const char *format, ...) {
    char cause[SUP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    // It may quote any bytes of a header, and goes to a terminal.
    for (char *c = cause; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = '?';
    return sup_fail(image->context, SUP_BAD_INPUT, "%s: %s", image->path, cause);
}

void sup_volume_warn(sup_volume *image, const char *warning) {
    SUP_PUSH(image->arena, image->warnings, image->warning_count, warning);
}

bool sup_volume_size(sup_volume *image, const double sizes[3]) {
    bool usable = sizes[0] * sizes[1] * sizes[2] <= INT32_MAX;
    for (int i = 0; i < 3; i++)
        usable = usable && sizes[i] >= 1 && sizes[i] == floor(sizes[i]);
    if (!usable)
        return sup_volume_fail(
            image, "it claims %.10g x %.10g x %.10g voxels; a volume has from 1 to 2^31 - 1",
            sizes[0], sizes[1], sizes[2]);
    image->raster.nodes = (sup_index3){{(int)sizes[2], (int)sizes[1], (int)sizes[0]}};
    return true;
}

bool sup_volume_place(sup_volume *image, sup_vec3 origin, sup_mat3 steps, double unit) {
    sup_vec3 a = sup_mat_column(steps, 0), b = sup_mat_column(steps, 1),
             c = sup_mat_column(steps, 2);
    double box = sup_vec_norm(a) * sup_vec_norm(b) * sup_vec_norm(c);
    if (!(fabs(sup_mat_det(steps)) > 1e-3 * box && box > 1e-60 && box < 1e60))
        return sup_volume_fail(
            image,
            "its voxels have no usable shape: their edges are %g, %g and %g long, "
            "and span a volume of %g",
            sup_vec_norm(a), sup_vec_norm(b), sup_vec_norm(c), fabs(sup_mat_det(steps)));
    if (!(sup_vec_norm(origin) < 1e9 * cbrt(box)))
        return sup_volume_fail(image, "its origin, (%g, %g, %g), is no usable position", origin.x,
                               origin.y, origin.z);
    image->raster.origin = sup_vec_scale(unit, origin);
    image->raster.axes = sup_mat_scale(unit, sup_mat_from_columns(c, b, a));
    image->raster.inverse = sup_mat_inverse(image->raster.axes);
    return true;
}

bool sup_volume_data(const sup_volume *image, sup_arena *scratch, const char *path, bool packed,
                     size_t offset, size_t size, sup_bytes *data) {
    if (packed && !sup_inflate(image->context, scratch, path, *data, offset + size, data))
        return false;
    size_t held = data->size - sup_size_min(offset, data->size);
    if (held < size)
        return sup_fail(image->context, SUP_BAD_INPUT,
                        "%s: the file is cut off: it holds %zu of %zu bytes of voxels", path, held,
                        size);
    *data = (sup_bytes){(const char *)data->data + offset, size};
    return true;
}

void sup_volume_decode(sup_coding coding, const void *bytes, size_t count, float *values) {
    size_t size = sup_binary_size(coding.type);
    for (size_t n = 0; n < count; n++) {
        double number =
            sup_binary_read((const char *)bytes + n * size, coding.type, coding.big_endian);
        values[n] = (float)(coding.slope * number + coding.intercept);
    }
}

// An array of three axes; one of two is a list of points.
static bool npy_begins(const char *path, sup_bytes head) {
    if (head.size < 12 || memcmp(head.data, "\x93NUMPY", 6) != 0)
        return false;
    const char *end = (const char *)head.data + head.size,
               *c = memchr((const char *)head.data + 12, '(', head.size - 12);
    int axes = 0;
    for (; c && c + 1 < end && *c != ')'; c++)
        axes += (*c < '0' || *c > '9') && c[1] >= '0' && c[1] <= '9';
    return axes >= 3;
}

static bool npy_read(sup_volume *image, sup_arena *scratch) {
    sup_array array;
    if (!sup_npy_read(image->context, scratch, image->path, &array))
        return false;
    // An axis of channels or of a batch, with one entry, says nothing.
    const size_t *shape =
        array.shape + (array.rank == 4 && array.shape[3] != 1 && array.shape[0] == 1);
    if (array.rank < 3 || (array.rank == 4 && shape == array.shape && shape[3] != 1))
        return sup_volume_fail(
            image, "the array has %zu axes; save one of three, indexed [x, y, z]", array.rank);
    if (!sup_volume_size(image, (double[]){(double)shape[0], (double)shape[1], (double)shape[2]}))
        return false;
    image->format = "NPY";
    float *value = image->raster.values =
        SUP_NEW(image->arena, float, sup_cells_count(image->raster.nodes));
    for (size_t z = 0; z < shape[2]; z++)
        for (size_t y = 0; y < shape[1]; y++)
            for (size_t x = 0; x < shape[0]; x++)
                *value++ = (float)array.data[(x * shape[1] + y) * shape[2] + z];
    return sup_volume_place(image, sup_vec(0.5, 0.5, 0.5), sup_mat_identity(), 1);
}

typedef struct reader {
    bool (*begins)(const char *path, sup_bytes head);
    bool (*files)(const sup_volume *image, sup_arena *scratch, sup_paths *files);
    bool (*read)(sup_volume *image, sup_arena *scratch);
    const char *extensions[4];
} reader;

enum { NRRD, NPY, DICOM, NIFTI, FORMAT_COUNT };

static const reader formats[FORMAT_COUNT] = {
    [NRRD] = {sup_nrrd_begins, sup_nrrd_files, sup_nrrd_read, {".nrrd", ".nhdr"}},
    [NPY] = {npy_begins, NULL, npy_read},
    [DICOM] = {sup_dicom_begins, sup_series_files, sup_series_read, {".dcm"}},
    [NIFTI] = {sup_nifti_begins, sup_nifti_files, sup_nifti_read, {".nii", ".nii.gz"}}};

static const reader *format_of(const char *path, sup_bytes head) {
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        if (formats[i].begins(path, head))
            return &formats[i];
    return NULL;
}

// The content is damaged or says too little; the reader that the name asks for can tell which.
static const reader *format_named(const char *path) {
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        for (const char *const *extension = formats[i].extensions; *extension; extension++)
            if (sup_path_has_extension(path, *extension))
                return &formats[i];
    return NULL;
}

// A folder stands for its DICOM files, or for the one detached NRRD header that it holds.
static const reader *format_within(sup_arena *arena, const char **path) {
    const char *header = NULL;
    size_t headers = 0;
    for (const char **inner = sup_folder_list(arena, *path); inner && *inner; inner++)
        if (sup_path_has_extension(*inner, ".nhdr")) {
            header = *inner;
            headers++;
        }
    if (headers == 1)
        *path = header;
    return headers == 1                             ? &formats[NRRD]
           : sup_series_list(arena, *path, 1).count ? &formats[DICOM]
                                                    : NULL;
}

bool sup_volume_recognises(const char *path, sup_bytes head, size_t file_size) {
    if (file_size > 0)
        return format_of(path, head) || format_named(path);
    sup_arena *arena = sup_path_is_folder(path) ? sup_arena_root() : NULL;
    bool found = arena && format_within(arena, &path);
    if (arena)
        sup_arena_destroy(arena);
    return found;
}

static const reader *find_format(sup_volume *image, sup_arena *scratch) {
    const reader *found = NULL;
    sup_bytes head;
    size_t size = 1;
    if (sup_path_is_folder(image->path)) {
        found = format_within(image->arena, &image->path);
    } else {
        if (!sup_file_read_head(image->context, scratch, image->path, HEAD_SIZE, &head, &size))
            return NULL;
        found = format_of(image->path, head);
        found = found || !size ? found : format_named(image->path);
    }
    if (!found)
        sup_volume_fail(image, "%s; give NIfTI, NRRD, DICOM, or an NPY array of three axes",
                        size ? "it is not a volume" : "the file is empty");
    return found;
}

const char **sup_volume_companions(sup_context *context, sup_arena *arena, const char *path) {
    sup_volume image = {context, arena, path};
    const reader *found = find_format(&image, arena);
    sup_paths files = {0};
    if (image.path != path)
        SUP_PUSH(arena, files.paths, files.count, image.path);
    if (!found || (found->files && !found->files(&image, arena, &files)))
        return NULL;
    SUP_PUSH(arena, files.paths, files.count, NULL);
    return files.paths;
}

// Masked scans hold NaN where there is nothing.
static bool make_finite(sup_volume *image) {
    size_t count = sup_cells_count(image->raster.nodes), odd = 0;
    float *values = image->raster.values, least = INFINITY, most = -INFINITY;
    for (size_t n = 0; n < count; n++) {
        bool finite = isfinite(values[n]);
        odd += !finite;
        least = finite && values[n] < least ? values[n] : least;
        most = finite && values[n] > most ? values[n] : most;
    }
    if (odd == count)
        return sup_volume_fail(image, "none of its values is a finite number");
    for (size_t n = 0; odd && n < count; n++)
        if (!isfinite(values[n]))
            values[n] = values[n] > 0 ? most : fminf(least, 0);
    if (odd)
        sup_volume_warn(image,
                        sup_format(image->arena, "%zu voxels are not finite; NaN is taken as %g",
                                   odd, fminf(least, 0)));
    return true;
}

bool sup_volume_read(sup_volume *image) {
    sup_arena *scratch = sup_arena_create(image->arena);
    const reader *found = find_format(image, scratch);
    bool read = found && found->read(image, scratch);
    sup_arena_destroy(scratch);
    return read && make_finite(image);
}
