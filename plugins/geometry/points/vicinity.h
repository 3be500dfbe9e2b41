// A cloud of distinct points, and how each one's neighbours lie about it.
#ifndef SUP_GEOMETRY_POINTS_VICINITY_H
#define SUP_GEOMETRY_POINTS_VICINITY_H

#include "math/neighbours.h"
#include "math/raster.h"
#include "supple/geometry.h"

enum { SUP_NEIGHBOURS = 16 };

typedef struct sup_vicinity {
    size_t count, neighbours; // of each point: SUP_NEIGHBOURS, unless the cloud is smaller
    const sup_vec3 *points;
    sup_box bounds;
    sup_tree tree;
    uint32_t (*nearest)[SUP_NEIGHBOURS]; // the nearest first
    double *radius;                      // to the last of them
    sup_vec3 *normals;                   // of unit length
    bool has_normals;                    // they are from the file; if not, their signs are random
    // Medians: of `radius`, and of the neighbours' spread across their plane over that along it.
    double usual_radius, roughness;
    double unevenness; // the ratio of the ninth decile of `radius` to the first
} sup_vicinity;

// Of at most about `most` points, evenly picked from those given, or the averages of those about
// them. `normals` may be NULL.
sup_vicinity sup_vicinity_create(sup_arena *arena, size_t count, const sup_vec3 *points,
                                 const sup_vec3 *normals, size_t most, bool averages);
// The value that this share of the values are below.
double sup_quantile(sup_arena *arena, size_t count, const double *values, double share);

// As samples of a surface.

// Turns the normals outward. Those from a file that agree with their neighbours are left.
void sup_vicinity_orient(sup_vicinity *cloud, sup_arena *arena);
// A flat tile for each point, facing along its normal. Together they cover the surface about once.
sup_surface sup_vicinity_tiles(const sup_vicinity *cloud, sup_arena *arena);

// As samples of a volume.

typedef struct sup_shares {
    double *volumes;   // that each point stands for
    double deep_share; // of the points, that have others all round
} sup_shares;

sup_shares sup_vicinity_shares(const sup_vicinity *cloud, sup_arena *arena);
// A field that is at least 0.5 in the solid. Its volume is rough if it is nowhere a few points
// thick.
sup_raster sup_vicinity_field(const sup_vicinity *cloud, const double *volumes, sup_arena *arena,
                              bool *is_rough);
// Where smoothing has worn through a neck, joins the pieces again along a chain of close points.
void sup_vicinity_bridge(const sup_vicinity *cloud, const double *volumes, sup_raster *field,
                         sup_arena *arena);

#endif
