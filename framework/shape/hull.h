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
    double radius;   // the surface that it stands for is no more than this outside its cells
    double breadth;  // a cell's area over its size: 1, a slab's depth, or a point's share
    bool is_thick;   // its cells lie within the material, so its radius holds against itself too
    double excess;   // about the most that it reaches beyond that surface, with its radius
    bool is_finer;   // it is that surface, with more vertices
} sup_hull;

typedef struct sup_hull_wish {
    size_t most; // vertices; it has more only where fewer would change its topology
    bool fills;  // it has that many even if fewer would do
    // It has cells with an inside, even where frames show points or a sheet, and is as near as it
    // can be on either side. Otherwise it lies about all that frames show.
    bool closed;
} sup_hull_wish;

sup_hull sup_solid_hull(const sup_solid *solid, sup_arena *arena, sup_hull_wish wish);
// A bounded shape's triangles, or their outline in the plane of a `solid` in plane strain.
sup_hull sup_shape_hull(const sup_shape *shape, const sup_solid *solid, sup_arena *arena);
// Half the thickness of a shape whose own surface is the middle of a shell, and otherwise 0.
double sup_shape_half_thickness(const sup_shape *shape, sup_arena *arena);

// Up to `most` balls that cover a body's outside, and stick out of it little.
sup_hull sup_solid_balls(const sup_solid *solid, sup_arena *arena, size_t most);
// Up to `most` points spread evenly over a body's outside, corners included, and its area.
sup_points sup_solid_surface_points(const sup_solid *solid, sup_arena *arena, size_t most,
                                    double *area);

#endif
