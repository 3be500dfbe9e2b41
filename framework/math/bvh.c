// Builds the hierarchy, with the moments of Barill et al. 2018, "Fast Winding Numbers for Soups and
// Clouds", section 3.
#include "math/bvh.h"

#include "core/memory.h"
#include "math/triangle.h"

// Halving 2^32 triangles by count takes ten levels more.
enum { DEEPEST_SPATIAL_SPLIT = SUP_BVH_DEPTH - 16 };

typedef struct item {
    sup_vec3 centroid;
    uint32_t triangle;
} item;

typedef struct run {
    item *items;
    size_t count;
} run;

typedef struct builder {
    sup_arena *arena;
    sup_surface surface;
    sup_bvh bvh;
} builder;

// Splits at the middle of the longest side, which keeps clusters round, and returns how many items
// are in the first part.
static size_t partition(run all) {
    sup_box box = sup_box_empty();
    for (size_t i = 0; i < all.count; i++)
        box = sup_box_include(box, all.items[i].centroid);
    sup_vec3 sides = sup_box_sides(box);
    int axis = sides.z > sup_max(sides.x, sides.y) ? 2 : sides.y > sides.x;
    double middle = sup_box_center(box).e[axis];
    size_t below = 0;
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i].centroid.e[axis] < middle) {
            item moved = all.items[i];
            all.items[i] = all.items[below];
            all.items[below++] = moved;
        }
    return below ? below : all.count / 2;
}

// Splits the largest piece again and again, and returns how many pieces there are.
static int split(run all, int depth, run pieces[SUP_BVH_WIDTH]) {
    pieces[0] = all;
    for (int count = 1;; count++) {
        run *largest = pieces;
        for (int i = 1; i < count; i++)
            largest = pieces[i].count > largest->count ? &pieces[i] : largest;
        if (count == SUP_BVH_WIDTH || largest->count <= SUP_BVH_WIDTH)
            return count;
        size_t first = depth < DEEPEST_SPATIAL_SPLIT ? partition(*largest) : largest->count / 2;
        pieces[count] = (run){largest->items + first, largest->count - first};
        largest->count = first;
    }
}

static void summarise(sup_surface surface, run piece, sup_bvh_node *node, int lane) {
    sup_box box = sup_box_empty();
    for (size_t i = 0; i < piece.count; i++)
        for (int k = 0; k < 3; k++)
            box =
                sup_box_include(box, sup_triangle_of(surface, piece.items[i].triangle).corners[k]);
    sup_vec3 center = piece.count ? sup_box_center(box) : surface.vertices[0], area = {0};
    sup_mat3 spread = {0};
    double radius_squared = 0;
    for (size_t i = 0; i < piece.count; i++) {
        sup_triangle triangle = sup_triangle_of(surface, piece.items[i].triangle);
        sup_vec3 own = sup_triangle_area(triangle);
        area = sup_vec_add(area, own);
        spread =
            sup_mat_add(spread, sup_mat_outer(sup_vec_sub(piece.items[i].centroid, center), own));
        for (int k = 0; k < 3; k++) {
            sup_vec3 arm = sup_vec_sub(triangle.corners[k], center);
            radius_squared = sup_max(radius_squared, sup_vec_dot(arm, arm));
        }
    }
    spread = sup_mat_symmetric(spread);
    node->radius_squared[lane] = radius_squared;
    for (int i = 0; i < 3; i++) {
        node->center[i][lane] = center.e[i];
        node->area[i][lane] = area.e[i];
        node->spread[i][lane] = spread.e[i][i];
        node->spread[3 + i][lane] = spread.e[(i + 1) % 3][(i + 2) % 3];
        node->min[i][lane] = box.min.e[i];
        node->max[i][lane] = box.max.e[i];
    }
}

static int32_t add_leaf(builder *b, run piece) {
    sup_bvh_leaf leaf;
    for (size_t lane = 0; lane < SUP_BVH_WIDTH; lane++) {
        bool used = lane < piece.count;
        sup_triangle triangle = sup_triangle_of(b->surface, piece.items[used ? lane : 0].triangle);
        for (int k = 0; k < 9; k++)
            leaf.corners[k / 3][k % 3][lane] = triangle.corners[used ? k / 3 : 0].e[k % 3];
    }
    SUP_PUSH(b->arena, b->bvh.leaves, b->bvh.leaf_count, leaf);
    return -(int32_t)b->bvh.leaf_count;
}

static int32_t add_node(builder *b, run all, int depth) {
    size_t index = b->bvh.node_count;
    sup_bvh_node node = {0};
    SUP_PUSH(b->arena, b->bvh.nodes, b->bvh.node_count, node);
    run pieces[SUP_BVH_WIDTH] = {0};
    int count = split(all, depth, pieces);
    for (int lane = 0; lane < SUP_BVH_WIDTH; lane++)
        summarise(b->surface, pieces[lane], &node, lane);
    for (int lane = 0; lane < count; lane++)
        node.children[lane] = pieces[lane].count > SUP_BVH_WIDTH
                                  ? add_node(b, pieces[lane], depth + 1)
                                  : add_leaf(b, pieces[lane]);
    b->bvh.nodes[index] = node;
    return (int32_t)index;
}

sup_bvh sup_bvh_create(sup_arena *arena, sup_surface surface) {
    builder b = {sup_arena_create(arena), surface, {.bounds = sup_surface_bounds(surface)}};
    run all = {SUP_NEW(b.arena, item, surface.triangle_count), surface.triangle_count};
    for (size_t t = 0; t < all.count; t++)
        all.items[t] = (item){sup_triangle_centroid(sup_triangle_of(surface, t)), (uint32_t)t};
    add_node(&b, all, 0);
    b.bvh.nodes = sup_copy(arena, b.bvh.nodes, b.bvh.node_count, sizeof(sup_bvh_node));
    b.bvh.leaves = sup_copy(arena, b.bvh.leaves, b.bvh.leaf_count, sizeof(sup_bvh_leaf));
    sup_arena_destroy(b.arena);
    return b.bvh;
}
