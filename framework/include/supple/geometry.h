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
} sup_surface;

// What a file held, as `supple inspect` shows it.
typedef struct sup_contents {
    size_t count;
    const char *counted; // in the plural, as "vertices"
    sup_box bounds;
    const char *const *warnings; // too slight for a run to note; ends with NULL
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
    bool (*recognises)(const char *path, sup_bytes head, size_t file_size);
    // The other files that `path` draws on, ending with NULL; their content joins every cache key.
    // Returns NULL after a failure.
    const char **(*companions)(sup_context *context, sup_arena *arena, const char *path);
    sup_contents (*contents)(const void *self, sup_arena *arena);
} sup_geometry_vtable;

#endif
