// What a volume's values say of it, and the cleaning of the solid that is cut from them.
#ifndef SUP_VOLUME_CENSUS_H
#define SUP_VOLUME_CENSUS_H

#include "image.h"

typedef struct sup_census {
    double least, most, mean;
    bool is_whole;  // all values are integers
    bool is_labels; // they name patches, with 0 about them, so none lies between two others
} sup_census;

sup_census sup_census_take(const sup_raster *raster);
// A threshold strictly between the least value and the greatest, and where it comes from.
double sup_census_threshold(const sup_volume *image, sup_census census, bool below,
                            const char **reason);

// These act on a field that is positive inside, and turn its sign. Voxels join through their faces.
typedef struct sup_change {
    size_t parts, voxels;
} sup_change;

// Drops the parts with less than this share of the voxels of the largest.
sup_change sup_parts_drop(sup_arena *arena, sup_raster *field, double share);
// Fills what does not reach the raster's faces or, slice by slice, the edges of the slice.
sup_change sup_parts_fill(sup_arena *arena, sup_raster *field, bool by_slice);

#endif
