// Stratified samples of a shape: over its whole box, or for a sheet or a strand, along it.
#include "shape/voxels.h"

#include <string.h>

#include "core/random.h"

enum {
    SPACE_SAMPLES = 50000,
    PLANE_SAMPLES = 20000,
    MOST_BLOCKS = 4000000,
    MOST_SPLIT = 24,
    CHUNK = 256
};

static sup_vec3 voxel_point(const sup_lattice *lattice, size_t voxel) {
    sup_random random = sup_random_create(0, voxel);
    return sup_random_point(&random,
                            sup_lattice_cell(lattice, sup_cell_index(lattice->cells, voxel)));
}

static size_t block_size(const sup_voxels *voxels) {
    return (size_t)voxels->split * (size_t)voxels->split * (size_t)voxels->split;
}

// The voxels that have been tested, block after block.
typedef struct survey {
    size_t *blocks; // NULL if they are all the blocks, of one voxel each
    size_t tested, count;
    bool *inside;
} survey;

static size_t surveyed_voxel(const sup_voxels *voxels, const survey *s, size_t place) {
    if (!s->blocks)
        return place;
    int k = voxels->split;
    sup_index3 at = sup_cell_index(voxels->blocks.cells, s->blocks[place / block_size(voxels)]),
               within = sup_cell_index((sup_index3){{k, k, k}}, place % block_size(voxels));
    for (int i = 0; i < 3; i++)
        at.e[i] = k * at.e[i] + within.e[i];
    return sup_cell_number(voxels->lattice.cells, at);
}

static void test_voxels(const sup_voxels *voxels, sup_arena *scratch, survey *s, size_t total) {
    size_t count = 0;
    s->inside = sup_reserve(scratch, s->inside, total, sizeof(bool));
#pragma omp parallel for schedule(dynamic, 4) reduction(+ : count)
    for (size_t start = s->tested; start < total; start += CHUNK) {
        size_t n = sup_size_min(CHUNK, total - start);
        sup_vec3 points[CHUNK];
        for (size_t k = 0; k < n; k++)
            points[k] = voxel_point(&voxels->lattice, surveyed_voxel(voxels, s, start + k));
        sup_shape_contains(voxels->shape, n, points, s->inside + start);
        for (size_t k = 0; k < n; k++)
            count += s->inside[start + k];
    }
    s->tested = total;
    s->count += count;
}

static sup_vec3 *points_inside(const sup_voxels *voxels, sup_arena *arena, const survey *s) {
    sup_vec3 *points = SUP_NEW(arena, sup_vec3, s->count), *next = points;
    for (size_t place = 0; place < s->tested; place++)
        if (s->inside[place])
            *next++ = voxel_point(&voxels->lattice, surveyed_voxel(voxels, s, place));
    return points;
}

// Refines the lattice until enough of its points are inside.
static survey survey_box(sup_voxels *voxels, sup_arena *scratch, size_t samples) {
    voxels->split = 1;
    for (double wanted = (double)samples;;) {
        survey s = {0};
        voxels->lattice = sup_lattice_create(sup_section_bounds(&voxels->solid), wanted);
        voxels->blocks = voxels->lattice;
        test_voxels(voxels, scratch, &s, sup_cells_count(voxels->lattice.cells));
        if (s.count >= samples * 2 / 3 || wanted >= MOST_BLOCKS)
            return s;
        wanted = sup_min(wanted * (double)samples / ((double)s.count + 1), MOST_BLOCKS);
    }
}

static void queue_about(sup_voxels *voxels, sup_arena *scratch, survey *s, size_t *count,
                        sup_index3 at) {
    for (int k = 0; k < 27; k++) {
        ptrdiff_t block = sup_cell_beside(voxels->blocks.cells, at, sup_cell_offset(1, k));
        if (block >= 0 && voxels->block[block] < 0) {
            voxels->block[block] = (int32_t)*count;
            SUP_PUSH(scratch, s->blocks, *count, (size_t)block);
        }
    }
}

// Follows the material from the points that a coarser survey found: the blocks about each block
// that holds some are tested in turn.
static survey survey_near(sup_voxels *voxels, sup_arena *arena, sup_arena *scratch,
                          const survey *coarse) {
    const sup_vec3 *seeds = points_inside(voxels, scratch, coarse);
    double wanted = (double)coarse->tested * SPACE_SAMPLES / (double)coarse->count;
    voxels->split = (int)sup_clamp(ceil(cbrt(wanted / MOST_BLOCKS)), 2, MOST_SPLIT);
    size_t each = block_size(voxels), count = 0;
    voxels->blocks =
        sup_lattice_create(voxels->solid.bounds, sup_min(wanted / (double)each, MOST_BLOCKS));
    voxels->lattice = voxels->blocks;
    for (int i = 0; i < 3; i++)
        voxels->lattice.cells.e[i] *= voxels->split;
    size_t total = sup_cells_count(voxels->blocks.cells);
    voxels->block = memset(SUP_NEW(arena, int32_t, total), -1, total * sizeof(int32_t));
    survey s = {0};
    for (size_t p = 0; p < coarse->count; p++)
        queue_about(voxels, scratch, &s, &count, sup_lattice_find(&voxels->blocks, seeds[p]));
    for (size_t b = 0; b < count; b++) {
        if (b * each == s.tested)
            test_voxels(voxels, scratch, &s, count * each);
        if (memchr(s.inside + b * each, true, each))
            queue_about(voxels, scratch, &s, &count,
                        sup_cell_index(voxels->blocks.cells, s.blocks[b]));
    }
    return s;
}

