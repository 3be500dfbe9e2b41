// Integration over a cell that the boundary cuts: the cell is sampled, and the cloud of samples
// inside is replaced by a few points with the same centre and second moments.
#ifndef SUP_MATH_CLOUD_H
#define SUP_MATH_CLOUD_H

#include "supple/plugin.h"

enum { SUP_CLOUD_SIDE = 8, SUP_CLOUD = SUP_CLOUD_SIDE * SUP_CLOUD_SIDE * SUP_CLOUD_SIDE };

// Stratified random points of a cell, which may be flat in z. Returns how many: SUP_CLOUD at most.
size_t sup_cloud_sample(sup_box cell, uint64_t stream, sup_vec3 *points);
// Moves the points that are inside to the front, and returns how many they are.
size_t sup_cloud_keep(size_t count, sup_vec3 *points, const bool *inside);

typedef struct sup_moments {
    sup_vec3 mean;
    sup_mat3 covariance;
} sup_moments;

sup_moments sup_cloud_moments(size_t count, const sup_vec3 *points);
// 4 or 8 points of equal weight with these moments. For a box, the 8 are its Gauss points.
// For moments that are flat in z, 3 will do, and the 4 are a rectangle's Gauss points.
void sup_moments_points(sup_moments moments, size_t count, sup_vec3 *points);

#endif
