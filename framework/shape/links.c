// Which samples of a solid are joined through material, and the parts that they make.
#include <stdlib.h>

#include "math/sets.h"
#include "shape/voxels.h"

typedef struct link {
    uint32_t a, b;
} link;

typedef struct linker {
    const sup_voxels *voxels;
    sup_arena *scratch;
    link *links;
    size_t count;
    uint32_t *parent;
} linker;

// Halves the segment until the balls of material about its ends overlap.
static bool runs_inside(const sup_shape *shape, sup_vec3 a, sup_vec3 b, double clearances[2],
                        int depth) {
    if (depth == 0 || clearances[0] + clearances[1] >= sup_vec_distance(a, b))
        return true;
    sup_vec3 middle = sup_vec_scale(0.5, sup_vec_add(a, b)), normal;
    double distance = 0;
    bool inside = true;
    if (sup_shape_offers(shape, SUP_DISTANCE))
        sup_shape_distance(shape, 1, &middle, &distance, &normal);
    else
        sup_shape_contains(shape, 1, &middle, &inside);
    return inside && distance <= 0 &&
           runs_inside(shape, a, middle, (double[]){clearances[0], -distance}, depth - 1) &&
           runs_inside(shape, middle, b, (double[]){-distance, clearances[1]}, depth - 1);
}

bool sup_voxels_see(const sup_voxels *voxels, sup_vec3 point, double clearance, uint32_t sample) {
    int depth = sup_shape_offers(voxels->shape, SUP_DISTANCE) ? 7 : 2;
    if (sup_solid_severs(&voxels->solid, point, voxels->solid.points[sample]))
        return false;
    return voxels->solid.convex ||
           runs_inside(voxels->shape, point, voxels->solid.points[sample],
                       (double[]){clearance, voxels->clearance[sample]}, depth);
}

static bool joined(const sup_voxels *voxels, uint32_t a, uint32_t b) {
    return sup_voxels_see(voxels, voxels->solid.points[a], voxels->clearance[a], b);
}

static void add_link(linker *l, uint32_t a, uint32_t b) {
    SUP_PUSH(l->scratch, l->links, l->count, ((link){a, b}));
    sup_set_join(l->parent, a, b);
}

static void link_faces(linker *l) {
    size_t count = l->voxels->solid.count;
    int32_t *next = SUP_NEW(l->scratch, int32_t, 3 * count);
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t k = 0; k < 3 * count; k++) {
        uint32_t sample = (uint32_t)(k / 3);
        int32_t other = sup_voxels_beside(l->voxels, sample,
                                          (sup_index3){{k % 3 == 0, k % 3 == 1, k % 3 == 2}});
        next[k] = other >= 0 && joined(l->voxels, sample, (uint32_t)other) ? other : -1;
    }
    for (size_t k = 0; k < 3 * count; k++)
        if (next[k] >= 0)
            add_link(l, (uint32_t)(k / 3), (uint32_t)next[k]);
}

// A part thinner than a voxel is a scatter of samples that share no faces.
static void link_scattered(linker *l, int reach) {
    bool whole = true;
    for (uint32_t s = 0; s < l->voxels->solid.count && whole; s++)
        whole = sup_set_find(l->parent, s) == 0;
    if (whole)
        return;
    int side = 2 * reach + 1, offsets = side * side * side;
    for (uint32_t s = 0; s < l->voxels->solid.count; s++)
        for (int k = 0; k < offsets / 2 && l->voxels->clearance[s] < l->voxels->solid.spacing;
             k++) {
            int32_t other = sup_voxels_beside(l->voxels, s, sup_cell_offset(reach, k));
            if (other >= 0 &&
                sup_set_find(l->parent, s) != sup_set_find(l->parent, (uint32_t)other) &&
                joined(l->voxels, s, (uint32_t)other))
                add_link(l, s, (uint32_t)other);
        }
}

// Whether a fifth of the samples have fewer links than the corner of a box has.
static bool is_scattered(const linker *l) {
    const sup_solid *solid = &l->voxels->solid;
    uint8_t *degree = SUP_NEW(l->scratch, uint8_t, solid->count);
    for (size_t k = 0; k < l->count; k++) {
        degree[l->links[k].a]++;
        degree[l->links[k].b]++;
    }
    size_t lonely = 0;
    for (size_t s = 0; s < solid->count; s++)
        lonely += degree[s] < solid->dimensions;
    return 5 * lonely > solid->count;
}

