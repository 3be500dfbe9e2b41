// From splats to a solid: their opacity field, and the filling of what it encloses (Xie et al.
// 2024; Li 2025, 6.2.3.7).
#ifndef SUP_GEOMETRY_SPLATS_SOLID_H
#define SUP_GEOMETRY_SPLATS_SOLID_H

#include "core/memory.h"
#include "math/raster.h"
#include "supple/geometry.h"

// Some of a file's splats.
typedef struct sup_splat_set {
    const sup_splats *all;
    size_t count;
    uint32_t *members;
} sup_splat_set;

// No splat is narrower than this in the field, in cells, so that none slips between the nodes.
#define SUP_LEAST_WIDTH 0.55

// The number of the node nearest to a point within the raster.
static inline size_t sup_node_nearest(const sup_raster *field, sup_vec3 point) {
    sup_vec3 at = sup_mat_apply(field->inverse, sup_vec_sub(point, field->origin));
    return sup_cell_number(field->nodes,
                           (sup_index3){{(int)lround(at.x), (int)lround(at.y), (int)lround(at.z)}});
}

// A splat's scales, the smallest first.
sup_vec3 sup_splat_sizes(const sup_splats *splats, size_t index);

// Adds the opacity field (6.18) of the splats to a raster of cubes along the axes. Its cost is
// bounded by the counts of splats and nodes, however large the splats are.
void sup_opacity_add(sup_raster *field, sup_arena *arena, sup_splat_set set);

// The object among the splats.
typedef struct sup_survey {
    sup_splat_set set; // without floaters, and without haze: splats far larger than the rest
    size_t floaters, haze;
    double cell, threshold;
    double thickness; // the median of the smallest scales
    sup_raster field; // of `set`; it is under the threshold at the outer nodes
} sup_survey;

// A cell or a threshold of 0 is chosen to suit. The survey's set is empty if nothing reaches the
// threshold. Returns false if the cell is too small or large, with one that will do in the survey.
bool sup_survey_take(sup_survey *survey, sup_arena *arena, sup_splat_set set, double cell,
                     double threshold);

// Writes the occupancy at the nodes of the survey's field, which it uses up. Returns the share of
// the solid that filling added.
double sup_survey_fill(sup_survey *survey, sup_arena *arena, bool fill, float *occupancy);

#endif