static sup_index3 face_offset(int face) {
    sup_index3 offset = {{0}};
    offset.e[face / 2] = face % 2 ? 1 : -1;
    return offset;
}

// The area is that of the voxels' open faces, which is up to 3/2 of the true one.
static double thickness_of(const sup_voxels *voxels) {
    sup_vec3 sides = sup_lattice_sides(&voxels->lattice);
    double area = 0; // over a voxel's volume
    for (size_t s = 0; s < voxels->solid.count; s++)
        for (int face = 0; face < 2 * voxels->solid.dimensions; face++)
            if (sup_voxels_beside(voxels, s, face_offset(face)) < 0)
                area += 1 / sides.e[face / 2];
    return area > 0 ? 2 * (double)voxels->solid.count / area : 0;
}

sup_voxels *sup_voxels_sample(sup_arena *arena, const sup_shape *shape, int dimensions) {
    sup_voxels *voxels = SUP_NEW(arena, sup_voxels, 1);
    sup_solid *solid = &voxels->solid;
    voxels->shape = shape;
    *solid = (sup_solid){shape->bounds, .convex = sup_shape_offers(shape, SUP_CONVEX),
                         .dimensions = dimensions};
    solid->size = sup_box_size(sup_section_bounds(solid));
    sup_vec3 sides = sup_box_sides(shape->bounds);
    if (!(sup_min(sides.x, sup_min(sides.y, sides.z)) > 1e-7 * solid->size) ||
        !(solid->size >= 1e-30 && solid->size < 1e30))
        return voxels;
    sup_arena *scratch = sup_arena_create(arena);
    survey s = survey_box(voxels, scratch, sup_is_plane(solid) ? PLANE_SAMPLES : SPACE_SAMPLES);
    if (!sup_is_plane(solid) && s.count > 0 && s.count < SPACE_SAMPLES * 2 / 3)
        s = survey_near(voxels, arena, scratch, &s);
    solid->points = points_inside(voxels, arena, &s);
    voxels->sample = SUP_NEW(arena, int32_t, s.tested);
    voxels->voxel = SUP_NEW(arena, size_t, s.count);
    for (size_t place = 0; place < s.tested; place++) {
        voxels->sample[place] = s.inside[place] ? (int32_t)solid->count : -1;
        if (s.inside[place])
            voxels->voxel[solid->count++] = surveyed_voxel(voxels, &s, place);
    }
    sup_arena_destroy(scratch);
    sup_vec3 voxel = sup_lattice_sides(&voxels->lattice);
    solid->volume = (double)solid->count * voxel.x * voxel.y * sup_cell_depth(solid, voxel);
    solid->spacing = sup_max(voxel.x, sup_max(voxel.y, voxel.z));
    solid->thickness = thickness_of(voxels);
    return voxels;
}

static ptrdiff_t voxel_beside(const sup_voxels *voxels, size_t sample, sup_index3 offset) {
    sup_index3 cells = voxels->lattice.cells;
    return sup_cell_beside(cells, sup_cell_index(cells, voxels->voxel[sample]), offset);
}

int32_t sup_voxels_beside(const sup_voxels *voxels, size_t sample, sup_index3 offset) {
    ptrdiff_t voxel = voxel_beside(voxels, sample, offset);
    if (voxel < 0 || !voxels->block)
        return voxel < 0 ? -1 : voxels->sample[voxel];
    int k = voxels->split;
    sup_index3 at = sup_cell_index(voxels->lattice.cells, (size_t)voxel), within;
    for (int i = 0; i < 3; i++) {
        within.e[i] = at.e[i] % k;
        at.e[i] /= k;
    }
    int32_t block = voxels->block[sup_cell_number(voxels->blocks.cells, at)];
    return block < 0 ? -1
                     : voxels->sample[(size_t)block * block_size(voxels) +
                                      sup_cell_number((sup_index3){{k, k, k}}, within)];
}

size_t sup_voxels_rim(const sup_voxels *voxels, sup_arena *arena, sup_vec3 **inner,
                      sup_vec3 **outer) {
    const sup_solid *solid = &voxels->solid;
    sup_vec3 sides = sup_lattice_sides(&voxels->lattice);
    size_t count = 0, outer_count = 0;
    *inner = *outer = NULL;
    for (size_t s = 0; s < solid->count; s++)
        for (int face = 0; face < 2 * solid->dimensions; face++) {
            sup_index3 offset = face_offset(face);
            int axis = face / 2;
            if (sup_voxels_beside(voxels, s, offset) >= 0)
                continue;
            ptrdiff_t other = voxel_beside(voxels, s, offset);
            sup_vec3 beyond = solid->points[s];
            beyond.e[axis] += offset.e[axis] * sides.e[axis];
            SUP_PUSH(arena, *inner, count, solid->points[s]);
            SUP_PUSH(arena, *outer, outer_count,
                     other < 0 ? beyond : voxel_point(&voxels->lattice, (size_t)other));
        }
    return count;
}
