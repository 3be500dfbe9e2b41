// A shape's samples as a solid, and the queries that their lattice speeds up.
#include "shape/voxels.h"

enum { CHUNK = 256 };

// Returns whether the voxel has samples on all sides.
static bool cut_empty_neighbours(sup_voxels *voxels, size_t voxel) {
    sup_index3 cells = voxels->lattice.cells, at = sup_cell_index(cells, voxel);
    size_t low[3], high[3], ny = (size_t)cells.e[1], nz = (size_t)cells.e[2], filled = 0;
    for (int i = 0; i < 3; i++) {
        low[i] = (size_t)at.e[i] - (at.e[i] > 0);
        high[i] = (size_t)at.e[i] + (at.e[i] + 1 < cells.e[i]);
    }
    for (size_t i = low[0]; i <= high[0]; i++)
        for (size_t j = low[1]; j <= high[1]; j++)
            for (size_t row = (i * ny + j) * nz, v = row + low[2]; v <= row + high[2]; v++)
                if (voxels->sample[v] < 0)
                    voxels->state[v] = SUP_CUT;
                else
                    filled++;
    return filled == (sup_is_plane(&voxels->solid) ? 9 : 27);
}

// A voxel is cut if its neighbours' points disagree, or if the surface passes near its point,
// which finds cuts thinner than a voxel. Larger blocks are cut wherever they were sampled.
static void classify(sup_voxels *voxels, sup_arena *arena) {
    size_t total = sup_cells_count(voxels->blocks.cells);
    double diagonal = sup_vec_norm(sup_lattice_sides(&voxels->lattice));
    bool measured = sup_shape_offers(voxels->shape, SUP_DISTANCE);
    voxels->state = SUP_NEW(arena, uint8_t, total);
    voxels->clearance = SUP_NEW(arena, double, voxels->solid.count);
#pragma omp parallel for schedule(dynamic, CHUNK) if (measured)
    for (size_t s = 0; s < voxels->solid.count; s++) {
        sup_vec3 normal;
        double distance = 0;
        if (measured)
            sup_shape_distance(voxels->shape, 1, &voxels->solid.points[s], &distance, &normal);
        voxels->clearance[s] = sup_max(-distance, 0);
    }
    for (size_t b = 0; b < total && voxels->block; b++)
        voxels->state[b] = voxels->block[b] < 0 ? SUP_EMPTY : SUP_CUT;
    for (size_t v = 0; v < total && !voxels->block; v++) {
        if (voxels->sample[v] < 0)
            continue;
        bool deep = !measured || voxels->clearance[voxels->sample[v]] > diagonal;
        voxels->state[v] = cut_empty_neighbours(voxels, v) && deep ? SUP_FULL : SUP_CUT;
    }
}

const sup_solid *sup_solid_create(sup_context *context, sup_arena *arena, const sup_shape *shape,
                                  int dimensions) {
    const sup_node *config = shape->instance.setup.config;
    if (!sup_registry_require(context, config, SUP_BOUNDED, "a body"))
        return NULL;
    if (!sup_shape_offers(shape, SUP_BOUNDED)) {
        sup_fail_at(context, config->position,
                    "this '%s' cannot serve as a body: it is endless, or no end of it could be "
                    "found; bound it, as 'min' and 'max' do for an 'sdf'",
                    config->plugin->name);
        return NULL;
    }
    sup_voxels *voxels = sup_voxels_sample(arena, shape, dimensions);
    sup_solid *solid = &voxels->solid;
    sup_vec3 sides = sup_box_sides(shape->bounds);
    if (!(solid->size < 1e30) || (solid->size > 0 && solid->size < 1e-30)) {
        sup_fail_at(context, config->position,
                    "the body is %g m across, beyond what can be computed; give it a 'size'",
                    solid->size);
        return NULL;
    }
    if (sup_is_plane(solid) && !(sides.z > 1e-7 * solid->size)) {
        sup_fail_at(context, config->position,
                    "the body has no depth in z; with 'dimensions: 2' it stands for a slab, so "
                    "give it one");
        return NULL;
    }
    if (solid->count == 0) {
        sup_fail_at(context, config->position,
                    "the body is empty: no point of %s is inside it; give a geometry that has "
                    "a volume",
                    sup_is_plane(solid) ? "the middle of its box in z" : "its box");
        return NULL;
    }
    voxels->tree = sup_tree_create(arena, solid->count, solid->points);
    classify(voxels, arena);
    sup_voxels_link(voxels, arena);
    return solid;
}

static size_t block_of(const sup_voxels *voxels, sup_vec3 point) {
    return sup_cell_number(voxels->blocks.cells, sup_lattice_find(&voxels->blocks, point));
}

