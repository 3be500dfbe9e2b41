// What contact sees of a body or an obstacle: vertices, and cells that join them.
#ifndef SUP_CONTACT_BOUNDARY_H
#define SUP_CONTACT_BOUNDARY_H

#include "shape/hull.h"

// Each vertex and edge is owned by one of its cells, so that a search over pairs of cells finds
// each pair of them once.
typedef struct sup_cell {
    uint32_t vertex[3], edge[3]; // only triangles have edges; edge k starts at vertex k
    uint8_t vertices, edges;     // as bits, those that it owns
} sup_cell;

typedef struct sup_edge {
    uint32_t vertex[2];
    double area; // that it stands for; 0 if it meets no other edge
    int weight;  // see below
} sup_edge;

typedef struct sup_boundary {
    int corners; // of a cell: 3 for triangles, 2 for an outline, 1 for points
    size_t vertex_count, edge_count, cell_count;
    sup_vec3 *rest;
    double *area; // that each vertex stands for; 0 if it presses on nothing
    // A sum over the cells near a point counts their common edges and vertices several times. With
    // those added at these weights, it counts each place once (Li 2025, 4.32).
    int *weight;
    sup_edge *edges;
    sup_cell *cells; // every run of 2^k that starts at a multiple of 2^k is close together
    double radius;   // it reaches this far beyond its cells
    double spacing;  // between vertices
    sup_box bounds;  // of the vertices
    bool is_thick;   // its radius holds against itself too
    double excess;   // about the most that it reaches beyond the surface that it stands for
} sup_boundary;

sup_boundary sup_boundary_create(sup_arena *arena, const sup_hull *hull);
// Makes just these points press, in place of the vertices and edges; together they stand for
// `area`.
void sup_boundary_sample(sup_boundary *boundary, sup_arena *arena, sup_points points, double area);
// For what is rigid: flat edges and vertices cannot be the first to touch, and no longer press. Nor
// do hollow ones, if it `is_solid`. The others each stand for `area`.
void sup_boundary_sharpen(sup_boundary *boundary, sup_arena *arena, bool is_solid, double area);

#endif
