// Makes the faces of a mesh agree on which side is out, so that winding numbers mean something.
#ifndef SUP_GEOMETRY_MESH_REPAIR_H
#define SUP_GEOMETRY_MESH_REPAIR_H

#include "supple/geometry.h"

typedef struct sup_repair {
    sup_surface surface; // the same vertices; it may have no triangle left
    size_t open_edges;   // that only one triangle has
    bool closed;         // each edge is run along as often one way as the other
    double gap;          // vertices closer than this may have been taken for one
    size_t unused_vertices;
    size_t dropped; // triangles that repeat another, or one of their own corners
    size_t turned;  // triangles that faced the other way
} sup_repair;

sup_repair sup_mesh_repair(sup_arena *arena, sup_surface given);

// Triangles that are joined by edges, and wind alike.
typedef struct sup_shell {
    sup_surface surface;
    double open_length; // of its open edges
    bool turn;          // set by sup_shells_orient
} sup_shell;

// Decides which shells are inside out. One that faces inward within a solid is a cavity, and stays.
void sup_shells_orient(sup_arena *scratch, size_t count, sup_shell *shells);

#endif
