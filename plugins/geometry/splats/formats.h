// The files that Gaussian splats come in.
#ifndef SUP_GEOMETRY_SPLATS_FORMATS_H
#define SUP_GEOMETRY_SPLATS_FORMATS_H

#include "core/files.h"
#include "math/harmonics.h"
#include "supple/geometry.h"

typedef struct sup_splat_file {
    sup_context *context;
    sup_arena *arena, *scratch; // the splats go in the first
    const char *path;
    sup_bytes content; // as sup_file_read gives it
    double least_opacity;
    const char
        *label_property; // of a PLY; if NULL, the reader sets it to a usual one that it finds

    const char *format;
    sup_vec3 up;
    size_t stated;            // the file's count, with those that are not finite
    size_t faint;             // those left out for being under the least opacity
    int stated_degree;        // harmonics beyond degree 3 are not kept
    bool has_extensions;      // which are not read
    double *labels;           // [stated], in the scratch; or NULL. They need not be whole
    const char *other_labels; // a second property with a usual name, or NULL
    size_t read;              // rows so far
    uint32_t *rows;           // of each splat that is kept, in the scratch
    // As in sup_splats.
    size_t count;
    int degree;
    sup_vec3 *centers;
    float *scales, *rotations, *opacities, *harmonics;
} sup_splat_file;

bool sup_splats_recognises(const char *path, sup_bytes head, size_t file_size);
// Fills in all that follows the content. The splats are finite, and there is one unless all
// are faint.
bool sup_splat_file_parse(sup_splat_file *file);

static inline sup_splats sup_splat_file_splats(const sup_splat_file *file) {
    return (sup_splats){file->count,  file->count,     file->degree,    file->centers,
                        file->scales, file->rotations, file->opacities, file->harmonics};
}

// The rest is for the readers.

// One splat as a file has it. Its quaternion, w first, may have any length.
typedef struct sup_splat {
    sup_vec3 center, scale;
    double rotation[4], opacity;
    float harmonics[SUP_MOST_HARMONICS][3];
} sup_splat;

// Makes room. The count must have been checked against the size of the data.
void sup_splat_file_start(sup_splat_file *file, size_t count, int degree);
// Keeps the splat if it is finite, and not faint.
void sup_splat_file_add(sup_splat_file *file, const sup_splat *splat);
// Fails with bad input, as "file: cause", and returns false.
bool sup_splat_file_fail(const sup_splat_file *file, const char *format, ...) SUP_PRINTF(2);

// The component of a unit quaternion that is stored as 0, from the other three.
static inline double sup_splat_omitted(const double *q) {
    return sqrt(sup_max(1 - q[0] * q[0] - q[1] * q[1] - q[2] * q[2] - q[3] * q[3], 0));
}

bool sup_splat_ply_read(sup_splat_file *file);
bool sup_spz_begins(sup_bytes head);
bool sup_spz_read(sup_splat_file *file);

#endif
