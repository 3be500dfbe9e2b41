// A body at rest, as a basis or a quadrature sees it, whatever geometry it came from.
// The functions that take no arena are safe to call from several threads.
#ifndef SUPPLE_BODY_H
#define SUPPLE_BODY_H

#include "supple/geometry.h"

// The space that a body fills, sampled evenly. It does not depend on the scene's seed.
typedef struct sup_solid {
    sup_box bounds;
    double size;    // the longest side of the bounds
    double volume;  // estimated from the samples
    double spacing; // between samples
    bool convex;
    size_t count;
    const sup_vec3 *points; // all inside, each standing for the same volume
    // Sample i is joined through material to links[link_start[i] ... link_start[i + 1] - 1].
    const uint32_t *link_start, *links;
    size_t part_count;    // separate pieces, the largest first
    const uint32_t *part; // of each sample
    // 3, or 2 in plane strain. The solid is then its section through the middle of its bounds in z,
    // extruded over them, and the samples lie in that plane. The host moves the points of a rule
    // into the plane, evaluates a basis only there, and ignores gradients along z. A nodal basis
    // must keep its nodes in the plane.
    int dimensions;
    double thickness; // about twice its volume over its area: that of a sheet, or half a strand's
} sup_solid;

SUP_API void sup_solid_contains(const sup_solid *solid, size_t count, const sup_vec3 *points,
                                bool *inside);
// A quick look at how much of a box is material. SUP_CUT is also the answer when in doubt.
typedef enum sup_share { SUP_EMPTY, SUP_CUT, SUP_FULL } sup_share;
SUP_API sup_share sup_solid_share(const sup_solid *solid, sup_box box);
// The nearest sample to a point on the point's own side of any gap.
SUP_API uint32_t sup_solid_locate(const sup_solid *solid, sup_vec3 point);
// The geometry's own mesh, placed in the scene. There is none in plane strain, or if it has none.
SUP_API sup_tets sup_solid_tets(const sup_solid *solid, sup_arena *arena);
// How many of the geometry's splats move with it. Sets their centres in the scene, unless NULL.
SUP_API size_t sup_solid_splats(const sup_solid *solid, sup_arena *arena, sup_vec3 **centers);

// Planes along each axis, in ascending order, where a pin or a material region ends.
// Cells that respect them integrate no kinks.
typedef struct sup_planes {
    size_t count[3];
    const double *at[3];
} sup_planes;

struct sup_body {
    const sup_solid *solid;
    sup_planes planes;
    size_t pin_count; // exact pins that the functions being built must vanish on
    size_t functions; // for a quadrature: how many shape functions it has to tell apart
    // For a quadrature's `rule`: the centres of those functions, if the basis names any.
    size_t node_count;
    const sup_vec3 *nodes;
};

// Lame's parameters over the body's Young's modulus, and density over the body's: a basis does not
// depend on their scale, so one cached basis serves a sweep over stiffness.
typedef struct sup_matter {
    double mu, lambda, density;
} sup_matter;

SUP_API void sup_body_matter(const sup_body *body, size_t count, const sup_vec3 *points,
                             sup_matter *matter);

typedef struct sup_field {
    double value;
    sup_vec3 gradient;
} sup_field;

// The ramp is 0 on pinned material and rises to 1 away from it; it is 1 without pins. The lift of
// a pin is 1 on it and 0 on the others. `lifts` is [count][pin_count], or NULL.
SUP_API void sup_body_ramp(const sup_body *body, size_t count, const sup_vec3 *points,
                           sup_field *ramp, sup_field *lifts);

// Integration points: the integral of f over the body is the sum of weights[p] f(points[p]).
typedef struct sup_rule {
    size_t count;
    sup_vec3 *points;
    double *weights;
    int32_t *cells; // from a nodal basis: the element of each point; otherwise NULL
    // From a quadrature, optional: F at points[p] is then its first-order expansion at centers[p].
    sup_vec3 *centers;
} sup_rule;

// About `points` Gauss points, two along each axis of the cells of a grid that respects the body's
// planes. In a cell that the boundary cuts, they match the volume, centre and second moments of
// what is inside.
SUP_API sup_rule sup_body_gauss(const sup_body *body, sup_arena *arena, size_t points);

#endif
