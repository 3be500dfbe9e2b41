// The slices of one DICOM file.
#ifndef SUP_VOLUME_DICOM_H
#define SUP_VOLUME_DICOM_H

#include "image.h"

// Lengths are in millimetres. A number that the file does not give is NaN.
typedef struct sup_slice {
    const char *path;
    const char *fault; // why its file could not be read to the pixels, or NULL
    const char *syntax, *series, *instance, *class; // UIDs; no text is NULL
    const char *modality, *description, *image_type, *photometric;
    double number;         // of the series
    double position[3];    // of the first pixel's centre
    double orientation[6]; // the directions along a row, and down a column
    double spacing[2];     // between rows, and between columns
    double thickness, slope, intercept;
    double rows, columns, frames, samples, bits, stored, high_bit, is_signed;
    bool big_endian, has_table; // a table in place of slope and intercept
    size_t frame;               // of the file
    size_t offset, size;        // of the pixels of all its frames
} sup_slice;

typedef struct sup_slices {
    sup_slice *slices;
    size_t count;
} sup_slices;

// Adds a slice for each frame of a file, and none if it is no image. A damaged file fails only
// if its series cannot be told.
bool sup_dicom_scan(const sup_volume *image, sup_arena *arena, const char *path, sup_slices *found);
// Refuses a slice that cannot be read or placed, or whose file is too short for its pixels.
bool sup_dicom_check(const sup_volume *image, const sup_slice *slice);
// The rescaled values of a checked slice, from the content of its file.
bool sup_dicom_pixels(const sup_volume *image, const sup_slice *slice, sup_bytes file,
                      float *values);

#endif
