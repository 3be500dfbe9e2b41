// The reproducing kernel particle method: nodes, their shape functions, and the eigenmodes in them.
#ifndef SUP_BASIS_RKPM_H
#define SUP_BASIS_RKPM_H

#include "supple/basis.h"

typedef struct sup_rkpm_node {
    sup_vec3 position;
    double radius;  // R in exp(-r^2 / R^2)
    double support; // where the kernel is cut off
    uint64_t part;
} sup_rkpm_node;

typedef struct sup_rkpm_space {
    const sup_solid *solid;
    size_t count;
    const sup_rkpm_node *nodes; // part after part
    // Bit s of a node's row tells whether it reaches sample s through material. None if convex.
    size_t words;
    const uint64_t *reaches; // [count][words]
} sup_rkpm_space;

// About `wanted` nodes. `spacing` is that of the points that will integrate their functions.
sup_rkpm_space sup_rkpm_place(sup_arena *arena, const sup_solid *solid, size_t wanted,
                              double spacing);
// Finds what nodes that stand on `samples` reach. By the end of a cut, a support shrinks to as
// little as 1.6 radii.
sup_rkpm_space sup_rkpm_confine(sup_arena *arena, const sup_solid *solid, size_t count,
                                sup_rkpm_node *nodes, const uint32_t *samples);

// Points are worked on in patches of neighbours, on which a few hundred kernels are not zero.
enum { SUP_PATCH = 64 };

typedef struct sup_rkpm_patch {
    size_t point_count, width;
    const uint32_t *points;     // their numbers
    uint32_t sample[SUP_PATCH]; // that each lies at; 0 in a convex body
    uint32_t *nodes;            // `width` of them, ascending
    double *value;              // [point_count][width]
    double *gradient;           // [point_count][3][width]
    double *work;
} sup_rkpm_patch;

// Points in an order that makes patches of them, and a patch for each thread to fill.
typedef struct sup_rkpm_patches {
    const sup_rkpm_space *space;
    const sup_vec3 *points;
    size_t point_count, count;
    size_t widest; // the most nodes on a patch
    const uint32_t *order;
    sup_rkpm_patch *of_thread;
} sup_rkpm_patches;

sup_rkpm_patches sup_rkpm_patches_create(sup_arena *arena, const sup_rkpm_space *space,
                                         size_t count, const sup_vec3 *points);
// Evaluates the shape functions on one patch, in the calling thread's memory.
sup_rkpm_patch *sup_rkpm_patch_fill(const sup_rkpm_patches *patches, size_t index, bool gradients);

// Adds a patch's own matrix [width][width] to one over all nodes, whose rows are `stride` apart:
// the upper triangle, or the `whole` of it.
void sup_rkpm_scatter(const sup_rkpm_patch *patch, const double *local, bool whole, size_t stride,
                      double *matrix);
// Adds the energy that damps ripples to the upper triangle of a stiffness matrix over the nodes.
void sup_rkpm_stabilise(const sup_body *body, sup_arena *arena, const sup_rkpm_space *space,
                        double *H);

// Writes coefficients [nodes][modes + pins]: the lowest eigenmodes, the constants of the parts in
// `is_free` aside, and then a correction for each pin's lift.
bool sup_rkpm_modes(const sup_setup *setup, sup_arena *arena, const sup_rkpm_space *space,
                    const sup_rule *rule, const bool *is_free, size_t modes, double *coefficients);

// A basis in this space. Each part that no pin holds has the first `terms` of 1, x, y and z to
// itself. These `exact` functions are followed by `columns` sums of shape functions.
typedef struct sup_rkpm_basis {
    const sup_body *body;
    size_t wanted_nodes, terms, exact, columns;
    bool *is_free;       // each part
    size_t *first_exact; // of each free part
    // Once opened.
    sup_rkpm_space space;
    const double *coefficients; // [nodes][columns]
} sup_rkpm_basis;

static inline double sup_rkpm_term(const sup_solid *solid, sup_vec3 point, size_t term) {
    return term ? (point.e[term - 1] - sup_box_center(solid->bounds).e[term - 1]) / solid->size : 1;
}

// Reads the parameter `nodes`, whose default is at least `least_nodes`. The caller sets `columns`.
sup_rkpm_basis *sup_rkpm_create(const sup_setup *setup, size_t terms, size_t least_nodes);

typedef struct sup_rkpm_draft {
    sup_rkpm_space space;
    sup_rule rule;        // that integrates its shape functions
    double *coefficients; // zero, for the caller to fill
} sup_rkpm_draft;

// Places the nodes, and lays out the bytes that `compute` returns. The coefficients lie in them.
sup_rkpm_draft sup_rkpm_begin(const sup_rkpm_basis *self, sup_arena *arena, sup_bytes *result);
// For the vtable of a plugin whose instance is a sup_rkpm_basis.
bool sup_rkpm_open(void *instance, const sup_setup *setup, sup_bytes computed);
void sup_rkpm_evaluate(const void *instance, sup_arena *scratch, const sup_shapes *shapes);

#endif
