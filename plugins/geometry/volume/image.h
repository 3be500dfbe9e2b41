// A volume's voxels and where they lie, whatever file they came from.
#ifndef SUP_VOLUME_IMAGE_H
#define SUP_VOLUME_IMAGE_H

#include "../binary.h"
#include "core/files.h"
#include "math/raster.h"

typedef struct sup_volume {
    // Set by the caller.
    sup_context *context;
    sup_arena *arena;
    const char *path;
    const double *series; // the number of the DICOM series wanted, or NULL
    // Set by reading.
    sup_raster raster; // in metres; the file's first and fastest axis is the raster's last
    const char *format;
    bool has_spacing;  // if not, each step is 1
    bool has_position; // so that another file's voxels can be laid over these
    // Signs that turn x, y and z to the patient's right, front and head; zero if they are unknown.
    sup_vec3 to_patient;
    bool is_ct;
    bool is_series;
    const char *others; // the series of a folder, if there was a choice
    double chosen;      // the number of the one that was read
    const char **warnings;
    size_t warning_count;
} sup_volume;

bool sup_volume_recognises(const char *path, sup_bytes head, size_t file_size);
const char **sup_volume_companions(sup_context *context, sup_arena *arena, const char *path);
// All values come out finite.
bool sup_volume_read(sup_volume *image);

// What the readers share.

// How numbers are stored. A value is slope times the number, plus intercept.
typedef struct sup_coding {
    sup_binary type;
    bool big_endian;
    double slope, intercept;
} sup_coding;

// Fails with bad input, as "path: cause", and returns false.
bool sup_volume_fail(const sup_volume *image, const char *format, ...) SUP_PRINTF(2);
void sup_volume_warn(sup_volume *image, const char *warning);
// Checks the sizes, which are in the file's order, and notes them. It allocates nothing.
bool sup_volume_size(sup_volume *image, const double sizes[3]);
// Places the first voxel's centre, and the steps along the file's axes, which are columns. `unit`
// is in metres.
bool sup_volume_place(sup_volume *image, sup_vec3 origin, sup_mat3 steps, double unit);
// The step along one of the file's axes.
static inline sup_vec3 sup_volume_step(const sup_volume *image, int axis) {
    return sup_mat_column(image->raster.axes, 2 - axis);
}
// Narrows a file's data, which may be gzipped, to the `size` bytes after `offset`.
bool sup_volume_data(const sup_volume *image, sup_arena *scratch, const char *path, bool packed,
                     size_t offset, size_t size, sup_bytes *data);
void sup_volume_decode(sup_coding coding, const void *bytes, size_t count, float *values);

// Each format tells its files by their first bytes, adds the other files that one draws on to a
// list, and reads one.
typedef struct sup_paths {
    const char **paths;
    size_t count;
} sup_paths;

bool sup_nifti_begins(const char *path, sup_bytes head);
bool sup_nifti_files(const sup_volume *image, sup_arena *scratch, sup_paths *files);
bool sup_nifti_read(sup_volume *image, sup_arena *scratch);

bool sup_nrrd_begins(const char *path, sup_bytes head);
bool sup_nrrd_files(const sup_volume *image, sup_arena *scratch, sup_paths *files);
bool sup_nrrd_read(sup_volume *image, sup_arena *scratch);

// The path is a folder or any file of a series.
bool sup_dicom_begins(const char *path, sup_bytes head);
bool sup_series_files(const sup_volume *image, sup_arena *scratch, sup_paths *files);
bool sup_series_read(sup_volume *image, sup_arena *scratch);
// The DICOM files of a folder or, if it has none, of those within it; no more than `most`.
sup_paths sup_series_list(sup_arena *arena, const char *folder, size_t most);

#endif
