// Finds the tetrahedron at a point, in a tree whose depth does not depend on how a mesh is graded.
#include "math/tets.h"

#include "core/memory.h"
#include "math/neighbours.h"

// How far below zero rounding may take the barycentric coordinate of a point on a face.
static const double SLACK = 1e-11;

// The tetrahedra order[start ... start + count - 1], which have one box.
typedef struct run {
    size_t box, start, count;
} run;

static run half_of(run whole, size_t side) {
    size_t first = whole.count / 2;
    return (run){2 * whole.box + side, whole.start + side * first,
                 side ? whole.count - first : first};
}

static sup_box enclose(const sup_tets_tree *tree, run r) {
    sup_box box = sup_box_empty();
    for (size_t side = 0; side < 2 && r.count > 1; side++) {
        sup_box half = enclose(tree, half_of(r, side));
        box = sup_box_include(sup_box_include(box, half.min), half.max);
    }
    for (size_t k = 0; k < 4 && r.count == 1; k++)
        box = sup_box_include(box, sup_tet_corner(&tree->tets, tree->order[r.start], k));
    return tree->boxes[r.box] = box;
}

sup_tets_tree sup_tets_tree_create(sup_arena *arena, sup_tets tets) {
    sup_arena *scratch = sup_arena_create(arena);
    sup_vec3 *centroids = SUP_NEW(scratch, sup_vec3, tets.count);
    for (size_t c = 0; c < 4 * tets.count; c++)
        centroids[c / 4] = sup_vec_step(centroids[c / 4], 0.25, tets.vertices[tets.corners[c]]);
    size_t leaves = 1;
    while (leaves < tets.count)
        leaves *= 2;
    const uint32_t *order = sup_points_cluster(scratch, tets.count, centroids, 1);
    sup_tets_tree tree = {tets, sup_copy(arena, order, tets.count, sizeof *order),
                          SUP_NEW(arena, sup_box, 2 * leaves)};
    sup_arena_destroy(scratch);
    enclose(&tree, (run){1, 0, tets.count});
    return tree;
}

// The barycentric coordinates of the last three corners.
static sup_vec3 coordinates_in(const sup_tets *tets, size_t tet, sup_vec3 point) {
    return sup_mat_apply(sup_mat_inverse(sup_tet_edges(tets, tet)),
                         sup_vec_sub(point, sup_tet_corner(tets, tet, 0)));
}

static bool tet_holds(const sup_tets *tets, size_t tet, sup_vec3 point) {
    sup_vec3 own = coordinates_in(tets, tet, point);
    return sup_min(sup_min(1 - own.x - own.y - own.z, own.x), sup_min(own.y, own.z)) >= -SLACK;
}

// The distance to the point of the tetrahedron that is left when negative coordinates are dropped.
// It is large wherever the tetrahedron's functions extrapolate badly.
static double gap_to(const sup_tets *tets, size_t tet, sup_vec3 point) {
    sup_vec3 own = coordinates_in(tets, tet, point);
    double first = sup_max(1 - own.x - own.y - own.z, 0);
    own = sup_vec(sup_max(own.x, 0), sup_max(own.y, 0), sup_max(own.z, 0));
    return sup_vec_distance(sup_vec_step(sup_tet_corner(tets, tet, 0),
                                         1 / (first + own.x + own.y + own.z),
                                         sup_mat_apply(sup_tet_edges(tets, tet), own)),
                            point);
}

static bool box_holds(const sup_box *box, sup_vec3 p) {
    return (p.x >= box->min.x) & (p.y >= box->min.y) & (p.z >= box->min.z) & (p.x <= box->max.x) &
           (p.y <= box->max.y) & (p.z <= box->max.z);
}

// -1 if there is none.
static ptrdiff_t holder_of(const sup_tets_tree *tree, sup_vec3 point) {
    run stack[64];
    stack[0] = (run){1, 0, tree->tets.count};
    for (size_t waiting = 1; waiting > 0;) {
        run r = stack[--waiting];
        if (r.count == 1 && tet_holds(&tree->tets, tree->order[r.start], point))
            return tree->order[r.start];
        for (size_t side = 0; side < 2 && r.count > 1; side++) {
            stack[waiting] = half_of(r, side);
            waiting += box_holds(&tree->boxes[2 * r.box + side], point);
        }
    }
    return -1;
}

bool sup_tets_hold(const sup_tets_tree *tree, sup_vec3 point) {
    return holder_of(tree, point) >= 0;
}

static void close_in(const sup_tets_tree *tree, run r, sup_vec3 point, double *least,
                     size_t *nearest) {
    if (r.count == 1) {
        double gap = gap_to(&tree->tets, tree->order[r.start], point);
        *nearest = gap < *least ? tree->order[r.start] : *nearest;
        *least = sup_min(gap, *least);
        return;
    }
    double away[2] = {sup_box_distance(tree->boxes[2 * r.box], point),
                      sup_box_distance(tree->boxes[2 * r.box + 1], point)};
    for (size_t k = 0, side = away[1] < away[0]; k < 2 && away[side] < *least; k++, side = !side)
        close_in(tree, half_of(r, side), point, least, nearest);
}

size_t sup_tets_find(const sup_tets_tree *tree, sup_vec3 point) {
    ptrdiff_t holder = holder_of(tree, point);
    size_t nearest = holder < 0 ? 0 : (size_t)holder;
    if (holder < 0)
        close_in(tree, (run){1, 0, tree->tets.count}, point, &(double){INFINITY}, &nearest);
    return nearest;
}