// Where most samples are scattered, the links that just hold them together would be a maze. So
// they are made anew, from each sample to those of its nearest that it sees.
static void link_nearest(linker *l) {
    enum { NEAREST = 12 };
    const sup_solid *solid = &l->voxels->solid;
    uint32_t(*seen)[NEAREST] = sup_alloc(l->scratch, solid->count, sizeof *seen);
#pragma omp parallel for schedule(dynamic, 256)
    for (uint32_t s = 0; s < solid->count; s++) {
        double distance[NEAREST];
        size_t found =
            sup_tree_nearest(&l->voxels->tree, solid->points[s], NEAREST, seen[s], distance);
        for (size_t k = found; k < NEAREST; k++)
            seen[s][k] = s;
        l->parent[s] = s;
    }
    l->count = 0;
    for (uint32_t s = 0; s < solid->count; s++)
        for (size_t k = 0; k < NEAREST; k++) {
            bool is_new = seen[s][k] != s;
            for (size_t back = 0; back < NEAREST && seen[s][k] < s; back++)
                is_new = is_new && seen[seen[s][k]][back] != s;
            if (is_new)
                SUP_PUSH(l->scratch, l->links, l->count, ((link){s, seen[s][k]}));
        }
    size_t tried = l->count;
    bool *holds = SUP_NEW(l->scratch, bool, tried);
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t k = 0; k < tried; k++)
        holds[k] = joined(l->voxels, l->links[k].a, l->links[k].b);
    l->count = 0;
    for (size_t k = 0; k < tried; k++)
        if (holds[k])
            add_link(l, l->links[k].a, l->links[k].b);
}

static uint32_t *set_sizes(linker *l, size_t *largest) {
    uint32_t *size = SUP_NEW(l->scratch, uint32_t, l->voxels->solid.count);
    *largest = 0;
    for (uint32_t s = 0; s < l->voxels->solid.count; s++)
        *largest = sup_size_max(*largest, ++size[sup_set_find(l->parent, s)]);
    return size;
}

// Specks too small to carry a basis are tied to the nearest material, and not left to fall off.
static void tie_specks(linker *l) {
    const sup_solid *solid = &l->voxels->solid;
    size_t largest = 0, kept = 0;
    uint32_t *size = set_sizes(l, &largest), *index = SUP_NEW(l->scratch, uint32_t, solid->count);
    size_t least = sup_size_min(solid->count / 500, largest / 4);
    sup_vec3 *points = SUP_NEW(l->scratch, sup_vec3, solid->count);
    for (uint32_t s = 0; s < solid->count; s++)
        if (size[sup_set_find(l->parent, s)] >= least) {
            points[kept] = solid->points[s];
            index[kept++] = s;
        }
    if (kept == solid->count)
        return;
    sup_tree tree = sup_tree_create(l->scratch, kept, points);
    link *tie = SUP_NEW(l->scratch, link, solid->count);
    double *gap = SUP_NEW(l->scratch, double, solid->count);
    for (uint32_t s = 0; s < solid->count; s++) {
        uint32_t root = sup_set_find(l->parent, s), nearest = 0;
        double distance = 0;
        if (size[root] < least &&
            sup_tree_nearest(&tree, solid->points[s], 1, &nearest, &distance) &&
            (s == root || distance < gap[root])) {
            gap[root] = distance;
            tie[root] = (link){s, index[nearest]};
        }
    }
    for (uint32_t s = 0; s < solid->count; s++)
        if (tie[s].a != tie[s].b)
            add_link(l, tie[s].a, tie[s].b);
}

static int by_size(const void *first, const void *second) {
    const link *a = first, *b = second; // size and root
    return a->a != b->a ? (a->a < b->a) - (a->a > b->a) : (a->b > b->b) - (a->b < b->b);
}

static void number_parts(linker *l, sup_solid *solid, sup_arena *arena) {
    size_t largest = 0;
    uint32_t *size = set_sizes(l, &largest), *part = SUP_NEW(arena, uint32_t, solid->count);
    link *roots = SUP_NEW(l->scratch, link, solid->count);
    for (uint32_t s = 0; s < solid->count; s++)
        if (size[s] > 0)
            roots[solid->part_count++] = (link){size[s], s};
    qsort(roots, solid->part_count, sizeof *roots, by_size);
    for (uint32_t k = 0; k < solid->part_count; k++)
        part[roots[k].b] = k;
    for (uint32_t s = 0; s < solid->count; s++)
        part[s] = part[sup_set_find(l->parent, s)];
    solid->part = part;
}

void sup_voxels_link(sup_voxels *voxels, sup_arena *arena) {
    sup_solid *solid = &voxels->solid;
    linker l = {voxels, sup_arena_create(arena)};
    l.parent = SUP_NEW(l.scratch, uint32_t, solid->count);
    for (uint32_t s = 0; s < solid->count; s++)
        l.parent[s] = s;
    link_faces(&l);
    voxels->scattered = is_scattered(&l);
    if (voxels->scattered)
        link_nearest(&l);
    link_scattered(&l, 1);
    link_scattered(&l, 2);
    tie_specks(&l);
    number_parts(&l, solid, arena);
    uint32_t *start = SUP_NEW(arena, uint32_t, solid->count + 2),
             *links = SUP_NEW(arena, uint32_t, 2 * l.count);
    for (size_t k = 0; k < l.count; k++) {
        start[l.links[k].a + 2]++;
        start[l.links[k].b + 2]++;
    }
    for (size_t s = 0; s < solid->count; s++)
        start[s + 2] += start[s + 1];
    for (size_t k = 0; k < l.count; k++) {
        links[start[l.links[k].a + 1]++] = l.links[k].b;
        links[start[l.links[k].b + 1]++] = l.links[k].a;
    }
    solid->link_start = start;
    solid->links = links;
    sup_arena_destroy(l.scratch);
}
