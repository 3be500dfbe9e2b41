// Cuts of no width through a solid. They sever its links, and so confine the kernels of a basis.
#ifndef SUP_SHAPE_CUTS_H
#define SUP_SHAPE_CUTS_H

#include "math/neighbours.h"
#include "shape/solid.h"

// A cut's faces lie this far to its sides, over the body's size, so that each is on its own.
#define SUP_CUT_HALF_WIDTH 1e-6

// The part of a plane that lies in a region. The plane itself belongs to the side of its normal.
typedef struct sup_cut {
    sup_vec3 point, normal;
    const sup_shape *region; // NULL for all of it
    sup_tree front;          // points along where it ends within the material
} sup_cut;

// Cuts a new solid by the checked map `cuts` of a body, which may be NULL, and renews its links and
// parts.
bool sup_solid_cut(sup_context *context, sup_arena *arena, const sup_solid *solid,
                   const sup_node *cuts);
// Whether a cut crosses the segment.
bool sup_solid_severs(const sup_solid *solid, sup_vec3 a, sup_vec3 b);
// What to multiply the weight at `point` of a kernel at `center` by, so that it does not reach
// round the end of a cut. On the far side it falls from 1 to nearly 0 over `width` from that end,
// so it jumps only across the cut.
sup_field sup_cuts_shade(const sup_solid *solid, sup_vec3 center, sup_vec3 point, double width);
// Appends points on both faces of the cuts, about one sample spacing apart.
void sup_cuts_add_faces(const sup_solid *solid, sup_arena *arena, sup_vec3 **points, size_t *count);
// Parts the triangles that cross a cut. With `capped`, it closes each side by the cut's face.
sup_surface sup_cuts_split(const sup_solid *solid, sup_arena *arena, sup_surface surface,
                           bool capped);

#endif
