// Where a solid's points lie: anywhere in its bounds, or in plane strain in its middle section.
#ifndef SUP_MATH_SECTION_H
#define SUP_MATH_SECTION_H

#include "supple/body.h"

static inline bool sup_is_plane(const sup_solid *solid) { return solid->dimensions == 2; }

// Above 1 for a sheet or a strand, whose stiffness in bending is easily overstated.
static inline double sup_slenderness(const sup_solid *solid) {
    return sup_is_plane(solid) ? 0 : solid->size / (50 * solid->thickness);
}

// The point that stands for this one.
static inline sup_vec3 sup_section_point(const sup_solid *solid, sup_vec3 point) {
    if (sup_is_plane(solid))
        point.z = sup_box_center(solid->bounds).z;
    return point;
}

static inline sup_box sup_section_box(const sup_solid *solid, sup_box box) {
    return (sup_box){sup_section_point(solid, box.min), sup_section_point(solid, box.max)};
}

static inline sup_box sup_section_bounds(const sup_solid *solid) {
    return sup_section_box(solid, solid->bounds);
}

static inline double sup_section_depth(const sup_solid *solid) {
    return sup_box_sides(solid->bounds).z;
}

// The extent in z that a cell with these sides stands for.
static inline double sup_cell_depth(const sup_solid *solid, sup_vec3 sides) {
    return sup_is_plane(solid) ? sup_section_depth(solid) : sides.z;
}

// The side of the cube, or the square, that stands for a volume.
static inline double sup_cell_side(const sup_solid *solid, double volume) {
    return sup_is_plane(solid) ? sqrt(volume / sup_section_depth(solid)) : cbrt(volume);
}

#endif