void sup_solid_contains(const sup_solid *solid, size_t count, const sup_vec3 *points,
                        bool *inside) {
    const sup_voxels *voxels = (const sup_voxels *)solid;
    if (solid->convex && !sup_is_plane(solid)) {
        sup_shape_contains(voxels->shape, count, points, inside);
        return;
    }
    for (size_t p = 0; p < count; p++) {
        sup_vec3 point = sup_section_point(solid, points[p]);
        uint8_t state = solid->convex ? SUP_CUT : voxels->state[block_of(voxels, point)];
        inside[p] = state == SUP_FULL;
        if (state == SUP_CUT)
            sup_shape_contains(voxels->shape, 1, &point, &inside[p]);
    }
}

static bool holds_corners(const sup_shape *shape, sup_box box) {
    sup_vec3 corners[8], center = sup_box_center(box), sides = sup_box_sides(box);
    bool inside[8], all = true;
    for (unsigned c = 0; c < 8; c++)
        for (unsigned i = 0; i < 3; i++)
            corners[c].e[i] = center.e[i] + (c >> i & 1U ? 1 : -1) * (0.5 - 1e-7) * sides.e[i];
    sup_shape_contains(shape, 8, corners, inside);
    for (int c = 0; c < 8; c++)
        all = all && inside[c];
    return all;
}

sup_share sup_solid_share(const sup_solid *solid, sup_box box) {
    const sup_voxels *voxels = (const sup_voxels *)solid;
    if (solid->convex && holds_corners(voxels->shape, sup_section_box(solid, box)))
        return SUP_FULL;
    sup_index3 low = sup_lattice_find(&voxels->blocks, box.min),
               high = sup_lattice_find(&voxels->blocks, box.max), at;
    uint8_t first = voxels->state[sup_cell_number(voxels->blocks.cells, low)];
    for (at.e[0] = low.e[0]; at.e[0] <= high.e[0]; at.e[0]++)
        for (at.e[1] = low.e[1]; at.e[1] <= high.e[1]; at.e[1]++)
            for (at.e[2] = low.e[2]; at.e[2] <= high.e[2]; at.e[2]++)
                if (voxels->state[sup_cell_number(voxels->blocks.cells, at)] != first)
                    return SUP_CUT;
    return (sup_share)first;
}

// In a corner between cuts, many of the nearest samples are across one.
static uint32_t locate_among_cuts(const sup_voxels *voxels, sup_vec3 point, uint32_t nearest) {
    enum { CANDIDATES = 128 };
    const sup_solid *solid = &voxels->solid;
    if (!sup_solid_severs(solid, point, solid->points[nearest]))
        return nearest;
    uint32_t index[CANDIDATES];
    double distance[CANDIDATES];
    size_t found = sup_tree_nearest(&voxels->tree, point, CANDIDATES, index, distance);
    for (size_t k = 0; k < found; k++)
        if (!sup_solid_severs(solid, point, solid->points[index[k]]))
            return index[k];
    return nearest;
}

uint32_t sup_solid_locate(const sup_solid *solid, sup_vec3 point) {
    enum { CANDIDATES = 8 };
    const sup_voxels *voxels = (const sup_voxels *)solid;
    uint32_t index[CANDIDATES] = {0};
    double distance[CANDIDATES];
    point = sup_section_point(solid, point);
    bool clear = solid->convex || voxels->state[block_of(voxels, point)] == SUP_FULL;
    size_t found = sup_tree_nearest(&voxels->tree, point, clear ? 1 : CANDIDATES, index, distance);
    for (size_t k = 0; k < found && !clear; k++)
        if (sup_voxels_see(voxels, point, 0, index[k]))
            return index[k];
    return locate_among_cuts(voxels, point, index[0]);
}

bool sup_solid_joins(const sup_solid *solid, uint32_t a, uint32_t b) {
    const sup_voxels *voxels = (const sup_voxels *)solid;
    return solid->part[a] == solid->part[b] &&
           sup_voxels_see(voxels, solid->points[a], voxels->clearance[a], b);
}

size_t sup_solid_boundary(const sup_solid *solid, sup_arena *arena, sup_vec3 **points) {
    const sup_voxels *voxels = (const sup_voxels *)solid;
    sup_vec3 *outer = NULL;
    size_t count = sup_voxels_rim(voxels, arena, points, &outer);
#pragma omp parallel for schedule(dynamic, CHUNK)
    for (size_t p = 0; p < count; p++)
        (*points)[p] = sup_shape_crossing(voxels->shape, (*points)[p], outer[p], 12);
    sup_cuts_add_faces(solid, arena, points, &count);
    return count;
}

size_t sup_solid_splats(const sup_solid *solid, sup_arena *arena, sup_vec3 **centers) {
    return sup_shape_splats(((const sup_voxels *)solid)->shape, arena, centers);
}
