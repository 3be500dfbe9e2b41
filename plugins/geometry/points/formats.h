// Files of points: PLY, PCD, NPY and columns of text.
#ifndef SUP_GEOMETRY_POINTS_FORMATS_H
#define SUP_GEOMETRY_POINTS_FORMATS_H

#include "../scan.h"

typedef struct sup_point_file {
    sup_context *context;
    sup_arena *arena, *scratch; // the points and colours are in the first
    const char *path;
    sup_bytes content;
    size_t count, stated; // the points that are finite, and all of them
    sup_vec3 *points;
    sup_vec3 *normals; // as given, of any length; or NULL
    float *colours;    // [count][3], or NULL
} sup_point_file;

bool sup_points_recognises(const char *path, sup_bytes head, size_t file_size);
// Fills in all that follows the path. There is at least one point.
bool sup_point_file_read(sup_point_file *file);

// The rest is for the readers.

enum { SUP_POSITION = 0, SUP_NORMAL = 3, SUP_COLOUR = 6, SUP_ROLES = 9 };

// Row r has role k at columns[k][r stride]. A column that the file lacks is NULL.
typedef struct sup_point_table {
    size_t rows, stride;
    const double *columns[SUP_ROLES];
    double white; // the largest colour, or 0 to tell it from the values
} sup_point_table;

// The role of a column called "x", "nx", "normal_x", "red" and so on; SUP_ROLES for none.
int sup_point_role(sup_word name);
// Rows of `width` numbers: x, y, z, and then whatever looks like normals or colours.
sup_point_table sup_point_table_guess(const double *values, size_t rows, size_t width);
bool sup_point_file_take(sup_point_file *file, const sup_point_table *table);
// Fails with bad input, as "file: cause", and returns false.
bool sup_point_file_fail(const sup_point_file *file, const char *format, ...) SUP_PRINTF(2);

// Each is given the start of a file, as sup_bytes_decode gives it.
bool sup_pcd_begins(sup_bytes text);
bool sup_columns_begin(const char *path, sup_bytes text);
bool sup_pcd_read(sup_point_file *file);
bool sup_columns_read(sup_point_file *file);

#endif
