// The outside of a body or an obstacle, as cells that contact can use.
#ifndef SUP_SHAPE_HULL_H
#define SUP_SHAPE_HULL_H

#include "shape/region.h"

// Triangles; or in plane strain, segments in the plane z = 0; or points. Cells that meet share
// their vertices, and none is collapsed.
typedef struct sup_hull {
    sup_points vertices;
    int corners;
    size_t cell_count;
    uint32_t *cells; // [cell_count][corners]
    double radius;   // the surface that it stands for is within this of its cells
    double breadth;  // a cell's area over its size: 1, a slab's depth, or a point's share
} sup_hull;

// What the frames of a body show, in no more than about `most` vertices. If it must be `closed`, it
// has cells with an inside, even where frames show points.
sup_hull sup_solid_hull(const sup_solid *solid, sup_arena *arena, size_t most, bool closed);
// A bounded shape's triangles, or their outline in the plane of a `solid` in plane strain.
sup_hull sup_shape_hull(const sup_shape *shape, const sup_solid *solid, sup_arena *arena);
// Up to `most` points spread evenly over a body's outside, corners included, and its area.
sup_points sup_solid_surface_points(const sup_solid *solid, sup_arena *arena, size_t most,
                                    double *area);

#endif
