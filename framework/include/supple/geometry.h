// The geometry kind: a set of points in space, used as a body, a region or an obstacle.
// A plugin works in its own coordinates; the host applies scale, size, rotate and translate.
#ifndef SUPPLE_GEOMETRY_H
#define SUPPLE_GEOMETRY_H

#include "supple/plugin.h"

// Triangles wind counter-clockwise seen from outside. A point cloud has none.
typedef struct sup_surface {
    size_t vertex_count, triangle_count;
    const sup_vec3 *vertices;
    const uint32_t *triangles; // [triangle_count][3]
    const float *colours;      // [vertex_count][3], sRGB from 0 to 1; or NULL
} sup_surface;

typedef struct sup_tets {
    size_t vertex_count, count;
    const sup_vec3 *vertices;
    const uint32_t *corners; // [count][4], each of positive volume
    const double *tags;      // [count], the geometry's `value` in each; or NULL
} sup_tets;

// Gaussian splats (Kerbl et al. 2023), each of covariance R diag(scale)^2 R^T.
typedef struct sup_splats {
    size_t count;
    size_t moving; // the first so many belong to the body; the rest are drawn where they are
    int degree;    // of the harmonics, from 0 to 3
    const sup_vec3 *centers;
    const float *scales;    // [count][3], as lengths
    const float *rotations; // [count][4]: unit quaternions, w first
    const float *opacities; // from 0 to 1
    // [count][(degree + 1)^2][3], in the order and signs of 3DGS. The colour is their sum plus 0.5.
    const float *harmonics;
} sup_splats;

// What a file held, as `supple inspect` shows it.
typedef struct sup_contents {
    size_t count;
    const char *counted; // in the plural, as "vertices"
    sup_box bounds;
    const char *const *warnings; // too slight for a run to note; ends with NULL
    const char *const *facts;    // what else was read, as "spacing: 3 x 3 x 3 mm"; the same
    sup_vec3 up;                 // the axis that its format has upward, as [0, -1, 0]; zero for +y
} sup_contents;

// The queries are called from several threads at once, each with its own block of points.
typedef struct sup_geometry_vtable {
    sup_box (*bounds)(const void *self);
    // From 0 outside to 1 inside; a point of at least 0.5 counts as inside.
    void (*occupancy)(const void *self, size_t count, const sup_vec3 *points, double *occupancy);

    // The rest is optional.

    // With SUP_DISTANCE: the distance to the surface, negative inside, and its unit gradient.
    void (*distance)(const void *self, size_t count, const sup_vec3 *points, double *distance,
                     sup_vec3 *normal);
    // The largest X . direction over the shape, which keeps the bounds tight under rotation.
    double (*reach)(const void *self, sup_vec3 direction);
    // What to display, fine enough to show bending.
    sup_surface (*surface)(const void *self, sup_arena *arena);
    // For a plugin with a `path`: whether it reads this file, of which `head` is the first 4 KiB.
    // `path` may be a folder, perhaps with a slash at its end; `head` and `file_size` are then
    // empty.
    bool (*recognises)(const char *path, sup_bytes head, size_t file_size);
    // The other files that a path among its parameters draws on, ending with NULL; their content
    // joins every cache key. A folder stands for these files alone. Returns NULL after a failure.
    const char **(*companions)(sup_context *context, sup_arena *arena, const char *path);
    sup_contents (*contents)(const void *self, sup_arena *arena);
    // A number that regions can choose material by: a scan's intensity, a label or a tag.
    void (*value)(const void *self, size_t count, const sup_vec3 *points, double *value);
    // The shape's own mesh, for a basis that can use it.
    sup_tets (*tets)(const void *self);
    // What to draw in place of the surface. A radiance field has a density, per unit of length, and
    // a colour [count][3] as seen along a unit direction; `colours` is NULL when it is not wanted.
    sup_splats (*splats)(const void *self);
    void (*radiance)(const void *self, size_t count, const sup_vec3 *points,
                     const sup_vec3 *directions, float *densities, float *colours);
    // What regions' `labels` are compared with, if that is not `value`.
    void (*label)(const void *self, size_t count, const sup_vec3 *points, double *label);
    // Which of the plugin's offers this instance makes, where that depends on its parameters.
    unsigned (*offers)(const void *self);
} sup_geometry_vtable;

// A geometry within another, placed in its holder's coordinates. It has `bounds`, `occupancy`,
// `reach`, `distance` if it offers that, and `value` and `label`, which are NaN where it has none.
typedef struct sup_part {
    const sup_geometry_vtable *vtable;
    const void *self;
    unsigned offers;
} sup_part;

// Creates the geometry, or the list of them, under a parameter of type SUP_PLUGIN. The files that
// they read join every cache key. NULL after a failure.
SUP_API const sup_part *sup_param_geometries(const sup_setup *setup, const char *name,
                                             size_t *count);

#endif
