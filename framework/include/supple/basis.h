// The basis kind: the shape functions N_a of x(X) = X + sum_a N_a(X) q_a.
#ifndef SUPPLE_BASIS_H
#define SUPPLE_BASIS_H

#include "supple/body.h"

typedef enum sup_layout {
    SUP_DENSE,    // `width` global functions
    SUP_SKINNED,  // `width` global weights, each of which the host multiplies by x, y, z and 1
    SUP_NODAL,    // interpolating functions, of which `width` are non-zero at a point
    SUP_PARTICLES // the points of its `rule`, which a grid moves; it has nothing to evaluate
} sup_layout;

// The host multiplies global functions by the body's ramp, so any basis honours exact pins; a good
// one allows for the ramp when it chooses them. They need be neither scaled nor independent, but
// should span the constant when nothing is pinned, so that a free body can fall.
typedef struct sup_space {
    sup_layout layout;
    size_t width;
    // Global layouts, optional: body->pin_count further columns follow the `width`. The host
    // multiplies each by the ramp and adds it to its pin's lift, to make that smoother.
    bool corrects_lifts;
    // Once opened: the nodes of the nodal layout, or optionally the centres of global functions.
    // For particles, optionally and from the start: about how many there will be.
    size_t node_count;
    const sup_vec3 *nodes;
    // Its functions couple material only along the solid's links, so a body with cuts can use it.
    bool follows_links;
} sup_space;

// A table of functions at points, for `evaluate` to fill.
typedef struct sup_shapes {
    size_t count;
    const sup_vec3 *points; // in the body, or close to it
    const int32_t *cells;   // as in the basis's own rule, or NULL
    double *value;          // [count][columns]
    double *gradient;       // [count][3][columns]; NULL when only values are wanted
    int32_t *node;          // [count][columns], for the nodal layout
} sup_shapes;

// How particles and their grid exchange motion. All the bodies share the cell and the precision.
typedef struct sup_transfer {
    double cell;
    bool is_single; // particles are kept and moved in single precision
    double affine;  // 1 if a particle hands back the gradient of its velocity, as in APIC; or 0
    double rigid;   // the share of that gradient's stretching that it drops, as in RPIC
    double flip;    // the share that it keeps of what its velocity has beyond the grid's
    double drag;    // 1/s: the rate at which all its velocity decays
    double courant; // the most cells that anything may move in a substep
    bool at_splats; // its first particles are the centres of splats, in their order
    // Particles act directly on those within a cell, and the grid only keeps them in order.
    bool is_meshless;
} sup_transfer;

typedef struct sup_basis_vtable {
    // Called after `create`, and again after `open`.
    sup_space (*space)(const void *self);
    // May use OpenMP. The result must not depend on the number of threads.
    void (*evaluate)(const void *self, sup_arena *scratch, const sup_shapes *shapes);

    // The rest is optional.

    // The costly part. The host caches the bytes, which live in `scratch`, and calls `open`.
    bool (*compute)(const void *self, const sup_setup *setup, sup_arena *scratch,
                    sup_bytes *result);
    // Makes the instance ready to evaluate. `computed` lives as long as the instance does, and is
    // aligned as sup_alloc aligns.
    bool (*open)(void *self, const sup_setup *setup, sup_bytes computed);
    // The basis's own integration points, which take the place of the body's quadrature.
    sup_rule (*rule)(const void *self);
    // Finer points for the mass matrix of a nodal basis, where `rule` would leave it singular.
    sup_rule (*mass_rule)(const void *self, sup_arena *scratch);
    // With SUP_PARTICLES, in place of `evaluate`.
    sup_transfer (*transfer)(const void *self);
} sup_basis_vtable;

#endif
